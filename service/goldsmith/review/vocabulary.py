"""Which rules a model without values may keep: those whose words are the column's vocabulary.

A rule must be able to write `Street`, so its words cannot be digests. One that many clusters have
tells of nobody. An edit of a rare word is left out, at the cost of the few clusters that have it.
"""

import re
from functools import cache

import pyarrow.compute as pc

from goldsmith.kernel import Sort, sort_of
from goldsmith.model.rulebook.book import Rule
from goldsmith.model.rulebook.exact import QUOTATION, SLOT
from goldsmith.records.arrays import numbers
from goldsmith.records.table import Table
from goldsmith.review.narrowing import widened

_COMMON = 10  # clusters, or a tenth of them if that is fewer
_OF_NOTATIONS = ("type ", "style type ", "edit ratio ")  # They quote a form or a factor.
_TELLING = re.compile(r"[A-Za-z]{3}|(?!9+$)[0-9]{3}|[^\x00-\x7f]")  # not `St`, or a shape's `999`
_ENTRY = re.compile(f" {QUOTATION}")
_PAIR = re.compile(f" {QUOTATION} {QUOTATION}(?: (?:at|not-after|not-before) {QUOTATION})*")


class Vocabulary:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._least = min(_COMMON, max(2, table.cluster_count // _COMMON))
        self._is_common = cache(self._count_up)

    def general(self, rule: Rule) -> str | None:
        """Its question, less the rare words of a house style's list. None if it cannot stay."""
        column, question, sort = rule.column, widened(rule.question), sort_of(rule.question)
        if question is None or (rule.quotes_value and sort is not Sort.STYLE):
            return None
        if question.startswith(_OF_NOTATIONS):
            return question
        if sort is Sort.STYLE and not self._is_general(column, question):
            listed, unless, provisos = question.partition(" unless ")
            entry = _PAIR if listed.startswith("style words") else _ENTRY
            listed = entry.sub(lambda each: each[0] * self._is_general(column, each[0]), listed)
            question = listed + unless + provisos
        return question if sort_of(question) and self._is_general(column, question) else None

    def has(self, column: str, text: str) -> bool:
        """Whether each word of the text is common in the column, or too short to tell of anyone."""
        words = re.findall(r"[^\W\d_]+|\d+", text)
        return all(self._is_common(column, word) for word in words if _TELLING.search(word))

    def _is_general(self, column: str, text: str) -> bool:
        return self.has(column, SLOT.sub(" ", " ".join(re.findall(QUOTATION, text))))

    def _count_up(self, column: str, word: str) -> bool:
        if column not in self._table.columns:
            return False
        border = r"\d" if word.isdecimal() else r"\pL"
        pattern = f"(^|[^{border}]){word}($|[^{border}])"
        having = pc.match_substring_regex(self._table.columns[column], pattern, ignore_case=True)
        return len(numbers(self._table.clusters).filter(having).unique()) >= self._least
