"""Arrow batches to CSV or TSV. Arrow's own writer would put quotes around every text."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.formats.batches import in_batches, pour
from goldsmith.formats.errors import FileError, Option
from goldsmith.formats.table import Add, Layout
from goldsmith.kernel.engine import cells_of
from goldsmith.records.arrays import text
from goldsmith.records.arrow_text import as_text, joined
from goldsmith.wording import counted

_BLANKS = "\t-\r\x1c- \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000"
_FORMULA = f"(?s)^(?:[\t\r]|[{_BLANKS}]*[-=+@＝＋－＠].)"
# With no letter it can name no function and no cell: `+44 (0)20 7946-0000`, `-1e-3`.
_HARMLESS = f"^ *[-+](?:[-+0-9.,%()/{_BLANKS}]|[0-9][eE][-+]?[0-9])*$"


@contextmanager
def write(path: Path, layout: Layout, delimiter: str = ",") -> Iterator[Add]:
    defused = 0
    # A row of one empty field would pass for an empty line.
    needs_quotes = f'["\r\n{delimiter}]' + "|^$" * (len(layout.columns) == 1)

    def fields(column: str, values: Any) -> Any:
        nonlocal defused
        values = pc.fill_null(as_text(values), text(""))
        if not layout.exact and (runs := pc.match_substring_regex(values, _FORMULA)).true_count:
            runs = pc.and_not(runs, pc.match_substring_regex(values, _HARMLESS))
            if runs.true_count and column in layout.ids:
                raise FileError(
                    f"{layout.name}: a spreadsheet would run the id {values.filter(runs)[0]} in "
                    f"{column!r} as a formula: write xlsx or Parquet, or for a program give ",
                    Option("exact"),
                )
            defused += runs.true_count
            values = pc.if_else(runs, joined("'", values), values)
        if (wanted := pc.match_substring_regex(values, needs_quotes)).true_count:
            doubled = pc.replace_substring(values.filter(wanted), '"', '""')
            values = pc.replace_with_mask(values, wanted, joined('"', doubled, '"'))
        return values

    def add(table: Any) -> None:
        for batch in in_batches(table):
            cells = map(fields, batch.schema.names, batch.columns)
            pour(joined(pc.binary_join_element_wise(*cells, text(delimiter)), "\n"), file)

    with path.open("wb") as file:
        add(pa.table([cells_of([name]) for name in layout.columns], [""] * len(layout.columns)))
        yield lambda table: add(table.rename_columns(list(layout.columns)))
    if defused:
        layout.notes.warn(
            f"{layout.name} has an apostrophe before {counted(defused, 'value')} that a "
            "spreadsheet would run as a formula; ",
            Option("exact"),
            " leaves them as they are",
        )
