"""Parquet."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from goldsmith.ahead import behind
from goldsmith.formats.batches import BATCH_BYTES, BATCH_ROWS, in_batches
from goldsmith.formats.errors import FileError
from goldsmith.formats.names import name_columns, refuse_names
from goldsmith.formats.table import Add, FileTable, Hints, Layout, Notes
from goldsmith.records.arrow_text import UNFIT, arrow_field, describe, from_texts, to_texts
from goldsmith.records.column_types import TEXT


def read(path: Path, hints: Hints, notes: Notes) -> FileTable:
    refuse_names(hints)
    unit = _int96_unit(path)
    with _opened(path, unit) as file:
        schema = file.schema_arrow
    columns, unnamed = name_columns(schema.names, notes)

    def batches(_: Notes) -> Iterator[Any]:
        with _opened(path, unit) as file:
            for group, count in enumerate(_batch_rows(path, file.metadata)):
                for batch in file.iter_batches(count, [group]):
                    arrays = list(map(_texts, columns, batch.columns))
                    yield pa.RecordBatch.from_arrays(arrays, names=columns)

    return FileTable(
        columns=columns,
        batches=batches,
        reading="Parquet",
        types={
            column: describe(field)
            for column, field in zip(columns, schema, strict=True)
            if field.type != pa.string() or not field.nullable
        },
        unnamed=unnamed,
    )


@contextmanager
def _opened(path: Path, int96_unit: str | None = None, **options: Any) -> Iterator[Any]:
    with pa.OSFile(os.fsencode(path)) as file:  # Given a name, pyarrow might take it for a URL.
        try:
            yield pq.ParquetFile(
                file,
                page_checksum_verification=True,
                coerce_int96_timestamp_unit=int96_unit,
                buffer_size=1 << 20,
                pre_buffer=False,
                **options,
            )
        except MemoryError:
            raise
        except (pa.ArrowException, OSError) as error:
            cause = str(error).partition("\n")[0]
            raise FileError(f"cannot read it as Parquet: {cause}") from None


def _int96_unit(path: Path) -> str:
    """Microseconds, unless a value needs more: in nanoseconds, 9999-12-31 wraps round to 1816."""
    with _opened(path, "us") as coarse:
        leaves = [leaf.path for leaf in coarse.schema if leaf.physical_type == "INT96"]
        names = [name for name in coarse.schema_arrow.names if name in leaves]
        if not names or b"org.apache.spark.version" in (coarse.metadata.metadata or {}):
            return "us"
        with _opened(path, "ns") as fine:
            finer = False
            for pair in zip(*(f.iter_batches(columns=names) for f in (coarse, fine)), strict=True):
                for micro, nano in zip(*(batch.columns for batch in pair), strict=True):
                    try:
                        finer |= not micro.cast(nano.type).equals(nano)
                    except pa.ArrowInvalid:
                        return "us"
    return "ns" if finer else "us"


def _batch_rows(path: Path, metadata: Any) -> Iterator[int]:
    """For each row group, how many rows to read at once.

    A file of a few kilobytes can repeat one long text in every row. Reading a row with its
    columns as dictionaries shows the longest text that they can repeat.
    """
    leaves = [leaf.path for leaf in metadata.schema if leaf.physical_type == "BYTE_ARRAY"]
    for number in range(metadata.num_row_groups):
        group = metadata.row_group(number)
        chunks = list(map(group.column, range(group.num_columns)))
        rows = max(group.num_rows, 1)
        width = sum(8 * chunk.num_values + chunk.total_uncompressed_size for chunk in chunks) / rows
        # Arrow reads no dictionary from a column of shared prefixes, which repeats just as well.
        shared = [c.path_in_schema for c in chunks if any("DELTA" in e for e in c.encodings)]
        coded = [leaf for leaf in leaves if leaf not in shared]
        with _opened(path, metadata=metadata, read_dictionary=coded) as file:
            for first in islice(file.iter_batches(1, [number], use_threads=False), 1):
                width += sum(map(_longest, first.columns))
        yield max(1, min(BATCH_ROWS, int(2 * BATCH_BYTES / max(width, 1))))


def _longest(array: Any) -> int:
    if pa.types.is_dictionary(array.type):
        return pc.max(pc.binary_length(array.dictionary)).as_py() or 0
    if pa.types.is_struct(array.type):
        return sum(map(_longest, array.flatten()))
    if hasattr(array, "values"):
        return _longest(array.values) * max(len(array.values), 1)
    return int(array.nbytes)


def _texts(column: str, array: Any) -> Any:
    try:
        return to_texts(array)
    except UNFIT:
        raise FileError(f"cannot turn column {column!r} ({array.type}) into text") from None


@contextmanager
def write(path: Path, layout: Layout) -> Iterator[Add]:
    """The schema comes first in a file. Where it depends on the values, they wait on disk."""
    candidates = [_candidates(layout, column) for column in layout.columns]
    nullable = [arrow_field(layout.types.get(column, TEXT)).nullable for column in layout.columns]
    given = pa.schema(zip(layout.columns, (types[-1] for types in candidates), strict=True))
    settled = all(nullable) and all(len(types) == 1 for types in candidates)

    def add(table: Any) -> None:
        for batch in in_batches(table):
            for index, (values, types) in enumerate(zip(batch.columns, candidates, strict=True)):
                nullable[index] = nullable[index] or values.null_count > 0
                types[:-1] = [type_ for type_ in types[:-1] if _fits(values, type_)]
            first.write_batch(pa.RecordBatch.from_arrays(batch.columns, schema=given))

    with path.open("wb") as file, ExitStack() as stack:
        spool = file if settled else stack.enter_context(tempfile.TemporaryFile())
        with (
            (pq.ParquetWriter if settled else pa.ipc.new_stream)(spool, given) as first,
            behind(add) as give,
        ):
            yield give
        if settled:
            return
        schema = pa.schema(map(pa.field, layout.columns, (t[0] for t in candidates), nullable))
        _report_changes(schema, layout)
        spool.seek(0)
        with pq.ParquetWriter(file, schema) as writer:
            for batch in pa.ipc.open_stream(spool):
                arrays = list(map(from_texts, batch.columns, schema.types))
                writer.write_batch(pa.RecordBatch.from_arrays(arrays, schema=schema))


def _candidates(layout: Layout, column: str) -> list[Any]:
    """The types to try, of which the last holds anything."""
    described = layout.types.get(column, TEXT)
    if described.kind == "figure":
        return [pa.float64()]
    if described.kind == "number" and not described.arrow:
        return [pa.int64(), pa.float64(), pa.string()]
    wanted = arrow_field(described).type
    return [wanted] if wanted == pa.string() else [wanted, pa.string()]


def _fits(values: Any, type_: Any) -> bool:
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
