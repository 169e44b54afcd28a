"""Excel workbooks. A sheet is read whole, since only its last row settles how wide it is."""

import re
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.styles.numbers import is_datetime

from goldsmith.files.errors import FileError
from goldsmith.files.names import (
    HEADER_SEARCH_ROWS,
    filled,
    find_header,
    has_key,
    listed,
    name_columns,
)
from goldsmith.files.table import AddRow, ColumnType, Hints, Layout, Notes, Row, Table

_MOST_ROWS, _MOST_CHARACTERS, _MOST_DIGITS = 1_048_576, 32_767, 15
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", re.IGNORECASE)
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_PADDED = re.compile(r"0+(?:\\?-0+)*")
_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?")

_Cell = tuple[str | None, str]  # its text, and the kind of column it suggests
_BLANK: _Cell = None, ""
_FORMATTED_BLANK: _Cell = None, "blank"


def read(path: Path, hints: Hints, notes: Notes) -> Table:
    with _workbook(path, data_only=True) as book:
        sheet = _choose(book.worksheets, hints)
        grid = [list(map(_read_cell, row)) for row in _rows(sheet)]
    if any(_FORMATTED_BLANK in row for row in grid):
        _check_formulas(path, sheet.title, grid)
    numbered = [
        (line, row)
        for line, row in enumerate(grid, start=1)
        if line >= (hints.header_line or 1) and filled(_texts(row))
    ]
    if not numbered:
        raise FileError(f"the sheet {sheet.title!r} is empty where the header should be")
    first_rows = [_texts(row) for _, row in numbered[:HEADER_SEARCH_ROWS]]
    index = 0 if hints.header_line else find_header(first_rows, hints.key_names)
    start = numbered[index][0]
    if index:
        notes.warn(f"the header is row {start}: what is above it was left out")
    width = max(len(row) for _, row in numbered[index:])
    for _, row in numbered:
        row.extend([_BLANK] * (width - len(row)))
    header, body = numbered[index][1], []
    columns, unnamed = name_columns(_texts(header), notes)
    for line, row in numbered[index + 1 :]:
        if row == header:
            notes.warn("the header comes again, and was left out", line)
        else:
            body.append(row)
    kinds = [{kind for text, kind in cells if text} for cells in zip(*body, strict=True)]
    return Table(
        columns=columns,
        unnamed=unnamed,
        rows=lambda _: map(_texts, body),
        reading=f"sheet {sheet.title!r}" + (f", from row {start}" if start > 1 else ""),
        types={
            column: ColumnType(*found)
            for column, found in zip(columns, kinds, strict=False)
            if len(found) == 1 and found != {"text"}
        },
    )


@contextmanager
def _workbook(path: Path, *, data_only: bool) -> Iterator[Any]:
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        try:
            with closing(openpyxl.load_workbook(file, read_only=True, data_only=data_only)) as book:
                yield book
        except (FileError, MemoryError):
            raise
        except Exception as error:  # openpyxl lets through whatever its parsers raise.
            raise FileError(
                f"this is not an xlsx workbook, or is damaged ({type(error).__name__})"
            ) from None


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs declare a sheet smaller than it is.
    yield from sheet.iter_rows()


def _choose(sheets: list[Any], hints: Hints) -> Any:
    titles = [sheet.title for sheet in sheets]
    if hints.sheet is not None:
        for sheet in sheets:
            if sheet.title.casefold() == hints.sheet.casefold():
                return sheet
        raise FileError(f"--sheet names {hints.sheet!r}, but the sheets are {listed(titles)}")
    heads = [
        (
            sheet,
            [_texts(list(map(_read_cell, r))) for r in islice(_rows(sheet), HEADER_SEARCH_ROWS)],
        )
        for sheet in [s for s in sheets if s.sheet_state == "visible"] or sheets
    ]
    keyed = [sheet for sheet, head in heads if any(has_key(r, hints.key_names) for r in head)]
    likely = keyed or [sheet for sheet, head in heads if any(map(filled, head))] or sheets[:1]
    if len(likely) > 1:
        names = listed([sheet.title for sheet in likely])
        raise FileError(f"the records could be in any of {names}: name one with --sheet")
    return likely[0]


