"""What stewards have decided about records, and the entities that follow for any clusters.

A decision names records and never a cluster, so it holds whatever the matcher says later.
"""

from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from typing import Generic, TypeVar

import msgspec

from goldsmith.hub.rows import Name, Record
from goldsmith.records.table import Value

SPLIT_OFF = 0  # the side of the records that a split named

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


def with_absent(
    names: Collection[Name], records: Container[Name], decisions: Sequence[Decision]
) -> list[Name]:
    """These, and the deleted records that are bound to one of them and so would be back with it."""
    bonds = _bonds(decisions)
    own = {bonds[name] for name in names if name in bonds}
    return [*names, *(name for name, bond in bonds.items() if bond in own and name not in records)]


def _bonds(decisions: Iterable[Decision]) -> dict[Name, tuple[int, int]]:
    """The revision and the side of the last decision to bind each record."""
    return {
        name: (decision.revision, stake.side)
        for decision in decisions
        for name, stake in decision.stakes.items()
        if stake.bound
    }


class _Groups:
    """Bound records are one from the start. Others join only where no decision keeps them apart."""

    def __init__(self, groupings: Sequence[Decision], records: Mapping[Name, Record]) -> None:
        self.sets: Sets[Name] = Sets()
        self._sides: dict[Name, dict[int, set[int]]] = {}  # of each group, by decision
        self._left: dict[Name, int] = {}  # when each record was last split off
        for decision in groupings:
            for name, stake in decision.stakes.items():
                if name in records:
                    self._sides.setdefault(name, {})[decision.revision] = {stake.side}
                    self._left[name] = 0
        first: dict[tuple[int, int], Name] = {}
        for name, (revision, side) in _bonds(groupings).items():
            if name in records:
                self._left[name] = revision if side == SPLIT_OFF else 0
                self._unite(first.setdefault((revision, side), name), name)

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
