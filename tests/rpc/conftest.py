import asyncio
import threading
from contextlib import AsyncExitStack

import pytest

from goldsmith.server.rpc.handlers import Handlers
from goldsmith.server.sessions import Sessions
from goldsmith.server.store import open_store
from tests.rpc.blocking import Service


@pytest.fixture
def service(tmp_path):
    """The handlers on a SQLite store, under grpcio-testing. Metadata names the tenant."""
    loop, stack = asyncio.new_event_loop(), AsyncExitStack()
    thread = threading.Thread(target=loop.run_forever)
    thread.start()

    async def start():
        sessions = Sessions(await stack.enter_async_context(open_store(f"sqlite:///{tmp_path}/db")))
        stack.push_async_callback(sessions.close)
        return Handlers(sessions)

    try:
        yield Service(asyncio.run_coroutine_threadsafe(start(), loop).result(), loop)
    finally:
        asyncio.run_coroutine_threadsafe(stack.aclose(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
