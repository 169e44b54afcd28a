"""A DuckDB database for one job, which moves to disk what does not fit in its share of memory."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import duckdb
import pyarrow.parquet as pq

_SETTINGS: dict[str, Any] = {
    "memory_limit": "384MB",
    "threads": 2,  # Each needs memory of its own.
    "autoinstall_known_extensions": False,
    "python_enable_replacements": False,
}
_BATCH_ROWS, _GROUP_BYTES = 65_536, 8 << 20


@contextmanager
def open_scratch() -> Iterator["Scratch"]:
    with tempfile.TemporaryDirectory(prefix="goldsmith-") as folder:
        try:
            with duckdb.connect(config=_SETTINGS | {"temp_directory": f"{folder}/spill"}) as db:
                db.execute("set enable_progress_bar = false")
                yield Scratch(db, Path(folder))
        except duckdb.OutOfMemoryException:
            raise MemoryError from None
        except duckdb.IOException as error:
            raise OSError(f"cannot spill to $TMPDIR: {error}".partition("\n")[0]) from None
        except RuntimeError as error:  # how DuckDB passes on what a signal's handler raised
            if isinstance(error.__cause__, KeyboardInterrupt | SystemExit):
                raise error.__cause__ from None
            raise


class Scratch:
    """Tables are known by their names, which queries take in braces."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, folder: Path) -> None:
        self._connection, self._folder = connection, folder
        self._names = (f"t{number}" for number in count())

    def spool(self, schema: Any) -> "Spool":
        return Spool(self._connection, self._folder / next(self._names), schema)

    def load(self, schema: Any, batches: Iterable[Any]) -> str:
        spool = self.spool(schema)
        for batch in batches:
            spool.add(batch)
        return spool.finish()

    def execute(self, statement: str) -> None:
        self._connection.execute(statement)

    def view(self, query: str, **tables: str) -> str:
        return self._create("view", query.format(**tables))

    def table(self, query: str, **tables: str) -> str:
        return self._create("table", query.format(**tables))

    def save(self, query: str, **tables: str) -> str:
        """As `table`, but in a file, and so taking no memory."""
        path = self._folder / next(self._names)
        self._connection.sql(query.format(**tables)).write_parquet(str(path))
        return _open(self._connection, path)

    def row(self, query: str, **tables: str) -> tuple[Any, ...]:
        return self._connection.execute(query.format(**tables)).fetchall()[0]

    def batches(self, query: str, rows: int = _BATCH_ROWS, **tables: str) -> Iterator[Any]:
        with self._connection.cursor() as cursor:
            cursor.execute("set enable_progress_bar = false")
            yield from cursor.sql(query.format(**tables)).to_arrow_reader(rows)

    def _create(self, kind: str, query: str) -> str:
        self._connection.execute(f"create {kind} {(name := next(self._names))} as {query}")
        return name


class Spool:
    """Arrow data on its way to being a table, in a file."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, path: Path, schema: Any) -> None:
        self._connection, self._path, self.schema = connection, path, schema
        self._writer = pq.ParquetWriter(path, schema, use_dictionary=False, write_statistics=False)

    def add(self, batch: Any) -> None:
        """Its columns are taken by position."""
        rows = max(1, min(_BATCH_ROWS, len(batch) * _GROUP_BYTES // max(batch.nbytes, 1)))
        if len(batch):
            self._writer.write(batch.rename_columns(self.schema.names).cast(self.schema), rows)

    def finish(self) -> str:
        self._writer.close()
        return _open(self._connection, self._path)

    def batches(self) -> Iterator[Any]:
        """Once finished: all that was added, in order."""
        with pq.ParquetFile(self._path, pre_buffer=False) as file:
            for group in range(file.num_row_groups):
                yield from file.read_row_group(group).to_batches()


def _open(connection: duckdb.DuckDBPyConnection, path: Path) -> str:
    connection.read_parquet(str(path), hive_partitioning=False).create_view(path.name)
    return path.name
