import asyncio
import inspect
from contextlib import ExitStack

import pytest

from goldsmith_client import AsyncClient, AsyncSession, Client
from tests.client.relay import Relay


class Waiting:
    """Drives the asyncio client with blocking calls, so that one test serves both forms."""

    def __init__(self, subject, run):
        self._subject, self._run = subject, run

    def __getattr__(self, name):
        attribute = getattr(self._subject, name)
        if not callable(attribute):
            return attribute
        return lambda *args, **kwargs: self._wait(attribute(*args, **kwargs))

    def _wait(self, result):
        if inspect.isasyncgen(result):
            return self._iterate(result)
        result = self._run(result)
        return Waiting(result, self._run) if isinstance(result, AsyncSession) else result

    def _iterate(self, items):
        while (item := self._run(anext(items, None))) is not None:
            yield item


@pytest.fixture(scope="session")
def loop():
    loop = asyncio.new_event_loop()
    yield loop
    loop.run_until_complete(loop.shutdown_asyncgens())
    loop.close()


@pytest.fixture(params=["blocking", "asyncio"])
def connect(request, loop):
    with ExitStack() as stack:

        def connect(address, **options):
            if request.param == "blocking":
                client = Client(address, **options)
            else:
                client = Waiting(AsyncClient(address, **options), loop.run_until_complete)
            stack.callback(client.close)
            return client

        yield connect


@pytest.fixture
def either(connect, shared_server):
    """A client of each form in turn."""
    return connect(shared_server.address)


@pytest.fixture
def relay(shared_server):
    with Relay(shared_server.address) as relay:
        yield relay


@pytest.fixture
def relayed(connect, relay):
    return connect(relay.address)
