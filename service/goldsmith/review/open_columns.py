"""Which kernel columns stay open, among all the reviews of one process."""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Protocol

# A review may keep this many open whatever the budget: opening one again repeats its first search.
ALWAYS_KEPT = 8


class Closable(Protocol):
    memory_bytes: int

    def put_away(self) -> None: ...


class Room(Protocol):
    """A server's cap on its memory."""

    def hold(self, size: int, purpose: str) -> AbstractContextManager[None]: ...

    def explaining(self, purpose: str) -> AbstractContextManager[None]: ...

    def has_room(self, size: int) -> bool: ...


class OpenColumns:
    """A kernel column is a cache, so any thread may close one that no other is using."""

    def __init__(
        self, cap: Room | None = None, budget: int | None = None, kept: int | None = None
    ) -> None:
        self._kept = kept or ALWAYS_KEPT
        self._cap = cap
        self._budget = budget
        self._lock = threading.Lock()
        self._owners: dict[Closable, int] = {}  # least recently used first
        self._users: Counter[Closable] = Counter()

    @contextmanager
    def using(self, column: Closable, owner: int) -> Iterator[None]:
        """Columns with the same `owner` belong to one review."""
        with self._lock:
            if self._owners.pop(column, None) is None:
                self._keep_within_budget(owner)
            self._owners[column] = owner
            self._users[column] += 1
        try:
            yield
        finally:
            with self._lock:
                self._users[column] -= 1
                if not self._users[column]:
                    del self._users[column]

    def room(self, size: int, purpose: str) -> AbstractContextManager[None]:
        """For a block that may take `size` bytes, besides what the kernel asks for by itself."""
        if self._cap is None:
            return nullcontext()
        return self._cap.hold(size, purpose) if size else self._cap.explaining(purpose)

    def has_room(self, size: int) -> bool:
        """For work that may as well wait."""
        return self._cap is None or self._cap.has_room(size)

    def close(self, column: Closable) -> None:
        with self._lock:
            self._close(column)

    def shed(self, size: int) -> bool:
        """A `Reclaimer`. The review that has most open gives first, so one wide session pays."""
        with self._lock:
            totals: Counter[int] = Counter()
            for column, owner in self._owners.items():
                totals[owner] += column.memory_bytes
            spare = sorted(self._idle(), key=lambda column: -totals[self._owners[column]])
            for column in spare:
                size -= column.memory_bytes
                self._close(column)
                if size <= 0:
                    break
            return bool(spare)

    def _keep_within_budget(self, owner: int) -> None:
        if self._budget is None:
            return
        excess = sum(column.memory_bytes for column in self._owners) - self._budget
        own = [column for column in self._idle() if self._owners[column] == owner]
        for column in own[: max(0, len(own) + 1 - self._kept)]:
            if excess <= 0:
                break
            excess -= column.memory_bytes
            self._close(column)

    def _idle(self) -> list[Closable]:
        return [column for column in self._owners if column not in self._users]

    def _close(self, column: Closable) -> None:
        self._owners.pop(column, None)
        column.put_away()
