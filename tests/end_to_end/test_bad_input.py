import uuid

import grpc
import pytest
from google.rpc.error_details_pb2 import ErrorInfo
from grpc_status import rpc_status

from goldsmith_client import ConflictError, InvalidInputError, NotFoundError, v1
from goldsmith_client.v1.service_pb2_grpc import ConsolidationServiceStub
from tests.end_to_end.samples import names, upload


def assert_absent(client, session_id):
    assert session_id not in [session.id for session in client.sessions()]
    assert upload(client, names()[:1], session_id=session_id).status().record_count == 1


@pytest.mark.parametrize(
    ("records", "options", "reason", "cause"),
    [
        (names(), {"cluster_column": "entity"}, "UNKNOWN_COLUMN", "entity"),
        (names(), {"columns": ["nmae"]}, "UNKNOWN_COLUMN", "nmae"),
        (names(), {"source_column": "origin"}, "UNKNOWN_COLUMN", "origin"),
        (names(), {"id_column": "key"}, "UNKNOWN_COLUMN", "key"),
        ([{"cluster": 1, "id": 7}] * 2, {"id_column": "id"}, "DUPLICATE_RECORD_ID", "repeated"),
        ([], {}, "EMPTY_UPLOAD", "no records"),
    ],
)
def test_a_bad_upload_names_its_cause_and_stores_nothing(client, records, options, reason, cause):
    session_id = uuid.uuid4().hex
    with pytest.raises(InvalidInputError, match=cause) as caught:
        client.create_session(
            records, session_id=session_id, **{"cluster_column": "cluster"} | options
        )
    assert (caught.value.code, caught.value.reason) == (grpc.StatusCode.INVALID_ARGUMENT, reason)
    assert_absent(client, session_id)


@pytest.mark.parametrize("ending", [[], [{"commit": {"record_count": 2}}]])
def test_an_upload_cut_short_stores_nothing(client, shared_server, ending):
    session_id = uuid.uuid4().hex
    parts = [
        {"header": {"session_id": session_id, "spec": {"cluster_column": "c"}}},
        {"batch": {"record_count": 1, "columns": [{"name": "c", "values": {"texts": ["1"]}}]}},
        *ending,
    ]
    with grpc.insecure_channel(shared_server.address) as channel:
        stub = ConsolidationServiceStub(channel)
        with pytest.raises(grpc.RpcError, match="commit") as caught:
            stub.CreateSession(v1.CreateSessionRequest(**part) for part in parts)
    assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    info = ErrorInfo()
    rpc_status.from_call(caught.value).details[0].Unpack(info)
    assert v1.ErrorReason.Value(info.reason) == v1.ERROR_REASON_INCOMPLETE_UPLOAD
    assert_absent(client, session_id)


def test_a_taken_session_id_leaves_the_first_session_alone(client):
    session = upload(client, names())
    with pytest.raises(ConflictError, match=session.id) as caught:
        upload(client, names()[:2], session_id=session.id)
    assert caught.value.code == grpc.StatusCode.ALREADY_EXISTS
    assert session.status().record_count == 12


@pytest.mark.parametrize(
    ("call", "error", "reason"),
    [
        (lambda s: s.approve(404), NotFoundError, "GROUP_NOT_FOUND"),
        (lambda s: list(s.members(404)), NotFoundError, "GROUP_NOT_FOUND"),
        (lambda s: s.undo(404), NotFoundError, "VERDICT_NOT_FOUND"),
        (lambda s: s.next_group(column="404"), InvalidInputError, "UNKNOWN_COLUMN"),
        (lambda s: s.approve(s.next_group(), exclude=[404]), InvalidInputError, "INVALID_REQUEST"),
    ],
)
def test_an_unknown_part_of_a_session_is_named_and_nothing_is_logged(client, call, error, reason):
    session = upload(client, names())
    session.next_group()
    revision = session.status().revision
    with pytest.raises(error, match="404") as caught:
        call(session)
    assert caught.value.reason == reason
    assert session.status().revision == revision


@pytest.mark.parametrize(
    "call",
    [
        lambda session: session.status(),
        lambda session: session.next_group(),
        lambda session: session.approve(1),
        lambda session: list(session.consolidate()),
        lambda session: session.delete(),
    ],
)
def test_a_deleted_session_is_not_found(client, call):
    session = upload(client, names())
    session.delete()
    with pytest.raises(NotFoundError, match=session.id) as caught:
        call(session)
    assert caught.value.reason == "SESSION_NOT_FOUND"
