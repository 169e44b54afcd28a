"""Workbooks that are only read: xls, xlsb and OpenDocument's ods."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import python_calamine as calamine

from goldsmith.files.errors import FileError
from goldsmith.files.sheets import Cells, Merge, Sheet, cell_of, read_sheet
from goldsmith.files.table import FileTable, Hints, Notes


def read(path: Path, hints: Hints, notes: Notes) -> FileTable:
    try:
        with path.open("rb") as file, calamine.CalamineWorkbook.from_filelike(file) as book:
            sheets = [
                Sheet(
                    sheet.name,
                    sheet.visible == calamine.SheetVisibleEnum.Visible,
                    partial(_rows, book, sheet.name),
                )
                for sheet in book.sheets_metadata
                if sheet.typ == calamine.SheetTypeEnum.WorkSheet
            ]
            table = read_sheet(sheets, hints, notes)
    except calamine.CalamineError:
        raise FileError(
            "this workbook is damaged, or has a password: save it as plain .xlsx"
        ) from None
    if any(type_.kind == "number" for type_ in table.types.values()):
        notes.tell("number formats are read only from xlsx: zeros that one shows are not kept")
    return table


def _rows(
    book: calamine.CalamineWorkbook, title: str, notes: Notes, merges: list[Merge]
) -> Iterator[tuple[int, Cells]]:
    sheet = book.get_sheet_by_name(title)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        merges.append(Merge(left, top + 1, bottom + 1))
    if sheet.start is None:
        return
    for line, row in enumerate(sheet.iter_rows(), start=1):  # Rows begin at the top, cells do not.
        values = enumerate(row, start=sheet.start[1])
        yield line, {column: cell_of(value) for column, value in values if value != ""}
