"""What an approval would change, worked out from the clusters that it touches and no others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, islice
from weakref import WeakKeyDictionary

from goldsmith.engine import comparing
from goldsmith.engine.golden import Golden
from goldsmith.kernel.replay import rewritten
from goldsmith.records.arrays import values_at
from goldsmith.review import approving, bitmaps, departures, sources
from goldsmith.review.approving import Choices
from goldsmith.review.departures import Departure
from goldsmith.review.entries import Stamp
from goldsmith.review.ledger import Group, Ruling
from goldsmith.review.review import Review

_EXAMPLES = 5
_LARGE = 4000  # golden values. Of more, a sample gives the examples
_SAMPLE = 1000
_LONGEST_EXAMPLE = 1000  # characters


@dataclass(frozen=True)
class GoldenChange:
    cluster_index: int
    column: str
    before: str
    after: str


@dataclass(frozen=True)
class Effect:
    cells_changed: int
    golden_changes: int
    examples: list[GoldenChange]
    following: list[Departure]
    lapsing: list[Departure]


# A held group is fetched again with each reload, and its effect stands until the next verdict.
_LAST_PLAIN: WeakKeyDictionary[Review, tuple[object, Effect]] = WeakKeyDictionary()


def of_plain_yes(review: Review, group: Group) -> Effect:
    asked = group.id, len(review.ledger.trail), len(review.ledger.undone)
    last = _LAST_PLAIN.get(review)
    if last is None or last[0] != asked:
        last = _LAST_PLAIN[review] = asked, of(review, group, Choices())
    return last[1]


def of(review: Review, group: Group, choices: Choices) -> Effect:
    ledger, name = review.ledger, group.offer.column
    asked = approving.as_asked(Stamp(), group, choices)
    if group.offer.sources:
        trial = sources.Trial.of(review.result(), group, asked)
        changes = comparing.between(trial.now, trial.then, trial.clusters)
        return Effect(0, _count(changes), _examples(changes, trial.clusters, name), [], [])
    with review.columns[name].at(ledger) as column:
        checked = approving.checked(column, group, asked)
    verdict = checked.verdict
    departing = departures.following(group, checked), departures.lapsing(group, checked)
    members, chosen, reverse = Ruling(0, verdict, group).changes()
    result = review.result()
    values, records = rewritten(
        result.values[name], result.table.clusters, members, chosen, reverse
    )
    if not records:
        return Effect(0, 0, [], *departing)

    clusters = list(dict.fromkeys(compress(members.clusters, bitmaps.flags(chosen))))  # fair order
    changes = comparing.by_new_values(result, name, values, clusters, review.table.typings)
    if len(clusters) * len(result.values) > _LARGE and len(result.values) > 1:
        changed = (c for c in clusters if any(c in each.places for each in changes.values()))
        clusters = list(islice(changed, max(_EXAMPLES, _SAMPLE // len(result.values))))
    examples = _examples(changes, clusters, name)
    return Effect(verdict.cells_changed, _count(changes), examples, *departing)


def _count(changes: Mapping[str, comparing.Changes]) -> int:
    return sum(len(each.places) for each in changes.values())


def _examples(
    changes: Mapping[str, comparing.Changes], clusters: Sequence[int], name: str
) -> list[GoldenChange]:
    """A few in these clusters: first those of the column that is named."""
    examples: dict[tuple[str, str], GoldenChange] = {}
    for column in sorted(changes, key=lambda column: column != name):
        places, before, after = changes[column]
        own = list(filter(places.__contains__, clusters))
        old, new = (values_at(each, [places[c] for c in own]) for each in (before, after))
        for cluster, was, is_ in zip(own, map(_shown, old), map(_shown, new), strict=True):
            if len(examples) == _EXAMPLES:
                break
            examples.setdefault((was, is_), GoldenChange(cluster, column, was, is_))
    return list(examples.values())


def _shown(golden: Golden) -> str:
    text = " | ".join(golden) if isinstance(golden, list) else golden or ""
    return text if len(text) <= _LONGEST_EXAMPLE else f"{text[:_LONGEST_EXAMPLE]}…"
