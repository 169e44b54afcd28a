"""Who is asked what, and what a verdict does, with the real kernel proposing."""

from dataclasses import replace

import pytest

from goldsmith.kernel import Member, Members
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.review.choosing import Scope
from goldsmith.review.entries import Retirement, Stamp
from goldsmith.review.inputs import Chunk
from goldsmith.review.review import Finished
from tests.review.samples import MIXED, NAMES, PHONES, Desk, chunk_of, flat


def previewed(clusters, members):
    after = {(member.cluster, member.before): member.after for member in members}
    return [after.get((n, value), value) for n, values in enumerate(clusters) for value in values]


def refusal(call):
    with pytest.raises(RefusedError) as caught:
        call()
    return caught.value.reason


def rival(desk, group, members):
    """Another reviewer's group, which touches the same values."""
    offer = replace(group.offer, stamp=Stamp("rival"), members=Members.of(members))
    desk.ledger.add(offer)
    return desk.ledger.group(desk.ledger.revision)


def test_an_approval_gives_its_preview():
    desk = Desk(NAMES)
    group = desk.next()
    ruling = desk.approve(group)
    assert (group.size, ruling.verdict.cells_changed, ruling.lapsed) == (4, 4, 0)
    assert desk.values() == previewed(NAMES, group.offer.members)
    assert desk.next() is Finished.NOTHING_LEFT


def test_a_reversed_approval_gives_its_preview_backwards():
    desk = Desk(NAMES)
    group = desk.next()
    desk.approve(group, reverse=True)
    flipped = [Member(m.cluster, m.after, m.before) for m in group.offer.members]
    assert desk.values() == previewed(NAMES, flipped)


def test_an_excluded_pair_stays_and_is_not_asked_again_until_the_verdict_is_undone():
    desk = Desk(NAMES)
    group = desk.next()
    ruling = desk.approve(group, exclude=[0])
    assert ruling.lapsed == 0
    assert desk.values() == previewed(NAMES, list(group.offer.members)[1:])
    assert desk.next() is Finished.NOTHING_LEFT
    desk.undo(ruling)
    assert desk.next().offer.members == group.offer.members


def test_a_rejection_changes_nothing_and_its_question_does_not_return():
    desk, asked = Desk(MIXED), []
    while not isinstance(group := desk.next(), Finished):
        assert group.offer.question not in asked
        asked.append(group.offer.question)
        desk.reject(group)
    assert len(asked) >= 3
    assert desk.values() == flat(MIXED)


def test_undoing_everything_restores_the_input_and_the_first_question():
    desk, rulings = Desk(MIXED), []
    while not isinstance(group := desk.next(), Finished):
        rulings.append(desk.approve(group))
    assert len(set(desk.values())) == len(MIXED)
    for ruling in rulings:
        desk.undo(ruling)
        desk.values()
    assert desk.values() == flat(MIXED)
    again = desk.next()
    assert again.id != rulings[0].group.id
    assert again.offer.members == rulings[0].group.offer.members
    assert refusal(lambda: desk.undo(rulings[0])) is Reason.VERDICT_UNDONE


def test_a_reviewer_gets_the_same_group_until_it_is_decided():
    desk = Desk(MIXED)
    assert desk.next("ann") == desk.next("ann")
    assert desk.ledger.revision == 1


def test_reviewers_get_different_groups():
    desk = Desk(MIXED)
    assert len({desk.next(name).offer.question for name in ("ann", "bo", "cy")}) == 3


def test_when_only_held_groups_remain_one_is_shared_and_the_first_verdict_wins():
    desk, groups = Desk(NAMES), []
    while (group := desk.next(f"reviewer {len(groups)}")) not in groups:
        groups.append(group)
    assert len(desk.ledger.holders[group.id]) == 2
    desk.approve(group)
    assert refusal(lambda: desk.reject(group)) is Reason.GROUP_DECIDED


STREET_FORMS = [[f"{n} Elm Street", f"{n} Elm St", f"{n} ELM ST"] for n in range(10, 22)]


