"""The few statements that the two databases spell apart."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import chain
from typing import Any

import pyarrow as pa
from pyarrow import csv
from sqlalchemy import (
    Boolean,
    ColumnElement,
    Connection,
    LargeBinary,
    Table,
    TypeDecorator,
    bindparam,
    cast,
    func,
)
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement
from sqlalchemy.types import NullType

_COPIED_FROM = 100  # rows


def is_postgresql(link: Connection) -> bool:
    return link.dialect.name == "postgresql"


def among(column: ColumnElement[Any], name: str) -> ColumnElement[bool]:
    """`column IN` the list that is bound to `name`, as one statement for lists of any length."""
    return _Among(column, bindparam(name, type_=_List()))


class _List(TypeDecorator[list[Any]]):
    impl, cache_ok = NullType, True

    def process_bind_param(self, value: Any, dialect: Any) -> Any:
        return list(value) if dialect.name == "postgresql" else json.dumps(list(value))


class _Among(FunctionElement[bool]):
    type, inherit_cache = Boolean(), True

    def self_group(self, against: Any = None) -> Any:
        return self  # and not `... = 1`, for which SQLite would use no index


@compiles(_Among, "postgresql")
def _in_array(element: _Among, compiler: Any, **options: Any) -> str:
    column, values = (compiler.process(part, **options) for part in element.clauses)
    return f"{column} = ANY({values})"


@compiles(_Among, "sqlite")
def _in_json(element: _Among, compiler: Any, **options: Any) -> str:
    column, values = (compiler.process(part, **options) for part in element.clauses)
    return f"{column} IN (SELECT value FROM json_each({values}))"


def may_have(link: Connection, column: ColumnElement[str], word: str) -> ColumnElement[bool]:
    """It has this word of lower-case ASCII in some case, or else has text beyond ASCII."""
    if is_postgresql(link):
        lowered, size = func.lower(column.collate("C")), func.octet_length(column)
    else:
        lowered, size = func.lower(column), func.length(cast(column, LargeBinary))
    return lowered.contains(word, autoescape=True) | (size != func.length(column))


def run(link: Connection, statement: str) -> None:
    """For text in which a `%`, `?` or `:` is no parameter."""
    link.exec_driver_sql(statement, execution_options={"no_parameters": True})


def put(link: Connection, table: Table, rows: Sequence[Any], *, replacing: bool = False) -> None:
    """Inserts tuples that have all of the table's columns, in order."""
    if not rows:
        return
    conflict = _on_conflict(table) if replacing else ""
    if not is_postgresql(link) or len(rows) < _COPIED_FROM:
        marks = ", ".join(["%s" if is_postgresql(link) else "?"] * len(table.columns))
        link.exec_driver_sql(f"INSERT INTO {table.name} VALUES ({marks}) {conflict}", list(rows))
    elif replacing:
        run(link, f"CREATE TEMPORARY TABLE arrivals (LIKE {table.name})")
        _copy(link, "arrivals", rows)
        run(link, f"INSERT INTO {table.name} SELECT * FROM arrivals {conflict}")
        run(link, "DROP TABLE arrivals")
    else:
        _copy(link, table.name, rows)


def put_columns(link: Connection, table: Table, columns: Sequence[Any]) -> None:
    """The same for Arrow arrays, among which a scalar stands for every row's value."""
    count = max(len(cells) for cells in columns if isinstance(cells, pa.Array))
    arrays = [
        cells if isinstance(cells, pa.Array) else pa.repeat(cells, count) for cells in columns
    ]
    if not is_postgresql(link):
        return put(link, table, list(zip(*(cells.to_pylist() for cells in arrays), strict=True)))
    _copy_columns(link, table.name, pa.table(arrays, table.columns.keys()))


def amend(link: Connection, table: Table, hub: int, batches: Iterator[Any]) -> None:
    """Sets some columns of a hub's rows. Each batch has those, and the rest of the rows' key."""
    if (first := next(batches, None)) is None:
        return
    names, batches = first.schema.names, chain([first], batches)
    keys = [name for name in names if table.c[name].primary_key]

    def update(values: Sequence[str], more: str = "") -> str:
        given = dict(zip(names, values, strict=True))
        changes = ", ".join(f"{name} = {given[name]}" for name in names if name not in keys)
        found = " AND ".join(f"{table.name}.{name} = {given[name]}" for name in keys)
        return f"UPDATE {table.name} SET {changes} {more} WHERE hub = {hub:d} AND {found}"

    if is_postgresql(link):
        empty = f"SELECT {', '.join(names)} FROM {table.name} WITH NO DATA"
        run(link, f"CREATE TEMPORARY TABLE arrivals AS {empty}")
        for batch in batches:
            _copy_columns(link, "arrivals", batch)
        run(link, update([f"arrivals.{name}" for name in names], "FROM arrivals"))
        run(link, "DROP TABLE arrivals")
    else:
        for batch in batches:
            rows = zip(*(cells.to_pylist() for cells in batch.columns), strict=True)
            link.exec_driver_sql(update([f"?{n + 1}" for n in range(len(names))]), list(rows))


@cache
def _on_conflict(table: Table) -> str:
    keys = ", ".join(column.name for column in table.primary_key)
    others = (f"{c.name} = excluded.{c.name}" for c in table.columns if not c.primary_key)
    return f"ON CONFLICT ({keys}) DO UPDATE SET {', '.join(others)}"


def _copy(link: Connection, name: str, rows: Sequence[Any]) -> None:
    with _copying(link, f"COPY {name} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def _copy_columns(link: Connection, name: str, rows: Any) -> None:
    sink = pa.BufferOutputStream()
    csv.write_csv(rows, sink, csv.WriteOptions(include_header=False))
    with _copying(link, f"COPY {name} FROM STDIN (FORMAT csv)") as copy:
        copy.write(memoryview(sink.getvalue()).cast("B"))


@contextmanager
def _copying(link: Connection, statement: str) -> Iterator[Any]:
    driver: Any = link.connection
    with driver.cursor() as cursor, cursor.copy(statement) as copy:
        yield copy
