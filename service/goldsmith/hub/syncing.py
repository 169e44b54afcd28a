"""Replacing all of a hub's records, in bounded memory.

The upload waits on disk. Digests tell which records differ from the stored ones, and only the
parts of the hub that have such records are settled, a few thousand records at a time.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.engine.engine import VERSION, Engine
from goldsmith.hub import founding, loading, moving, sql, tables
from goldsmith.hub.adopting import adopt
from goldsmith.hub.comparing import Comparison
from goldsmith.hub.decisions import Decision
from goldsmith.hub.intake import Intake, records_of
from goldsmith.hub.loading import Part
from goldsmith.hub.rows import Layout, Name
from goldsmith.hub.turnover import Turnover
from goldsmith.hub.writing import Write
from goldsmith.kernel.engine import Cells
from goldsmith.masters import guards
from goldsmith.masters.errors import StateError
from goldsmith.records.arrays import integers
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.labels import source_is_named
from goldsmith.records.scratch import Scratch

CELLS_AT_ONCE = 250_000
_SPOOLED_BYTES = 8 << 20


class Upload:
    """A sync's records, and the state that it may begin from, as they arrive."""

    def __init__(self, scratch: Scratch, state: Path, engine: Engine, layout: Layout) -> None:
        self.scratch, self.state, self.layout = scratch, state, layout
        self.intake = Intake(engine, layout)
        self.total = 0  # of the digests, whatever their order
        self._spool = scratch.spool(self.intake.schema.insert(0, pa.field("position", pa.int64())))
        self._waiting: list[Any] = []

    def add(self, columns: Mapping[str, Cells]) -> None:
        start = self.intake.count
        arrays = self.intake.take(columns)
        self.total += pc.sum(arrays[0]).as_py() or 0
        positions = integers(range(start, self.intake.count))
        self._waiting.append(pa.record_batch([positions, *arrays], schema=self._spool.schema))
        if sum(batch.nbytes for batch in self._waiting) >= _SPOOLED_BYTES:
            self._spill()

    def add_state(self, data: bytes) -> None:
        with self.state.open("ab") as file:
            file.write(data)

    def finish(self) -> None:
        self.intake.check()
        self._spill()
        self.records = self._spool.finish()

    def _spill(self) -> None:
        self._spool.add(pa.Table.from_batches(self._waiting, self._spool.schema))
        self._waiting = []


def sync(write: Write, upload: Upload, max_delete: str | None, trust_ids: bool) -> None:
    hub, scratch = write.hub, upload.scratch
    if hub.columns != upload.layout:
        raise RefusedError(Reason.SERVER_BUSY, "the hub's columns changed meanwhile; try again")
    if not upload.intake.count and max_delete is None:
        raise RefusedError(Reason.EMPTY_UPLOAD, "the sync has no records")
    with _refusing(Reason.INVALID_REQUEST):
        guards.most_deletions(max_delete, 0)
        prints = (
            adopt(write, upload.state, scratch, upload.records) if upload.state.exists() else None
        )
    decided = loading.all_decisions(write.link, hub)
    compared = Comparison(write.link, hub, scratch, upload.records, decided)
    may_move = hub.record_count and not source_is_named(write.engine.contents.spec.labels)
    if has_moved := bool(may_move and moving.follow(write, compared.moves())):
        decided = loading.all_decisions(write.link, hub)
        compared = Comparison(write.link, hub, scratch, upload.records, decided)
    known, staying, homes = compared.staying()
    with _refusing(Reason.UNSAFE_SYNC):
        deleted = hub.entity_count - staying
        cause = guards.renaming(*compared.turnover()) if deleted else ""
        guards.check_deletions(deleted, hub.entity_count, max_delete, cause)
        guards.check_merges(staying - homes, hub.entity_count, max_delete)
    columns, afresh = upload.intake.schema.names, hub.engine != VERSION
    size, turnover = max(CELLS_AT_ONCE // len(columns), 1), Turnover(hub.columns, prints)
    with closing(compared.changed(columns, size, afresh)) as chunks:
        _settle(write, chunks, decided, turnover, afresh or has_moved)
    if not afresh:
        with closing(compared.relabelled()) as batches:
            sql.amend(write.link, tables.records, hub.id, batches)
    if not trust_ids:
        with _refusing(Reason.UNSAFE_SYNC):
            guards.check_continuity(turnover.continuity(known), partial=False)
    with closing(compared.new(columns, 2 * size)) as chunks:
        founding.found(write, (chunk.columns for chunk in chunks))
    hub.engine = VERSION


def _settle(
    write: Write,
    chunks: Iterable[Any],
    decided: list[Decision],
    turnover: Turnover,
    afresh: bool,
) -> None:
    by_name: dict[Name, list[Decision]] = {}
    for decision in decided:
        for name in decision.stakes:
            by_name.setdefault(name, []).append(decision)
    for chunk in chunks:
        numbers = chunk["entity"].unique().drop_null().to_pylist()
        part = Part(loading.numbered(write.link, write.hub, numbers))
        sent = records_of(chunk.filter(chunk["digest"].is_valid()).columns[2:])
        before, names = part.records(), {(record.source, record.id) for record in sent}
        own = {d.revision: d for name in by_name.keys() & {*names, *before} for d in by_name[name]}
        part.decisions = [own[revision] for revision in sorted(own)]
        turnover.add(before, sent)
        write.settle(part, sent, before.keys() - names, afresh=afresh)


@contextmanager
def _refusing(reason: Reason) -> Iterator[None]:
    try:
        yield
    except StateError as error:
        raise RefusedError(reason, str(error)) from None
