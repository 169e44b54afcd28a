"""Finding clusters by any value or id, and listing them in the orders that a steward asks for."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import accumulate, chain, compress, repeat
from operator import contains, not_
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.engine.cells import Column
from goldsmith.engine.result import Result
from goldsmith.explore.collation import place_in_list, plain
from goldsmith.explore.profiles import rival_values
from goldsmith.kernel.engine import Cells
from goldsmith.records.arrays import numbers, taken, text, values_at
from goldsmith.records.table import Table, Value

_AT_ONCE = 4096  # clusters
_APART = "\0"  # stands on both sides of each value in a cluster's text


class Only(Enum):
    DISAGREEING = auto()
    FLAGGED = auto()
    CHANGED = auto()
    OVERRIDDEN = auto()
    PROBLEMS = auto()


class Order(Enum):
    CONFIDENCE = auto()
    DOUBT = auto()
    DISAGREEMENT = auto()
    CHANGE = auto()
    SIZE = auto()
    VALUE = auto()
    TEACHING = auto()


@dataclass(frozen=True, kw_only=True)
class Query:
    """See SearchClustersRequest."""

    text: str = ""
    column: str | None = None
    exact: bool = False
    only: Only | None = None
    order: Order | None = None
    order_column: str | None = None  # None orders by the whole cluster, whatever `column` is
    reverse: bool = False


class Index:
    """Each cluster's originals as one text, which serves every revision. Threads may share it."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._texts: dict[str | None, list[str]] = {}
        self._changes: dict[str, tuple[Column, dict[int, str]]] = {}
        self._latest: _Revision | None = None

    def find(self, result: Result, query: Query) -> Sequence[int]:
        """The clusters that meet the query, in its order."""
        revision = self._latest
        if revision is None or not _have_one_content(revision.result, result):
            revision = self._latest = _Revision(result, self._current)
        return revision.find(query)

    def room_for(self, query: Query) -> int:
        """About how many more bytes it will take."""
        if not query.text or query.column in self._texts:
            return 0
        return int(self._table.columns[query.column].nbytes if query.column else self._table.nbytes)

    def _current(self, result: Result, column: str | None) -> list[str]:
        """The originals' texts, with what verdicts and overrides have added."""
        texts = self._originals(column)[:]
        for name in [column] if column else result.values:
            for cluster, added in self._changed(result, name).items():
                texts[cluster] += added
            for cluster, (_, value) in result.marks.overrides.get(name, {}).items():
                texts[cluster] += plain(f"{value or ''}{_APART}")
        return texts

    def _originals(self, column: str | None) -> list[str]:
        if (texts := self._texts.get(column)) is None:
            table = self._table
            columns = [table.columns[column]] if column else list(table.columns.values())
            texts = list(_cluster_texts(table, columns, range(table.cluster_count)))
            # Those of all columns and of the last one, so as not to hold a third copy of the table.
            self._texts = {None: all_} if (all_ := self._texts.get(None)) else {}
            self._texts[column] = texts
        return texts

    def _changed(self, result: Result, name: str) -> dict[int, str]:
        if (column := result.columns.get(name)) is None:
            return {}
        known = self._changes.get(name)
        if known is None or known[0] is not column:
            clusters = sorted(set(map(self._table.clusters.__getitem__, column.changed)))
            texts = _cluster_texts(self._table, [column.values], clusters)
            known = self._changes[name] = column, dict(zip(clusters, texts, strict=True))
        return known[1]


