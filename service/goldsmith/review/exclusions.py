"""Which pairs of values an exclusion bans.

A member shows values that earlier verdicts may have rewritten and later ones may rewrite again, and
that another session may never pass through. So the originals behind them are banned as well.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product

from goldsmith.kernel import Member
from goldsmith.records.table import Table, Value
from goldsmith.review import bitmaps
from goldsmith.review.entries import Apart
from goldsmith.review.ledger import Ruling


def records_apart(
    table: Table, column: str, values: Sequence[Value], members: Iterable[Member]
) -> tuple[Apart, ...]:
    """`values` is the column as it stands before the verdict."""
    originals = table.columns[column]

    @cache  # so that a large cluster is read once, however many of its members are excluded
    def by_value(cluster: int) -> dict[Value, dict[Value, int]]:
        found: dict[Value, dict[Value, int]] = {}
        for record in table.records_of(cluster):
            found.setdefault(values[record], {})[originals[record]] = record
        return found

    def behind(cluster: int, value: str) -> tuple[int, ...]:
        return tuple(by_value(cluster).get(value, {}).values())

    sides = ((behind(m.cluster, m.before), behind(m.cluster, m.after)) for m in members)
    return tuple(Apart(before, after) for before, after in sides if before and after)


def banned_pairs(table: Table, ruling: Ruling) -> list[tuple[str, str]]:
    """Sorted, as is each pair."""
    offer, verdict = ruling.group.offer, ruling.verdict
    originals = table.columns[offer.column]
    members = map(offer.members.__getitem__, bitmaps.positions(verdict.excluded))
    pairs = {(member.before, member.after) for member in members}
    for apart in verdict.apart:
        for one, other in product(apart.before, apart.after):
            pairs.add((originals[one] or "", originals[other] or ""))
    return sorted({(min(pair), max(pair)) for pair in pairs})
