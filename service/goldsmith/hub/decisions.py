"""What stewards have decided about records, and what follows from it for any clusters.

A decision names records and never a cluster, so it holds whatever the matcher says later.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Generic, TypeVar

import msgspec

from goldsmith.engine import following
from goldsmith.hub.rows import Name, Problem, Record
from goldsmith.records.table import Value

SPLIT_OFF = 0  # the side of the records that a split named

_ORPHANED = "A steward took this from records that have since gone, so it no longer holds."
_PARTED = "A steward set this for records that have since been parted. Most of them are here."
_OUTRANKED = "A steward set this before the records came together. A later override holds."

_Item = TypeVar("_Item")


class Grouping(msgspec.Struct, tag="grouping", frozen=True):
    """A split or a merge: records on different sides are apart."""


class Override(msgspec.Struct, tag="override", frozen=True, omit_defaults=True):
    column: str
    value: Value = None
    # It only silences the earlier ones. Then `value` is that of the model's override, if it
    # silences one too, with "" for a null.
    cleared: bool = False


class Stake(msgspec.Struct, frozen=True, omit_defaults=True):
    """One record's part in a decision."""

    side: int = 1
    bound: bool = False  # it stays with the others of its side, until a later decision binds it
    seen: Value = None  # its own value when the override was made
    had_it: bool = False  # the override was made for it, as `following.made_for` tells


class Decision(msgspec.Struct):
    revision: int
    what: Grouping | Override
    stakes: dict[Name, Stake]

    @property
    def made_for(self) -> list[Name]:
        """Of an override: the records that it goes with."""
        return [name for name, stake in self.stakes.items() if stake.had_it] or list(self.stakes)


class Sets(Generic[_Item]):
    """Disjoint sets, each known by one of its items."""

    def __init__(self) -> None:
        self.parents: dict[_Item, _Item] = {}

    def root(self, item: _Item) -> _Item:
        parents = self.parents
        while (parent := parents.get(item, item)) != item:
            parents[item] = item = parents.get(parent, parent)
        return item

    def join(self, kept: _Item, other: _Item) -> None:
        self.parents[self.root(other)] = self.root(kept)


def arranged(records: Mapping[Name, Record], decisions: Sequence[Decision]) -> list[list[Record]]:
    """The entities, each in order of names: the matcher's clusters, as stewards have amended them.

    `decisions` are oldest first. The answer depends on no cluster's id, and on no order of writes.
    """
    clusters: dict[object, list[Record]] = {}
    for name in sorted(records):
        record = records[name]
        clusters.setdefault(record.cluster or name, []).append(record)
    if not (groupings := [each for each in decisions if isinstance(each.what, Grouping)]):
        return list(clusters.values())
    groups = _Groups(groupings, records)
    for members in clusters.values():
        groups.join([record.name for record in members])
    entities: dict[Name, list[Record]] = {}
    for name in sorted(records):
        entities.setdefault(groups.sets.root(name), []).append(records[name])
    return list(entities.values())


