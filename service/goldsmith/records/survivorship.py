"""How a session's golden values are to be chosen. Part of the spec, and so of the stored format."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from goldsmith.records.errors import Reason, RefusedError, list_names


class Kind(StrEnum):
    """Stored sessions name these, so a rule that chooses differently needs a new name."""

    MOST_FREQUENT = "most_frequent"
    TRUTH_DISCOVERY = "truth_discovery"
    SOURCE_PRIORITY = "source_priority"
    MOST_RECENT = "most_recent"
    LONGEST = "longest"
    SHORTEST = "shortest"
    LARGEST = "largest"
    SMALLEST = "smallest"
    ALL_DISTINCT = "all_distinct"


def refusal(message: str) -> RefusedError:
    return RefusedError(Reason.INVALID_SURVIVORSHIP, message)


@dataclass(frozen=True)
class Rule:
    kind: Kind
    sources: tuple[str, ...] = ()
    date_column: str | None = None
    day_first: bool | None = None

    def __post_init__(self) -> None:
        if self.kind is Kind.SOURCE_PRIORITY:
            if not self.sources:
                raise refusal("the rule source_priority needs sources: list them, best first")
            if len(set(self.sources)) < len(self.sources):
                raise refusal("the rule source_priority lists a source twice")
        elif self.sources:
            raise refusal(f"the rule {self.kind} takes no sources; source_priority does")
        if self.kind is Kind.MOST_RECENT:
            if not self.date_column:
                raise refusal("the rule most_recent needs a date_column")
        elif self.date_column or self.day_first is not None:
            raise refusal(f"the rule {self.kind} takes no date_column or day_first")


# Written into each new session's spec, so that changing it here changes no stored session.
DEFAULT_RULES = (Rule(Kind.TRUTH_DISCOVERY),)


@dataclass(frozen=True)
class Chain:
    """Each rule breaks the ties of the one before. Tied columns come from one record."""

    columns: tuple[str, ...]
    rules: tuple[Rule, ...]
    tied: bool = False

    def __post_init__(self) -> None:
        if not self.columns:
            raise refusal("a survivorship chain names no column")
        _check_order(self.rules)
        if self.tied and self.keeps_all:
            raise refusal("tied columns come from one record, so they cannot keep all_distinct")

    @property
    def keeps_all(self) -> bool:
        return self.rules[-1].kind is Kind.ALL_DISTINCT


@dataclass(frozen=True, kw_only=True)
class Survivorship:
    """The defaults here are for a stored spec that says nothing, not for a new session."""

    chains: tuple[Chain, ...] = ()
    default_rules: tuple[Rule, ...] = (Rule(Kind.MOST_FREQUENT), Rule(Kind.LONGEST))
    blank_markers: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_order(self.default_rules)
        for name, times in Counter(self._named_columns()).items():
            if times > 1:
                raise refusal(f"column {name!r} is given survivorship rules twice")

    def chain_of(self, column: str) -> Chain:
        """The column's rules, for it alone or with the columns that it is tied to."""
        for chain in self.chains:
            if column in chain.columns:
                return chain if chain.tied else Chain((column,), chain.rules)
        return Chain((column,), self.default_rules)

    def rules(self) -> Iterator[Rule]:
        yield from self.default_rules
        for chain in self.chains:
            yield from chain.rules

    def check_columns(self, columns: Sequence[str], value_columns: Sequence[str]) -> None:
        for name in self._named_columns():
            if name not in value_columns:
                raise RefusedError(
                    Reason.UNKNOWN_COLUMN,
                    f"survivorship names the column {name!r}, but the columns that get golden "
                    f"values are {list_names(value_columns)}",
                )
        for rule in self.rules():
            if rule.date_column and rule.date_column not in columns:
                raise RefusedError(
                    Reason.UNKNOWN_COLUMN,
                    f"the date column {rule.date_column!r} is not in the records, which have "
                    f"{list_names(columns)}",
                )

    def _named_columns(self) -> list[str]:
        return [name for chain in self.chains for name in chain.columns]


def _check_order(rules: Sequence[Rule]) -> None:
    if any(rule.kind is Kind.ALL_DISTINCT for rule in rules[:-1]):
        raise refusal("all_distinct leaves no tie to break, so it must be the last rule of a chain")
