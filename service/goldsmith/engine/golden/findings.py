"""What a profile holds about each column, in a steward's words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from goldsmith.engine.golden.lineage import listed
from goldsmith.kernel.golden import Fact
from goldsmith.records.survivorship import Guess, Kind

_NAMED = 6


@dataclass(frozen=True)
class Finding:
    kind: Guess
    column: str
    values: tuple[str, ...]  # or sources, or the column that this one is kept with
    text: str


def findings_of(facts: Sequence[Fact], names: Sequence[str]) -> list[Finding]:
    return [
        Finding(guess, names[column], values, text)
        for (column, kind), alike in groupby(facts, lambda fact: (fact.column, fact.kind))
        for guess, values, text in _describe(kind, list(alike), names)
    ]


def ambiguous_values(column: str, kind: Kind, example: str) -> Finding:
    dates = kind in (Kind.MOST_RECENT, Kind.OLDEST)
    text = (
        f"{'Dates' if dates else 'Numbers'} such as {listed([example])} can be read in two ways, "
    )
    text += (
        "and the month was taken to be first."
        if dates
        else "and a point was taken to mark decimals."
    )
    return Finding(Guess.AMBIGUOUS_NUMBER, column, (example,), text)


def _describe(
    kind: str, facts: list[Fact], names: Sequence[str]
) -> Iterator[tuple[Guess, tuple[str, ...], str]]:
    texts = tuple(fact.text for fact in facts)
    match kind:
        case "placeholder":
            yield Guess.PLACEHOLDER, texts, f"Counted as blank: {listed(texts, _NAMED)}."
        case "filler":
            yield Guess.FILLER, texts, f"Words that add nothing: {listed(texts, _NAMED)}."
        case "copies":
            for group in _groups(facts):
                said = f"Sources that seem to copy, and share a vote: {listed(group, _NAMED)}."
                yield Guess.COPIES, group, said
        case "follows":
            lead = names[facts[0].other_column]
            said = f"Belongs with {lead}, so both golden values come from the same records."
            yield Guess.TOGETHER, (lead,), said
        case "measure":
            near = facts[0].number
            gap = f"{-100 * near:.2g}%" if near < 0 else f"{near:.3g}"
            yield Guess.MEASURE, (), f"Measurements: those within about {gap} support one another."
        case "shortened":
            said = "Often abbreviated, so a short value counts as a vote for its full form."
            yield Guess.SHORTENED, (), said
        case "decimal_comma":
            yield Guess.DECIMAL_COMMA, (), "Numbers have a decimal comma."


def _groups(pairs: Sequence[Fact]) -> list[tuple[str, ...]]:
    """Sources of which every two are a pair. A chain of pairs would join sources that differ."""
    paired = {frozenset((pair.text, pair.other_text)) for pair in pairs}
    groups: list[list[str]] = []
    for source in dict.fromkeys(name for pair in pairs for name in (pair.text, pair.other_text)):
        fitting = (g for g in groups if all(frozenset((source, s)) in paired for s in g))
        if group := next(fitting, None):
            group.append(source)
        else:
            groups.append([source])
    return [tuple(sorted(group)) for group in groups if len(group) > 1]
