"""The golden values that differ between two states of the same records."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from goldsmith.engine.choosing import Choices
from goldsmith.engine.golden import Typings
from goldsmith.engine.result import Result
from goldsmith.kernel import memory
from goldsmith.kernel.engine import Cells
from goldsmith.records.arrays import differing, taken

_WINNERS_BYTES = 8  # for a golden value, before and after


class Changes(NamedTuple):
    """Those of one column."""

    places: Mapping[int, int]  # by cluster, in the two Arrow arrays
    before: Any
    after: Any


def between(now: Result, then: Result, clusters: Sequence[int]) -> dict[str, Changes]:
    """For two parts of a result, which have these of its clusters."""
    return {
        name: Changes(
            {clusters[at]: at for at in places}, now.golden_column(name), then.golden_column(name)
        )
        for name, places in now.golden_changes(then).items()
    }


def by_new_values(
    result: Result, name: str, values: Cells, clusters: Sequence[int], typings: Typings
) -> dict[str, Changes]:
    """If a column had these values, new only in these clusters. `typings` are the table's."""
    if len(clusters) * len(result.values) < result.table.cluster_count:  # few enough to copy out
        [values] = taken([values], result.table.records_in(clusters))
        result, typings = result.part(clusters), Typings()
    else:
        clusters = range(result.table.cluster_count)
    memory.ask(_WINNERS_BYTES * len(clusters) * len(result.values))
    now, then = (
        Choices(result.profile, result.table, own, result.threads, result.marks, typings)
        for own in (result.values, result.values | {name: values})
    )
    now.compare_with(then)
    found = {}
    for column, chosen in now.chosen.columns.items():
        if column != name and chosen == then.chosen.columns[column]:
            continue
        before, after = now.column(column), then.column(column)
        overridden = result.marks.overrides.get(column, {})
        if places := {clusters[at]: at for at in differing(before, after) if at not in overridden}:
            found[column] = Changes(places, before, after)
    return found
