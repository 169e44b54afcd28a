"""CSV and TSV: where the table begins, and how it is delimited and quoted."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from goldsmith.formats.errors import FileError, Option
from goldsmith.formats.names import (
    HEADER_SEARCH_ROWS,
    NO_HEADER,
    filled,
    find_header,
    given_names,
    has_key,
    name_columns,
)
from goldsmith.formats.table import FileTable, Hints, Notes
from goldsmith.formats.text import LONGEST_RECORD, encoding_of, endless, read_chunks

if TYPE_CHECKING:
    from goldsmith.formats.delimited_rows import Dialect

csv.field_size_limit(2 * LONGEST_RECORD)

DELIMITERS = {",": "comma", "\t": "tab", ";": "semicolon", "|": "bar"}
ESCAPES = ("quote", "backslash", "none")

_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)


class _Start(NamedTuple):
    """The table's first rows if this is the delimiter. The greatest fits best."""

    merit: tuple[bool, int, int]
    delimiter: str
    line: int
    has_title: bool
    rows: list[list[str]]


def delimiter_of(text: str) -> str:
    """From the character itself, or its name."""
    named = {name: sign for sign, name in DELIMITERS.items()} | {r"\t": "\t", "space": " "}
    delimiter = named.get(text.lower(), text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        names = ", ".join(DELIMITERS.values())
        raise FileError(f"a delimiter is one character other than a quote, or one of {names}")
    return delimiter


def read(path: Path, hints: Hints, notes: Notes) -> FileTable:
    from goldsmith.formats.delimited_rows import Dialect, read_batches  # slow to import

    head = _head(read_chunks(path, hints.encoding), hints.header_line or 1)
    delimiters = ["\t"] if hints.format == "tsv" else list(DELIMITERS)
    if head and (declared := _DECLARATION.fullmatch(head[0])):
        delimiters, head[0] = [declared[1]], "\n"
    starts = [_start(head, d, hints) for d in hints.delimiter or delimiters]
    _, delimiter, line, has_title, rows = max(starts, key=lambda start: start.merit)
    if "\0" in "".join(head[:line]):
        raise FileError(
            "this is not UTF-8 text, Parquet or a workbook: save it as one of those, or if it is "
            "UTF-16 with no byte-order mark, give ",
            Option("encoding", "utf-16-le"),
        )
    if has_title:
        notes.warn(f"the header is line {line}: what is above it was left out")
    header, has_header = rows[0], True
    if hints.names:
        has_header = given_names(hints, header, Counter(map(len, rows)), notes)
        header = list(hints.names)
    elif header != list(map(str, range(len(header)))) and any(  # pandas names columns 0, 1, 2.
        name.isdigit() and name in hints.key_names for name in header
    ):
        notes.warn(f"line {line} was read as the header, but looks like a record: ", NO_HEADER)
    if len(rows) > 2 and all(row[len(header) :] == [""] for row in rows[1:]):
        header = [*header, ""]  # A delimiter ends every record.
    columns, unnamed = name_columns(header, notes)

    def chunks() -> Iterator[str]:
        return _from_line(read_chunks(path, hints.encoding), line)

    plain = [row for row in csv.reader(head[line - 1 :], delimiter=delimiter) if filled(row)]
    spaced = all(row[1].startswith(" ") for row in plain if any(row[1:2]))
    spaced &= delimiter != " " and all(name.startswith(" ") for name in plain[0][1:])
    dialect = Dialect(delimiter, hints.escape or "quote", spaced and len(header) > 1, header, line)
    escape = hints.escape or _evident_escape(chunks, dialect, hints.from_spark)
    dialect = replace(dialect, escape=escape or ("backslash" if hints.from_spark else "quote"))
    reading = [
        encoding_of(path, hints.encoding),
        f"{DELIMITERS[delimiter]}s" if delimiter in DELIMITERS else repr(delimiter),
        *["backslash escapes"] * (dialect.escape == "backslash"),
        *[f"from line {line}"] * (line > 1),
    ]
    return FileTable(
        columns=columns,
        unnamed=unnamed,
        batches=lambda notes: read_batches(
            chunks(), dialect, columns, notes, has_header, bool(hints.skip_long_rows)
        ),
        reading=", ".join(reading),
        escape=escape,
    )


def _head(chunks: Iterator[str], first: int) -> list[str]:
    """The lines in which to look for the header, with empty ones for those above the first."""
    text = ""
    for chunk in _from_line(chunks, first):
        if len(text := text + chunk) > LONGEST_RECORD:
            break
        if text.count("\n") > HEADER_SEARCH_ROWS or text.count("\r") > HEADER_SEARCH_ROWS:
            break
    lines = list(islice(io.StringIO(text, newline=""), HEADER_SEARCH_ROWS))
    if any(len(line) > LONGEST_RECORD for line in lines):
        raise endless("a line")
    return ["\n"] * (first - 1) * bool(lines) + lines


def _from_line(chunks: Iterator[str], line: int) -> Iterator[str]:
    if line == 1:
        return chunks
    text = ""
    for chunk in chunks:
        *above, text = re.split(r"\r\n|\n|\r(?!\Z)", text + chunk, maxsplit=line - 1)
        if (line := line - len(above)) == 1:
            return chain([text], chunks)
        text = text[-1:]
    return iter(())


def _start(head: list[str], delimiter: str, hints: Hints) -> _Start:
    quoting: Any = csv.QUOTE_NONE if hints.escape == "none" else csv.QUOTE_MINIMAL
    reader = csv.reader(
        head, delimiter=delimiter, skipinitialspace=delimiter != " ", quoting=quoting
    )
    rows, lines, line = [], [], 1
    for row in reader:
        if filled(row):
            rows.append(row)
            lines.append(line)
        line = reader.line_num + 1
    if not rows:
        if hints.header_line:
            where = Option("header_line", str(hints.header_line))
            raise FileError("there is nothing at or after ", where)
        raise FileError("the file is empty")
    index = 0 if hints.header_line or hints.names else find_header(rows, hints.key_names)
    width = len(rows[index])
    keyed = width == len(hints.names) if hints.names else has_key(rows[index], hints.key_names)
    fitting = sum(len(row) == width > 1 for row in rows[index:])
    return _Start((keyed, fitting, width), delimiter, lines[index], index > 0, rows[index:])


def _evident_escape(
    chunks: Callable[[], Iterator[str]], dialect: "Dialect", from_spark: bool
) -> str | None:
    """The way of escaping under which more of the file is well formed, or None if both read it."""
    # The readings differ only in these, but any backslash in one of Spark's parts speaks for all.
    sign = re.compile(r"\\" if from_spark else r'\\(?:["\\]|\Z)')
    if not any("\\" in chunk and sign.search(chunk) for chunk in chunks()):
        return None
    doubled, slashed = (replace(dialect, escape=way).reach(chunks()) for way in ESCAPES[:2])
    if doubled != slashed:
        return "quote" if doubled > slashed else "backslash"
    # Spark doubles every backslash inside quotes, so a single one there is not its writing.
    return "quote" if replace(dialect, escape="spark").reach(chunks()) < doubled else None
