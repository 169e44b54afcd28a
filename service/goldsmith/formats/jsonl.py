"""JSON Lines, or an array of records. Numbers keep their spelling, as `1.10` does."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import NoneType
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.formats.batches import from_rows, in_batches, pour
from goldsmith.formats.errors import FileError
from goldsmith.formats.names import name_columns, refuse_names
from goldsmith.formats.table import Add, FileTable, Hints, Layout, Notes
from goldsmith.formats.text import LONGEST_RECORD, encoding_of, endless, read_chunks
from goldsmith.records.arrays import text
from goldsmith.records.arrow_text import as_text, joined, json_texts
from goldsmith.records.column_types import ColumnType


class _Number(str):
    """A number as it was written."""


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise ValueError("has one key twice in an object")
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
_BETWEEN_RECORDS = re.compile(r"[\s\ufeff,\[\]]*")
_SPELLINGS = {
    "number": r"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?$",
    "boolean": "^(true|false)$",
}
_DEEPEST = 200  # Writing a value out again takes Python's stack, a few frames for each level.
_quote = json.JSONEncoder(ensure_ascii=False).encode


def read(path: Path, hints: Hints, notes: Notes) -> FileTable:
    refuse_names(hints)
    found: defaultdict[str, set[type]] = defaultdict(set)
    for record in _records(read_chunks(path, hints.encoding)):
        for key, value in record.items():
            found[key].add(type(value))
    if not found:
        raise FileError("there are no records")
    columns, unnamed = name_columns(list(found), notes)
    classes = dict(zip(columns, found.values(), strict=True))
    types = {}
    for column in columns:
        kinds = {_KINDS[kind] for kind in classes[column] if kind in _KINDS}
        if len(kinds) > 1:
            notes.tell(f"{column!r} has values of several types, which are all read as text")
        elif kinds - {"text"}:
            types[column] = ColumnType(kinds.pop())

    def batches(_: Notes) -> Iterator[Any]:
        records = _records(read_chunks(path, hints.encoding))
        rows = (list(map(each.get, found)) for each in records)
        is_text = set().union(*found.values()) <= {str, _Number, NoneType}
        return from_rows(columns, rows if is_text else (list(map(_text, row)) for row in rows))

    return FileTable(
        columns=columns,
        batches=batches,
        reading=f"{encoding_of(path, hints.encoding)}, JSON",
        types=types,
        unnamed=unnamed,
        sparse=True,
        valueless=frozenset(column for column in columns if classes[column] == {NoneType}),
    )


def _records(chunks: Iterator[str]) -> Iterator[dict[str, Any]]:
    """The objects, on lines or in arrays, with only a few of them in memory at a time."""
    text, at, line, open_arrays = "", 0, 1, 0

    def fault(place: int, cause: str) -> FileError:
        return FileError(f"line {line + text.count(chr(10), 0, place)} {cause}")

    while True:
        if gap := _BETWEEN_RECORDS.match(text, at):
            open_arrays += gap[0].count("[") - gap[0].count("]")
            at = gap.end()
        try:
            if text[at : at + 1] not in "{":
                raise ValueError("must hold an object from column names to values")
            record, end = _DECODER.raw_decode(text, at)
            if end - at > 2 * _DEEPEST and text.count("[", at, end) + text.count("{", at, end) > 2:
                _check_depth(record)
        except json.JSONDecodeError as error:  # It may only be that the chunk has ended.
            if (more := next(chunks, None)) is not None and len(text) - at <= LONGEST_RECORD:
                text, at, line = text[at:] + more, 0, line + text.count("\n", 0, at)
                continue
            if more and error.msg.startswith("Unterminated"):
                raise endless("a text") from None
            if at < len(text):
                raise fault(at, f"is not valid JSON ({error.msg})") from None
            if open_arrays:
                raise fault(at, "is not valid JSON (the file ends inside an array)") from None
            return
        except RecursionError:
            raise fault(at, f"is nested too deeply: over {_DEEPEST} levels") from None
        except ValueError as error:
            raise fault(at, str(error)) from None
        at = end
        yield record


def _check_depth(record: dict[str, Any]) -> None:
    level: list[Any] = [record]
    for _ in range(_DEEPEST):
        inside = (v for item in level for v in (item.values() if type(item) is dict else item))
        if not (level := [value for value in inside if type(value) in (dict, list)]):
            return
    raise RecursionError


def _text(value: object) -> str | None:
    return value if value is None or isinstance(value, str) else _json(value)


def _json(value: object) -> str:
    match value:
        case _Number():
            return value
        case list():
            return f"[{', '.join(map(_json, value))}]"
        case dict():
            return f"{{{', '.join(f'{_quote(k)}: {_json(v)}' for k, v in value.items())}}}"
    return _quote(value)


@contextmanager
def write(path: Path, layout: Layout) -> Iterator[Add]:
    keys = [f"{', ' if n else '{'}{_quote(name)}: " for n, name in enumerate(layout.columns)]

    def add(table: Any) -> None:
        for batch in in_batches(table):
            cells = zip(keys, map(_typed, batch.columns, layout.kinds()), strict=True)
            pour(joined(*(piece for cell in cells for piece in cell), "}\n"), file)

    with path.open("wb") as file:
        yield add


def _typed(values: Any, kind: str) -> Any:
    """A verdict or an override may have left a typed column with a value that is only text."""
    values = as_text(values)
    if kind in ("figure", "list", "own json"):
        return pc.fill_null(values, text("null"))
    quoted = json_texts(values)
    if kind in _SPELLINGS:
        typed = pc.if_else(pc.match_substring_regex(values, _SPELLINGS[kind]), values, quoted)
        return pc.coalesce(typed, quoted)
    if kind == "json":
        return pc.coalesce(pa.array(map(_nested, values.to_pylist()), pa.string()), quoted)
    return quoted


def _nested(text: str | None) -> str | None:
    try:
        return _json(_DECODER.decode(text)) if text and text[0] in "[{" else None
    except (ValueError, RecursionError):
        return None
