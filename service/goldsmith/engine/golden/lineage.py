"""Why a golden value is what it is, as data and in a steward's words."""

from collections.abc import Collection
from enum import Enum
from itertools import islice
from typing import NamedTuple

from goldsmith.records.survivorship import Kind
from goldsmith.records.table import Value

Golden = Value | list[str]  # a list where the column keeps all distinct values

_NAMED = 3
_LONGEST_QUOTE = 60

_CHOSEN_AS = {
    Kind.TRUTH_DISCOVERY: "The likeliest",
    Kind.MOST_FREQUENT: "The most frequent",
    Kind.SOURCE_PRIORITY: "From the preferred source",
    Kind.MOST_RECENT: "From the newest record",
    Kind.OLDEST: "From the oldest record",
    Kind.LONGEST: "The longest",
    Kind.SHORTEST: "The shortest",
    Kind.LARGEST: "The largest",
    Kind.SMALLEST: "The smallest",
    Kind.ALL_DISTINCT: "Every distinct value",
}


class Grounds(Enum):
    """Why a value won against one that as many records have, or more."""

    SOURCES = "Each source has one vote, and more sources have this value."
    WEIGHED = (
        "Each source has one vote, however many its records, "
        "and counts for more if it is more often right."
    )
    CLOSE_CALL = (
        "A close call, settled by its sources, its record's other values "
        "and how well it fits the column."
    )


class Lineage(NamedTuple):
    rule: Kind | None  # None for an override, and where there are only blanks
    confidence: float
    records: list[int]
    losers: dict[str, int]  # strongest first, each with its count of records
    override: int | None = None
    pooled: tuple[str, ...] = ()  # the golden value in other forms
    supporting: tuple[str, ...] = ()  # damaged or shortened copies of it
    placeholders: tuple[str, ...] = ()
    copiers: tuple[tuple[str, ...], ...] = ()  # for each value, the sources that shared a vote
    kept_with: str | None = None  # the column whose golden value ruled some records out
    impossible: tuple[str, ...] = ()  # for the column's type
    distinct: int = 1  # golden values, where the column keeps all
    grounds: Grounds | None = None

    @property
    def reason(self) -> str:
        if self.override is not None:
            return "Set by a steward."
        if self.rule is None:
            return "No record has a value."
        return " ".join([self._outcome(self.rule), *self._remarks()])

    @property
    def rivals(self) -> dict[str, int]:
        """The losers that are values."""
        return {value: n for value, n in self.losers.items() if value not in self.placeholders}

    def _outcome(self, rule: Kind) -> str:
        have, others = len(self.records), sum(self.rivals.values())
        if not have and not self.kept_with:
            return "No record has a value."
        if not have:
            return f"Blank, as in the records that have the golden {self.kept_with}."
        if self.distinct > 1:
            return f"{self.distinct:,} distinct values."
        if not others:
            return "The only value." if have == 1 else f"All {have:,} records with a value agree."
        return f"{_CHOSEN_AS[rule]}: in {have:,} of {have + others:,} records."

    def _remarks(self) -> list[str]:
        remarks = [self.grounds.value] if self.grounds else []
        if self.pooled:
            remarks.append(f"Counted as the same value: {listed(self.pooled)}.")
        if self.supporting:
            remarks.append(f"Counted as short or damaged forms of it: {listed(self.supporting)}.")
        if self.placeholders:
            remarks.append(f"Counted as blank: {listed(self.placeholders)}.")
        if self.impossible:
            remarks.append(f"Impossible for the column's type: {listed(self.impossible)}.")
        for sources in self.copiers[:_NAMED]:
            remarks.append(f"Sources that seem to copy, and shared a vote: {listed(sources)}.")
        if self.kept_with and self.records:
            remarks.append(f"Comes from the same records as the golden {self.kept_with}.")
        return remarks


def listed(texts: Collection[str], most: int = _NAMED) -> str:
    """`"a", "b", "c" and 2 more`"""
    quoted = [
        f'"{text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."}"'
        for text in islice(texts, most)
    ]
    if len(texts) > most:
        quoted.append(f"{len(texts) - most:,} more")
    return " and ".join(filter(None, (", ".join(quoted[:-1]), quoted[-1])))
