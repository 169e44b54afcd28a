"""Records cut into messages that each hold whole clusters."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from goldsmith_client import _tables, _upload, _values, v1
from goldsmith_client._errors import InvalidInputError

_PART_RECORDS = 4096
_PART_BYTES = 2 << 20
# So much of an iterator is held at a time. Within it, records may come in any order.
_HELD_RECORDS = 65_536


@dataclass(frozen=True)
class Part:
    batch: v1.RecordBatch
    positions: Sequence[int]  # of its records, among all that the caller gave


class WholeClusters:
    """Notices a cluster that comes in two pieces, which the server cannot after a retry."""

    def __init__(self) -> None:
        self._seen: set[object] = set()

    def check(self, cluster_ids: Iterable[object]) -> None:
        ids = set(cluster_ids) - {None, ""}
        if not self._seen.isdisjoint(ids):
            raise InvalidInputError(
                f"Cluster {min(map(str, ids & self._seen))!r} is cut in two, and its first piece "
                "has been answered alone. Keep each cluster's records together, or pass a list "
                "or a table.",
                "CLUSTER_SPLIT",
            )
        self._seen |= ids


def parts(records: Any, cluster_column: str) -> Iterator[Part]:
    """In the order of the clusters' first records."""
    whole, start = WholeClusters(), 0
    for columns in _lots(records, cluster_column):
        count = len(columns[0][1])
        ids = _cluster_ids(columns, cluster_column)
        whole.check(ids)
        clusters: dict[object, list[int]] = {}
        for row, cluster_id in enumerate(ids):
            clusters.setdefault(cluster_id or row, []).append(row)
        yield from _cut(columns, list(clusters.values()), start)
        start += count


def _lots(records: Any, cluster_column: str) -> Iterator[_tables.Columns]:
    """All the records at once if they are in memory anyway."""
    take = _tables.slicer(records)
    if take is not None or isinstance(records, Sequence):
        columns = (take or _upload.row_slicer(_upload.iterate(records)))(0, sys.maxsize >> 1)
        if columns and columns[0][1]:
            yield columns
        return
    take, read, held = _upload.row_slicer(_upload.iterate(records)), 0, 0
    lot: dict[Any, list[Any]] = {}
    while more := dict(take(read, _HELD_RECORDS)):
        count = len(next(iter(more.values())))
        lot = {
            name: lot.get(name, [None] * held) + more.get(name, [None] * count)
            for name in lot | more
        }
        read, held = read + count, held + count
        if count < _HELD_RECORDS:
            break
        ids = _cluster_ids(list(lot.items()), cluster_column)
        end = held
        while ids[-1] and end and ids[end - 1] == ids[-1]:  # the last cluster may go on
            end -= 1
        if end:
            yield [(name, values[:end]) for name, values in lot.items()]
            lot, held = {name: values[end:] for name, values in lot.items()}, held - end
    if held:
        yield list(lot.items())


def _cluster_ids(columns: _tables.Columns, cluster_column: str) -> list[str | None]:
    """Without that column, all are null, and the server will say what is missing."""
    for name, values in columns:
        if str(name) == cluster_column:
            try:
                return list(map(_values.to_text, values))
            except ValueError:
                raise _upload.not_unicode(name, values, 0) from None
    return [None] * len(columns[0][1])


def _cut(columns: _tables.Columns, clusters: list[list[int]], start: int) -> Iterator[Part]:
    if len(clusters) == 1 or sum(map(len, clusters)) <= _PART_RECORDS:
        rows = sorted(chain.from_iterable(clusters))
        batch = v1.RecordBatch(record_count=len(rows))
        for name, values in columns:
            own = values if len(rows) == len(values) else [values[row] for row in rows]
            try:
                _values.pack(own, batch.columns.add(name=str(name)).values)
            except ValueError:
                raise _upload.not_unicode(name, values, start) from None
        if len(clusters) == 1 or batch.ByteSize() <= _PART_BYTES:
            yield Part(batch, [start + row for row in rows])
            return
    half = len(clusters) // 2
    yield from _cut(columns, clusters[:half], start)
    yield from _cut(columns, clusters[half:], start)
