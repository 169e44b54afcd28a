"""What one run hands on to the next: one table, the same in a file and in Spark.

| kind    | master_id | run              | source, record_id | digest           | merged_into    |
|---------|-----------|------------------|-------------------|------------------|----------------|
| run     |           | the last one     | see below         |                  |                |
| record  | its id    | that made the id | the record's      | of golden values |                |
| retired | the id    | that retired it  |                   |                  | if it has been |

A record's row also has its `fingerprint`. The run's row has a `source` if records are known by
source and id, and none if by id alone. Format 1 has neither, and knows records by any source.

This is a stored format. A change to it, or to how ids or digests are made, needs a new version.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from goldsmith.ahead import behind
from goldsmith.masters.errors import StateError

VERSION = 2
SCHEMA = pa.schema(
    {
        "version": pa.int32(),
        "kind": pa.string(),
        "master_id": pa.string(),
        "run": pa.int64(),
        "source": pa.string(),
        "record_id": pa.string(),
        "digest": pa.string(),
        "merged_into": pa.string(),
        "fingerprint": pa.binary(),
    }
)
_IN_EVERY_FORMAT = frozenset(SCHEMA.names) - {"fingerprint"}


def check_columns(names: Iterable[str], state: str) -> None:
    if not set(names) >= _IN_EVERY_FORMAT:
        raise StateError(f"{state} is not a state of master ids, or is a later Goldsmith's")


def in_todays_form(rows: Any) -> Any:
    """A table or a batch of any format."""
    if "fingerprint" not in rows.schema.names:
        rows = rows.append_column("fingerprint", pa.nulls(len(rows), pa.binary()))
    return rows.select(SCHEMA.names).cast(SCHEMA)


def is_state(file: BinaryIO) -> bool:
    try:
        return set(pq.read_schema(file).names) >= _IN_EVERY_FORMAT
    except pa.ArrowException:
        return False


def read_state(path: Path) -> Iterator[Any]:
    """A file, or the folder that Spark writes."""
    if path.is_dir():
        if not (path / "_SUCCESS").exists():
            raise StateError(f"{path} is not a state that Spark has finished writing")
        for part in sorted(path.glob("*.parquet")):
            yield from read_state(part)
        return
    with pa.OSFile(os.fsencode(path)) as file, _undamaged(path):
        parquet = pq.ParquetFile(file, page_checksum_verification=True, pre_buffer=False)
        check_columns(parquet.schema_arrow.names, str(path))
        yield from map(in_todays_form, parquet.iter_batches())


def write_state(batches: Iterable[Any], path: Path) -> None:
    with (
        path.open("wb") as file,
        pq.ParquetWriter(file, SCHEMA, compression="zstd", write_page_checksum=True) as writer,
        behind(writer.write) as write,
    ):
        for batch in batches:
            write(batch.cast(SCHEMA))


@contextmanager
def _undamaged(path: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except (pa.ArrowException, OSError):
        raise StateError(
            f"{path} is damaged, or is not a state of master ids: restore it, since without it "
            "every id would change"
        ) from None
