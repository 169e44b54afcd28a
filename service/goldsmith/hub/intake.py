"""From the columns that a caller sent to a hub's records."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.engine.engine import Engine
from goldsmith.hub.bulk import packed_rows
from goldsmith.hub.rows import Layout, Record
from goldsmith.kernel.engine import Cells, digests
from goldsmith.records import checks
from goldsmith.records.arrays import text, viewed
from goldsmith.records.cluster_ids import check_cluster_ids
from goldsmith.records.column_types import TYPES_LABEL
from goldsmith.records.errors import Reason, RefusedError, list_names
from goldsmith.records.spelling import from_the_client, parquet_types
from goldsmith.records.survivorship import CHANGED_AT

LONGEST_KEY = 1000  # bytes. An entry of PostgreSQL's indexes holds about 2,700

KEYS = "record_id", "source", "cluster_id"
_NOTHING, _NULL = text(""), text("\0null")


class Intake:
    """Checks batch after batch. A column that one lacks is null there."""

    def __init__(self, engine: Engine, layout: Layout) -> None:
        self._spec, self._layout = engine.contents.spec, layout
        self._known = [*filter(None, (layout.id, layout.source, layout.cluster)), *layout.values]
        self._lacking = [name for name in engine.contents.columns if name != CHANGED_AT]
        self._ids = checks.RecordIds(self._spec, required=True)
        self._types = parquet_types({TYPES_LABEL: layout.types})
        self.count = 0

    @property
    def schema(self) -> Any:
        """Of what `take` gives."""
        values = (f"value_{place}" for place in range(len(self._layout.values)))
        return pa.schema([("digest", pa.int64()), *((n, pa.string()) for n in (*KEYS, *values))])

    def take(self, given: Mapping[str, Cells]) -> list[Any]:
        layout, known = self._layout, self._known
        if unknown := [name for name in given if name not in known and name != CHANGED_AT]:
            raise RefusedError(
                Reason.UNKNOWN_COLUMN,
                f"the hub has no column {list_names(unknown)}; it has {list_names(known)}. Leave "
                "it out, or use a model that has it",
            )
        self._lacking = [name for name in self._lacking if name not in given]
        nulls = pa.nulls(len(next(iter(given.values()), ())), pa.string())
        columns, _ = checks.members(self._spec, {name: given.get(name, nulls) for name in known})
        check_cluster_ids(self._spec, columns)
        self._ids.add(columns)
        ids = columns[layout.id]
        sources = columns[layout.source] if layout.source else nulls.slice(0, len(ids))
        keys = [ids, _filled(sources, _NOTHING), columns[layout.cluster]]
        for name, cells in zip((layout.id, layout.source, layout.cluster), keys, strict=True):
            _check_key(name, cells)
        # Typed values are stored in one spelling, whoever sends them.
        arrays = [*keys, *(from_the_client(columns[n], self._types.get(n)) for n in layout.values)]
        self.count += len(ids)
        return [digests_of(arrays), *arrays]

    def check(self) -> None:
        """Once all have come."""
        if self.count and self._lacking:
            raise RefusedError(
                Reason.UNKNOWN_COLUMN,
                f"the records lack the hub's column {list_names(self._lacking)}. A record is sent "
                "whole: where a column has no values, give it with nulls",
            )
        self._ids.check()


def digests_of(arrays: list[Cells]) -> Any:
    """Of the records' keys and values."""
    sums = digests([_filled(cells, _NULL) for cells in arrays])  # which takes null for ""
    return viewed(sums).view(pa.int64())


def records_of(arrays: list[Any]) -> list[Record]:
    """Of what `Intake.take` gave."""
    sums, ids, sources, clusters = (cells.to_pylist() for cells in arrays[:4])
    return list(map(Record, ids, sources, clusters, packed_rows(arrays[4:]), sums))


def _filled(cells: Cells, filler: Any) -> Cells:
    return pc.fill_null(cells, filler) if cells.null_count else cells


def _check_key(name: str | None, cells: Cells) -> None:
    data = cells.buffers()[2]
    if not data or (data.size <= LONGEST_KEY and 0 not in data.to_pybytes()):
        return
    if (pc.max(pc.binary_length(cells)).as_py() or 0) > LONGEST_KEY:
        raise RefusedError(
            Reason.LIMIT_EXCEEDED,
            f"a value of column {name!r} is past the limit of {LONGEST_KEY} bytes in a hub's keys",
        )
    if 0 in data.to_pybytes() and pc.match_substring(cells, "\0").true_count:
        raise RefusedError(Reason.INVALID_REQUEST, f"a value of column {name!r} has a NUL in it")
