"""CSV and TSV."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TextIO

from goldsmith.files.encoding import detect_encoding, read_lines
from goldsmith.files.errors import FileError
from goldsmith.files.names import (
    HEADER_SEARCH_ROWS,
    filled,
    find_header,
    has_key,
    name_columns,
)
from goldsmith.files.splitting import Split, split
from goldsmith.files.table import AddRow, Hints, Layout, Notes, Row, Table
from goldsmith.wording import counted

_DELIMITERS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars"}
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_FORMULA = re.compile(r"[\t\r]|\s*[-=+@＝＋－＠].", re.DOTALL)
_NUMBER = re.compile(r" *[-+][.,]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?%? *")


@dataclass(frozen=True)
class _Header:
    delimiter: str
    line: int
    fields: list[str]
    above: int
    """How many filled rows come before it."""
    spaced: bool
    merit: tuple[bool, int, int]


def read(path: Path, hints: Hints, notes: Notes) -> Table:
    encoding = detect_encoding(path, hints.encoding)
    head = list(islice(read_lines(path, encoding), (hints.header_line or 0) + HEADER_SEARCH_ROWS))
    delimiters = ["\t"] if hints.format == "tsv" else list(_DELIMITERS)
    if head and (declared := _DECLARATION.fullmatch(head[0])):
        delimiters, head[0] = [declared[1]], "\n"
    found = [
        _header(head, d, hints) for d in ([hints.delimiter] if hints.delimiter else delimiters)
    ]
    header = max(found, key=lambda candidate: candidate.merit)
    if header.above and not hints.header_line:
        notes.warn(f"the header is line {header.line}: what is above it was left out")
    columns, unnamed = name_columns(header.fields, notes)
    between = _DELIMITERS.get(header.delimiter, repr(header.delimiter))
    return Table(
        columns=columns,
        unnamed=unnamed,
        rows=lambda notes: _rows(read_lines(path, encoding), header, notes),
        reading=f"{encoding}, {between}" + (f", from line {header.line}" * (header.line > 1)),
    )


def _header(head: list[str], delimiter: str, hints: Hints) -> _Header:
    """Where the header is if this is the delimiter, and how well that fits."""
    skipped = (hints.header_line or 1) - 1
    rows = [row for row in split(iter(head[skipped:]), delimiter) if filled(row.fields)]
    if not rows:
        if skipped:
            raise FileError(f"there is nothing at or after --header-line {hints.header_line}")
        raise FileError("the file is empty")
    index = 0 if hints.header_line else find_header([row.fields for row in rows], hints.key_names)
    line = skipped + rows[index].line
    body = head[line - 1 :]
    spaced = delimiter != " " and all(
        field.startswith(" ") or not field for row in rows[index:] for field in row.fields[1:2]
    )
    spaced &= all(field.startswith(" ") for field in rows[index].fields[1:])
    fields = next(split(iter(body), delimiter, spaced=spaced or delimiter != " ")).fields
    fitting = sum(len(row.fields) == len(fields) > 1 for row in rows[index:])
    merit = has_key(fields, hints.key_names), fitting, len(fields)
    return _Header(delimiter, line, fields, index, spaced, merit)


def _rows(lines: Iterator[str], header: _Header, notes: Notes) -> Iterator[Row]:
    width = len(header.fields)
    names = [field.strip() for field in header.fields]
    named = max(number for number, name in enumerate(names, start=1) if name)
    body = islice(lines, header.line - 1, None)
    rows: Iterator[Split] = split(body, header.delimiter, width=width, spaced=header.spaced)
    for offset, fields, mended in islice(rows, 1, None):
        line = header.line + offset - 1
        if not "".join(fields).strip(" \t\xa0\x1a"):  # DOS ended a file with Ctrl-Z.
            continue
        if names[0] in fields[0] and [field.strip("\ufeff ") for field in fields] == names:
            notes.warn("the header comes again, and was left out", line)
            continue
        if mended:
            notes.warn("quotes are not paired or doubled as they should be; kept as text", line)
        if len(fields) == width:
            yield fields
        elif len(fields) < width:
            if len(fields) < named:
                notes.warn("too few fields; kept, with the last columns empty", line)
            yield [*fields, *[None] * (width - len(fields))]
        elif filled(fields[width:]):
            notes.warn("too many fields; kept, with the surplus in the last column", line)
            yield [*fields[: width - 1], header.delimiter.join(fields[width - 1 :])]
        else:
            notes.warn("too many fields; kept, without the empty ones at the end", line)
            yield fields[:width]


class _LineFeeds:
    """The csv module quotes a lone carriage return only if its own rows end in one."""

    def __init__(self, file: TextIO) -> None:
        self._file = file

    def write(self, row: str) -> None:
        self._file.write(row[:-2] + "\n")


@contextmanager
def write(path: Path, layout: Layout, delimiter: str = ",") -> Iterator[AddRow]:
    defused = 0

    def defuse(value: str | None) -> str | None:
        nonlocal defused
        if value and _FORMULA.match(value) and not _NUMBER.fullmatch(value):
            defused += 1
            return "'" + value
        return value

    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(_LineFeeds(file), delimiter=delimiter)

        def add(row: Row) -> None:
            writer.writerow(row if layout.exact else map(defuse, row))

        add(layout.columns)
        yield add
    if defused:
        layout.notes.warn(
            f"{layout.name} has an apostrophe before {counted(defused, 'value')} that a "
            "spreadsheet would run as a formula; --exact leaves them as they are"
        )
