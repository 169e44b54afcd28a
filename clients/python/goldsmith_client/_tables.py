"""pandas, Polars and Arrow tables, in and out. None of the three is imported unless asked for."""

import importlib
import sys
from collections.abc import Callable, Collection
from typing import Any, Literal, TypeAlias

from goldsmith_client._errors import InvalidInputError

Library: TypeAlias = Literal["pandas", "polars", "arrow"]
Columns: TypeAlias = list[tuple[Any, list[Any]]]
Slicer: TypeAlias = Callable[[int, int], Columns]
Builder: TypeAlias = Callable[[dict[str, list[Any]], Collection[str]], Any]


def _is(table: object, module: str, *kinds: str) -> bool:
    library = sys.modules.get(module)
    return library is not None and isinstance(table, tuple(getattr(library, k) for k in kinds))


def slicer(table: Any) -> Slicer | None:
    """A function from a first row and a count to those rows' columns. None if this is no table."""
    if _is(table, "pandas", "DataFrame"):
        return lambda start, count: [
            (name, column.tolist()) for name, column in table.iloc[start : start + count].items()
        ]
    if _is(table, "polars", "LazyFrame"):
        return slicer(table.collect())
    if _is(table, "polars", "DataFrame"):
        return lambda start, count: [
            (column.name, column.to_list()) for column in table.slice(start, count).get_columns()
        ]
    if _is(table, "pyarrow", "RecordBatchReader"):
        return slicer(table.read_all())
    if _is(table, "pyarrow", "Table", "RecordBatch"):
        return lambda start, count: [
            (name, column.slice(min(start, len(column)), count).to_pylist())
            for name, column in zip(table.schema.names, table.columns, strict=True)
        ]
    return None


def is_arrow_text(table: Any) -> bool:
    """Whether it is an Arrow table or reader whose columns are all strings."""
    return _is(table, "pyarrow", "Table", "RecordBatchReader") and all(
        str(kind) in ("string", "large_string") for kind in table.schema.types
    )


def arrow_stream(table: Any) -> bytes:
    import pyarrow as pa

    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write(table)
    data: bytes = sink.getvalue().to_pybytes()
    return data


def builder(library: Library) -> Builder:
    """A function from columns of text, and the names of those that hold lists, to a table."""
    if library not in _BUILDERS:
        raise InvalidInputError(f'Unknown library {library!r}: use "pandas", "polars" or "arrow".')
    name, build = _BUILDERS[library]
    try:
        module = importlib.import_module(name)
    except ImportError as error:
        raise InvalidInputError(f"This table needs {name}: pip install {name}") from error
    return lambda columns, lists: build(module, columns, lists)


def _pandas(pd: Any, columns: dict[str, list[Any]], lists: Collection[str]) -> Any:
    return pd.DataFrame(
        {n: pd.Series(v, dtype=object if n in lists else "string") for n, v in columns.items()}
    )


def _polars(pl: Any, columns: dict[str, list[Any]], lists: Collection[str]) -> Any:
    schema = {name: pl.List(pl.String) if name in lists else pl.String for name in columns}
    return pl.DataFrame(columns, schema=schema)


def _arrow(pa: Any, columns: dict[str, list[Any]], lists: Collection[str]) -> Any:
    types = [(name, pa.list_(pa.string()) if name in lists else pa.string()) for name in columns]
    return pa.table(columns, schema=pa.schema(types))


_BUILDERS = {
    "pandas": ("pandas", _pandas),
    "polars": ("polars", _polars),
    "arrow": ("pyarrow", _arrow),
}
