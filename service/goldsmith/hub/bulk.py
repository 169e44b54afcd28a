"""`rows.packed` for whole columns, without making a Python object of each cell."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.hub.rows import packed
from goldsmith.kernel.engine import cells_of
from goldsmith.records.arrays import text

_FEW = 64  # rows, for which Python is quicker
_ESCAPED = bytes([*range(0x20), *b'"\\'])
_NULL = "\0"


def packed_rows(columns: Sequence[Any]) -> list[str]:
    if len(columns[0]) <= _FEW:
        return _one_by_one(columns)
    return list(packed_column(columns).to_pylist())


def packed_column(columns: Sequence[Any]) -> Any:
    """Rows that hold a list, or anything that JSON escapes, are left to Python."""
    if any(pa.types.is_list(cells.type) for cells in columns):
        return cells_of(_one_by_one(columns))
    options = pc.JoinOptions("replace", _NULL)
    rows = pc.binary_join_element_wise(*columns, text('","'), options=options)
    rows = pc.binary_join_element_wise(text('["'), rows, text('"]'), text(""))
    if any(cells.null_count for cells in columns):
        rows = pc.replace_substring(rows, f'"{_NULL}"', "null")
    if columns[-1].null_count:
        rows = pc.replace_substring_regex(rows, r"(null)?(,null)*\]$", "]", max_replacements=1)
    pattern = r'["\\\x00-\x1f]'
    marks = [pc.match_substring_regex(cells, pattern) for cells in columns if _may_escape(cells)]
    if not marks:
        return rows
    found = reduce(pc.or_kleene, marks)
    odd = pc.and_kleene(found, found.is_valid())
    return pc.replace_with_mask(rows, odd, cells_of(_one_by_one([c.filter(odd) for c in columns])))


def _one_by_one(columns: Sequence[Any]) -> list[str]:
    return list(map(packed, zip(*(cells.to_pylist() for cells in columns), strict=True)))


def _may_escape(cells: Any) -> bool:
    data = cells.buffers()[2]
    return data is not None and len(data.to_pybytes().translate(None, _ESCAPED)) < data.size
