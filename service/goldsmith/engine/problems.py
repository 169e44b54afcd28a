"""The golden values that need a steward."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.kernel.engine import cells_of
from goldsmith.records.arrays import positions_where, taken, values_at
from goldsmith.types import FAULT, Types

if TYPE_CHECKING:
    from goldsmith.engine.result import Result

COLUMNS = "cluster_id", "column", "value", "reason"


class Problem(NamedTuple):
    column: str
    value: str | None
    reason: str


def problems_of(result: "Result") -> dict[int, list[Problem]]:
    """By cluster, in order: impossible values, and then overrides that are in doubt."""
    types, found = Types(result.table.spec), list[tuple[int, Problem]]()
    for name in result.values:
        if name in types and not types[name].kind.is_all_in_bulk:  # those find no fault
            found += _impossible(result, types, name)
    found += ((c, Problem(*doubt)) for c, own in result.marks.doubts.items() for doubt in own)
    by_cluster: dict[int, list[Problem]] = {}
    for cluster, problem in sorted(found, key=lambda each: each[0]):
        by_cluster.setdefault(cluster, []).append(problem)
    return by_cluster


def as_table(result: "Result") -> Any:
    rows = [(c, problem) for c, own in result.problems_by_cluster.items() for problem in own]
    ids = taken([result.cluster_ids], [cluster for cluster, _ in rows])
    parts = [cells_of([problem[at] for _, problem in rows]) for at in range(len(Problem._fields))]
    return pa.table(dict(zip(COLUMNS, ids + parts, strict=True)))


def _impossible(result: "Result", types: Types, name: str) -> Iterator[tuple[int, Problem]]:
    """A golden postal code is read by the golden country."""
    values, other = result.golden_column(name), types[name].setting.country_column
    has_one = other is not None and other in result.values and not result.keeps_all(other)
    countries = types.countries(
        name, {other: result.golden_column(other)} if other and has_one else {}
    )
    clusters = None
    if result.keeps_all(name):
        clusters, values = pc.list_parent_indices(values), values.flatten()
        countries = None if countries is None else countries.take(clusters)
    reasons = types[name].answers(values, FAULT, countries)
    if reasons.null_count == len(reasons):
        return iter(())
    places = positions_where(reasons.is_valid())
    own = places if clusters is None else values_at(clusters, places)
    pairs = zip(values_at(values, places), values_at(reasons, places), strict=True)
    return zip(own, (Problem(name, value, reason) for value, reason in pairs), strict=True)
