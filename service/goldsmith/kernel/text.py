"""What the kernel can say about text without a column."""

import re
from enum import Enum
from typing import NamedTuple

from goldsmith.kernel._native import ffi, lib
from goldsmith.kernel.calls import raise_for, text_in
from goldsmith.kernel.errors import RuleError

Spans = list[tuple[int, int]]

_MARKED = re.compile(b"\x01+")


class Sort(Enum):
    EDIT = lib.GS_EDIT_RULE
    PROGRAM = lib.GS_PROGRAM_RULE
    STYLE = lib.GS_STYLE_RULE
    EXACT = lib.GS_EXACT_RULE


class RuleFacts(NamedTuple):
    sort: Sort
    turns: bool
    """False where each member has its own direction, so that `reverse` is `approve`."""


def check_rule(question: str) -> RuleFacts:
    """What a rule is. Raises `RuleError`, with the cause, unless it is in the rule syntax."""
    facts = ffi.new("gs_rule_facts *")
    raise_for(lib.gs_rule_check(text_in(question), facts), facts.fault)
    return RuleFacts(Sort(facts.sort), facts.turns)


def sort_of(question: str) -> Sort | None:
    """None for a question that this release cannot read, which a stored log may hold."""
    try:
        return check_rule(question).sort
    except RuleError:
        return None


def explain(first: str, second: str) -> list[str]:
    """The edits between two values' words, as `align/explain.h` writes them."""
    size = ffi.new("size_t *")
    raise_for(lib.gs_explain(text_in(first), text_in(second), ffi.new("char *"), size))
    lines = ffi.new("char[]", size[0] + 1)
    raise_for(lib.gs_explain(text_in(first), text_in(second), lines, size))
    return bytes(ffi.buffer(lines, size[0])).decode().split("\n")[:-1]


def changed_spans(before: str, after: str) -> tuple[Spans, Spans]:
    """The parts of each value that the other lacks, as (start, end) in code points."""
    old, new = text_in(before), text_in(after)
    old_marks, new_marks = bytearray(old[1]), bytearray(new[1])
    outputs = ffi.from_buffer("uint8_t[]", old_marks), ffi.from_buffer("uint8_t[]", new_marks)
    raise_for(lib.gs_mark_changes(old, new, *outputs))
    return _spans(old_marks), _spans(new_marks)


def _spans(marks: bytearray) -> Spans:
    return [run.span() for run in _MARKED.finditer(marks)]
