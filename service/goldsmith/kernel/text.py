"""What the kernel can say about text without a column."""

import re

from goldsmith.kernel._native import ffi, lib
from goldsmith.kernel.calls import raise_for, text_in

Spans = list[tuple[int, int]]

_MARKED = re.compile(b"\x01+")


def check_rule(question: str) -> None:
    """Raise `RuleError`, with the cause, unless the question is in the rule syntax."""
    cause = ffi.new("const char **")
    status = lib.gs_rule_check(text_in(question), cause)
    raise_for(status, cause[0])


def changed_spans(before: str, after: str) -> tuple[Spans, Spans]:
    """The parts of each value that the other lacks, as (start, end) in code points."""
    old, new = text_in(before), text_in(after)
    old_marks, new_marks = bytearray(old[1]), bytearray(new[1])
    outputs = ffi.from_buffer("uint8_t[]", old_marks), ffi.from_buffer("uint8_t[]", new_marks)
    raise_for(lib.gs_mark_changes(old, new, *outputs))
    return _spans(old_marks), _spans(new_marks)


def _spans(marks: bytearray) -> Spans:
    return [run.span() for run in _MARKED.finditer(marks)]
