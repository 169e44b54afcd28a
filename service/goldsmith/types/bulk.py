"""The few steps over Arrow columns that types' short cuts are made of."""

from typing import Any

import pyarrow.compute as pc

from goldsmith.records.arrays import text
from goldsmith.types.base import Cells


def matching(values: Cells, pattern: str) -> Any:
    """Whether each whole value matches, in RE2's syntax."""
    return pc.match_substring_regex(values, f"^(?:{pattern})$")


def where(condition: Any, values: Cells) -> Cells:
    return pc.if_else(condition, values, text(None))


def cut(values: Cells, start: int, stop: int = 1 << 30) -> Cells:
    """Of values in ASCII."""
    return pc.binary_slice(values.view("binary"), start, stop).view("string")
