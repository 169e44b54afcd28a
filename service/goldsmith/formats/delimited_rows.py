"""Delimited text to Arrow batches, strictly: a damaged row is refused by its line.

Arrow's reader is lenient in silence, so it gets only blocks that have been held to the grammar.
"""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from goldsmith.ahead import ahead
from goldsmith.formats.batches import from_rows
from goldsmith.formats.errors import FileError, Option
from goldsmith.formats.table import Notes, Row
from goldsmith.formats.text import LONGEST_RECORD, endless
from goldsmith.kernel.engine import cells_of
from goldsmith.records.arrays import integers

_INSIDE_QUOTES = {
    "quote": r'[^"]|""',
    "backslash": r'[^"\\]|\\(?s:.)',
    "spark": r'[^"\\]|\\["\\]',
}
_THREADS = 2
_PADDING = " \t\xa0\x1a\ufeff"  # DOS ended a file with Ctrl-Z.


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    escape: str
    spaced: bool
    """A space follows every delimiter."""
    header: Sequence[str]
    line: int
    """Where the table begins."""

    def blocks(self, chunks: Iterator[str]) -> Iterator[tuple[int, bytes]]:
        """Whole rows in UTF-8 whose quotes are sound, with the number of their first line."""
        line, rest, last = self.line, b"", False
        while not last:
            last = (chunk := next(chunks, None)) is None
            text = rest + (chunk or "").encode()
            # A last carriage return may be half of a line's end.
            end = self._whole(text + b"\n" if last else text.removesuffix(b"\r"))
            block, rest = text[:end], text[end:]
            if block:
                yield line, block
                line += _count_lines(block)
            is_long = len(rest) > LONGEST_RECORD and len(rest.decode()) > LONGEST_RECORD
            if is_long and not re.search(b"[\r\n]", rest):
                raise endless(f"line {line}")
            if is_long or (last and rest):
                raise FileError(
                    f"line {line} has a quote that is not closed, or not doubled inside quotes: "
                    "mend it, or if this file puts no value in quotes, give ",
                    Option("escape", "none"),
                )

    def reach(self, chunks: Iterator[str]) -> tuple[int, int]:
        """How much can be read, and then how much of that has the header's width."""
        size = even = 0
        with suppress(FileError):
            for _, block in self.blocks(chunks):
                size += len(block)
                even += len(block) * (_parsed(self.plain(block), self, self.header) is not None)
        return size, even

    def plain(self, block: bytes) -> bytes:
        """The same rows with quotes doubled, and no space around them or after a delimiter."""
        if self.escape == "none":
            return block
        slashed = self.escape != "quote" and b"\\" in block
        padded = self.delimiter != " " and b'"' in block and _has(block, ' "|" ')
        padded = padded and self._whole(block + b"\n", tight=True) < len(block)
        if not (slashed or padded or self.spaced):
            return block

        def field(found: re.Match[str]) -> str:
            if (inside := found[1]) is None:
                return ""
            if slashed:
                inside = re.sub(r'\\(["\\])', r"\1", inside).replace('"', '""')
            return f'"{inside}"'

        quoted = f'{self._spaces}"((?:{_INSIDE_QUOTES[self.escape]})*+)"{self._spaces}'
        start = rf"(?<![^{self._sign}\r\n])"
        return re.sub(f"{start}(?:{quoted}{'| +' * self.spaced})", field, block.decode()).encode()

    @property
    def _sign(self) -> str:
        return f"\\x{ord(self.delimiter):02x}" if self.delimiter.isascii() else self.delimiter

    @property
    def _spaces(self) -> str:
        return "" if self.delimiter == " " else " *"

    def _whole(self, text: bytes, *, tight: bool = False) -> int:
        """Where the well-formed rows end. `tight` ones have no space around a quoted value."""
        if self.escape == "none" or b'"' not in text:
            return max(text.rfind(b"\n"), text.rfind(b"\r")) + 1
        sign, around = self._sign, "" if tight else self._spaces
        quoted = f'{around}"(?:{_INSIDE_QUOTES[self.escape]})*"{around}'
        field = rf'(?:{quoted}|{self._spaces}(?:[^" {sign}\r\n][^{sign}\r\n]*)?)'
        rows = rf"\A(?:{field}(?:{sign}{field})*[\r\n])*"
        return len(text) - len(pc.replace_substring_regex(_cell(text), rows, "")[0].as_buffer())


