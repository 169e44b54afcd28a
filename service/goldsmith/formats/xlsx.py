"""The cells of an xlsx workbook, from its XML.

openpyxl's reader will not do: it finds no sheet in a strict workbook, drops `x005F_` from shared
texts, gives no merges as it streams, and pads every row out to its last formatted cell.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from string import digits
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, get_column_letter, range_boundaries
from openpyxl.utils.datetime import from_ISO8601

from goldsmith.caching import cached_property
from goldsmith.formats.errors import FileError
from goldsmith.formats.number_formats import formatted, moment
from goldsmith.formats.sheets import ERROR_CELL, Cell, Cells, Merge, Sheet, cell_of, read_sheet
from goldsmith.formats.table import FileTable, Hints, Notes
from goldsmith.formats.xml_parts import elements, open_workbook

_TRUE = ("1", "true")
_ESCAPES = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")
# The built-in formats of these numbers differ by East Asian locale, and all are dates.
_LOCAL_DATES = dict.fromkeys([*range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd")


def read(path: Path, hints: Hints, notes: Notes) -> FileTable:
    with open_workbook(path, "xlsx") as archive:
        return read_sheet(Workbook(archive).sheets, hints, notes)


class Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self._archive, self._elements = archive, partial(elements, archive)
        main = next(path for kind, path in self._links("").values() if kind == "officeDocument")
        links = self._links(main)
        self._paths = dict(links.values())
        self._from_1904 = self._uncomputed = False
        self.sheets: list[Sheet] = []
        for tag, element in self._elements(main, "sheet", "workbookPr", "calcPr"):
            if tag != "sheet":  # Excel's extensions have a second workbookPr, which says less.
                self._from_1904 |= element.get("date1904") in _TRUE
                self._uncomputed |= element.get("fullCalcOnLoad") in _TRUE
                self._uncomputed |= element.get("calcOnSave", "1") not in _TRUE
                continue
            kind, path = links[next(v for name, v in element.items() if name.endswith("}id"))]
            if kind == "worksheet":
                visible = element.get("state", "visible") == "visible"
                self.sheets.append(
                    Sheet(element.attrib["name"], visible, partial(self._rows, path))
                )

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by the reference's id."""
        folder, name = posixpath.split(path)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for _, link in links
        }

    @cached_property
    def _shared(self) -> list[Cell]:
        items = self._elements(self._paths["sharedStrings"], "si")
        return [Cell(_rich_text(item), "text") for _, item in items]

    @cached_property
    def _formats(self) -> dict[str, str]:
        """Each style's number format, by the style's number."""
        known, formats = BUILTIN_FORMATS | _LOCAL_DATES, []
        if self._paths.get("styles") in self._archive.namelist():
            for tag, items in self._elements(self._paths["styles"], "numFmts", "cellXfs"):
                numbers = [int(item.get("numFmtId", 0)) for item in items]
                if tag == "numFmts":
                    known |= zip(numbers, (i.get("formatCode", "") for i in items), strict=True)
                else:
                    formats = [known.get(number, "") for number in numbers]
        return {str(number): format for number, format in enumerate(formats)}

    def _rows(self, path: str, notes: Notes, merges: list[Merge]) -> Iterator[tuple[int, Cells]]:
        line = 0
        for tag, element in self._elements(path, "row", "mergeCell"):
            if tag == "mergeCell":
                left, top, _, bottom = range_boundaries(element.attrib["ref"])
                if left and top and bottom:
                    merges.append(Merge(left - 1, top, bottom))
                continue
            line = int(float(element.get("r", line + 1)))
            cells, column = {}, 0
            for item in element.findall("c"):
                column = (
                    column_index_from_string(place.rstrip(digits))
                    if (place := item.get("r"))
                    else column + 1
                )
                if item.get("t") == "e":
                    notes.warn(ERROR_CELL, line=line)
                elif item.find("f") is not None and self._lacks_result(item):
                    raise FileError(
                        f"cell {get_column_letter(column)}{line} is a formula that was never "
                        "computed: open the workbook in a spreadsheet and save it"
                    )
                elif (cell := self._cell(item)) and cell.text:
                    cells[column - 1] = cell
            yield line, cells

    def _lacks_result(self, formula: Element) -> bool:
        """XlsxWriter stores 0, and asks that the workbook be computed when it is opened."""
        stand_in = self._uncomputed and formula.findtext("v") in ("0", "")
        return stand_in or self._cell(formula) is None

    def _cell(self, item: Element) -> Cell | None:
        value, format = item.findtext("v"), self._formats.get(item.get("s", "0"), "")
        match item.get("t", "n"):
            case "inlineStr":
                return Cell("".join(map(_rich_text, item.findall("is"))), "text")
            case "str":
                return Cell(_unescaped(value or ""), "text")
            case _ if not value:
                return None
            case "s":
                return self._shared[int(value)]
            case "b":
                return cell_of(value in _TRUE)
            case "d":
                return moment(from_ISO8601(value), format)
        number = float(value) if re.search("[.eE]", value) else int(value)
        return formatted(number, format, from_1904=self._from_1904)


def _rich_text(item: Element) -> str:
    """Less its phonetic guides, which lie deeper."""
    return _unescaped("".join([part.findtext("t", "") for part in (item, *item.findall("r"))]))


def _unescaped(text: str) -> str:
    """`_x0020_` is a space, as a unit of UTF-16, and `_x005F_x0020_` is that escape as text."""

    def decode(run: re.Match[str]) -> str:
        return bytes.fromhex(re.sub("[_x]", "", run[0])).decode("utf-16-be", "replace")

    return _ESCAPES.sub(decode, text) if "_x" in text else text
