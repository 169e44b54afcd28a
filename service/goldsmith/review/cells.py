"""Each cell's value and lineage, from the originals and the log alone.

This replay only compares strings and never asks a kernel column, so no later kernel can change
a session's output.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from goldsmith.kernel import Members
from goldsmith.records.table import Table, Value
from goldsmith.review import bitmaps
from goldsmith.review.entries import Decision
from goldsmith.review.ledger import Ledger

Rewrites = dict[tuple[int, Value], str]  # (cluster, value) -> what one verdict makes of it
# (cluster, value) -> (what it finally becomes, the verdicts on the way)
_Outcomes = dict[tuple[int, Value], tuple[str, tuple[int, ...]]]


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


def rewrites_of(members: Members, chosen: bytes, reverse: bool) -> Rewrites:
    listed = members.rewrites(bitmaps.flags(chosen))
    if reverse:
        return {(cluster, after): before for cluster, before, after in listed}
    return {(cluster, before): after for cluster, before, after in listed}


class CurrentValues:
    """The standardized columns of a ledger that grows. A verdict costs only its own clusters."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._columns: dict[str, tuple[list[int], list[Value]]] = {}  # with the verdicts in each

    def of(self, ledger: Ledger, column: str) -> Sequence[Value]:
        """Good until the next call."""
        table, standing = self._table, ledger.standing(column)
        if not standing:
            return table.columns[column]
        ids = [ruling.id for ruling in standing]
        known, values = self._columns.pop(column, ([], []))
        if not known or ids[: len(known)] != known:
            known, values = ids, list(standardize(table, ledger, column).values)
        for ruling in standing[len(known) :]:
            rewrites = rewrites_of(*ledger.changes(ruling))
            for cluster in {cluster for cluster, _ in rewrites}:
                for record in table.records_of(cluster):
                    values[record] = rewrites.get((cluster, values[record]), values[record])
        self._columns[column] = ids, values
        return values


def _compose(ledger: Ledger, column: str) -> _Outcomes:
    """Fold the approvals from last to first, so that each member is visited once."""
    later: _Outcomes = {}
    for ruling in reversed(ledger.standing(column)):
        if ruling.verdict.decision is not Decision.APPROVE:
            continue
        alone = (ruling.id,)
        step: _Outcomes = {}
        for (cluster, before), after in rewrites_of(*ledger.changes(ruling)).items():
            onward = later.get((cluster, after))
            step[cluster, before] = (onward[0], alone + onward[1]) if onward else (after, alone)
        later.update(step)
    return {key: outcome for key, outcome in later.items() if outcome[0] != key[1]}
