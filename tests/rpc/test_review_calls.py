import pytest
from grpc import StatusCode

from goldsmith_client.v1.clusters_pb2 import ApplyAndConsolidateRequest
from goldsmith_client.v1.groups_pb2 import ListGroupMembersRequest, NextGroupRequest
from goldsmith_client.v1.sessions_pb2 import GetSessionRequest
from goldsmith_client.v1.verdicts_pb2 import (
    DECISION_APPROVE,
    ListVerdictsRequest,
    SubmitVerdictRequest,
    UndoVerdictRequest,
)
from tests.review.samples import MIXED, NAMES, flat
from tests.rpc.uploads import upload


def next_group(service, **request):
    return service.call("NextGroup", NextGroupRequest(session_id="s", **request)).reply


def approval(group_id, **request):
    request = {"session_id": "s", "decision": DECISION_APPROVE, **request}
    return SubmitVerdictRequest(group_id=group_id, **request)


def test_a_group_shows_examples_and_pages_through_all_members(service):
    service.call("CreateSession", *upload(NAMES))
    group = next_group(service, examples=2).group
    assert (group.column, group.size, len(group.examples)) == ("value", 4, 2)

    request = ListGroupMembersRequest(session_id="s", group_id=group.id, page_size=3)
    first = service.call("ListGroupMembers", request).reply
    request.page_token = first.next_page_token
    last = service.call("ListGroupMembers", request).reply
    members = [*first.members, *last.members]
    assert (members[:2], last.next_page_token) == (group.examples[:], "")
    assert [member.id for member in members] == [0, 1, 2, 3]
    for member in members:
        assert {member.before, member.after} == set(NAMES[member.cluster_index])
        assert member.cluster_id == f"c{member.cluster_index}"
        assert member.before_spans or member.after_spans


def test_a_verdict_is_counted_audited_and_undone(service):
    service.call("CreateSession", *upload(NAMES))
    request = approval(next_group(service).group.id, excluded_member_ids=[1], reviewer="ann")
    verdict = service.call("SubmitVerdict", request).reply.verdict
    answer = verdict.answer
    assert (answer.members_applied, answer.members_excluded, answer.cells_changed) == (3, 1, 3)
    assert next_group(service).WhichOneof("event") == "finished"
    (progress,) = service.call(
        "GetSession", GetSessionRequest(session_id="s")
    ).reply.session.progress
    assert (progress.groups_approved, progress.cells_changed, progress.joins_left) == (1, 3, 0)

    undo = UndoVerdictRequest(session_id="s", verdict_id=verdict.id, reviewer="bo")
    undone = service.call("UndoVerdict", undo).reply.verdict
    assert (undone.reviewer, undone.undo.reviewer) == ("ann", "bo")
    assert undone.undo.create_time.ToMilliseconds() >= verdict.create_time.ToMilliseconds() > 0
    assert service.call("ListVerdicts", ListVerdictsRequest(session_id="s")).reply.verdicts == [
        undone
    ]
    assert service.call("UndoVerdict", undo).reason == "VERDICT_UNDONE"


def test_an_error_ends_a_stream_of_verdicts_and_the_earlier_ones_stand(service):
    service.call("CreateSession", *upload(MIXED))
    one, other = (next_group(service, reviewer=name).group.id for name in ("ann", "bo"))
    outcome = service.call("SubmitVerdict", approval(one), approval(other), approval(one))
    assert (outcome.code, outcome.reason) == (StatusCode.FAILED_PRECONDITION, "GROUP_DECIDED")

    request = ListVerdictsRequest(session_id="s", page_size=1)
    first = service.call("ListVerdicts", request).reply
    request.page_token = first.next_page_token
    last = service.call("ListVerdicts", request).reply
    assert [*first.verdicts, *last.verdicts] == [reply.verdict for reply in outcome.replies]
    assert (len(outcome.replies), last.next_page_token) == (2, "")


def test_a_repeated_verdict_gets_the_first_reply(service):
    service.call("CreateSession", *upload(MIXED))
    request = approval(next_group(service).group.id, request_id="r")
    first = service.call("SubmitVerdict", request).reply
    next_group(service)
    assert service.call("SubmitVerdict", request).reply == first


def test_a_spent_budget_is_told_from_having_nothing_left(service):
    service.call("CreateSession", *upload(NAMES, question_budget=0))
    assert next_group(service).finished.budget_spent
    assert next_group(service, question_budget=1).group.size == 4


def test_results_are_of_one_revision_with_the_lineage_of_changed_cells(service):
    service.call("CreateSession", *upload(NAMES))
    group = next_group(service).group
    verdict = service.call("SubmitVerdict", approval(group.id)).reply.verdict
    request = ApplyAndConsolidateRequest(session_id="s", include_lineage=True)
    now, end = service.call("ApplyAndConsolidate", request).replies
    assert set(now.batch.golden[0].values.texts) == {member.after for member in group.examples}
    assert {(cell.original, *cell.verdict_ids) for cell in now.batch.records.changes} == {
        (member.before, verdict.id) for member in group.examples
    }
    assert (end.revision, end.summary.cells_changed) == (2, 4)

    request.revision = 0
    then, _ = service.call("ApplyAndConsolidate", request).replies
    assert then.batch.records.columns[0].values.texts == flat(NAMES)


@pytest.mark.parametrize(
    ("name", "message", "reason"),
    [
        ("NextGroup", NextGroupRequest(session_id="t"), "SESSION_NOT_FOUND"),
        ("NextGroup", NextGroupRequest(), "INVALID_REQUEST"),
        ("NextGroup", NextGroupRequest(session_id="s", column="x"), "UNKNOWN_COLUMN"),
        ("SubmitVerdict", approval(0), "GROUP_NOT_FOUND"),
        ("SubmitVerdict", approval(1, decision=0), "INVALID_REQUEST"),
        ("SubmitVerdict", approval(1, request_id="r" * 129), "INVALID_REQUEST"),
        ("UndoVerdict", UndoVerdictRequest(session_id="s", verdict_id=1), "VERDICT_NOT_FOUND"),
        ("ListGroupMembers", ListGroupMembersRequest(session_id="s"), "GROUP_NOT_FOUND"),
        ("ListVerdicts", ListVerdictsRequest(session_id="s", page_token="-1"), "INVALID_REQUEST"),
        (
            "ApplyAndConsolidate",
            ApplyAndConsolidateRequest(session_id="s", revision=1),
            "INVALID_REQUEST",
        ),
    ],
)
def test_a_bad_request_gets_its_reason(service, name, message, reason):
    service.call("CreateSession", *upload(NAMES))
    assert service.call(name, message).reason == reason
