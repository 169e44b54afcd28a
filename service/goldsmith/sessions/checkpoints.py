"""Saving and restoring the kernel's caches. Losing a checkpoint costs time and nothing else."""

import logging
import time
from functools import partial

from goldsmith import metrics
from goldsmith.kernel import CheckpointError
from goldsmith.review.columns import ReviewedColumn
from goldsmith.review.entries import Entry
from goldsmith.review.ledger import Ledger
from goldsmith.sessions import stored
from goldsmith.sessions.pool import Pool
from goldsmith.store import Checkpoint, Position, SessionKey, Store, StoreError

logger = logging.getLogger(__name__)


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
