"""Arrow batches to an Excel workbook, a column at a time. The libraries take a cell at a time."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.formats.batches import in_batches, pour
from goldsmith.formats.errors import FileError
from goldsmith.formats.table import Add, Layout
from goldsmith.kernel.engine import cells_of
from goldsmith.records.arrays import integer, integers, text
from goldsmith.records.arrow_text import as_text, joined

_MOST_ROWS, _MOST_COLUMNS, _MOST_CHARACTERS, _MOST_DIGITS = 1_048_576, 16_384, 32_767, 15
_MOST_BYTES = 2_000_000_000
_NOT_XML = "[\x00-\x08\x0b-\x1f\ufffe\uffff]"
_DAY_ZERO = datetime(1899, 12, 30)

_FORMAT = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_FORMAT}/spreadsheetml/2006/main"'
_LINK = f"{_FORMAT}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"
_PARTS = {
    "[Content_Types].xml": f'<Types xmlns="{_FORMAT}/package/2006/content-types">'
    f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
    '<Default Extension="xml" ContentType="application/xml"/>'
    + "".join(
        f'<Override PartName="/xl/{part}.xml" '
        f'ContentType="{_TYPE}officedocument.spreadsheetml.{kind}+xml"/>'
        for part, kind in (
            ("workbook", "sheet.main"),
            ("worksheets/sheet1", "worksheet"),
            ("styles", "styles"),
        )
    )
    + "</Types>",
    "_rels/.rels": f'<Relationships xmlns="{_FORMAT}/package/2006/relationships">'
    f'<Relationship Id="rId1" Type="{_LINK}/officeDocument" Target="xl/workbook.xml"/>'
    "</Relationships>",
    "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_FORMAT}/package/2006/relationships">'
    f'<Relationship Id="rId1" Type="{_LINK}/worksheet" Target="worksheets/sheet1.xml"/>'
    f'<Relationship Id="rId2" Type="{_LINK}/styles" Target="styles.xml"/></Relationships>',
    "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINK}"><bookViews><workbookView/></bookViews>'
    '<sheets><sheet name="Records" sheetId="1" r:id="rId1"/></sheets></workbook>',
    # The styles are: plain, text that stays text when it is edited, a date, a date and time.
    "xl/styles.xml": f'<styleSheet {_MAIN}><numFmts count="2">'
    '<numFmt numFmtId="164" formatCode="yyyy-mm-dd"/>'
    '<numFmt numFmtId="165" formatCode="yyyy-mm-dd h:mm:ss"/></numFmts>'
    '<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="4"><xf/><xf quotePrefix="1"/><xf numFmtId="164" applyNumberFormat="1"/>'
    '<xf numFmtId="165" applyNumberFormat="1"/></cellXfs><cellStyles count="1">'
    '<cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
}
_SHEET = (
    f'<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0"><pane ySplit="1" '
    'topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><sheetData>'
)


@contextmanager
def write(path: Path, layout: Layout) -> Iterator[Add]:
    count = size = 0

    def refuse(cause: str) -> FileError:
        return FileError(f"{layout.name}: {cause}: choose another format")

    def cells(values: Any, column: str, kind: str) -> Any:
        values = as_text(values)
        too_long = pc.greater(pc.utf8_length(values), integer(_MOST_CHARACTERS))
        if too_long.true_count:
            raise refuse(
                f"row {count + 1 + too_long.to_pylist().index(True)} of {column!r} is longer "
                f"than the {_MOST_CHARACTERS:,} characters that xlsx allows"
            )
        native = [_NATIVE[kind](values)] if kind in _NATIVE else []
        return pc.coalesce(*native, _texts(values), text("<c/>"))

    def add(table: Any, kinds: list[str]) -> None:
        nonlocal count, size
        if count + len(table) > _MOST_ROWS or len(kinds) > _MOST_COLUMNS:
            raise refuse(f"xlsx allows {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns")
        for batch in in_batches(table):
            numbers = integers(range(count + 1, count + 1 + len(batch))).cast(pa.string())
            row = map(cells, batch.columns, layout.columns, kinds)
            lines = joined('<row r="', numbers, '">', *row, "</row>")
            count, size = count + len(batch), size + lines.nbytes
            if size > _MOST_BYTES:
                raise refuse("the sheet would pass 2 GB, which spreadsheets do not open")
            pour(lines, sheet)

    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in _PARTS.items():
            archive.writestr(name, part)
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write(_SHEET.encode())
            names = list(layout.columns)
            add(pa.table([cells_of([name]) for name in names], names), ["text"] * len(names))
            yield lambda table: add(table, layout.kinds())
            sheet.write(b"</sheetData></worksheet>")


def _texts(values: Any) -> Any:
    """Null for an empty one."""
    escaped = values
    if pc.match_substring_regex(values, f"{_NOT_XML}|_x[0-9A-Fa-f]{{4}}").true_count:
        escaped = _each(values, _escaped)
    if pc.match_substring_regex(values, "[&<>]").true_count:
        for sign, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;")):
            escaped = pc.replace_substring(escaped, sign, entity)
    cells = joined('<c t="inlineStr"><is><t>', escaped, "</t></is></c>")
    if (odd := pc.match_substring_regex(values, r"^[-=#+@\s]|\s$|\n|^$")).true_count:
        kept = joined(
            '<c s="1" t="inlineStr"><is><t xml:space="preserve">', escaped, "</t></is></c>"
        )
        cells = pc.if_else(odd, pc.if_else(pc.equal(values, text("")), text(None), kept), cells)
    return cells


def _escaped(value: str) -> str:
    return re.sub(f"{_NOT_XML}|_(?=x[0-9A-Fa-f]{{4}})", lambda s: f"_x{ord(s[0]):04X}_", value)


def _each(values: Any, change: Callable[[str], str | None]) -> Any:
    coded = values.dictionary_encode()
    return pa.array(map(change, coded.dictionary.to_pylist()), pa.string()).take(coded.indices)


def _numbers(values: Any) -> Any:
    digits = pc.binary_length(pc.utf8_ltrim(pc.replace_substring(values, ".", ""), "-0"))
    exact = pc.and_(
        pc.match_substring_regex(values, r"^-?(0|[1-9][0-9]*)(\.[0-9]+)?$"),
        pc.less_equal(digits, integer(_MOST_DIGITS)),
    )
    return pc.if_else(exact, joined("<c><v>", values, "</v></c>"), text(None))


def _moment(value: str) -> str | None:
    with suppress(ValueError):
        moment = datetime.fromisoformat(value)
        if not moment.tzinfo and moment.year > 1900 and not re.search(r"\.\d{3}0*[1-9]", value):
            style = 2 if len(value) == len("2000-01-01") else 3
            return f'<c s="{style}"><v>{(moment - _DAY_ZERO) / timedelta(days=1)}</v></c>'
    return None


_BOOLEANS = {"true": '<c t="b"><v>1</v></c>', "false": '<c t="b"><v>0</v></c>'}
# Cells in a type of the spreadsheet's own, or null where that would not hold the value exactly.
_NATIVE: dict[str, Callable[[Any], Any]] = {
    "number": _numbers,
    "figure": _numbers,
    "boolean": lambda values: _each(values, _BOOLEANS.get),
    "date": lambda values: _each(values, _moment),
    "datetime": lambda values: _each(values, _moment),
}
