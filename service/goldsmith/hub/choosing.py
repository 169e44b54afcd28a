"""Giving a hub's entities to the engine."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import chain, islice, repeat, zip_longest
from typing import Any

from goldsmith.engine.engine import Engine
from goldsmith.engine.result import Marks, Overridden, Result
from goldsmith.hub.bulk import packed_rows
from goldsmith.hub.decisions import Override
from goldsmith.hub.placing import Placed
from goldsmith.hub.rows import Layout, Problem, Record, decoded, encoded, packed
from goldsmith.kernel import Stop
from goldsmith.kernel.engine import Cells, cells_of
from goldsmith.records.survivorship import CHANGED_AT
from goldsmith.records.table import Table, Value

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MANY = 2000  # records, from which Arrow and a second thread pay


def result_of(
    engine: Engine,
    layout: Layout,
    groups: Sequence[Sequence[Record]],
    placed: Mapping[int, Placed],
    stop: Stop | None = None,
) -> Result:
    """Its clusters are the groups, in order, and so are the keys of `placed`."""
    records = list(chain.from_iterable(groups))
    rows = decoded(f"[{','.join([record.cells for record in records])}]")
    values = islice(chain(zip_longest(*rows), repeat([None] * len(records))), len(layout.values))
    keys: tuple[Sequence[Any], ...] = (
        [str(number) for number, group in enumerate(groups) for _ in group],
        [record.id for record in records],
        [record.source or None for record in records],
    )
    times = [record.changed for record in records] if layout.dated else []
    result = applied(engine, layout, [cells_of(each) for each in [*keys, *values]], times, stop)
    if not placed:
        return result
    marks = _amended(result.marks, placed)
    return Result(
        result.table, result.columns, marks, lambda: result.profile, threads=result.threads
    )


def set_by_model(marks: Marks, cluster: int, column: str) -> Value:
    """The value of the model's override that holds there or is in doubt, with "" for a null."""
    if override := marks.overrides.get(column, {}).get(cluster):
        return override.value or ""
    return next((d.value or "" for d in marks.doubts.get(cluster, ()) if d.column == column), None)


def _amended(marks: Marks, placed: Mapping[int, Placed]) -> Marks:
    """The model's marks, with what the hub's stewards have set and cleared."""
    overrides = {column: dict(own) for column, own in marks.overrides.items()}
    doubts = dict(marks.doubts)
    for number, own in placed.items():
        cleared = {c for c, value in own.cleared if value == set_by_model(marks, number, c)}
        for column in cleared:
            overrides.get(column, {}).pop(number, None)
        for column, decision in own.standing.items():
            assert isinstance(decision.what, Override)
            value = Overridden(decision.revision, decision.what.value)
            overrides.setdefault(column, {})[number] = value
        decided = cleared | own.standing.keys()
        doubts[number] = [doubt for doubt in doubts.get(number, ()) if doubt.column not in decided]
    return replace(marks, overrides=overrides, doubts=doubts)


def applied(
    engine: Engine, layout: Layout, arrays: list[Cells], times: list[int], stop: Stop | None
) -> Result:
    """`arrays` are the clusters, ids and sources, and then the values. They have been checked."""
    names = layout.cluster, layout.id, layout.source, *layout.values
    columns = {name: cells for name, cells in zip(names, arrays, strict=True) if name}
    if layout.dated:
        spelled = {time: _spelled(time) for time in set(times)}
        columns[CHANGED_AT] = cells_of(list(map(spelled.__getitem__, times)))
    table = Table(engine.contents.spec, columns, None, engine.contents.value_columns(columns))
    return engine.apply_to(table, threads=2 if len(arrays[0]) >= _MANY else 1, stop=stop)


def golden_rows(result: Result, layout: Layout) -> list[str]:
    if result.table.record_count >= _MANY:
        return packed_rows([result.golden_column(name) for name in layout.values])
    return list(map(packed, zip(*map(result.golden_values, layout.values), strict=True)))


def problem_rows(result: Result, placed: Mapping[int, Placed]) -> dict[int, str]:
    """By cluster, for those that have any."""
    found = {number: list(own.problems) for number, own in placed.items() if own.problems}
    for number, problems in result.problems_by_cluster.items():
        own = [Problem(p.column, p.value, p.reason) for p in problems]
        found[number] = own + found.get(number, [])
    return {number: encoded(problems) for number, problems in found.items() if problems}


def _spelled(time: int) -> str:
    return (_EPOCH + timedelta(microseconds=time)).isoformat(timespec="microseconds")
