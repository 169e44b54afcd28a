"""Why each golden value won and each cell changed, as Arrow tables, made a column at a time."""

import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.ahead import ahead
from goldsmith.kernel.engine import cells_of
from goldsmith.kernel.golden import ChosenColumn, Standing
from goldsmith.records.arrays import (
    consecutive,
    integer,
    integers,
    numbers,
    replaced,
    text,
    viewed,
)
from goldsmith.records.arrow_text import joined, json_lists, json_texts
from goldsmith.records.column_types import ColumnType

if TYPE_CHECKING:
    from goldsmith.engine.result import Result

SCHEMA = pa.schema(
    [(name, pa.string()) for name in ("cluster_id", "kind", "column", "value", "original", "rule")]
    + [("confidence", pa.float64())]
    + [(name, pa.string()) for name in ("records", "sources", "losers", "verdicts")]
)
TYPES = {
    "confidence": ColumnType("figure"),
    **dict.fromkeys(("records", "sources", "losers", "verdicts"), ColumnType("own json")),
}

_CELLS_AT_ONCE = 1 << 17
_DECIMALS = 4


def lineage_of(result: "Result", positions: Any) -> Iterator[tuple[Any, Any]]:
    """For each cluster, a row for each golden value, and then one for each changed cell.

    Each table comes with its rows' clusters. Records that have no id are known by `positions`.
    """
    table, starts = result.table, result.table.grouping.starts
    ids = json_texts(positions.cast(pa.string()) if table.ids is None else table.ids)
    changes = {name: _paths(column) for name, column in result.columns.items() if column.changed}
    step = max(1, _CELLS_AT_ONCE * table.cluster_count // (len(ids) * len(result.values) or 1))

    def window_from(first: int) -> tuple[Any, Any]:
        clusters = range(first, min(first + step, table.cluster_count))
        window = _Window(result, clusters, starts[first : clusters.stop + 1], ids)
        pieces = [
            *map(window.golden, result.values),
            *map(window.changed, changes, changes.values()),
        ]
        keys = pa.concat_arrays([key for key, _ in pieces])
        columns = zip(*(cells for _, cells in pieces), strict=True)
        order = pc.sort_indices(keys)  # It is stable, so the columns stay in their order.
        rows = pa.table([pa.concat_arrays(each).take(order) for each in columns], schema=SCHEMA)
        return rows, window.cluster_of.take(pc.shift_right(keys.take(order), integer(1)))

    firsts = range(0, table.cluster_count * bool(result.values), step)
    yield from map(window_from, firsts[:1])  # It works out what the others share.
    yield from ahead(window_from, firsts[1:], result.threads)


def confidences(result: "Result", name: str) -> Any:
    """For each cluster, or null where it has only blanks."""
    chosen, grouping = result.explained(name), result.table.grouping
    has_value = _stands(
        viewed(chosen.standings).take(numbers(grouping.records)), Standing.HAS_VALUE
    )
    counts = _running(has_value).take(numbers(grouping.starts))
    figures = rounded(viewed(chosen.confidences))
    figures = pc.if_else(pc.greater(counts[1:], counts[:-1]), figures, pa.nulls(1, pa.float64())[0])
    if not (overridden := result.marks.overrides.get(name)):
        return figures
    by_hand = pc.is_in(consecutive(0, len(figures)), integers(overridden))
    return pc.if_else(by_hand, integer(1).cast(pa.float64()), figures)


def rounded(figures: Any) -> Any:
    return pc.round(figures.cast(pa.float64()), _DECIMALS)


def _paths(column: Any) -> Any:
    """For each record, the verdicts that changed it as JSON, or null if it is unchanged."""
    codes, distinct = column.traced()
    places = pc.index_in(
        consecutive(0, len(column.values)), numbers(column.changed).cast(pa.int64())
    )
    return pa.DictionaryArray.from_arrays(
        numbers(codes).take(places), cells_of(list(map(json.dumps, distinct)))
    )


class _Window:
    """Some neighbouring clusters, with their records cluster by cluster.

    Rows come with keys to sort them by: twice the place of a golden value's first record, or one
    more than twice that of a changed record.
    """

    def __init__(self, result: "Result", clusters: range, starts: Sequence[int], ids: Any) -> None:
        table = result.table
        self._result, self._clusters, self._rows = (
            result,
            clusters,
            slice(clusters[0], clusters.stop),
        )
        self._records = records = numbers(table.grouping.records)[starts[0] : starts[-1]]
        self._starts = pc.subtract(numbers(starts).cast(pa.int64()), integer(starts[0]))
        self.cluster_of = numbers(table.clusters).take(records).cast(pa.int64())
        self._ids = ids.take(records)
        given = (
            pa.nulls(len(records), pa.string())
            if table.sources is None
            else table.sources.take(records)
        )
        self._sources, self._has_source = json_texts(given), _filled(given)
        overrides = result.marks.overrides.values()
        self._by_hand = {cluster for own in overrides for cluster in own if cluster in clusters}

    def golden(self, name: str) -> tuple[Any, list[Any]]:
        result, rows, count = self._result, self._rows, len(self._clusters)
        chosen = result.explained(name)
        standings = viewed(chosen.standings).take(self._records)
        voted, won = _stands(standings, Standing.HAS_VALUE), _stands(standings, Standing.HAS_GOLDEN)
        won = pc.and_(voted, won)
        value, rules = result.golden[name].chunk(0)[rows], viewed(chosen.rules)[rows]
        coded = rules.dictionary_encode()
        firsts = pc.index_in(coded.dictionary, rules).to_pylist()
        names = cells_of([chosen.rule_name(rows.start + first) for first in firsts])
        has_votes = self._any(voted)
        confidence = rounded(viewed(chosen.confidences)[rows])
        cells = {
            "value": json_lists(value) if result.keeps_all(name) else value,
            "rule": pc.if_else(has_votes, names.take(coded.indices), text(None)),
            "confidence": pc.multiply(confidence, has_votes.cast(pa.float64())),
            "records": self._listed(self._ids, won),
            "sources": pc.if_else(
                self._any(pc.and_(won, self._has_source)),
                self._listed(self._sources, won),
                text(None),
            ),
            "losers": self._losers(name, chosen, voted, won),
            "verdicts": pa.nulls(count, pa.string()),
        }
        if self._by_hand:
            own = {c - rows.start: self._explained(name, c) for c in self._by_hand}
            for field, values in cells.items():
                others = {place: row[field] for place, row in own.items()}
                cells[field] = replaced(values.cast(pa.string()), others).cast(values.type)
        keys = pc.add(self._starts, self._starts)[:count]
        return keys, _row("golden", name, result.cluster_ids[rows], cells)

    def changed(self, name: str, paths: Any) -> tuple[Any, list[Any]]:
        column, paths = self._result.columns[name], paths.take(self._records)
        places = pc.indices_nonzero(paths.is_valid()).cast(pa.int64())
        records, sources = self._records.take(places), joined("[", self._sources.take(places), "]")
        cells = {
            "value": column.values.take(records),
            "original": column.originals.take(records),
            "records": joined("[", self._ids.take(places), "]"),
            "sources": pc.if_else(self._has_source.take(places), sources, text(None)),
            "verdicts": paths.take(places).dictionary_decode(),
        }
        cluster_ids = self._result.cluster_ids.take(self.cluster_of.take(places))
        return pc.add(pc.add(places, places), integer(1)), _row("change", name, cluster_ids, cells)

    def _losers(self, name: str, chosen: ChosenColumn, voted: Any, won: Any) -> Any:
        """A JSON object for each cluster, from each losing value to its count, strongest first."""
        values = self._result.values[name].take(self._records)
        lost = pc.and_(pc.and_not(voted, won), _filled(values))
        coded = values.dictionary_encode()
        keys = pc.add(pc.shift_left(self.cluster_of, integer(32)), coded.indices)
        weakness = pc.negate(viewed(chosen.strengths).take(self._records))
        ranks = pa.record_batch([self.cluster_of, weakness, values], list("abc")).filter(lost)
        ranked = keys.filter(lost).take(pc.sort_indices(ranks, [(c, "ascending") for c in "abc"]))
        rivals = ranked.filter(pc.invert(pc.is_in(ranked, keys.filter(won))))
        keys, counts = rivals.value_counts().flatten()
        quoted = json_texts(coded.dictionary.take(pc.bit_wise_and(keys, integer((1 << 32) - 1))))
        runs = pc.run_end_encode(pc.shift_right(keys, integer(32)), run_end_type=pa.int64())
        ends = pa.concat_arrays([integers([0]), runs.run_ends])
        members = _runs_joined(joined(quoted, ": ", counts.cast(pa.string())), ends)
        members = members.take(
            pc.index_in(consecutive(self._rows.start, len(self._clusters)), runs.values)
        )
        return joined("{", pc.fill_null(members, text("")), "}")

    def _explained(self, name: str, cluster: int) -> dict[str, str | None]:
        """The slow way, for the few clusters that have an override."""
        result = self._result
        why, first = result.why(name, cluster), self._starts[cluster - self._rows.start].as_py()
        place = {record: first + n for n, record in enumerate(result.table.records_of(cluster))}
        places = integers(map(place.__getitem__, why.records))
        ids, sources = (
            ", ".join(each.take(places).to_pylist()) for each in (self._ids, self._sources)
        )
        value = result.golden[name][cluster].as_py()
        return {
            "value": json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value,
            "rule": why.rule if why.override is None else "override",
            "confidence": str(round(why.confidence, _DECIMALS)),
            "records": f"[{ids}]",
            "sources": f"[{sources}]" if self._has_source.take(places).true_count else None,
            "losers": json.dumps(why.losers, ensure_ascii=False),
            "verdicts": f"[{why.override}]" if why.override else None,
        }

    def _any(self, mask: Any) -> Any:
        counts = _running(mask).take(self._starts)
        return pc.greater(counts[1:], counts[:-1])

    def _listed(self, quoted: Any, mask: Any) -> Any:
        return joined(
            "[", _runs_joined(quoted.filter(mask), _running(mask).take(self._starts)), "]"
        )


def _row(kind: str, column: str, cluster_ids: Any, cells: dict[str, Any]) -> list[Any]:
    count = len(cluster_ids)
    cells |= {"cluster_id": cluster_ids, "kind": pa.repeat(text(kind), count)}
    cells["column"] = pa.repeat(text(column), count)
    return [cells[f.name] if f.name in cells else pa.nulls(count, f.type) for f in SCHEMA]


def _stands(standings: Any, standing: Standing) -> Any:
    return pc.bit_wise_and(standings, integer(standing).cast(standings.type)).cast(pa.bool_())


def _filled(values: Any) -> Any:
    return pc.fill_null(pc.binary_length(values), integer(0).cast(pa.int32())).cast(pa.bool_())


def _running(mask: Any) -> Any:
    """How many are true before each place, and in all."""
    return pa.concat_arrays([integers([0]), pc.cumulative_sum(mask.cast(pa.int64()))])


def _runs_joined(values: Any, starts: Any) -> Any:
    return pc.binary_join(pa.ListArray.from_arrays(starts.cast(pa.int32()), values), text(", "))
