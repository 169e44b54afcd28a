"""What a client of a real server sees of its store."""

import json

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from goldsmith.cli import main
from goldsmith_client import Client, UnavailableError
from goldsmith_client.v1 import service_pb2_grpc, sessions_pb2, verdicts_pb2
from tests import redis_servers
from tests.end_to_end.samples import names
from tests.redis_servers import wait_until


def is_ready(server):
    with grpc.insecure_channel(server.address) as channel:
        reply = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())
    return reply.status == reply.SERVING


def test_calls_and_readiness_fail_with_redis_and_recover_with_it(start_server, tmp_path):
    with redis_servers.single(tmp_path, ["appendonly yes"]) as redis:
        server = start_server(store=redis.url)
        assert is_ready(server) and "appendfsync always" in server.log()
        with Client(server.address, retry_for=0) as client:
            session = client.create_session(names(), cluster_column="cluster")
            group = session.next_group()

            redis.servers[0].kill()
            wait_until(lambda: not is_ready(server), "readiness to fail")
            with pytest.raises(UnavailableError):
                session.approve(group)

            redis.servers[0].start()
            wait_until(lambda: is_ready(server), "readiness to recover")
            assert session.approve(group).cells_changed == group.size


def test_repeating_a_verdict_does_not_get_round_wait_replicas(start_server, tmp_path):
    with redis_servers.sentinel(tmp_path, ()) as redis:
        server = start_server(store=redis.url_with("wait_replicas=1&timeout=1"))
        with Client(server.address) as client, grpc.insecure_channel(server.address) as channel:
            session = client.create_session(names(), cluster_column="cluster")
            group = session.next_group()
            request = verdicts_pb2.SubmitVerdictRequest(
                session_id=session.id,
                request_id="r",
                group_id=int(group.id),
                decision=verdicts_pb2.DECISION_APPROVE,
            )

            def submit():
                stub = service_pb2_grpc.ConsolidationServiceStub(channel)
                try:
                    return list(stub.SubmitVerdict(iter([request])))
                except grpc.RpcError as error:
                    assert error.code() == grpc.StatusCode.UNAVAILABLE

            redis.servers[1].pause()
            assert [submit(), submit()] == [None, None]
            redis.servers[1].resume()
            (reply,) = wait_until(submit, "the replica to confirm")
            assert [verdict.id for verdict in session.verdicts()] == [reply.verdict.id]


def test_a_server_with_a_retention_time_deletes_idle_sessions(start_server):
    keeping = start_server()
    with Client(keeping.address) as client, grpc.insecure_channel(keeping.address) as channel:
        client.create_session(names(), cluster_column="cluster", session_id="idle")
        stub = service_pb2_grpc.ConsolidationServiceStub(channel)

        def sessions():
            return stub.ListSessions(sessions_pb2.ListSessionsRequest()).sessions

        assert len(sessions()) == 1
        sweeping = start_server("--retention", "1s", "--log-level", "error")
        wait_until(sweeping.log, "the session to expire")
        assert not sessions()
    [line] = map(json.loads, sweeping.log().splitlines())
    assert (line["message"], line["session_id"], line["reason"]) == ("delete", "idle", "RETENTION")


@pytest.mark.parametrize("time", ["30", "0d", "1.5h", "1w"])
def test_a_retention_time_needs_a_whole_number_and_a_unit(time, capsys):
    with pytest.raises(SystemExit):
        main(["serve", "--retention", time])
    assert "a number and a unit" in capsys.readouterr().err
