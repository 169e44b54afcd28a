"""Records in any form that the library takes, as columns of text.

A value becomes the text that the client would upload, so a model sees what its session saw.
"""

import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import pyarrow as pa

from goldsmith.engine.contents import ModelError
from goldsmith.kernel.engine import Cells, cells_of
from goldsmith.records.errors import Reason


def columns_of(records: Any) -> dict[str, Cells]:
    named = _named_columns(records)
    for name, times in Counter(str(name) for name, _ in named).items():
        if times > 1:
            raise _invalid(f"the records have the column {name!r} twice")
    return {str(name): _cells(str(name), values) for name, values in named}


def _named_columns(records: Any) -> list[tuple[object, Any]]:
    if _is(records, "polars", "LazyFrame"):
        records = records.collect()
    if _is(records, "polars", "DataFrame"):
        records = records.to_arrow()
    if isinstance(records, pa.RecordBatchReader):
        records = records.read_all()
    if isinstance(records, pa.Table | pa.RecordBatch):
        return list(zip(records.schema.names, records.columns, strict=True))
    if _is(records, "pandas", "DataFrame"):
        return [(name, _from_pandas(column)) for name, column in records.items()]
    if isinstance(records, Iterable) and not isinstance(records, str | bytes | Mapping):
        return _from_mappings(records)
    raise _invalid(
        "records must be an iterable of mappings, or a pandas, Polars or Arrow table, "
        f"not {type(records).__name__}"
    )


def _is(table: object, module: str, kind: str) -> bool:
    """Without importing the library: if it is not loaded, it has made no table."""
    return module in sys.modules and isinstance(table, getattr(sys.modules[module], kind))


def _from_pandas(column: Any) -> Any:
    if _is(column.dtype, "pandas", "StringDtype") or column.dtype.kind in "iu":
        with suppress(UnicodeError):  # which the slow way reports, with the column's name
            return pa.array(column)
    return column.tolist()


def _from_mappings(records: Iterable[Any]) -> list[tuple[object, Any]]:
    rows: list[dict[object, object]] = []
    for record in records:
        try:
            rows.append({**record})  # a copy, since an iterator may refill one mapping
        except TypeError:
            kind = type(record).__name__
            raise _invalid(f"record {len(rows)} is a {kind}, not a mapping") from None
    names = dict.fromkeys(chain.from_iterable(rows))
    if None in names:
        position = next(i for i, row in enumerate(rows) if None in row)
        raise _invalid(
            f"record {position} has a column named None, which is where csv.DictReader puts the "
            "fields that a row has too many. Name it with restkey=, or drop it"
        )
    return [(name, [row.get(name) for row in rows]) for name in names]


def _cells(name: str, values: Any) -> Cells:
    try:
        return _from_list(values) if isinstance(values, list) else from_arrow(values)
    except (OverflowError, pa.ArrowCapacityError, pa.ArrowInvalid):
        raise ModelError(
            Reason.LIMIT_EXCEEDED,
            f"column {name!r} has more than 2 GiB of text: apply the model to fewer clusters",
        ) from None
    except UnicodeError:
        raise _invalid(f"column {name!r} is not valid Unicode: check its encoding") from None


def from_arrow(values: Any) -> Cells:
    """An Arrow array of any type, chunked or not."""
    kind = values.type
    if pa.types.is_dictionary(kind):
        return from_arrow(values.cast(kind.value_type))
    if kind in (pa.large_string(), pa.string_view()) or pa.types.is_integer(kind):
        values = values.cast(pa.string())
    elif kind != pa.string():
        return _from_list(values.to_pylist())
    if not isinstance(values, pa.ChunkedArray):
        return values
    if values.num_chunks == 1:
        return values.chunk(0)
    return pa.concat_arrays(values.chunks) if values.num_chunks else cells_of([])


def _from_list(values: Sequence[Any]) -> Cells:
    if not set(map(type, values)) <= {str, type(None)}:
        from goldsmith_client._values import to_text  # late, since it brings gRPC with it

        values = list(map(to_text, values))
    return cells_of(values)


def _invalid(message: str) -> ModelError:
    return ModelError(Reason.INVALID_REQUEST, message)