def _check_formulas(path: Path, title: str, grid: list[list[_Cell]]) -> None:
    """A formula's value is in the file only if a spreadsheet has computed it."""
    with _workbook(path, data_only=False) as book:
        for cells, row in zip(_rows(book[title]), grid, strict=True):
            for cell, read_as in zip(cells, row, strict=True):
                if cell.data_type == "f" and read_as == _FORMATTED_BLANK:
                    raise FileError(
                        f"cell {cell.coordinate} is a formula that was never computed: "
                        "open the workbook in a spreadsheet and save it"
                    )


def _texts(row: list[_Cell]) -> Row:
    return [text for text, _ in row]


def _read_cell(cell: Any) -> _Cell:
    match value := cell.value:
        case None:  # A formula whose result is the empty text has the type "str".
            return _BLANK if cell is EMPTY_CELL or cell.data_type == "str" else _FORMATTED_BLANK
        case str():
            return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), value), "text"
        case bool():
            return str(value).lower(), "boolean"
        case int() | float():
            return _read_number(value, cell.number_format or "")
        case datetime():
            if (
                is_datetime(cell.number_format.lower()) == "date"
                and value.time() == value.min.time()
            ):
                return str(value.date()), "date"
            return str(value), "datetime"
        case date():
            return str(value), "date"
    return str(value), "other"


def _read_number(value: float, shown_as: str) -> _Cell:
    # A spreadsheet shows 15 digits of a fraction. Those after them are noise.
    whole = value % 1 == 0
    text = f"{Decimal(repr(value) if whole else f'{value:.15g}'):f}".removesuffix(".0")
    if text.isdigit() and shown_as != "0" and _PADDED.fullmatch(shown_as):
        # The format is all that holds the zeros of a postcode or an id.
        pattern = shown_as.replace("\\", "")
        digits = text.zfill(pattern.count("0"))
        pattern = "0" * (len(digits) - pattern.count("0")) + pattern
        return pattern.replace("0", "{}").format(*digits), "text"
    return text, "number"


@contextmanager
def write(path: Path, layout: Layout) -> Iterator[AddRow]:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Records")
    sheet.freeze_panes = "A2"
    kinds, count = layout.kinds(), 1

    def cell(text: str | None, kind: str, column: str) -> object:
        if not text:
            return None
        if (value := _native(text, kind)) is not None:
            return value
        escaped = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
        if len(escaped) > _MOST_CHARACTERS:
            raise FileError(
                f"{layout.name}: row {count} of {column!r} is longer than the "
                f"{_MOST_CHARACTERS:,} characters that xlsx allows: choose another format"
            )
        if text[0] not in "=#+-@":
            return escaped
        guarded = WriteOnlyCell(sheet, escaped)
        guarded.data_type = "s"  # openpyxl took it for a formula or an error.
        guarded.quotePrefix = True  # So it stays text when someone edits the cell.
        return guarded

    def add(row: Row) -> None:
        nonlocal count
        count += 1
        if count > _MOST_ROWS:
            raise FileError(
                f"{layout.name}: xlsx allows {_MOST_ROWS:,} rows: choose another format"
            )
        sheet.append(list(map(cell, row, kinds, layout.columns)))

    try:
        sheet.append([cell(column, "text", column) for column in layout.columns])
        yield add
    except BaseException:
        sheet.close()
        raise
    with path.open("wb") as file:
        book.save(file)


def _native(text: str, kind: str) -> object:
    """The value in a type of the spreadsheet's own, if that holds it exactly."""
    if kind == "boolean":
        return {"true": True, "false": False}.get(text)
    if kind == "number" and _NUMBER.fullmatch(text):
        exact = len(text.replace(".", "").lstrip("-0")) <= _MOST_DIGITS
        return float(text) if exact else None
    if kind in ("date", "datetime") and not re.search(r"\.\d{3}0*[1-9]", text):
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            if moment.tzinfo is None and moment.year > 1900:
                return moment.date() if len(text) == len("2000-01-01") else moment
    return None