def _cell(text: bytes) -> Any:
    """An array of one value, for Arrow's searches, which are quick and leave Python's lock."""
    ends = integers([0, len(text)]).buffers()[1]
    return pa.Array.from_buffers(pa.large_string(), 1, [None, ends, pa.py_buffer(text)])


def _has(text: bytes, pattern: str) -> bool:
    return bool(pc.match_substring_regex(_cell(text), pattern).true_count)


def _count_lines(block: bytes) -> int:
    """Their ends are any of the three kinds."""
    lone_returns = b"\r" in block and _has(block, r"\r(?:[^\n]|$)")
    return block.count(b"\n") + (block.count(b"\r") - block.count(b"\r\n") if lone_returns else 0)


def read_batches(
    chunks: Iterator[str],
    dialect: Dialect,
    columns: Sequence[str],
    notes: Notes,
    has_header: bool,
    skip_long_rows: bool,
) -> Iterator[Any]:
    def parse(numbered: tuple[int, bytes]) -> tuple[int, bytes, Any]:
        block = dialect.plain(numbered[1])
        return numbered[0], block, _parsed(block, dialect, columns)

    for line, block, batches in ahead(parse, dialect.blocks(chunks), _THREADS):
        if batches is None:
            rows = _evened(block.decode(), line, dialect, notes, skip_long_rows)
            batches = from_rows(columns, rows)
        for batch in batches:
            yield _records(batch.slice(has_header), dialect.header, notes)
            has_header = False


def _parsed(block: bytes, dialect: Dialect, columns: Sequence[str]) -> Any:
    """Its batches, or None unless each row has a field for each column."""
    if not dialect.delimiter.isascii():
        return None
    quote = dialect.escape != "none" and '"'
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(block),
            pyarrow.csv.ReadOptions(
                column_names=columns, block_size=len(block) + 1, use_threads=False
            ),
            pyarrow.csv.ParseOptions(
                delimiter=dialect.delimiter, quote_char=quote, newlines_in_values=True
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(columns, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    return table.to_batches()


def _evened(block: str, first: int, dialect: Dialect, notes: Notes, skip: bool) -> Iterator[Row]:
    """Spreadsheets leave out a row's last empty cells. Any other odd width is damage."""
    quoting: Any = csv.QUOTE_NONE if dialect.escape == "none" else csv.QUOTE_MINIMAL
    rows = csv.reader(lines := io.StringIO(block, ""), delimiter=dialect.delimiter, quoting=quoting)
    width, after = len(dialect.header), first
    named = max((n for n, name in enumerate(dialect.header, start=1) if name), default=0)
    remark = 0  # the line of any that ends the rows so far, such as `(3 rows)`
    for fields in rows:
        line, after = after, first + rows.line_num
        if not "".join(fields).strip(_PADDING):
            continue
        is_remark = len(fields) == 1 < named - 1 and not re.fullmatch(
            r"[\w.:-]+", fields[0].strip()
        )
        remark = (remark or line) if is_remark else 0
        if len(fields) > width:
            if not skip:
                raise FileError(
                    f"line {line} has {len(fields)} fields, and the header {width}: put quotes "
                    "around a value that holds the delimiter, or leave such rows out with ",
                    Option("skip_long_rows"),
                )
            notes.warn("too many fields; left out", line=line)
            continue
        if len(fields) < named:
            if lines.tell() == len(block) and block[-1] not in "\r\n":
                raise FileError(
                    f"line {line} stops after {len(fields)} of {width} fields, with no line "
                    "ending: the file seems cut off, so copy or export it again"
                )
            notes.warn("too few fields; kept, with the last columns empty", line=line)
        yield [*fields, *[""] * (width - len(fields))]
    if remark:
        raise FileError(f"line {remark} is a remark below the table, and no record: delete it")


def _records(batch: Any, header: Sequence[str], notes: Notes) -> Any:
    """Less the rows that are empty, or are the header again."""
    empty: Any = None
    again: Any = None
    for column, name in zip(batch.columns, header, strict=True):
        bare = pc.utf8_trim(column, _PADDING)
        nothing, title = cells_of(["", name.strip(_PADDING)])
        empty, again = (
            found if so_far is None else pc.and_(so_far, found)
            for so_far, found in ((empty, pc.equal(bare, nothing)), (again, pc.equal(bare, title)))
        )
        if not (empty.true_count or again.true_count):
            return batch
    if again.true_count:
        notes.warn("the header comes again, and was left out")
    return batch.filter(pc.invert(pc.or_(empty, again)))
