"""The service inside a command's own process, for when no server was named."""

import asyncio
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager

from goldsmith.cli import CommandError, settings
from goldsmith.rpc.server import ListenError, Settings, serving
from goldsmith.store import StoreError, open_store
from goldsmith_client import Client

# A socket's path may have about a hundred bytes in all.
_LONGEST_PARENT = 64


@contextmanager
def embedded(store: str) -> Iterator[Client]:
    """Run the service on the store at this URL, and yield a client of it."""
    with embedded_server(store) as address, Client(address) as client:
        yield client


@contextmanager
def embedded_server(store: str) -> Iterator[str]:
    """Yields the address: a socket in a private directory, which no other user can reach."""
    chosen = _settings()
    parent = tempfile.gettempdir()
    if len(parent.encode()) > _LONGEST_PARENT:
        parent = "/tmp"
    with tempfile.TemporaryDirectory(prefix="goldsmith-", dir=parent) as directory:
        address = f"unix:{directory}/socket"
        started: Future[None] = Future()
        stopping: Future[None] = Future()
        thread = threading.Thread(
            target=lambda: asyncio.run(_serve(store, address, chosen, started, stopping)),
            name="goldsmith-server",
            daemon=True,
        )
        thread.start()
        try:
            try:
                started.result()
            except (ListenError, StoreError) as error:
                raise CommandError(str(error)) from None
            yield address
        finally:
            stopping.set_result(None)
            thread.join()


def _settings() -> Settings:
    arguments = settings.from_variables()
    return Settings(
        limits=settings.limits(arguments), memory_budget=settings.memory_budget(arguments)
    )


async def _serve(
    url: str, address: str, chosen: Settings, started: Future[None], stopping: Future[None]
) -> None:
    try:
        async with open_store(url) as store, serving(store, address, chosen):
            started.set_result(None)
            await asyncio.wrap_future(stopping)
    except BaseException as error:
        if started.done():
            raise
        started.set_exception(error)
