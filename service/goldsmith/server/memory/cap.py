"""The cap on the process's memory: whatever is about to grow asks here first.

It goes by the resident memory that the system reports, and not by a tally, so nothing escapes it:
not the interpreter, nor a library's buffers, nor what an allocator keeps.
"""

import asyncio
import gc
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from goldsmith import system_memory
from goldsmith.records.errors import Reason, RefusedError

# Kept free for what never asks, such as messages on their way and small replies.
_LEAST_MARGIN = 32 << 20
_MARGIN_SHARE = 0.05
# How long a request waits for others to finish with memory that they were promised.
_PATIENCE_SECONDS = 2.0
_PAUSE_SECONDS = 0.02
# The kernel does not say when it has used what it asked for, except that its thread asks again.
_KERNEL_PROMISE_SECONDS = 0.5
_GROWTH_WORTH_TRIMMING = 16 << 20

Reclaimer = Callable[[int], bool]
"""Frees about so many bytes of what can be rebuilt, and says whether it freed any."""


class OutOfRoomError(RefusedError, MemoryError):
    """Raised in place of using the memory."""


@dataclass(eq=False)
class _Claim:
    """About how much one call keeps from others: what it found in memory, and what it has added."""

    found: int = 0
    added: int = 0


_own_claim: ContextVar[_Claim | None] = ContextVar("claim", default=None)


@dataclass(eq=False)
class _Promise:
    """Memory that was granted, less what the process has grown by since."""

    size: int
    ends_at: float
    claim: _Claim | None = None


@dataclass(frozen=True)
class _Shortage:
    needed: int  # by the whole process, for the request to fit
    passing: bool  # it would have fitted but for promises to others


class Cap:
    """Any thread may use it. It may wait and reclaim, so the event loop leaves it to others."""

    def __init__(self, limit: int | None = None) -> None:
        self.limit = limit
        self.reclaimers: list[Reclaimer] = []  # tried in order
        self._margin = max(_LEAST_MARGIN, int((limit or 0) * _MARGIN_SHARE))
        self._lock = threading.RLock()
        self._promises: list[_Promise] = []
        self._claims: set[_Claim] = set()
        self._resident = self._baseline = self._trimmed_at = system_memory.resident()
        self._thread = threading.local()
        self._kernels_shortage: _Shortage | None = None

    def claim(self, size: int = 0) -> None:
        """The current task uses `size` bytes that are in memory, and whatever its threads ask for.

        Until it ends, a call that lacks just that memory is told to try again.
        """
        own = _own_claim.get()
        if own is None or own not in self._claims:
            _own_claim.set(own := _Claim())
            self._claims.add(own)
            task = asyncio.current_task()
            assert task is not None
            task.add_done_callback(lambda _: self._claims.discard(own))
        own.found = max(own.found, size)

    @contextmanager
    def hold(self, size: int, purpose: str) -> Iterator[None]:
        """Runs a block that may take `size` bytes, besides what the kernel asks for by itself."""
        granted = self._ask(size, math.inf)
        if isinstance(granted, _Shortage):
            raise self._refusal(granted, purpose)
        try:
            with self.explaining(purpose):
                yield
        finally:
            granted.ends_at = 0

    @contextmanager
    def explaining(self, purpose: str) -> Iterator[None]:
        """Turns the kernel's running out of memory within the block into a refusal."""
        try:
            yield
        except MemoryError as error:
            if isinstance(error, OutOfRoomError) or self._kernels_shortage is None:
                raise
            raise self._refusal(self._kernels_shortage, purpose) from None

    def allows_kernel(self, size: int) -> bool:
        if earlier := getattr(self._thread, "promise", None):
            earlier.ends_at = 0
        granted = self._ask(size, _KERNEL_PROMISE_SECONDS)
        if isinstance(granted, _Shortage):
            self._kernels_shortage = granted
        else:
            self._thread.promise = granted
        return isinstance(granted, _Promise)

    def has_room(self, size: int) -> bool:
        """For work that may as well wait: nothing is reclaimed or promised."""
        return self.limit is None or system_memory.resident() + size + self._margin <= self.limit

    def has_grown(self) -> bool:
        """Whether enough has been taken since the last `give_back` for another to be worthwhile."""
        return system_memory.resident() - self._trimmed_at > _GROWTH_WORTH_TRIMMING

    def give_back(self) -> None:
        system_memory.give_back()
        self._trimmed_at = system_memory.resident()

    def _ask(self, size: int, seconds: float) -> _Promise | _Shortage:
        if self.limit is None:
            return _Promise(size, 0)
        steps = self._ways_to_make_room(size, self.limit)
        while True:
            with self._lock:
                alone = self._measure() + size + self._margin
                needed = alone + sum(promise.size for promise in self._promises)
                if needed <= self.limit:
                    ends_at = time.monotonic() + seconds
                    self._promises.append(_Promise(size, ends_at, _own_claim.get()))
                    return self._promises[-1]
            if not next(steps, False):
                own = _own_claim.get()  # Trying again would not free what this call was promised.
                alone += sum(each.size for each in self._promises if own and each.claim is own)
                passing = alone <= self.limit
                return _Shortage(needed if passing else alone, passing)

    def _ways_to_make_room(self, size: int, limit: int) -> Iterator[bool]:
        """Each step is dearer than the last. Nobody is evicted for what could never fit."""

        def lack() -> int:
            return system_memory.resident() + size + self._margin - limit

        if self._baseline + size + self._margin > limit:
            return
        self.give_back()
        yield True
        patience, collected = _PATIENCE_SECONDS, False
        while True:  # Others go on growing, so what only had to wait may come to lack room.
            if (lacking := lack()) <= 0:
                if patience <= 0:
                    return
                time.sleep(_PAUSE_SECONDS)
                patience -= _PAUSE_SECONDS
            elif any(reclaim(lacking + _GROWTH_WORTH_TRIMMING) for reclaim in self.reclaimers):
                self.give_back()
            elif not collected:
                collected = True
                gc.collect()
                self.give_back()
            else:
                return
            yield True

    def _measure(self) -> int:
        """Growth is set against the promises, newest first, so that it is not counted twice."""
        now, resident = time.monotonic(), system_memory.resident()
        growth, self._resident = max(0, resident - self._resident), resident
        for promise in reversed(self._promises):
            kept = min(growth, promise.size)
            promise.size, growth = promise.size - kept, growth - kept
            if promise.claim:
                promise.claim.added += kept
        self._promises = [one for one in self._promises if one.size and one.ends_at > now]
        return resident

    def _refusal(self, shortage: _Shortage, purpose: str) -> OutOfRoomError:
        cause = (
            f"for {purpose}, the server needs at least {_in_words(shortage.needed)} of memory in "
            f"all, and its limit is {_in_words(self.limit or 0)} "
            "(--memory-limit, GOLDSMITH_MEMORY_LIMIT)"
        )
        # What others have is an estimate, so a little of it is no reason to try again.
        others = sum(one.found + one.added for one in self._claims - {_own_claim.get()})
        if shortage.passing or others > max(self._margin, shortage.needed - (self.limit or 0)):
            return OutOfRoomError(Reason.SERVER_BUSY, f"{cause}; other calls hold some: try again")
        return OutOfRoomError(Reason.LIMIT_EXCEEDED, cause)


def _in_words(size: int) -> str:
    return f"{math.ceil(size / (1 << 20))} MiB"
