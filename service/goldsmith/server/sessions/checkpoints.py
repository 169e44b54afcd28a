"""Saving and restoring the kernel's caches. Losing a checkpoint costs time and nothing else."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

from goldsmith.kernel import CheckpointError
from goldsmith.review.columns import ReviewedColumn
from goldsmith.review.entries import Entry
from goldsmith.review.ledger import Ledger
from goldsmith.server import metrics
from goldsmith.server.sessions import stored
from goldsmith.server.sessions.pool import Pool
from goldsmith.server.store import (
    Checkpoint,
    HistoryChangedError,
    Position,
    SessionKey,
    SessionNotFoundError,
    Store,
    StoredSession,
    StoreError,
)

logger = logging.getLogger(__name__)

# The first search is the dear one, so it is saved soon; later ones add little.
FIRST_CHECKPOINT_SECONDS = 2.0
NEXT_CHECKPOINT_SECONDS = 30.0
_PROGRESS = "progress"


class Checkpoints:
    """A session has one for each standardized column, named by the column's place in the spec."""

    def __init__(self, store: Store, pool: Pool, key: SessionKey) -> None:
        self._store = store
        self._pool = pool
        self._key = key
        self.written_at = time.monotonic()  # until the first write, when the session was loaded

    async def write(self, place: int, position: Position, state: bytes) -> None:
        frame = await self._pool.run(partial(stored.encode_checkpoint, state))
        try:
            await self._store.write_checkpoint(self._key, _name(place), Checkpoint(position, frame))
        except (SessionNotFoundError, HistoryChangedError):
            pass  # It was deleted or replaced meanwhile, so nobody could use this checkpoint.
        except StoreError:
            metrics.STORE_ERRORS.labels("checkpoint").inc()
            raise
        self.written_at = time.monotonic()

    async def restore(self, place: int, column: ReviewedColumn, entries: list[Entry]) -> None:
        checkpoint = await self._store.read_checkpoint(self._key, _name(place))
        if checkpoint is None or checkpoint.position.revision > len(entries):
            metrics.CHECKPOINT_READS.labels("absent").inc()
            return
        ledger = Ledger(entries[: checkpoint.position.revision])
        used = await self._pool.run(partial(_restore, column, ledger, checkpoint.data))
        metrics.CHECKPOINT_READS.labels("used" if used else "unusable").inc()
        if not used:
            logger.info(
                "checkpoint %s of session %s is stale or damaged, and will be rebuilt",
                _name(place),
                self._key.id,
            )


async def write_progress(
    store: Store, key: SessionKey, position: Position, progress: stored.Progress
) -> None:
    with suppress(StoreError):  # It only saves a later list some work.
        frame = stored.encode_progress(progress)
        await store.write_checkpoint(key, _PROGRESS, Checkpoint(position, frame))


async def read_progress(store: Store, origin: StoredSession) -> stored.Progress | None:
    """Unless the session has moved on since."""
    saved = await store.read_checkpoint(origin.key, _PROGRESS)
    return stored.decode_progress(saved.data) if saved and saved.position == origin.head else None


class CheckpointTimer:
    """Calls `save` now and then, for as long as there is something to save."""

    def __init__(self, key: SessionKey) -> None:
        self._key = key
        self._delay = FIRST_CHECKPOINT_SECONDS
        self._task: asyncio.Task[None] | None = None

    def start(self, save: Callable[[], Awaitable[None]], is_due: Callable[[], bool]) -> None:
        # Only the task holds the callbacks, so that no cycle keeps a closed session in memory.
        if (self._task is None or self._task.done()) and is_due():
            self._task = asyncio.create_task(self._repeat(save, is_due))

    async def stop(self) -> None:
        if self._task is not None:
            self._task.cancel()
            await asyncio.wait([self._task])
            self._task = None  # its traceback would keep the session in memory

    async def attempt(self, save: Callable[[], Awaitable[None]]) -> bool:
        try:
            await save()
        except (StoreError, MemoryError) as error:
            logger.warning("no checkpoint of session %s was written: %r", self._key.id, error)
            return False
        return True

    async def _repeat(
        self, save: Callable[[], Awaitable[None]], is_due: Callable[[], bool]
    ) -> None:
        while True:
            await asyncio.sleep(self._delay)
            self._delay = NEXT_CHECKPOINT_SECONDS
            if not await self.attempt(save) or not is_due():
                return


def _restore(column: ReviewedColumn, ledger: Ledger, frame: bytes) -> bool:
    state = stored.decode_checkpoint(frame)
    if state is None:
        return False
    try:
        column.restore(ledger, state)
    except CheckpointError:
        return False
    return True


def _name(place: int) -> str:
    return f"column-{place}"
