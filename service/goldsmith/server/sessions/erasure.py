"""Putting a session without some of its records in place of the stored one."""

import logging
import time
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from goldsmith.kernel import KernelError
from goldsmith.model import contents as file
from goldsmith.model.rulebook.book import Anchor
from goldsmith.records.errors import RefusedError
from goldsmith.review import erasing
from goldsmith.review.entries import Entry, Erasure, Offer, Stamp
from goldsmith.review.erasing.models import Holding
from goldsmith.review.inputs import Chunk, SessionTable
from goldsmith.review.ledger import Ledger
from goldsmith.server.sessions import stored
from goldsmith.server.sessions.pool import Pool
from goldsmith.server.sessions.session import Session
from goldsmith.server.store import Position, SessionKey, Store, StoredSession

logger = logging.getLogger(__name__)

_PURPOSE = "this erasure"
_CHUNK_BYTES = 1 << 20  # as in an upload of large batches. Each is a synced write.
_INDEX_BYTES = 300  # for each record, in its old place and its new

Finder = Callable[[SessionTable], tuple[Collection[int], Collection[Anchor]]]
"""Picks the records to erase: those of the table, and those that only its rule book names."""


@dataclass(frozen=True)
class Plan:
    after: Position
    table: SessionTable
    log: list[Entry]  # all that comes before the erasure
    erasure: Erasure


async def plan(
    store: Store, pool: Pool, session: Session, find: Finder, reviewer: str, request_id: str
) -> Plan:
    """Changes nothing."""
    position, entries = session.log.position, session.ledger.entries[:]
    stamp = Stamp(reviewer, time.time_ns() // 1_000_000, request_id)

    def prepare() -> erasing.Erased:
        ledger, (records, absent) = Ledger(entries), find(session.table)
        with pool.cap.hold(_room_for(session.table, ledger, records), _PURPOSE):
            return erasing.erase(session.table, ledger, records, stamp, absent)

    def holding(data: bytes) -> Holding:
        try:
            return sieve.holding(file.read(data), session.key.id)
        except (RefusedError, KernelError) as error:
            if isinstance(error, MemoryError):
                raise
            return Holding.PERHAPS  # It is damaged, or is a later release's.

    table, (*log, erasure), sieve = await pool.run(prepare)
    found: dict[Holding, list[str]] = {each: [] for each in Holding}
    for model in await store.models.list(session.key.tenant):
        data = await store.models.read(session.key.tenant, model.name, model.version)
        if data is not None:
            found[await pool.run(partial(holding, data))].append(f"{model.name}/{model.version}")
    assert isinstance(erasure, Erasure)
    withdrawn, suspected = tuple(found[Holding.THEM]), tuple(found[Holding.PERHAPS])
    return Plan(position, table, log, replace(erasure, withdrawn=withdrawn, suspected=suspected))


async def carry_out(store: Store, pool: Pool, key: SessionKey, plan: Plan) -> StoredSession:
    """Raises ConflictError if another replica wrote to the session meanwhile."""
    frames = await pool.run(lambda: list(map(stored.encode_entry, [*plan.log, plan.erasure])))
    async with store.upload(key) as staged:
        chunks = map(stored.encode_chunk, _chunks(plan.table))
        while frame := await pool.run(partial(next, chunks, b"")):
            await staged.add(frame)
        manifest = stored.encode_manifest(stored.Manifest.of(plan.table, uuid.uuid4().hex))
        return await staged.replace(plan.after, manifest, frames, plan.erasure.stamp.request_id)


async def withdraw_models(store: Store, key: SessionKey, entries: Iterable[Entry]) -> None:
    """Those that any of these erasures names, so that one which was cut short is finished too."""
    for erasure in [entry for entry in entries if isinstance(entry, Erasure)]:
        for name, version in map(model_named, erasure.withdrawn):
            if await store.models.delete(key.tenant, name, version):
                logger.warning("an erasure withdrew version %d of model %r", version, name)


def model_named(text: str) -> tuple[str, int]:
    name, _, version = text.partition("/")
    return name, int(version)


def _room_for(table: SessionTable, ledger: Ledger, records: Collection[int]) -> int:
    """For the new table and log. Values and words ask for room as they are gathered."""
    theirs = table.nbytes * len(records) // table.record_count
    groups = [entry.members for entry in ledger.entries if isinstance(entry, Offer)]
    log = 5 * sum(len(members.packed) for members in groups)
    largest = 2 * max((members.unpacked_bytes for members in groups), default=0)
    indexes = table.record_count * _INDEX_BYTES
    return table.nbytes + 2 * theirs + log + largest + indexes


def _chunks(table: SessionTable) -> Iterator[Chunk]:
    step = max(1, table.record_count * _CHUNK_BYTES // table.nbytes)
    yield table.without_records()
    for start in range(0, table.record_count, step):
        columns = {
            name: cells.slice(start, step).to_pylist() for name, cells in table.columns.items()
        }
        yield Chunk(min(step, table.record_count - start), columns)
