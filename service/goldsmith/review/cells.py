"""Each cell's value and lineage, from the originals and the log alone.

This replay only compares strings and never asks a kernel column, so no later kernel can change
a session's output.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from goldsmith.records.table import Table, Value
from goldsmith.review import bitmaps
from goldsmith.review.entries import Decision
from goldsmith.review.ledger import Ledger

# (cluster, value) -> (what it finally becomes, the verdicts on the way)
_Rewrites = dict[tuple[int, Value], tuple[str, tuple[int, ...]]]


@dataclass(frozen=True)
class Cells:
    """One column, standardized."""

    values: Sequence[Value]
    # For each record whose value differs from its original: the verdicts that fired, in log order.
    lineage: dict[int, tuple[int, ...]]


def standardize(table: Table, ledger: Ledger, column: str) -> Cells:
    originals = table.columns[column]
    rewrites = _compose(ledger, column)
    if not rewrites:
        return Cells(originals, {})
    outcomes = list(map(rewrites.get, zip(table.clusters, originals, strict=True)))
    values = list(originals)
    lineage = {}
    for record, outcome in zip(
        compress(range(len(values)), outcomes), filter(None, outcomes), strict=True
    ):
        values[record], lineage[record] = outcome
    return Cells(values, lineage)


def _compose(ledger: Ledger, column: str) -> _Rewrites:
    """Fold the approvals from last to first, so that each member is visited once."""
    later: _Rewrites = {}
    for ruling in reversed(ledger.standing(column)):
        if ruling.verdict.decision is not Decision.APPROVE:
            continue
        alone, reverse = (ruling.id,), ruling.verdict.reverse
        step: _Rewrites = {}
        members = ruling.group.offer.members
        for cluster, before, after in members.rewrites(bitmaps.flags(ledger.in_force(ruling))):
            if reverse:
                before, after = after, before
            onward = later.get((cluster, after))
            step[cluster, before] = (onward[0], alone + onward[1]) if onward else (after, alone)
        later.update(step)
    return {key: outcome for key, outcome in later.items() if outcome[0] != key[1]}
