"""Which part of a rewrite an edit accounts for, where the rewrite also makes others.

In `9 ELM ST.` to `9 Elm Street`, letter case is `ELM` and `ST`, and punctuation is the full stop.
"""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from goldsmith.kernel import changed_spans, explain
from goldsmith.kernel.text import Spans

_WORD = re.compile(r"(?:[^\W\d_][\u0300-\u036f]*)+|\d+|[&+#@%*]")
_MARKS = re.compile(r"[\W_]+")
_EDIT = re.compile(r'(\S+) \d "(.*)" "(.*)"')
_LONGEST = 1000  # characters


class Word(NamedTuple):
    text: str
    plain: str
    span: tuple[int, int]


def asked_spans(kind: str, before: str, after: str) -> tuple[Spans, Spans]:
    """All that changes, if the edit's own part cannot be told from the rest.

    It is nothing for a rewrite that only meets another, which does make the edit.
    """
    changed = changed_spans(before, after)
    if kind in _OF_WHOLE_VALUES or max(len(before), len(after)) > _LONGEST:
        return changed
    old, new = words_of(before), words_of(after)
    if kind in _OF_MARKS:
        found = _marks(before, changed[0]), _marks(after, changed[1])
    elif kind in _OF_SPELLING:
        found = _respelt(old, new, _OF_SPELLING[kind]), _respelt(new, old, _OF_SPELLING[kind])
    else:
        edits = _edits(before, after)
        if edits and kind not in _NEEDING_COUNTS and all(name != kind for name, *_ in edits):
            return [], []
        others = _words_of_other_edits(kind, edits)
        found = _unmatched(before, old, new, others), _unmatched(after, new, old, others)
    return found if any(found) or kind in _OF_MARKS or kind == "case" else changed


def count_other_edits(kind: str, before: str, after: str) -> int:
    kinds = [name for name, *_ in _edits(before, after)]
    return len(kinds) - kinds.count(kind) if kind in kinds else max(len(kinds), 1) + 1


def plain(text: str) -> str:
    """In lower case and without accents, as the words of a rule are."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))


def _case_differs(one: str, other: str) -> bool:
    return any(a != b and a.casefold() == b.casefold() for a, b in zip(one, other, strict=False))


def _accents_differ(one: str, other: str) -> bool:
    return one.casefold() != other.casefold() and plain(one) == plain(other)


_OF_SPELLING = {"case": _case_differs, "accents": _accents_differ}
_OF_MARKS = {"punctuation", "separators"}
_OF_WHOLE_VALUES = {"follow-up", "quantity", "ratio", "layout", "rotate", "reorder", "decode"}
# Without the column's word counts, the aligner may see these as edits of another kind.
_NEEDING_COUNTS = {"typo", "misspelling", "stand-in", "swap", "number-word", "remark", "unit"}


def words_of(value: str) -> list[Word]:
    return [Word(found[0], plain(found[0]), found.span()) for found in _WORD.finditer(value)]


def _marks(value: str, changed: Spans) -> Spans:
    return [found.span() for start, end in changed for found in _MARKS.finditer(value, start, end)]


def _respelt(own: list[Word], other: list[Word], differ: Callable[[str, str], bool]) -> Spans:
    """A word's partner is the same word, or else one with its first letter that is left over."""
    spellings = {word.text for word in other}
    same = {word.plain: word for word in other}
    taken = {word.plain for word in own}
    alike = {word.plain[:1]: word for word in other if word.plain not in taken}
    return [
        word.span
        for word in own
        if word.text not in spellings
        and (partner := same.get(word.plain) or alike.get(word.plain[:1]))
        and differ(word.text, partner.text)
    ]


def _edits(before: str, after: str) -> list[tuple[str, ...]]:
    """Each with its kind and its two texts."""
    return [found.groups() for found in map(_EDIT.fullmatch, explain(before, after)) if found]


def _words_of_other_edits(kind: str, edits: list[tuple[str, ...]]) -> set[str]:
    def words(of_kind: bool) -> set[str]:
        texts = (text for name, *both in edits if (name == kind) == of_kind for text in both)
        return {word for text in texts for word in text.split()}

    return words(False) - words(True) if any(name == kind for name, *_ in edits) else set()


def _unmatched(value: str, own: list[Word], other: list[Word], known: set[str]) -> Spans:
    """Runs of the words that the other side lacks, with any brackets around them."""
    spare = [word.plain for word in other]
    spans: Spans = []
    follows = False
    for word in own:
        if word.plain in spare:
            spare.remove(word.plain)
        elif word.plain not in known:
            spans.append((spans.pop()[0] if follows else word.span[0], word.span[1]))
            follows = True
            continue
        follows = False
    return [_with_brackets(value, *span) for span in spans]


def _with_brackets(value: str, start: int, end: int) -> tuple[int, int]:
    around = value[start - 1 : start] + value[end : end + 1]
    return (start - 1, end + 1) if around in ("()", "[]") else (start, end)
