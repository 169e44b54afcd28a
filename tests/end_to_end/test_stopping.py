import asyncio
import random
import sys
import time

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from goldsmith_client import AsyncClient, Client, DeadlineError
from tests.end_to_end.samples import upload

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads CPU time from /proc")

PATIENCE_SECONDS = 0.15


@pytest.fixture(scope="module")
def laborious():
    """Long values with little in common, whose first group takes seconds to find."""
    generator = random.Random(1)
    words = ["".join(generator.choices("abcdeABC123", k=4)) for _ in range(300)]
    return [
        {"cluster": n // 12, "notes": " ".join(generator.choices(words, k=20))}
        for n in range(120_000)
    ]


def by_deadline(server, session):
    with pytest.raises(DeadlineError):
        session.next_group(timeout=PATIENCE_SECONDS)


def by_cancelling(server, session):
    async def ask():
        async with AsyncClient(server.address) as client:
            same = await client.session(session.id)
            with pytest.raises(TimeoutError):
                await asyncio.wait_for(same.next_group(), PATIENCE_SECONDS)
            await asyncio.to_thread(wait_until_idle, server)  # with the connection still open

    asyncio.run(ask())


def wait_until_idle(server):
    for _ in range(200):
        used = server.cpu_seconds()
        time.sleep(0.25)
        if server.cpu_seconds() - used < 0.015:
            return
    pytest.fail("the server never fell idle")


@pytest.mark.parametrize("stop", [by_deadline, by_cancelling])
def test_a_search_stops_with_its_call_and_the_session_still_works(server, laborious, stop):
    with Client(server.address) as client, grpc.insecure_channel(server.address) as channel:
        session = upload(client, laborious, strategy="programs")
        session.status()  # Loads the column, so that only the search is left to do.
        start = server.cpu_seconds()
        stop(server, session)
        health = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())
        assert health.status == health_pb2.HealthCheckResponse.SERVING
        wait_until_idle(server)
        stopped = server.cpu_seconds()

        assert session.next_group().size > 0
        # Had the first search run on, it would have cost at least as much as this one.
        assert stopped - start < (server.cpu_seconds() - stopped) / 2
