"""What members, verdicts and undos do to values when they meet in one cluster."""

from itertools import islice

import pytest

from tests.end_to_end.clusters import (
    UNTYPED,
    approve_towards,
    book,
    both_strategies,
    current,
    previewed,
    start,
)
from tests.end_to_end.samples import approve_all


def replace(before, after):
    return f'approve program exactly "{before}" -> "{after}"'


def open_all(session, most=100):
    """Every question that can be asked now, each skipped and so left open."""
    groups = {}
    while len(groups) < most:
        group = session.next_group(examples=50)
        if group is None or group.id in groups:
            break
        groups[group.id] = group
        session.skip(group)
    return list(groups.values())


def group_joining(groups, one, other):
    """With whether it must be reversed to turn `one` into `other`."""
    return next(
        (group, member.before == other)
        for group in groups
        for member in group.examples
        if {member.before, member.after} == {one, other}
    )


@both_strategies
def test_an_initial_never_bridges_two_names(client, strategy):
    clusters = [["J. Smith", "John Smith", "Jane Smith"], ["M. Lee", "Mary Lee"]]
    for reverse in (False, True):
        session = start(client, clusters, strategy)
        for group in islice(session.groups(), 5):
            session.approve(group, reverse=reverse)

        assert session.next_group() is None
        (_, john, jane), lees = current(session)
        assert john != jane
        assert lees[0] == lees[1]


@both_strategies
def test_undoing_a_first_step_restores_the_original_and_names_the_second(client, strategy):
    clusters = [["9 St, Wisconsin", "9 Street, WI"]]
    rules = book(replace("St,", "Street,"), replace("Wisconsin", "WI"))
    session = start(client, clusters, strategy, rules=rules)
    first, second = session.verdicts()

    (halfway,) = session.consolidate(revision=first.id)
    assert halfway.records[0].values["value"] == "9 Street, Wisconsin"
    assert current(session) == [["9 Street, WI", "9 Street, WI"]]
    assert session.undo(first).dependents == (second.id,)
    assert current(session) == clusters


@pytest.mark.parametrize("first_changes_a_cell", [True, False])
def test_the_history_counts_what_an_undo_left(client, first_changes_a_cell):
    clusters = [["ELM ST", "Elm Street"], ["Oak St", "Oak Street"]]
    clusters += [["ASH ROAD", "Ash Road"]] * first_changes_a_cell
    rules = book("approve edit case", "approve edit clip")
    session = start(client, clusters, rules=rules, types=UNTYPED)

    def counts(verdict):
        return verdict.members_applied, verdict.members_lapsed, verdict.cells_changed

    first, second = session.verdicts()
    assert (first.cells_changed, counts(second)) == (first_changes_a_cell, (2, 0, 2))
    assert session.undo(first).dependents == (second.id,)
    assert current(session)[:2] == [["ELM ST", "Elm Street"], ["Oak Street", "Oak Street"]]
    assert counts(session.verdict(second.id)) == counts([*session.verdicts()][1]) == (1, 1, 1)


def test_a_rule_that_would_make_a_patchwork_waits_until_it_joins(client):
    rules = book(replace("9", "9th"), replace("Wisconsin", "WI"))
    session = start(client, [["9 St, Wisconsin", "9th St, WI"]], rules=rules)

    assert [verdict.cells_changed for verdict in session.verdicts()] == [0, 1, 1]
    assert current(session) == [["9th St, WI", "9th St, WI"]]


@both_strategies
def test_a_chain_is_shown_as_its_outcome(client, strategy):
    clusters = [["Chris", "Christo", "Christopher"]]
    session = start(client, clusters, strategy)
    group = session.next_group()

    session.approve(group)

    shown = {(member.before, member.after) for member in group.examples}
    assert shown == {("Chris", "Christopher"), ("Christo", "Christopher")}
    assert current(session) == [["Christopher"] * 3]


@both_strategies
def test_a_cycle_is_shown_as_its_outcome(client, strategy):
    clusters = [["Ann Bo Cy", "Bo Cy Ann", "Cy Ann Bo"]]
    session = start(client, clusters, strategy)
    group = session.next_group()

    session.approve(group)

    assert group.size == 2
    assert len({member.after for member in group.examples}) == 1
    assert current(session) == previewed(clusters, group.examples)
    assert len(set(current(session)[0])) == 1


@both_strategies
def test_an_independent_verdict_outlives_an_undo(client, strategy):
    a, b, c = "MARY LEE", "Mary Lee", "Lee, Mary"
    rules = book(
        'approve program "{A} {A}" -> "{1 title} {2 title}"',
        'approve program "{Aa} {Aa}" -> "{2}, {1}"',
    )
    session = start(client, [[a, b, c]], strategy, rules=rules)
    first, _ = session.verdicts()
    assert current(session) == [[c, c, c]]

    assert session.undo(first).dependents == ()
    assert current(session) == [[a, c, c]]


@both_strategies
def test_a_late_verdict_lapses_and_its_pair_comes_back(client, strategy):
    a, b, c = "MARY LEE", "Mary Lee", "Lee, Mary"
    session = start(client, [[a, b, c]], strategy)
    groups = open_all(session)
    (early, flip_early), (late, flip_late) = (group_joining(groups, *p) for p in [(b, c), (a, b)])

    session.approve(early, reverse=flip_early)
    verdict = session.approve(late, reverse=flip_late)

    assert (verdict.members_applied, verdict.members_lapsed) == (0, 1)
    assert current(session) == [[a, c, c]]
    assert group_joining(open_all(session), a, c)


def test_pairs_that_need_two_edits_approved_at_once_come_back(client):
    clusters = [["Lee, Mary", "Mary Lee"], ["QUINN", "Quinn"], ["CHEN, WEI", "Wei Chen"]]
    session = start(client, clusters)
    groups = open_all(session, most=2)
    rotate, case = (group_joining(groups, *cluster)[0] for cluster in clusters[:2])
    approve_towards(session, rotate, "Mary Lee")
    approve_towards(session, case, "Quinn")
    assert current(session)[2] == clusters[2]

    (follow_up,) = approve_all(session)

    assert follow_up.question == "edit follow-up"
    assert current(session)[2] == ["Wei Chen", "Wei Chen"]
