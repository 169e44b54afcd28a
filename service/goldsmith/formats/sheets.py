"""From a workbook's sheets, whatever its format, to a table.

A sheet is held whole, since only its last row settles how wide it is, and its merges come after
that. Only filled cells are held, and packed: one far cell makes a sheet of billions.
"""

import marshal
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple

from goldsmith.formats.batches import from_rows
from goldsmith.formats.errors import FileError, Option
from goldsmith.formats.names import (
    HEADER_SEARCH_ROWS,
    find_header,
    given_names,
    has_key,
    listed,
    name_columns,
)
from goldsmith.formats.table import FileTable, Hints, Notes, Row
from goldsmith.records.column_types import ColumnType

ERROR_CELL = "a cell holds an error such as #N/A, and was read as empty"

_WIDEST = 16_384
_PACKED_ROWS = 256


class Cell(NamedTuple):
    text: str
    kind: str
    """The kind of column that it suggests."""


Cells = dict[int, Cell]  # by column, from 0


class Merge(NamedTuple):
    """A cell that is shown across several rows, which count from 1."""

    column: int
    first: int
    last: int


@dataclass(frozen=True)
class Sheet:
    title: str
    visible: bool
    rows: Callable[[Notes, list[Merge]], Iterator[tuple[int, Cells]]]
    """Each row with its number. By their end, the sheet's merges have been added to the list."""


def read_sheet(sheets: Sequence[Sheet], hints: Hints, notes: Notes) -> FileTable:
    sheet = _choose(sheets, hints)
    merges: list[Merge] = []
    rows = (row for row in _filled(sheet.rows(notes, merges)) if row[0] >= (hints.header_line or 1))
    if not (head := list(islice(rows, HEADER_SEARCH_ROWS))):
        raise FileError(f"the sheet {sheet.title!r} is empty where the header should be")
    first_rows = [_texts(cells) for _, cells in head]
    index = 0 if hints.header_line or hints.names else find_header(first_rows, hints.key_names)
    start, header = head[index]
    held = _Held(chain(head[index:], rows), merges)
    if index:
        notes.warn(f"the header is row {start}: what is above it was left out")
    used = sorted(held.columns)
    names: Row = [header[c].text if c in header else None for c in range(used[-1] + 1)]
    if hints.names:
        if not given_names(hints, first_rows[0], held.widths, notes):
            header, start = {}, 0
        names = [*hints.names, *[None] * (used[-1] + 1 - len(hints.names))]
        used = list(range(len(names)))
    every, unnamed = name_columns(names, notes)
    columns = [every[column] for column in used]
    again = _apart(header)
    found: set[tuple[int, str]] = set()
    for line, texts, kinds in held.after(start):
        if (texts, kinds) == again:
            notes.warn("the header comes again, and was left out", line=line)
        else:
            found.update(kinds.items())
    kinds_of: defaultdict[int, list[str]] = defaultdict(list)
    for column, kind in found:
        kinds_of[column].append(kind)

    def body() -> Iterator[Row]:
        for _, texts, kinds in held.after(start):
            if (texts, kinds) != again:
                yield list(map(texts.get, used))

    return FileTable(
        columns=columns,
        unnamed=unnamed.intersection(columns),
        batches=lambda _: from_rows(columns, body()),
        reading=f"sheet {sheet.title!r}" + (f", from row {start}" if start > 1 else ""),
        types={
            every[column]: ColumnType(*own)
            for column in used
            if len(own := kinds_of[column]) == 1 and own != ["text"]
        },
    )


class _Held:
    """A sheet's rows, packed. `merges` may grow until the rows end."""

    def __init__(self, rows: Iterator[tuple[int, Cells]], merges: Sequence[Merge]) -> None:
        self.columns: set[int] = set()
        self.widths: Counter[int] = Counter()
        self._packs: list[bytes] = []
        while pack := list(islice(rows, _PACKED_ROWS)):
            self.columns.update(*(cells for _, cells in pack))
            self.widths.update(max(cells) + 1 for _, cells in pack)
            self._packs.append(marshal.dumps([(line, *_apart(cells)) for line, cells in pack]))
        self._merges: defaultdict[int, list[Merge]] = defaultdict(list)
        for merge in merges:
            self._merges[merge.first].append(merge)

    def after(self, start: int) -> Iterator[tuple[int, dict[int, str], dict[int, str]]]:
        """Each later row's number, texts and kinds, with a merged cell in every row beside it."""
        merged: dict[int, tuple[int, str, str]] = {}
        for line, texts, kinds in chain.from_iterable(map(marshal.loads, self._packs)):
            if line <= start:
                continue
            for column, _, last in self._merges.get(line, ()):
                if column in texts:
                    merged[column] = last, texts[column], kinds[column]
            for column, (last, text, kind) in list(merged.items()):
                if line <= last:
                    texts[column], kinds[column] = text, kind
                else:
                    del merged[column]
            yield line, texts, kinds


def _apart(cells: Cells) -> tuple[dict[int, str], dict[int, str]]:
    """Their texts and their kinds."""
    texts, kinds = zip(*cells.values(), strict=True) if cells else ((), ())
    return dict(zip(cells, texts, strict=True)), dict(zip(cells, kinds, strict=True))


def cell_of(value: object) -> Cell:
    match value:
        case str():
            return Cell(value, "text")
        case bool():
            return Cell(str(value).lower(), "boolean")
        case int() | float():
            # A spreadsheet shows 15 digits of a fraction. Those after them are noise.
            digits = repr(value) if value % 1 == 0 else f"{value:.15g}"
            return Cell(f"{Decimal(digits):f}".removesuffix(".0"), "number")
        case datetime():
            return Cell(str(value), "datetime")
        case date():
            return Cell(str(value), "date")
    return Cell(str(value), "other")


def _texts(cells: Cells) -> Row:
    return [cells[c].text if c in cells else None for c in range(max(cells) + 1)]


def _filled(rows: Iterable[tuple[int, Cells]]) -> Iterator[tuple[int, Cells]]:
    for line, cells in rows:
        if any(cell.text and not cell.text.isspace() for cell in cells.values()):
            if max(cells) >= _WIDEST:
                raise FileError(f"row {line} has a cell beyond the last column of any spreadsheet")
            yield line, cells


def _choose(sheets: Sequence[Sheet], hints: Hints) -> Sheet:
    if hints.sheet is not None:
        for sheet in sheets:
            if sheet.title.casefold() == hints.sheet.casefold():
                return sheet
        titles = listed([sheet.title for sheet in sheets])
        raise FileError(Option("sheet"), f" names {hints.sheet!r}, but the sheets are {titles}")
    if not (shown := [sheet for sheet in sheets if sheet.visible] or sheets):
        raise FileError("the workbook has no sheet of cells")
    if len(shown) == 1:
        return shown[0]
    keyed, used = [], []
    for sheet in shown:
        head = list(islice(_filled(sheet.rows(Notes(), [])), HEADER_SEARCH_ROWS))
        if any(has_key(_texts(cells), hints.key_names) for _, cells in head):
            keyed.append(sheet)
        if head:
            used.append(sheet)
    if len(likely := keyed or used or shown[:1]) > 1:
        names = listed([sheet.title for sheet in likely])
        raise FileError(f"the records could be in any of {names}: name one with ", Option("sheet"))
    return likely[0]