class _Revision:
    def __init__(self, result: Result, texts: Callable[[Result, str | None], list[str]]) -> None:
        self.result = result
        self._table = result.table
        self._make_texts = texts
        self._texts: tuple[str | None, list[str]] | None = None
        self._measures: dict[tuple[Order, str | None], dict[int, Any]] = {}
        self._listed: tuple[Query, Sequence[int]] | None = None

    def find(self, query: Query) -> Sequence[int]:
        """An ordered list is kept, since its next page is likely to be asked for."""
        if (listed := self._listed) and listed[0] == query:
            return listed[1]
        found = self._find(query)
        if query.order:
            self._listed = query, found
        return found

    def _find(self, query: Query) -> Sequence[int]:
        found: Sequence[int] = range(self._table.cluster_count)
        if query.only:
            found = self._only(query.only, query.column)
        if query.text.strip():
            found = self._matching(found, query)
        if query.order is None:
            return found[::-1] if query.reverse else found
        measures = self._measured(query.order, query.order_column, found)
        most_first = query.order not in (Order.CONFIDENCE, Order.VALUE)
        known = [cluster for cluster in found if measures[cluster] is not None]
        known.sort(key=measures.__getitem__, reverse=most_first != query.reverse)
        if len(known) == len(found):
            return known
        return known + [cluster for cluster in found if measures[cluster] is None]

    def _only(self, only: Only, column: str | None) -> list[int]:
        result, names = self.result, self._names(column)
        match only:
            case Only.FLAGGED:
                return sorted(result.marks.flags)
            case Only.OVERRIDDEN:
                return sorted({c for name in names for c in result.marks.overrides.get(name, ())})
            case Only.PROBLEMS:
                found = result.problems_by_cluster.items()
                return [c for c, own in found if any(each.column in names for each in own)]
            case Only.CHANGED:
                return sorted(set(self._changed(column)))
            case Only.DISAGREEING:
                rivals = (rival_values(result, name) for name in names)
                return sorted(set().union(*rivals))

    def _matching(self, found: Sequence[int], query: Query) -> list[int]:
        """First those that have the query as a whole value, then those with it in one piece."""
        if (known := self._texts) is None or known[0] != query.column:
            known = self._texts = query.column, self._make_texts(self.result, query.column)
        texts = known[1]

        def having(clusters: Sequence[int], part: str) -> Iterable[bool]:
            its = texts if isinstance(clusters, range) else map(texts.__getitem__, clusters)
            return map(contains, its, repeat(part))

        if query.exact:
            found = list(compress(found, having(found, f"{_APART}{plain(query.text)}{_APART}")))
            return [c for c in found if query.text in self._held(c, query.column)]
        # The longest is likely to leave the fewest.
        for word in sorted(set(plain(query.text).split()), key=len, reverse=True):
            found = list(compress(found, having(found, word)))
        if query.order:
            return list(found)
        phrase = plain(query.text.strip())
        ranked: list[int] = []
        for part in [f"{_APART}{phrase}{_APART}", *[phrase] * (" " in phrase)]:
            has = list(having(found, part))
            ranked += compress(found, has)
            found = list(compress(found, map(not_, has)))
        return [*ranked, *found]

    def _held(self, cluster: int, column: str | None) -> set[Value]:
        table, result, names = self._table, self.result, self._names(column)
        columns = [table.columns[name] for name in ([column] if column else table.columns)]
        columns += [result.values[name] for name in names if name in result.columns]
        held = {value for cells in columns for value in values_at(cells, table.records_of(cluster))}
        overrides = (result.marks.overrides.get(name, {}).get(cluster) for name in names)
        return held | {override.value for override in overrides if override}

    def _measured(
        self, order: Order, column: str | None, clusters: Sequence[int]
    ) -> dict[int, Any]:
        """Holds at least these clusters. None stands for a cluster that has no such measure."""
        known = self._measures.setdefault((order, column), {})
        if len(known) < self._table.cluster_count:
            missing = [cluster for cluster in clusters if cluster not in known]
            known.update(dict(zip(missing, self._measure(order, column, missing), strict=True)))
        return known

    def _measure(self, order: Order, column: str | None, clusters: list[int]) -> Iterable[Any]:
        result, table, names = self.result, self._table, self._names(column)

        def by_parts(measure: Callable[[Result], Iterable[Any]]) -> Iterable[Any]:
            return chain.from_iterable(map(measure, map(result.part, _lots(clusters))))

        match order:
            case Order.SIZE:
                return map(table.sizes.__getitem__, clusters)
            case Order.DOUBT:
                return by_parts(Result.doubts)
            case Order.TEACHING:
                reach = _reach(result)
                unsure = by_parts(lambda part: _unsure(part, names))
                return (u and u * reach(c) for c, u in zip(clusters, unsure, strict=True))
            case Order.CHANGE:
                return map(Counter(self._changed(column)).__getitem__, clusters)
            case Order.CONFIDENCE:
                return by_parts(lambda part: _least_confidence(part, names))
            case Order.VALUE if column:
                return by_parts(lambda part: map(_as_listed, part.golden_values(column)))
            case Order.VALUE:
                return (_as_listed(table.cluster_ids[cluster]) for cluster in clusters)
            case Order.DISAGREEMENT:
                surplus: Counter[int] = Counter()
                for name in names if column else table.standardized or names:
                    surplus.update(rival_values(result, name))
                return map(surplus.__getitem__, clusters)

    def _changed(self, column: str | None) -> Iterable[int]:
        """The cluster of each changed cell."""
        columns = filter(None, map(self.result.columns.get, self._names(column)))
        records = chain.from_iterable(each.changed for each in columns)
        return map(self._table.clusters.__getitem__, records)

    def _names(self, column: str | None) -> Collection[str]:
        return [column] if column else self._table.value_columns


