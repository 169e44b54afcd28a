import asyncio

import pytest

from goldsmith_client import AsyncClient, NotFoundError
from tests.end_to_end.samples import upload


async def test_records_may_come_from_an_asynchronous_iterable(shared_server):
    async def refilled():
        record = {}
        for record["cluster"] in range(1000):
            await asyncio.sleep(0)
            yield record

    async with AsyncClient(shared_server.address) as client:
        session = await upload(client, refilled())
        assert [int(cluster.id) async for cluster in session.consolidate()] == list(range(1000))


async def test_a_cancelled_upload_stops_reading_and_stores_nothing(shared_server):
    stalled, released = asyncio.Event(), asyncio.Event()

    async def stalling():
        for number in range(1000):
            yield {"cluster": number}
        stalled.set()
        try:
            await asyncio.Future()
        finally:
            released.set()

    async with AsyncClient(shared_server.address) as client:
        task = asyncio.create_task(upload(client, stalling(), session_id="cancelled"))
        await stalled.wait()
        task.cancel()
        await asyncio.wait_for(released.wait(), 30)
        with pytest.raises(NotFoundError):
            await client.session("cancelled")
