"""Records in any order and number, as slices of whole clusters that each fit in memory."""

import io
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.caching import cached_property
from goldsmith.formats.errors import FileError, Option
from goldsmith.kernel.engine import digests
from goldsmith.records import piles
from goldsmith.records.arrays import consecutive, viewed
from goldsmith.records.piles import Lots, Piles, gathered

WHOLE_BYTES = 56 << 20
SLICE_BYTES = 24 << 20
_AT_REST = 340 << 20  # what a run takes, with its libraries, however few its records
_LEAST_LIMIT = 400 << 20  # for a file that is not held whole
_FEWEST_BYTES = 8 << 20
_MARKS_A_SLICE = 64
_POSITION = pa.uint32()
_COPIES = 7  # of the records, at a run's peak


def whole_bytes(memory_limit: int | None) -> int:
    """Up to this size, a table is one slice, and nothing goes to disk."""
    room = WHOLE_BYTES if memory_limit is None else (memory_limit - _AT_REST) // _COPIES
    return min(WHOLE_BYTES, max(room, _FEWEST_BYTES))


def slice_bytes(memory_limit: int | None) -> int:
    if memory_limit is not None and memory_limit < _LEAST_LIMIT:
        raise FileError(
            f"a file of this size takes {_LEAST_LIMIT >> 20} MB of memory: raise ",
            Option("memory_limit"),
        )
    return min(SLICE_BYTES, whole_bytes(memory_limit) // 2)


class Slice(NamedTuple):
    records: Any
    positions: Any
    """In the input."""
    cuts: Sequence[int] | None = None
    """If the slices' records have left the input's order: positions that cut it into `Piles`."""
    respelled: Sequence[str] = ()
    """The typed columns that a model has been given in another spelling."""


class Order:
    """Where each record's cluster begins, from the cluster ids batch by batch."""

    def __init__(self) -> None:
        self._keys = Lots()
        self._batches: list[tuple[int, int]] = []  # the records and the bytes of each

    def add(self, ids: Any, size: int = 0) -> None:
        """`size` is that of their records. One that has no id is a cluster by itself."""
        keys = viewed(digests([ids])).view(pa.int64())
        self._keys.add(pc.if_else(ids.is_null(), consecutive(self._keys.count, len(ids)), keys))
        self._batches.append((len(ids), size))

    def firsts(self, start: int, count: int) -> Any:
        """For each of these records, the position of the first of its cluster."""
        self._firsts.seek(_POSITION.byte_width * start)
        data = pa.py_buffer(self._firsts.read(_POSITION.byte_width * count))
        return pa.Array.from_buffers(_POSITION, len(data) // _POSITION.byte_width, [None, data])

    def is_grouped(self) -> bool:
        starts = range(0, self._keys.count, piles.AT_ONCE)
        runs = (self.firsts(start, piles.AT_ONCE + 1) for start in starts)
        return not any(pc.less(run[1:], run[:-1]).true_count for run in runs)

    def marks(self, size: int) -> Iterator[int]:
        """Positions that each stand for as many bytes, of which a slice of this size has many."""
        start, waiting = 0, 0.0
        for count, its_size in self._batches:
            wanted, waiting = divmod(waiting + its_size * _MARKS_A_SLICE / size, 1)
            yield from (start + n * count // int(wanted) for n in range(int(wanted)))
            start += count

    @cached_property
    def _firsts(self) -> IO[bytes]:
        file = piles.file_of(self) if self._keys.count > piles.AT_ONCE else io.BytesIO()
        for firsts in self._firsts_in_order():
            file.write(firsts.cast(_POSITION).buffers()[1][: _POSITION.byte_width * len(firsts)])
        return file

    def _firsts_in_order(self) -> Iterator[Any]:
        found = ((lot, lot.positions_at(pc.index_in(lot.keys, lot.keys))) for lot in self._keys)
        if self._keys.count <= piles.AT_ONCE:
            yield from (firsts for _, firsts in found)
            return
        with tempfile.TemporaryFile() as file:
            back = Piles(file, range(piles.AT_ONCE, self._keys.count, piles.AT_ONCE))
            for lot, firsts in found:
                back.add(pa.record_batch([lot.positions, firsts], ["", ""]), lot.positions)
            for pile in back:
                yield pile[1].chunk(0).take(pc.sort_indices(pile[0]))


def _cuts(marks: Iterable[int]) -> list[int]:
    return sorted(set(sorted(marks)[_MARKS_A_SLICE::_MARKS_A_SLICE]))


def slices(batches: Iterable[Any], cluster: str, order: Order, size: int) -> Iterator[Slice]:
    """Of about this size. Clusters come in the order of their first records."""
    start = 0
    if order.is_grouped():
        for table in cut_between_clusters(batches, cluster, size):
            yield Slice(table, consecutive(start, len(table)))
            start += len(table)
        return
    with tempfile.TemporaryFile() as file:
        waiting = Piles(file, _cuts(order.firsts(at, 1)[0].as_py() for at in order.marks(size)))
        for batch in batches:
            positions = consecutive(start, len(batch))
            waiting.add(batch.add_column(0, "", positions), order.firsts(start, len(batch)))
            start += len(batch)
        cuts = _cuts(order.marks(size))
        for table in waiting:
            yield Slice(table.remove_column(0), table[0].chunk(0), cuts)


def cut_between_clusters(batches: Iterable[Any], index: int | str, most: int = 0) -> Iterator[Any]:
    """Grouped records, in tables that end where a cluster does. `index` is its id's column."""
    held: list[Any] = []
    size = 0
    for batch in batches:
        if (size := size + batch.nbytes) > (most or SLICE_BYTES) and held:
            ids = batch.column(index)
            ends = pc.run_end_encode(ids).run_ends
            end = len(ids) if not ids[-1].is_valid else ends[-2].as_py() if len(ends) > 1 else 0
            if end or ids[0] != held[-1].column(index)[-1]:
                held.append(batch.slice(0, end))
                yield gathered(held)
                batch = batch.slice(end)
                size = batch.nbytes
        if len(batch):
            held.append(batch)
    if held:
        yield gathered(held)
