"""Arrow arrays and scalars from a few Python values.

`pa.array` and `pa.scalar`, and so any Python value in a call of `pyarrow.compute`, first import
pandas if it is installed. That takes longer than a night's run on a file of middling size.
"""

from array import array
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

import pyarrow as pa


def texts(values: Sequence[str]) -> Any:
    encoded = list(map(str.encode, values))
    ends = array("i", accumulate(map(len, encoded), initial=0))
    buffers = [None, pa.py_buffer(ends), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(values), buffers)


def text(value: str | None) -> Any:
    return (pa.nulls(1, pa.string()) if value is None else texts([value]))[0]


def integers(values: Iterable[int]) -> Any:
    numbers = array("q", values)
    return pa.Array.from_buffers(pa.int64(), len(numbers), [None, pa.py_buffer(numbers)])


def integer(value: int) -> Any:
    return integers([value])[0]