def _have_one_content(one: Result, other: Result) -> bool:
    """Most revisions only offer a group."""
    return (one.columns, one.marks) == (other.columns, other.marks)


def _lots(clusters: Sequence[int]) -> Iterator[Sequence[int]]:
    return (clusters[start : start + _AT_ONCE] for start in range(0, len(clusters), _AT_ONCE))


def _cluster_texts(table: Table, columns: list[Cells], clusters: Sequence[int]) -> Iterator[str]:
    apart = text(_APART).cast(pa.large_string())
    for lot in _lots(clusters):
        cells = [each.cast(apart.type) for each in taken(columns, table.records_in(lot))]
        rows = pc.binary_join_element_wise(*cells, apart, null_handling="replace")
        starts = numbers(list(accumulate(map(table.sizes.__getitem__, lot), initial=0)))
        joined = pc.binary_join(pa.ListArray.from_arrays(starts.view(pa.int32()), rows), apart)
        yield from (plain(f"{_APART}{each}{_APART}") for each in joined.to_pylist())


def _least_confidence(result: Result, names: Collection[str]) -> Iterator[float | None]:
    for _, *row in zip(result.table.sizes, *map(result.confidences, names), strict=True):
        yield min((confidence for confidence in row if confidence is not None), default=None)


def _unsure(result: Result, names: Collection[str]) -> list[float]:
    """The doubt in each cluster's disputed values, together."""
    unsure = [0.0] * result.table.cluster_count
    for name in names:
        confidences = result.confidences(name)
        for cluster in result.disputed(name):
            unsure[cluster] += 1 - (confidences[cluster] or 0)
    return unsure


def _reach(result: Result) -> Callable[[int], float]:
    """How much a cluster's sources say elsewhere. Each counts for less with each confirmation."""
    table = result.table
    if table.sources is None:
        return lambda _: 1
    sources = table.sources.to_pylist()

    def sources_of(cluster: int) -> set[str]:
        return set(filter(None, map(sources.__getitem__, table.records_of(cluster))))

    said, marked = Counter(sources), set(chain.from_iterable(result.marks.overrides.values()))
    confirmed = Counter(chain.from_iterable(map(sources_of, marked)))
    return lambda c: 1 + math.fsum(said[s] / (1 + confirmed[s]) for s in sources_of(c))


def _as_listed(golden: Value | list[str]) -> tuple[bool, float, str] | None:
    text = " ".join(golden) if isinstance(golden, list) else golden
    return place_in_list(text) if text else None
