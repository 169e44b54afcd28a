"""Where an approval would not do as its rewrites show, so that a steward can see that first."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from goldsmith.kernel import Fate
from goldsmith.kernel.rewrites import Rewrites
from goldsmith.review.approving import Checked
from goldsmith.review.rulings import Group, Ruling

_REASONS = {
    Fate.FLAGGED: "its cluster is flagged",
    Fate.NEEDS_UNDONE: "it relies on a verdict that was undone",
    Fate.NOT_HELD: "no record of its cluster has that value",
    Fate.FINAL: "that value was typed",
    Fate.KEPT_APART: "it would join a pair that was left out",
    Fate.UNSAFE: "it would join values that differ in meaning, or bring back a replaced one",
    Fate.CANNOT_TURN: "reversing it would spread a typo or take back an earlier approval",
    Fate.OVERRULED: "another rewrite decides its values",
}


class Departure(NamedTuple):
    rewrite_id: int
    members: int
    before: str
    after: str
    reason: str


def following(group: Group, checked: Checked) -> list[Departure]:
    moves = Ruling(0, checked.verdict, group).following()
    return _by_rewrite(group, ((p, m.before, m.after, "") for p, m in moves if m.before != m.after))


def lapsing(group: Group, checked: Checked) -> list[Departure]:
    reverse = checked.verdict.reverse
    lapses = sorted(checked.lapses.items())
    return _by_rewrite(group, ((p, *group.pair(p, reverse), _REASONS[fate]) for p, fate in lapses))


def _by_rewrite(group: Group, members: Iterable[tuple[int, str, str, str]]) -> list[Departure]:
    if not (listed := list(members)):
        return []
    ids = {p: each.id for each in Rewrites(group.offer.members) for p in each.positions}
    counts = Counter(Departure(ids[each[0]], 0, *each[1:]) for each in listed)
    return [departure._replace(members=count) for departure, count in counts.items()]
