import inspect
from itertools import islice

import pytest

from goldsmith_client import (
    AsyncClient,
    AsyncSession,
    Client,
    ConflictError,
    InvalidInputError,
    Session,
    _streams,
    v1,
)
from goldsmith_client.v1.service_pb2 import DESCRIPTOR
from tests.end_to_end.samples import column, contacts, names, upload


def methods(kind):
    public = {name: getattr(kind, name) for name in dir(kind) if not name.startswith("_")}
    return {name: inspect.signature(method).parameters for name, method in public.items()}


@pytest.mark.parametrize(("blocking", "twin"), [(Client, AsyncClient), (Session, AsyncSession)])
def test_both_forms_have_the_same_methods(blocking, twin):
    assert methods(blocking) == methods(twin)


def test_v1_names_every_request_and_reply():
    for method in DESCRIPTOR.services_by_name["ConsolidationService"].methods:
        assert getattr(v1, f"{method.name}Request").DESCRIPTOR is method.input_type
        assert getattr(v1, f"{method.name}Response").DESCRIPTOR is method.output_type


def test_the_status_repeats_the_spec(either):
    options = {"columns": ["street"], "strategy": "programs", "question_budget": 0}
    session = upload(either, contacts(), labels={"file": "a.csv"}, **options)
    status = either.session(session.id).status()
    assert (status.record_count, status.cluster_count) == (12, 6)
    assert status.columns == ("cluster", "name", "street", "zip")
    assert (status.standardized_columns, status.strategy) == (("street",), "programs")
    assert (status.labels, status.question_budget) == ({"file": "a.csv"}, 0)
    assert status.progress["street"].clusters_in_disagreement == 4
    assert session.id in [listed.id for listed in either.sessions()]


def test_a_budget_ends_the_questions_until_it_is_raised(either):
    session = upload(either, contacts(), question_budget=1)
    assert len([session.approve(group) for group in session.groups()]) == 1
    assert session.next_group(question_budget=2) is not None


def test_members_may_be_excluded_and_reversed(either):
    session = upload(either, names())
    group = session.next_group(examples=2)
    members = list(session.members(group))
    assert (members[:2], len(members)) == (group.examples, group.size)
    verdict = session.approve(group, reverse=True, exclude=[members[0], members[1].member_id])
    assert (verdict.members_excluded, verdict.members_applied) == (2, group.size - 2)
    changes = {member.after: member.before for member in members[2:]}
    assert column(session, "name") == [changes.get(r["name"], r["name"]) for r in names()]


def test_the_audit_trail_names_who_decided_and_who_undid(connect, shared_server):
    client = connect(shared_server.address, reviewer="first")
    session = upload(client, names())
    verdict = session.approve(session.next_group())
    undone = client.session(session.id, reviewer="second").undo(verdict)
    assert list(session.verdicts()) == [undone.verdict]
    assert (undone.verdict.kind, undone.dependents) == ("approve", ())
    assert (undone.verdict.reviewer, undone.verdict.undone_by) == ("first", "second")
    assert column(session, "name") == [record["name"] for record in names()]


def test_an_undecided_group_does_not_come_for_ever(either):
    with pytest.raises(ConflictError, match="no verdict"):
        list(upload(either, names()).groups())


def test_a_loop_that_always_skips_sees_each_group_twice_and_ends(either):
    session = upload(either, contacts())
    skipped = [session.skip(group).column for group in islice(session.groups(), 10)]
    assert skipped == ["name", "street", "name", "street"]
    assert session.next_group().column == "name"


def test_a_follower_is_given_the_last_group_again_after_skipping_it():
    def offer(revision):
        return v1.NextGroupResponse(revision=revision, group={"id": 1})

    searches = _streams.Searches(v1.NextGroupRequest(follow=True), None)
    first, resumed, *after_skips = (len(searches.read(offer(n))) for n in (1, 1, 3, 5))
    assert (first, resumed, after_skips) == (1, 0, [1, 1])


def test_a_group_cannot_be_approved_in_another_session(either):
    one, other = upload(either, names()), upload(either, contacts(), columns=["street"])
    seen, unseen = one.next_group(), other.next_group()
    assert seen.id == unseen.id
    with pytest.raises(InvalidInputError, match=one.id):
        other.approve(seen)
    assert list(other.verdicts()) == []
    assert either.session(one.id).approve(seen).cells_changed == seen.size


def test_an_argument_that_cannot_be_sent_is_invalid_input(either):
    session = upload(either, names())
    for call in (
        lambda: either.session("\ud800"),
        lambda: upload(either, names(), rules="private\udc80"),
        lambda: session.set_golden_value("c0", "name", "private\udc80"),
        lambda: session.approve(session.next_group(), exclude=[-1]),
        lambda: list(session.groups(examples=-1)),
    ):
        with pytest.raises(InvalidInputError, match="An argument") as caught:
            call()
        assert "private" not in repr(caught.value)
    assert list(session.verdicts()) == []


def test_results_can_leave_out_records_or_their_values(either):
    records = [{"cluster": "c", "id": "7", "from": source, "v": "a"} for source in ("x", None)]
    session = upload(either, records, id_column="id", source_column="from")
    [cluster] = session.consolidate(records="ids")
    assert [(r.id, r.source, r.values) for r in cluster.records] == [
        ("7", "x", {}),
        ("7", None, {}),
    ]
    [cluster] = session.consolidate(records=False)
    assert (cluster.size, cluster.records, cluster.golden) == (2, [], {"v": "a"})


def test_lineage_and_the_summary_count_the_changed_cells(either):
    session = upload(either, names())
    verdict = session.approve(session.next_group())
    changes = [
        (names()[record.position]["name"], change)
        for cluster in session.consolidate(lineage=True)
        for record in cluster.records
        for change in record.changes.values()
    ]
    assert len(changes) == verdict.cells_changed == session.summary().cells_changed > 0
    assert all((c.original, c.verdict_ids) == (original, (verdict.id,)) for original, c in changes)


def test_a_long_search_reports_its_progress_before_the_group():
    seconds = []
    search = _streams.Search(v1.NextGroupRequest(), seconds.append)
    assert not search.read(v1.NextGroupResponse(searching={"elapsed_seconds": 0.5}))
    assert (seconds, search.finished) == ([0.5], False)
    [group] = search.read(v1.NextGroupResponse(group={"id": 7}))
    assert (group.id, group.program, search.finished) == (7, None, True)
