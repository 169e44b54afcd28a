"""Each cell's value and lineage, from the originals and the log alone.

This replay only compares strings and never asks a kernel column, so no later kernel can change
a session's output.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, compress

from goldsmith.kernel import Members
from goldsmith.records.table import Table, Value
from goldsmith.review import bitmaps
from goldsmith.review.entries import Decision
from goldsmith.review.ledger import Ledger, Ruling

Rewrites = dict[tuple[int, Value], str]  # (cluster, value) -> what one verdict makes of it
# (cluster, value) -> (what it finally becomes, the verdicts on the way)
_Outcomes = dict[tuple[int, Value], tuple[str, tuple[int, ...]]]


@dataclass(frozen=True)
class Cells:
    """One column, standardized."""

    values: Sequence[Value]
    # For each record whose value differs from its original: the verdicts that fired, in log order.
    lineage: dict[int, tuple[int, ...]]
    returned: dict[int, tuple[int, ...]]  # the same for those that have come back to it
    approvals: tuple[int, ...]  # the ids of all that stand


def standardize(table: Table, ledger: Ledger, column: str, earlier: Cells | None = None) -> Cells:
    """With `earlier` cells of the same log, further approvals cost only their own clusters."""
    rulings = [r for r in ledger.standing(column) if r.verdict.decision is Decision.APPROVE]
    ids, originals = tuple(ruling.id for ruling in rulings), table.columns[column]
    if earlier and earlier.approvals == ids:
        return earlier
    if not ids:
        return Cells(originals, {}, {}, ids)
    records: Sequence[int] = range(table.record_count)
    cells: Iterable[tuple[int, Value]]
    if earlier and earlier.approvals and earlier.approvals == ids[: len(earlier.approvals)]:
        rewrites = _compose(ledger, rulings[len(earlier.approvals) :])
        values = list(earlier.values)
        lineage, returned = dict(earlier.lineage), dict(earlier.returned)
        records = list(chain.from_iterable(map(table.records_of, {c for c, _ in rewrites})))
        cells = [(table.clusters[record], values[record]) for record in records]
    else:
        rewrites, values, lineage, returned = _compose(ledger, rulings), list(originals), {}, {}
        cells = zip(table.clusters, originals, strict=True)
    outcomes = list(map(rewrites.get, cells))
    for record, (value, fired) in zip(
        compress(records, outcomes), filter(None, outcomes), strict=True
    ):
        if record in lineage or record in returned:
            fired = (lineage.pop(record, None) or returned.pop(record)) + fired
        values[record] = value
        (returned if value == originals[record] else lineage)[record] = fired
    return Cells(values, lineage, returned, ids)


def rewrites_of(members: Members, chosen: bytes, reverse: bool) -> Rewrites:
    listed = members.rewrites(bitmaps.flags(chosen))
    if reverse:
        return {(cluster, after): before for cluster, before, after in listed}
    return {(cluster, before): after for cluster, before, after in listed}


class CurrentValues:
    """The standardized columns of a ledger that grows."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._cells: dict[str, Cells] = {}

    def of(self, ledger: Ledger, column: str) -> Sequence[Value]:
        self._cells[column] = standardize(self._table, ledger, column, self._cells.get(column))
        return self._cells[column].values


def _compose(ledger: Ledger, approvals: Sequence[Ruling]) -> _Outcomes:
    """Fold them from last to first, so that each member is visited once."""
    later: _Outcomes = {}
    for ruling in reversed(approvals):
        alone = (ruling.id,)
        step: _Outcomes = {}
        for (cluster, before), after in rewrites_of(*ledger.changes(ruling)).items():
            onward = later.get((cluster, after))
            step[cluster, before] = (onward[0], alone + onward[1]) if onward else (after, alone)
        later.update(step)
    return later
