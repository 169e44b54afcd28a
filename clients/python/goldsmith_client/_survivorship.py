"""Survivorship rules as callers write them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

from goldsmith_client import v1
from goldsmith_client._errors import InvalidInputError
from goldsmith_client._values import enum_names

KIND_NAMES, GUESS_NAMES = enum_names(v1.SurvivorshipKind), enum_names(v1.Guess)
KINDS = {name: number for number, name in KIND_NAMES.items()}
GUESSES = {name: number for number, name in GUESS_NAMES.items()}


@dataclass(frozen=True)
class SurvivorshipRule:
    """One way to prefer a value. Where `kind` says it all, the bare string will do."""

    kind: str
    """most_frequent, truth_discovery, source_priority, most_recent, oldest, longest, shortest,
    largest, smallest or all_distinct."""
    _: KW_ONLY
    sources: Sequence[str] = ()
    """For source_priority: the sources, best first."""
    date_column: str = ""
    """For most_recent and oldest: the column that holds each record's date or year."""
    day_first: bool | None = None
    """With it: whether 03/04/2020 is in April. Default: the other dates decide."""


@dataclass(frozen=True)
class Assumption:
    """Settles what would otherwise be guessed. `Summary.findings` lists the guesses."""

    kind: str
    """placeholder or real; copies or independent; together or apart; measure or code; shortened or
    complete; exact; decimal_comma or decimal_point."""
    _: KW_ONLY
    columns: Sequence[str] = ()
    """Default: all. For together: a column, and then those that follow it."""
    values: Sequence[str] = ()
    """For placeholder and real: values. For copies and independent: sources."""


Chain: TypeAlias = str | SurvivorshipRule | Sequence[str | SurvivorshipRule]
# A key is a column or a tuple of them. No union says so, since a mapping's key is invariant.
Chains: TypeAlias = Mapping[Any, Chain]


def write_survivorship(
    chains: Chains, default: Chain, blanks: Sequence[str], assumptions: Sequence[str | Assumption]
) -> v1.Survivorship:
    return v1.Survivorship(
        chains=[
            v1.SurvivorshipChain(
                columns=names(columns), rules=_rules(chain), tied=not isinstance(columns, str)
            )
            for columns, chain in chains.items()
        ],
        default_rules=_rules(default),
        blank_markers=names(blanks),
        assumptions=map(
            _assumption, [assumptions] if isinstance(assumptions, str) else assumptions
        ),
    )


def names(given: Sequence[str]) -> list[str]:
    """A lone string is one name, not a sequence of letters."""
    return [given] if isinstance(given, str) else [str(name) for name in given]


def _rules(chain: Chain) -> list[v1.SurvivorshipRule]:
    rules = [chain] if isinstance(chain, str | SurvivorshipRule) else chain
    return [_rule(SurvivorshipRule(rule) if isinstance(rule, str) else rule) for rule in rules]


def _rule(rule: SurvivorshipRule) -> v1.SurvivorshipRule:
    if rule.kind not in KINDS:
        raise InvalidInputError(
            f"Unknown survivorship rule {rule.kind!r}. Use one of: {', '.join(KINDS)}.",
            "INVALID_SURVIVORSHIP",
        )
    return v1.SurvivorshipRule(
        kind=KINDS[rule.kind],
        sources=names(rule.sources),
        date_column=rule.date_column,
        day_first=rule.day_first,
    )


def _assumption(given: str | Assumption) -> v1.Assumption:
    assumption = Assumption(given) if isinstance(given, str) else given
    if assumption.kind not in GUESSES:
        raise InvalidInputError(
            f"Unknown assumption {assumption.kind!r}. Use one of: {', '.join(GUESSES)}.",
            "INVALID_SURVIVORSHIP",
        )
    return v1.Assumption(
        kind=GUESSES[assumption.kind],
        columns=names(assumption.columns),
        values=names(assumption.values),
    )
