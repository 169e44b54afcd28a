"""The threads that keep the kernel and other heavy work off the event loop."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from goldsmith.kernel import Stop

_T = TypeVar("_T")


class Pool:
    def __init__(self, workers: int | None = None) -> None:
        self._executor = ThreadPoolExecutor(workers, thread_name_prefix="goldsmith-work")

    async def run(self, work: Callable[[], _T], stop: Stop | None = None) -> _T:
        """If cancelled, sets `stop` and still waits for the thread to let go.

        So whatever lock the caller holds covers all of the work.
        """
        queued = self._executor.submit(work)
        done = asyncio.wrap_future(queued)
        try:
            return await asyncio.shield(done)
        except asyncio.CancelledError:
            queued.cancel()
            if stop is not None:
                stop.set()
            while not done.done():
                with suppress(asyncio.CancelledError):
                    await asyncio.wait([done])
            if not done.cancelled():
                done.exception()  # nobody is left to hear of it
            raise

    def close(self) -> None:
        self._executor.shutdown()
