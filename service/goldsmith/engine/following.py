"""An override goes with the records that it was made for, however they are clustered later.

Where it goes depends on each cluster alone, so one cluster online gives what a whole file does.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from goldsmith.engine.marks import Doubt
from goldsmith.records.table import Table, Value

STALE = "Every source has changed its value since a steward set this."
_PARTED = "A steward set this for records of which only some are here, so it is not used."
_HALVED = "A steward set this for records of which only half are here."
_LEFT = "A steward set this for records that are no longer here, so it is not used."

NOTHING = ("00000000",)  # the backing of an override that stays stale until it is set again
MOST_NAMED = 25  # records, of those that it was made for and again of the rest

_ALIKE, _CLEARLY_NEARER = 0.6, 0.15
_LONGEST_COMPARED = 200  # characters


def made_for(value: Value, cells: Sequence[Collection[Value]]) -> list[bool]:
    """For each of a cluster's records, given the spellings that its cell has had.

    Those that have the value, or else those that are clearly the nearest to it, or else all.
    """
    wanted = _plain(value)
    spellings = [frozenset(map(_plain, each)) for each in cells]
    if not wanted:
        return [True] * len(cells)
    if any(holders := [wanted in each for each in spellings]):
        return holders
    ratios = {
        text: SequenceMatcher(None, text[:_LONGEST_COMPARED], wanted[:_LONGEST_COMPARED]).ratio()
        for text in frozenset().union(*spellings)
    }
    best = max(ratios.values())
    least = best - _CLEARLY_NEARER if best >= _ALIKE else 0
    return [any(ratios[text] >= least for text in each) for each in spellings]


def backing_of(values: Iterable[Value]) -> tuple[str, ...]:
    """Digests that tell later whether any source still says the same. Part of the formats."""
    return tuple(sorted({hashlib.sha256(_plain(v).encode()).hexdigest()[:8] for v in values}))


class Found(NamedTuple):
    """An override, with the clusters that now have each record that it names."""

    column: str
    value: Value
    anchor: Collection[int]
    made_for: Sequence[Collection[int]]  # with none, it was made for its anchor
    rest: Sequence[Collection[int]]  # the other records that its cluster had
    backing: Collection[str]


class Fate(NamedTuple):
    """What becomes of an override in one cluster."""

    cluster: int
    share: int  # how many of the records that it was made for are there
    holds: bool
    doubt: str
    is_stated: bool  # some record there has its value


def fates(override: Found, values_in: Callable[[int], Iterable[Value]]) -> Iterator[Fate]:
    """It holds where most of its records are. With just half, its value or anchor must be too.

    `values_in` gives a cluster's values in the override's column.
    """
    own = override.made_for or [override.anchor]
    shares = Counter(cluster for clusters in own for cluster in clusters)
    rest = Counter(cluster for clusters in override.rest for cluster in clusters)
    for cluster in sorted({*shares, *rest}):
        now = set(map(_plain, values_in(cluster)))
        is_stated = bool(override.value) and _plain(override.value) in now
        lead = 2 * shares[cluster] - len(own)
        if holds := lead > 0 or (not lead and (is_stated or cluster in override.anchor)):
            is_backed = is_stated or not {*override.backing}.isdisjoint(backing_of(now))
            is_stale = override.backing and any(now) and not is_backed
            doubt = STALE if is_stale else "" if lead else _HALVED
        elif shares[cluster]:
            doubt = _PARTED
        else:
            doubt = _LEFT if 2 * rest[cluster] > len(own) + len(override.rest) else ""
        yield Fate(cluster, shares[cluster], holds, doubt, is_stated)


class Placing:
    """Takes overrides, the oldest first. Of those that hold for one golden value, the last wins."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._doubts: dict[tuple[int, str], Doubt] = {}

    @property
    def doubts(self) -> dict[int, list[Doubt]]:
        by_cluster: dict[int, list[Doubt]] = {}
        for (cluster, _), doubt in sorted(self._doubts.items()):
            by_cluster.setdefault(cluster, []).append(doubt)
        return by_cluster

    def place(self, override: Found) -> list[int]:
        """The clusters in which it holds."""
        table, column, homes = self._table, override.column, []
        for fate in fates(override, lambda c: table.values(column, table.records_of(c))):
            if fate.holds:
                homes.append(fate.cluster)
                self._doubts.pop((fate.cluster, column), None)
            if fate.doubt and not fate.is_stated:
                self._doubts[fate.cluster, column] = Doubt(column, override.value, fate.doubt)
        return homes


def _plain(value: Value) -> str:
    return " ".join((value or "").casefold().split())
