import pytest

from goldsmith_client import ConflictError, InvalidInputError, NotFoundError
from tests.end_to_end.clusters import UNTYPED, approve_towards, both_strategies, current, start

STREETS = [["5 Elm St", "5 Elm Street"], ["9 Stone St"], ["1 St Marks Pl"], ["2 Stone Pl"]]


def approve_street(session):
    return approve_towards(session, session.next_group(), "Street")


def styled(session):
    """Spread `Street` to all but the saint."""
    group = session.house_style(approve_street(session))
    return session.approve(group, exclude=[m for m in group.examples if "Marks" in m.before])


@both_strategies
def test_house_style_is_a_group_like_any_other(client, strategy):
    session = start(client, STREETS, strategy, types=UNTYPED)
    approval = approve_street(session)
    before = current(session)

    group = session.house_style(approval)

    assert (group.scope, current(session)) == ("column", before)
    assert ("9 Stone St", "9 Stone Street") in {(m.before, m.after) for m in group.examples}
    assert session.next_group() == group == session.house_style(approval)
    verdict = session.approve(group, exclude=[m for m in group.examples if "Marks" in m.before])
    assert verdict.scope == "column"
    assert current(session)[1:] == [["9 Stone Street"], ["1 St Marks Pl"], ["2 Stone Pl"]]
    assert session.house_style(approval) is None
    session.undo(verdict)
    assert current(session) == before


@both_strategies
def test_house_style_carries_over_with_its_exclusions(client, strategy):
    first = start(client, STREETS, strategy, types=UNTYPED)
    styled(first)

    second = start(client, [["7 Ash St"], ["1 St Marks Pl"]], strategy, rules=first.export_rules())

    assert current(second) == [["7 Ash Street"], ["1 St Marks Pl"]]
    assert [verdict.scope for verdict in second.verdicts()] == ["cluster", "column"]


@both_strategies
def test_a_flagged_cluster_keeps_its_spelling(client, strategy):
    session = start(client, STREETS, strategy)
    session.flag("c1")

    group = session.house_style(approve_street(session))

    assert "c1" not in [member.cluster_id for member in (group.examples if group else [])]


def test_skipped_house_style_comes_last(client):
    session = start(
        client, [*STREETS, ["QUINN", "Quinn"], ["8 Fir St", "8 Fir Street"]], "programs"
    )
    group = session.house_style(approve_street(session))

    session.skip(group)

    assert [asked.scope for asked in session.groups() if session.reject(asked)] == [
        "cluster",
        "column",
    ]


def test_a_change_that_a_value_does_not_determine_is_refused(client):
    clusters = [["J. Smith", "John Smith"], ["M. Lee", "Mary Lee"], ["A. Wu"]]
    session = start(client, clusters, "programs")
    group = session.next_group()
    approval = session.approve(group, reverse="." in group.examples[0].after)

    with pytest.raises(ConflictError, match="cannot become house style") as refusal:
        session.house_style(approval)

    assert refusal.value.reason == "NO_HOUSE_STYLE"


def test_only_a_standing_approval_can_be_spread(client):
    session = start(client, STREETS)
    rejection = session.reject(session.next_group())
    for verdict in (rejection, session.flag("c3")):
        with pytest.raises(ConflictError, match="not an approval"):
            session.house_style(verdict)
    session.undo(rejection)
    undone = session.undo(approve_street(session)).verdict

    with pytest.raises(ConflictError, match="undone"):
        session.house_style(undone)
    with pytest.raises(NotFoundError):
        session.house_style(999)


UNTIDY = [
    *([f"{n} Elm Street"] * 2 + [f"{n} Elm St"] for n in range(1, 5)),
    ["5 Oak St"],
    ["6 Ash St."],
    ["7 FIR STREET"],
    ["8  Yew Street "],
    ["9 St Marks Pl"],
]


def test_a_column_is_made_uniform_by_rules_that_also_clean_a_lone_record(client):
    session = start(client, UNTIDY, types=UNTYPED)
    for group in session.groups(scope="column"):
        assert group.scope == "column"
        session.approve(group)

    assert [values[0] for values in current(session)[4:]] == [
        "5 Oak Street",
        "6 Ash Street",
        "7 Fir Street",
        "8 Yew Street",
        "9 St Marks Pl",
    ]
    alone = start(client, [[" 30 BAY ST."], ["31 St Pauls Ct"]], rules=session.export_rules())
    assert current(alone) == [["30 Bay Street"], ["31 St Pauls Ct"]]


def test_each_scope_keeps_to_its_own_groups(client):
    session = start(client, UNTIDY)
    on_column, on_clusters = session.next_group(scope="column"), session.next_group()

    assert (on_column.scope, on_clusters.scope) == ("column", "cluster")
    assert session.next_group(scope="column") == on_column
    assert session.next_group() == on_clusters
    other = client.session(session.id, reviewer="bo").next_group(scope="column")
    assert other.id == on_column.id  # A column has one style open at a time.


def test_any_scope_moves_on_to_styles_when_they_are_worth_more(client):
    joins = [[f"{n} Bay Street", f"{n} BAY STREET"] for n in range(10, 30)]
    strays = [[f"{n} Cove Street "] for n in range(6)]
    session = start(client, [*joins, *strays, ["Ann Lee", "Ann B. Lee"]], types=UNTYPED)
    asked = []
    for group in session.groups(scope="any"):
        asked.append(group.question)
        session.approve(group)

    assert asked.index("style spaces") == 1 < len(asked) - 1


def test_a_skipped_style_comes_again_after_the_others(client):
    session = start(client, UNTIDY)
    first = session.next_group(scope="column")
    session.skip(first)
    while (group := session.next_group(scope="column")).question != first.question:
        session.reject(group)

    assert len(list(session.verdicts())) > 1


def test_an_unknown_scope_is_refused(client):
    with pytest.raises(InvalidInputError, match="scope must be"):
        start(client, UNTIDY).next_group(scope="table")
