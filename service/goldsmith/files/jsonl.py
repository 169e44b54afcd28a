"""JSON Lines. Numbers keep their spelling, so `1E5`, `1.10` and long ids survive."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from goldsmith.files.encoding import detect_encoding, read_lines
from goldsmith.files.errors import FileError
from goldsmith.files.names import name_columns
from goldsmith.files.table import AddRow, ColumnType, Hints, Layout, Notes, Row, Table


class _Number(str):
    """A number as it was written."""


class _RepeatedKeyError(ValueError):
    pass


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _RepeatedKeyError
    return members


_DECODER = json.JSONDecoder(
    object_pairs_hook=_object,
    parse_int=_Number,
    parse_float=_Number,
    # Python writes NaN for a missing value, though JSON has no such word.
    parse_constant=lambda word: None if word == "NaN" else _Number(word),
    strict=False,
)
_KINDS = {str: "text", _Number: "number", bool: "boolean", list: "json", dict: "json"}
_quote = json.JSONEncoder(ensure_ascii=False).encode


def read(path: Path, hints: Hints, notes: Notes) -> Table:
    encoding = detect_encoding(path, hints.encoding)
    found: defaultdict[str, set[type]] = defaultdict(set)
    for record in _records(path, encoding):
        for key, value in record.items():
            found[key].add(type(value))
    if not found:
        raise FileError("there are no records")
    columns, unnamed = name_columns(list(found), notes)
    types = {}
    for column, classes in zip(columns, found.values(), strict=True):
        kinds = {_KINDS[kind] for kind in classes if kind in _KINDS}
        if len(kinds) > 1:
            notes.tell(f"{column!r} has values of several types, which are all read as text")
        elif kinds - {"text"}:
            types[column] = ColumnType(kinds.pop())

    def rows(_: Notes) -> Iterator[Row]:
        for record in _records(path, encoding):
            yield [_text(record.get(key)) for key in found]

    return Table(
        columns=columns, rows=rows, reading=f"{encoding}, JSON", types=types, unnamed=unnamed
    )


def _records(path: Path, encoding: str) -> Iterator[dict[str, Any]]:
    lines = read_lines(path, encoding)
    for number, line in enumerate(lines, start=1):
        if line.lstrip().startswith("["):  # One array, as pandas and many APIs write by default.
            yield from _parse(line + "".join(lines), number, array=True)
        elif line.strip():
            yield from _parse(line.strip("\ufeff\r\n"), number, array=False)


def _parse(text: str, line: int, *, array: bool) -> list[dict[str, Any]]:
    try:
        value = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        raise FileError(
            f"line {line + error.lineno - 1} is not valid JSON at column {error.colno} "
            f"({error.msg}); each line must hold one whole record"
        ) from None
    except _RepeatedKeyError:
        raise FileError(f"line {line} has one key twice in an object") from None
    except RecursionError:
        raise FileError(f"line {line} is nested too deeply") from None
    records: list[Any] = value if array else [value]
    if not all(isinstance(record, dict) for record in records):
        raise FileError(f"line {line} must hold an object from column names to values")
    return records


def _text(value: object) -> str | None:
    if value is None:
        return None
    return str(value) if isinstance(value, str) else _json(value)


def _json(value: object) -> str:
    match value:
        case _Number():
            return value
        case list():
            return f"[{', '.join(map(_json, value))}]"
        case dict():
            return f"{{{', '.join(f'{_quote(k)}: {_json(v)}' for k, v in value.items())}}}"
    return _quote(value)


def _typed(text: str | None, kind: str) -> str:
    """A verdict or an override may have left a typed column with a value that is only text."""
    if text is None or kind not in _KINDS.values() or kind == "text":
        return _quote(text)
    try:
        value = _DECODER.decode(text)
    except ValueError:
        return _quote(text)
    if _KINDS.get(type(value)) != kind or value in ("Infinity", "-Infinity"):
        return _quote(text)
    return _json(value)


@contextmanager
def write(path: Path, layout: Layout) -> Iterator[AddRow]:
    keys = list(map(_quote, layout.columns))
    kinds = ["json" if kind == "list" else kind for kind in layout.kinds()]
    with path.open("w", encoding="utf-8", newline="") as file:

        def add(row: Row) -> None:
            cells = zip(keys, map(_typed, row, kinds), strict=True)
            file.write(f"{{{', '.join(map(': '.join, cells))}}}\n")

        yield add
