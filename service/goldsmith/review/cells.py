"""Each cell's value and lineage, from the originals and the log alone.

This replay only compares strings and never asks a kernel column, so no later kernel can change
a session's output.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, compress
from typing import TypeVar

from goldsmith.kernel import Members
from goldsmith.records.table import Table, Value
from goldsmith.review import bitmaps
from goldsmith.review.entries import Decision
from goldsmith.review.ledger import Ledger, Ruling

Rewrites = dict[tuple[int, Value], str]  # (cluster, value) -> what one verdict makes of it
# (cluster, value) -> (what it finally becomes, the verdicts on the way)
_Outcomes = dict[tuple[int, Value], tuple[str, tuple[int, ...]]]
_T = TypeVar("_T")

# Up to one cluster in this many, picking out their records is quicker than reading them all.
_WORTH_PICKING = 4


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
    rulings, ids = _approvals(ledger, column)
    originals = table.columns[column]
    if earlier is None or earlier.approvals != ids[: len(earlier.approvals)]:
        earlier = Cells(originals, {}, {}, ())
    if earlier.approvals == ids:
        return earlier
    values, lineage, returned = list(earlier.values), dict(earlier.lineage), dict(earlier.returned)
    outcomes = _compose(ledger, rulings[len(earlier.approvals) :])
    for record, (value, fired) in found_in(table, earlier.values, outcomes):
        if record in lineage or record in returned:
            fired = (lineage.pop(record, None) or returned.pop(record)) + fired
        values[record] = value
        (returned if value == originals[record] else lineage)[record] = fired
    return Cells(values, lineage, returned, ids)


def found_in(
    table: Table, values: Sequence[Value], wanted: Mapping[tuple[int, Value], _T]
) -> Iterator[tuple[int, _T]]:
    """Each record whose cluster and value are wanted, in order, with what is wanted of it."""
    clusters = {cluster for cluster, _ in wanted}
    records: Sequence[int]
    if len(clusters) * _WORTH_PICKING > table.cluster_count:
        records, cells = range(table.record_count), zip(table.clusters, values, strict=True)
    else:
        records = sorted(chain.from_iterable(map(table.records_of, clusters)))
        numbers, picked = map(table.clusters.__getitem__, records), map(values.__getitem__, records)
        cells = zip(numbers, picked, strict=True)
    found = list(map(wanted.get, cells))
    return zip(compress(records, found), filter(None, found), strict=True)


def rewrites_of(members: Members, chosen: bytes, reverse: bool) -> Rewrites:
    listed = members.rewrites(bitmaps.flags(chosen))
    if reverse:
        return {(cluster, after): before for cluster, before, after in listed}
    return {(cluster, before): after for cluster, before, after in listed}


class CurrentValues:
    """The standardized columns of a ledger that grows, without their lineage."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._columns: dict[str, tuple[tuple[int, ...], list[Value]]] = {}  # with their approvals

    def of(self, ledger: Ledger, column: str) -> Sequence[Value]:
        """A later call changes it in place."""
        rulings, ids = _approvals(ledger, column)
        done, values = self._columns.pop(column, ((), []))
        if not ids:
            return self._table.columns[column]
        if not done or done != ids[: len(done)]:
            done, values = (), list(self._table.columns[column])
        outcomes = _compose(ledger, rulings[len(done) :])
        for record, (value, _) in found_in(self._table, values, outcomes):
            values[record] = value
        self._columns[column] = ids, values
        return values


def _approvals(ledger: Ledger, column: str) -> tuple[list[Ruling], tuple[int, ...]]:
    rulings = [r for r in ledger.standing(column) if r.verdict.decision is Decision.APPROVE]
    return rulings, tuple([ruling.id for ruling in rulings])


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
