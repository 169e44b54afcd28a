"""Estimates of how large a column of values is."""

import sys
from collections.abc import Sequence

from goldsmith.records.table import Value

POINTER_BYTES = 8

_SAMPLE_RUNS = 4
_SAMPLE_RUN_LENGTH = 64


def column_bytes(values: Sequence[Value]) -> int:
    """As a list in memory, where neighbours that are equal share one object."""
    sample = _sample(values)
    texts = sum(map(sys.getsizeof, set(sample)))
    return len(values) * POINTER_BYTES + len(values) * texts // len(sample)


def text_bytes(values: Sequence[Value]) -> int:
    """As UTF-8 from end to end. Every value is counted, since a few long ones may be most of it."""
    sample = "".join(filter(None, _sample(values))) or " "
    return sum(map(len, filter(None, values))) * len(sample.encode()) // len(sample)


def _sample(values: Sequence[Value]) -> list[Value]:
    step = max(len(values) // _SAMPLE_RUNS, _SAMPLE_RUN_LENGTH)
    return [
        value
        for start in range(0, len(values), step)
        for value in values[start : start + _SAMPLE_RUN_LENGTH]
    ]
