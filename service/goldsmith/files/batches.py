"""Tables as Arrow batches of text, for work that takes a column at a time."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any

import pyarrow as pa

from goldsmith.files.errors import FileError
from goldsmith.files.table import Notes, Row, Table

BATCH_ROWS, BATCH_BYTES = 65_536, 16 << 20


def batches_of(table: Table, notes: Notes) -> Iterator[Any]:
    return table.batches(notes) if table.batches else from_rows(table.columns, table.rows(notes))


def from_rows(columns: Sequence[str], rows: Iterable[Row]) -> Iterator[Any]:
    waiting: list[Row] = []
    size = 0
    for row in rows:
        waiting.append(row)
        size += sum(map(len, filter(None, row))) + 8 * len(row)
        if size > BATCH_BYTES or len(waiting) == BATCH_ROWS:
            yield _batch(columns, waiting)
            waiting, size = [], 0
    if waiting:
        yield _batch(columns, waiting)


def to_rows(batch: Any) -> Iterator[Row]:
    return zip(*(column.to_pylist() for column in batch.columns), strict=True)


def texts(values: Sequence[str]) -> Any:
    """As `pa.array`, which would first spend half a second on importing pandas, if installed."""
    encoded = [value.encode() for value in values]
    ends = b"".join(n.to_bytes(4, "little") for n in accumulate(map(len, encoded), initial=0))
    buffers = [None, pa.py_buffer(ends), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(values), buffers)


def repeated(value: str | None, beside: Any) -> Any:
    """A column of one value, as long as the batch."""
    if value is None:
        return pa.nulls(len(beside), pa.string())
    return pa.repeat(texts([value])[0], len(beside))


def _batch(columns: Sequence[str], rows: list[Row]) -> Any:
    try:
        arrays = [pa.array(values, pa.string()) for values in zip(*rows, strict=True)]
    except UnicodeError:
        raise FileError("a value is not valid Unicode: it has half of a surrogate pair") from None
    return pa.RecordBatch.from_arrays(arrays, names=list(columns))
