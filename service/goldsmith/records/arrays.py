"""Arrow arrays and scalars to and from Python values.

`pa.array` and `pa.scalar`, and so any Python value in a call of `pyarrow.compute`, first import
pandas if it is installed. That takes longer than a night's run on a file of middling size.
"""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.kernel.engine import cells_of

_FEW = 4  # values, which are read sooner than Arrow is asked to gather them
_TYPES = {"B": pa.uint8(), "Q": pa.uint64(), "f": pa.float32(), "d": pa.float64()}


def text(value: str | None) -> Any:
    return cells_of([value])[0]


def integers(values: Iterable[int]) -> Any:
    numbers = array("q", values)
    return pa.Array.from_buffers(pa.int64(), len(numbers), [None, pa.py_buffer(numbers)])


def integer(value: int) -> Any:
    return integers([value])[0]


def numbers(positions: Sequence[int]) -> Any:
    """An `array` is not copied."""
    packed = positions if isinstance(positions, array) else array("I", positions)
    return pa.Array.from_buffers(pa.uint32(), len(packed), [None, pa.py_buffer(packed)])


def viewed(values: Sequence[Any], code: str = "") -> Any:
    """Numbers of any type in Arrow. An `array` is not copied. Anything else needs its `code`."""
    packed = values if isinstance(values, array) else array(code, values)
    return pa.Array.from_buffers(_TYPES[packed.typecode], len(packed), [None, pa.py_buffer(packed)])


def consecutive(start: int, count: int) -> Any:
    return pc.cumulative_sum(pa.repeat(integer(1), count), integer(start - 1))


def taken(columns: Iterable[Any], positions: Sequence[int]) -> list[Any]:
    """The same rows of each."""
    if isinstance(positions, range) and positions.step == 1:
        return [column.slice(positions.start, len(positions)) for column in columns]
    indices = numbers(positions)
    return [column.take(indices) for column in columns]


def values_at(column: Any, positions: Sequence[int]) -> list[Any]:
    if len(positions) <= _FEW:
        return [column[position].as_py() for position in positions]
    values: list[Any] = taken([column], positions)[0].to_pylist()
    return values


def replaced(column: Any, others: Mapping[int, str | None]) -> Any:
    """A column of text, with other values at some positions."""
    if not others:
        return column
    places, bits = sorted(others), bytearray((len(column) + 7) // 8)
    for place in places:
        bits[place >> 3] |= 1 << (place & 7)
    mask = pa.Array.from_buffers(pa.bool_(), len(column), [None, pa.py_buffer(bits)])
    new = cells_of([others[place] for place in places])
    return pc.replace_with_mask(column, mask, new.cast(column.type))


def positions_where(mask: Any) -> "array[int]":
    """A null counts as false."""
    found = pc.indices_nonzero(mask).cast(pa.uint32())
    return array("I", found.buffers()[1].to_pybytes()[: 4 * len(found)] if len(found) else b"")


def differing(one: Any, other: Any) -> Sequence[int]:
    """The positions at which two columns differ. A null equals only a null."""
    if one is other or one.equals(other):
        return ()
    if pa.types.is_list(one.type) or one.type != other.type:
        pairs = enumerate(zip(one.to_pylist(), other.to_pylist(), strict=True))
        return [position for position, (a, b) in pairs if a != b]
    unlike = pc.or_kleene(pc.not_equal(one, other), pc.xor(one.is_null(), other.is_null()))
    return positions_where(unlike)