@pytest.mark.parametrize("clusters", [MIXED, [*STREET_FORMS, ["7 Oak Rd"]]])
def test_a_question_that_was_left_open_is_not_answered_by_narrower_ones(clusters):
    def asked(desk):
        questions = set()
        while not isinstance(group := desk.next("bo", scope=Scope.ANY), Finished):
            questions.add(group.offer.question)
            desk.approve(group, reviewer="bo")
        return questions

    deserted = Desk(clusters)
    left_open = deserted.next("ann", scope=Scope.ANY).offer.question
    questions = asked(deserted)
    assert left_open in questions
    assert questions == asked(Desk(clusters))


def test_a_question_that_was_left_open_comes_before_any_that_was_skipped():
    desk, seen = Desk(MIXED), []
    left_open = desk.next("ann")
    while (group := desk.next("bo")) not in seen:
        seen.append(group)
        desk.skip(group, reviewer="bo")
    assert left_open in seen


def test_a_skip_puts_the_group_last_for_that_reviewer_alone():
    desk = Desk(MIXED)
    skipped = desk.next("ann")
    desk.skip(skipped, reviewer="ann")
    assert desk.next("ann").offer.question != skipped.offer.question
    assert desk.next("bo") == skipped


def test_skipped_groups_come_back_in_turn():
    desk, seen = Desk(MIXED), []
    while (group := desk.next()) not in seen:
        seen.append(group)
        desk.skip(group)
    assert group == seen[0]
    desk.skip(group)
    assert desk.next() == seen[1]


def test_members_that_went_stale_lapse():
    desk = Desk(NAMES)
    group = desk.next()
    desk.approve(rival(desk, group, [group.offer.members[0]]), reverse=True)
    before = desk.values()
    ruling = desk.approve(group)
    assert (ruling.lapsed, ruling.verdict.cells_changed) == (1, 3)
    assert sum(old != new for old, new in zip(before, desk.values(), strict=True)) == 3


def test_a_group_with_no_valid_member_is_retired():
    desk = Desk(NAMES)
    group = desk.next()
    desk.approve(rival(desk, group, group.offer.members))
    assert desk.next() is Finished.NOTHING_LEFT
    assert isinstance(desk.ledger.entries[-1], Retirement)
    assert refusal(lambda: desk.approve(group)) is Reason.GROUP_DECIDED


def test_a_repeated_request_gets_the_first_answer_even_after_an_undo():
    desk = Desk(NAMES)
    group = desk.next()
    ruling = desk.approve(group, request_id="yes")
    assert desk.undo(ruling, request_id="no") == desk.undo(ruling, request_id="no") == ()
    assert desk.approve(group, request_id="yes") == ruling
    assert desk.ledger.revision == 3
    for other in (
        lambda: desk.reject(group, request_id="yes"),
        lambda: desk.approve(group, request_id="yes", exclude=[1]),
        lambda: desk.undo(ruling, request_id="yes"),
    ):
        assert refusal(other) is Reason.REQUEST_ID_REUSED


def test_the_budget_counts_answers_and_held_groups_but_not_skips_or_undone_verdicts():
    desk = Desk(MIXED, question_budget=1)
    desk.skip(desk.next())
    group = desk.next("ann")
    assert desk.next("bo") == group
    ruling = desk.reject(group)
    assert desk.next() is Finished.BUDGET_SPENT
    desk.undo(ruling)
    desk.reject(desk.next())
    assert desk.next() is Finished.BUDGET_SPENT
    assert not isinstance(desk.next(budget=2), Finished)


def test_the_column_with_the_best_gain_comes_first_unless_one_is_named():
    names = chunk_of(NAMES)
    phones = flat(PHONES[:1]) + [None] * 6
    chunk = Chunk(8, {"phone": phones, **names.columns})
    desk = Desk(chunk)
    assert desk.next().offer.column == "value"
    assert desk.next(column="phone").offer.column == "phone"
    assert refusal(lambda: desk.next(column="cluster")) is Reason.UNKNOWN_COLUMN


def test_a_verdict_at_odds_with_its_group_is_refused():
    desk = Desk(NAMES)
    group = desk.next()
    assert refusal(lambda: desk.approve(group, exclude=[4])) is Reason.INVALID_REQUEST
    assert refusal(lambda: desk.reject(group, reverse=True)) is Reason.INVALID_REQUEST
    assert refusal(lambda: desk.approve(replace(group, id=9))) is Reason.GROUP_NOT_FOUND
    assert desk.ledger.revision == 1
