"""Parquet."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from goldsmith.files.arrow_text import UNFIT, arrow_field, describe, from_texts, to_texts
from goldsmith.files.errors import FileError
from goldsmith.files.names import name_columns
from goldsmith.files.table import TEXT, AddRow, Hints, Layout, Notes, Row, Table

_BATCH_ROWS = 32_768


def read(path: Path, hints: Hints, notes: Notes) -> Table:
    with _opened(path) as file:
        schema = file.schema_arrow
    columns, unnamed = name_columns(schema.names, notes)

    def rows(_: Notes) -> Iterator[Row]:
        with _opened(path) as file:
            for batch in file.iter_batches(_BATCH_ROWS):
                yield from zip(*map(_texts, columns, batch.columns), strict=True)

    types = {
        column: describe(field)
        for column, field in zip(columns, schema, strict=True)
        if field.type != pa.string() or not field.nullable
    }
    return Table(columns=columns, rows=rows, reading="Parquet", types=types, unnamed=unnamed)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    with path.open("rb") as file:  # Given a name, pyarrow might take it for a URL.
        try:
            yield pq.ParquetFile(file, page_checksum_verification=True)
        except (pa.ArrowException, OSError) as error:
            cause = str(error).partition("\n")[0]
            raise FileError(f"cannot read it as Parquet: {cause}") from None


def _texts(column: str, array: Any) -> list[str | None]:
    try:
        return to_texts(array)
    except UNFIT:
        raise FileError(f"cannot turn column {column!r} ({array.type}) into text") from None


@contextmanager
def write(path: Path, layout: Layout) -> Iterator[AddRow]:
    """The schema comes first in a file but depends on every value, so the text waits on disk."""
    texts = pa.schema([(column, pa.large_string()) for column in layout.columns])
    candidates = [_candidates(layout, column) for column in layout.columns]
    nullable = [arrow_field(layout.types.get(column, TEXT)).nullable for column in layout.columns]
    waiting: list[Row] = []
    with tempfile.TemporaryFile() as spool:
        with pa.ipc.new_stream(spool, texts) as stream:

            def flush() -> None:
                columns = [list(values) for values in zip(*waiting, strict=True)]
                for index, (values, types) in enumerate(zip(columns, candidates, strict=True)):
                    nullable[index] = nullable[index] or None in values
                    types[:-1] = [type_ for type_ in types[:-1] if _fits(values, type_)]
                stream.write_batch(pa.record_batch(columns, schema=texts))
                waiting.clear()

            def add(row: Row) -> None:
                waiting.append(row)
                if len(waiting) == _BATCH_ROWS:
                    flush()

            yield add
            if waiting:
                flush()
        schema = pa.schema(map(pa.field, layout.columns, (t[0] for t in candidates), nullable))
        _report_changes(schema, layout)
        spool.seek(0)
        with path.open("wb") as file, pq.ParquetWriter(file, schema) as writer:
            for batch in pa.ipc.open_stream(spool):
                arrays = map(from_texts, (c.to_pylist() for c in batch.columns), schema.types)
                writer.write_batch(pa.record_batch(list(arrays), schema=schema))


def _candidates(layout: Layout, column: str) -> list[Any]:
    """The types to try, of which the last holds anything."""
    described = layout.types.get(column, TEXT)
    if described.kind == "number" and not described.arrow:
        return [pa.int64(), pa.float64(), pa.string()]
    wanted = arrow_field(described).type
    return [wanted] if wanted == pa.string() else [wanted, pa.string()]


def _fits(values: list[str | None], type_: Any) -> bool:
    try:
        from_texts(values, type_)
    except UNFIT:
        return False
    return True


def _report_changes(schema: Any, layout: Layout) -> None:
    for field in schema:
        described = layout.types.get(field.name, TEXT)
        if described.arrow and field.type != (original := arrow_field(described).type):
            layout.notes.warn(
                f"{layout.name} has {field.name!r} as text, since a value does not fit {original}"
            )
