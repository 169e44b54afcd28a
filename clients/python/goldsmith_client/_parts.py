"""Records cut into messages that each hold whole clusters."""

import marshal
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import Any, TypeVar

from goldsmith_client import _tables, _upload, _values, v1
from goldsmith_client._errors import InvalidInputError

_PART_RECORDS = 4096
_PART_BYTES = 2 << 20
# So much of an iterator is held at a time. Within it, records may come in any order.
_HELD_RECORDS = 65_536
_HELD_BYTES = 32 << 20  # of messages. Any more wait in a file that vanishes with the process.

T = TypeVar("T")


@dataclass(frozen=True)
class Part:
    batch: v1.RecordBatch
    positions: Sequence[int]  # of its records, among all that the caller gave


class WholeClusters:
    """Notices a cluster that comes in two pieces, each of which would get a wrong answer."""

    def __init__(self) -> None:
        self._seen: set[object] = set()

    def check(self, cluster_ids: Iterable[object]) -> None:
        ids = {each for each in cluster_ids if each is not None and str(each).strip()}
        if not self._seen.isdisjoint(ids):
            raise InvalidInputError(
                f"Cluster {min(map(str, ids & self._seen))!r} is cut in two, so nothing was sent. "
                "Keep each cluster's records together, or pass a list or a table.",
                "CLUSTER_SPLIT",
            )
        self._seen |= ids


def parts(records: Any, cluster_column: str) -> Iterator[Part]:
    """In the order of the clusters' first records."""
    if _tables.slicer(records) is not None or isinstance(records, Sequence):
        return _parts(records, cluster_column)
    packed = ((p.batch.SerializeToString(), p.positions) for p in _parts(records, cluster_column))
    return (Part(v1.RecordBatch.FromString(data), at) for data, at in held_back(packed))


def held_back(items: Iterable[T]) -> Iterator[T]:
    """None until all have been read, so that a fault in the last comes before any answer."""
    with SpooledTemporaryFile(_HELD_BYTES) as spool:
        sizes = [spool.write(marshal.dumps(item)) for item in items]  # type: ignore[arg-type]
        spool.seek(0)
        yield from (marshal.loads(spool.read(size)) for size in sizes)


def _parts(records: Any, cluster_column: str) -> Iterator[Part]:
    whole, start = WholeClusters(), 0
    for columns in _lots(records, cluster_column):
        count = len(columns[0][1])
        ids = _cluster_ids(columns, cluster_column)
        whole.check(ids)
        clusters: dict[object, list[int]] = {}
        for row, cluster_id in enumerate(ids):
            clusters.setdefault(
                cluster_id if cluster_id and cluster_id.strip() else row, []
            ).append(row)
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
            _upload.add_column(batch, name, values, start, rows)
        if len(clusters) == 1 or batch.ByteSize() <= _PART_BYTES:
            yield Part(batch, [start + row for row in rows])
            return
    half = len(clusters) // 2
    yield from _cut(columns, clusters[:half], start)
    yield from _cut(columns, clusters[half:], start)
