"""Rows and keys that are too many to hold, and wait on disk."""

import io
import tempfile
import weakref
from array import array
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import IO, Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.records.arrays import consecutive, integer

AT_ONCE = 1 << 20  # keys; a table in which to look them up takes many times their own size
_LOTS = 256


def file_of(owner: object) -> IO[bytes]:
    """A temporary one with no name, which goes when its owner does."""
    file = tempfile.TemporaryFile()  # noqa: SIM115
    weakref.finalize(owner, file.close)
    return file


class Piles:
    """Rows that wait in a file, in piles by the range of their keys."""

    def __init__(self, file: IO[bytes], cuts: Sequence[int]) -> None:
        self._file, self._cuts = file, cuts
        self._piles = [array("Q") for _ in range(len(cuts) + 1)]  # each piece's start and size

    def add(self, rows: Any, keys: Any) -> None:
        """An Arrow batch. Rows with one key keep their order."""
        order = pc.sort_indices(keys)
        rows, self._schema = rows.take(order), rows.schema
        in_order = memoryview(keys.take(order).cast(pa.int64()).buffers()[1]).cast("q")[: len(rows)]
        ends = pairwise([0, *(bisect_left(in_order, cut) for cut in self._cuts), len(rows)])
        for pile, (start, end) in zip(self._piles, ends, strict=True):
            if start < end:
                at = self._file.seek(0, io.SEEK_END)
                pile.extend((at, self._file.write(rows[start:end].serialize())))

    def __iter__(self) -> Iterator[Any]:
        for pile in filter(None, self._piles):
            yield gathered(list(map(self._read, pile[::2], pile[1::2])))

    def _read(self, start: int, size: int) -> Any:
        self._file.seek(start)
        return pa.ipc.read_record_batch(pa.py_buffer(self._file.read(size)), self._schema)


class Lot(NamedTuple):
    keys: Any
    positions: Any = None
    """Of each among all the keys, unless these are all of them."""

    def positions_at(self, places: Any) -> Any:
        return places if self.positions is None else self.positions.take(places)


class Lots:
    """Any number of digests, in lots that are small enough to compare. Equal ones stay together."""

    def __init__(self) -> None:
        self.count = self._piled = 0
        self._held: list[Any] = []
        self._piles: Piles | None = None

    def add(self, keys: Any) -> None:
        """As Arrow's int64. A table that comes in one piece never goes to disk."""
        if self.count - self._piled > AT_ONCE:
            self._pile(on_disk=True)
        self._held.append(keys)
        self.count += len(keys)

    def __iter__(self) -> Iterator[Lot]:
        if self.count > AT_ONCE:
            self._pile(on_disk=False)
            yield from (Lot(*(c.chunk(0) for c in pile.columns)) for pile in self._piles or ())
        elif self._held:
            yield Lot(pa.concat_arrays(self._held))

    def _pile(self, *, on_disk: bool) -> None:
        if self._piles is None:
            self._piles = Piles(file_of(self) if on_disk else io.BytesIO(), range(1, _LOTS))
        every = pa.chunked_array(self._held, pa.int64())
        for start in range(0, len(every), AT_ONCE):
            keys = every.slice(start, AT_ONCE).combine_chunks()
            rows = pa.record_batch([keys, consecutive(self._piled + start, len(keys))], ["", ""])
            self._piles.add(rows, pc.bit_wise_and(keys, integer(_LOTS - 1)))
        self._held, self._piled = [], self.count


def gathered(held: list[Any]) -> Any:
    """One table in one piece, made a column at a time so that nothing is held twice."""
    schema = held[0].schema
    columns = [list(pieces) for pieces in zip(*(b.columns for b in _drained(held)), strict=True)]
    return pa.Table.from_arrays(list(map(pa.concat_arrays, _drained(columns))), schema=schema)


def _drained(held: list[Any]) -> Iterator[Any]:
    while held:
        yield held.pop(0)