class _Groups:
    """Bound records are one from the start. Others join only where no decision keeps them apart."""

    def __init__(self, groupings: Iterable[Decision], records: Mapping[Name, Record]) -> None:
        self.sets: Sets[Name] = Sets()
        self._sides: dict[Name, dict[int, set[int]]] = {}  # of each group, by decision
        self._left: dict[Name, int] = {}  # when each record was last split off
        bonds: dict[Name, tuple[int, int]] = {}
        for decision in groupings:
            for name, stake in decision.stakes.items():
                if name in records:
                    self._sides.setdefault(name, {})[decision.revision] = {stake.side}
                    left = decision.revision if stake.side == SPLIT_OFF else 0
                    if stake.bound:
                        bonds[name], self._left[name] = (decision.revision, stake.side), left
                    self._left.setdefault(name, 0)
        first: dict[tuple[int, int], Name] = {}
        for name, bond in bonds.items():
            self._unite(first.setdefault(bond, name), name)

    def join(self, cluster: list[Name]) -> None:
        """Each joins the first that it may. So a newcomer joins those that a split left behind."""
        heads: list[Name] = []
        for name in sorted(cluster, key=lambda name: self._left.get(name, 1 << 63)):
            for head in heads:
                if not self._are_apart(head, name):
                    self._unite(head, name)
                    break
            else:
                heads.append(name)

    def _are_apart(self, one: Name, other: Name) -> bool:
        if (one := self.sets.root(one)) == (other := self.sets.root(other)):
            return False
        ours, theirs = self._sides.get(one, {}), self._sides.get(other, {})
        return any(len(ours[each] | theirs[each]) > 1 for each in ours.keys() & theirs.keys())

    def _unite(self, one: Name, other: Name) -> None:
        if (one := self.sets.root(one)) != (other := self.sets.root(other)):
            self.sets.join(one, other)
            for decision, sides in self._sides.pop(other, {}).items():
                self._sides.setdefault(one, {}).setdefault(decision, set()).update(sides)


class Placed(msgspec.Struct):
    """The overrides that concern one entity."""

    standing: dict[str, Decision] = {}  # by column
    problems: list[Problem] = []
    cleared: set[tuple[str, Value]] = set()  # the model's, by column and value


def placed(
    groups: Sequence[Sequence[Record]], decisions: Sequence[Decision], columns: Sequence[str]
) -> dict[int, Placed]:
    """By the group's number. `groups` must have every living record of each decision."""
    if not (overrides := [each for each in decisions if isinstance(each.what, Override)]):
        return {}
    homes = {r.name: number for number, group in enumerate(groups) for r in group}
    found: dict[int, Placed] = {}
    settled: set[tuple[str, Name]] = set()  # a later override of the column has spoken of them
    for decision in reversed(overrides):
        what = decision.what
        assert isinstance(what, Override)
        living = [name for name in decision.stakes if name in homes]
        made_for = [name for name in decision.made_for if name in homes]
        unsettled = {homes[n] for n in made_for or living if (what.column, n) not in settled}
        settled.update((what.column, name) for name in living)
        if what.cleared:
            for name in living:
                found.setdefault(homes[name], Placed()).cleared.add((what.column, what.value))
        elif not made_for:
            for number in unsettled:
                orphaned = Problem(what.column, what.value, _ORPHANED)
                found.setdefault(number, Placed()).problems.append(orphaned)
        else:
            for fate in _fates(decision, what, homes, groups, columns.index(what.column)):
                if fate.cluster in unsettled:
                    _place(found.setdefault(fate.cluster, Placed()), decision, what, fate)
    return found


def _fates(
    decision: Decision,
    what: Override,
    homes: Mapping[Name, int],
    groups: Sequence[Sequence[Record]],
    place: int,
) -> Iterator[following.Fate]:
    """As a model's, in the entities that have the largest share of its records.

    A model sees one cluster at a time. A hub also knows which of the records are deleted, and
    which are in other entities.
    """
    own = [[homes[name]] for name in decision.made_for if name in homes]
    anchor = [homes[name] for name in [min(decision.stakes)] if name in homes]
    backing = following.backing_of(decision.stakes[name].seen for name in decision.made_for)
    found = following.Found(what.column, what.value, anchor, own, (), backing)
    fates = list(following.fates(found, lambda n: (record.value(place) for record in groups[n])))
    most = max(fate.share for fate in fates)
    for fate in fates:
        if fate.share == most:
            yield fate._replace(doubt=fate.doubt or _PARTED * (len(fates) > 1))


def _place(here: Placed, decision: Decision, what: Override, fate: following.Fate) -> None:
    doubt = fate.doubt
    if fate.holds and (held := here.standing.setdefault(what.column, decision)) is not decision:
        doubt = _OUTRANKED * (held.what != what)
    if doubt:
        here.problems.append(Problem(what.column, what.value, doubt))
