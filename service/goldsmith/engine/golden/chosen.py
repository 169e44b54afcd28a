"""The golden values of some clusters, as the records that have them."""

from array import array
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import accumulate, compress, pairwise
from operator import or_
from typing import NamedTuple, cast

from goldsmith.engine.golden.clusters import Clusters
from goldsmith.engine.golden.lineage import Golden, Grounds, Lineage
from goldsmith.kernel.golden import NONE, ChosenColumn, Standing
from goldsmith.records.spec import Spec
from goldsmith.records.survivorship import Kind
from goldsmith.records.table import Value

# Plain integers, which are many times as fast as flags.
_HAS_VALUE, _HAS_GOLDEN = int(Standing.HAS_VALUE), int(Standing.HAS_GOLDEN)
_POOLED, _SUPPORTS = int(Standing.POOLED), int(Standing.SUPPORTS)
_IS_PLACEHOLDER, _SHARES_VOTE = int(Standing.IS_PLACEHOLDER), int(Standing.SHARES_VOTE)
_ELSEWHERE, _IS_IMPOSSIBLE = int(Standing.BELONGS_ELSEWHERE), int(Standing.IS_IMPOSSIBLE)
_IS_RIVAL = bytes(s > 0 and not s & (_HAS_GOLDEN | _POOLED | _IS_PLACEHOLDER) for s in range(256))
_ALL_AGREE = {_HAS_VALUE | _HAS_GOLDEN}
_REACH = 2  # votes: about as far behind as the kernel lets a preferred source be
_MOST_SOURCES = 8  # on one side of a close call


class CloseCall(NamedTuple):
    cluster: int
    confidence: float
    winners: list[str]  # the sources that have the golden value
    losers: dict[str, Value]  # those that have another, with it


class Chosen:
    """By column: `winners` has each cluster's record, or NONE. A column that keeps all distinct
    values is in `kept` instead, as the offsets of its lists and their records. `confidences` and
    `lineage` need a choice that was made with lineage.
    """

    def __init__(
        self,
        spec: Spec,
        records: Clusters,
        columns: Mapping[str, ChosenColumn],
        leads: Mapping[str, str],
    ) -> None:
        self._source_column, self._records = spec.source_column, records
        self.columns, self._leads = columns, leads
        self.winners: dict[str, array[int]] = {}
        self.kept: dict[str, tuple[array[int], array[int]]] = {}
        self.confidences = {name: column.confidences for name, column in columns.items()}
        for name, column in columns.items():
            if spec.survivorship.chain_of(name).keeps_all:
                offsets = array("I", accumulate(column.winners, initial=0))
                self.kept[name] = offsets, column.kept[: offsets[-1]]
            else:
                self.winners[name] = column.winners

    def golden(self, name: str) -> list[Golden]:
        values = self._records.values(name)
        if name in self.winners:
            return [None if record == NONE else values[record] for record in self.winners[name]]
        offsets, records = self.kept[name]
        texts = cast(list[str], [values[record] for record in records])
        return [texts[start:end] for start, end in pairwise(offsets)]

    def disputed(self, name: str) -> set[int]:
        """The clusters in which some record has another value than the golden one."""
        rivals = self.columns[name].standings.tobytes().translate(_IS_RIVAL)
        return set(compress(self._records.numbers, rivals))

    def close_calls(self, name: str) -> Iterator[CloseCall]:
        if not self._source_column:
            return
        column, sources = self.columns[name], self._records.values(self._source_column)
        standings, strengths, values = (
            column.standings,
            column.strengths,
            self._records.values(name),
        )
        for cluster in self.disputed(name):
            records = [r for r in self._records.records_of(cluster) if sources[r]]
            won = [r for r in records if standings[r] & (_HAS_GOLDEN | _POOLED)]
            winners = {str(sources[r]) for r in won}
            losers = {
                str(sources[r]): values[r]
                for r in records
                if won
                and standings[r] & ~_SHARES_VOTE in (_HAS_VALUE, _HAS_VALUE | _SUPPORTS)
                and strengths[r] > max(strengths[won[0]] - _REACH, 0)
                and sources[r] not in winners
            }
            if losers and max(len(winners), len(losers)) <= _MOST_SOURCES:
                yield CloseCall(cluster, column.confidences[cluster], sorted(winners), losers)

    def lineage(self, name: str, cluster: int) -> Lineage:
        column = self.columns[name]
        standings = column.standings
        voters = [r for r in self._records.records_of(cluster) if standings[r] & _HAS_VALUE]
        if not voters:
            return Lineage(None, 0.0, [], {})
        rule, confidence = Kind(column.rule_name(cluster)), column.confidences[cluster]
        distinct = column.winners[cluster] if name in self.kept else 1
        met = set(map(standings.__getitem__, voters))
        if met == _ALL_AGREE:
            return Lineage(rule, confidence, voters, {}, distinct=distinct)
        values, any_standing = self._records.values(name), reduce(or_, met)
        winners = [record for record in voters if standings[record] & _HAS_GOLDEN]
        golden = {values[record] for record in winners}
        ranked = sorted(voters, key=lambda r: (-column.strengths[r], values[r] or ""))

        def values_where(standing: int) -> tuple[str, ...]:
            if not any_standing & standing:
                return ()
            found = (values[record] for record in ranked if standings[record] & standing)
            return tuple(dict.fromkeys(filter(None, found)))

        return Lineage(
            rule,
            confidence,
            winners,
            Counter(v for v in map(values.__getitem__, ranked) if v and v not in golden),
            pooled=values_where(_POOLED),
            supporting=values_where(_SUPPORTS),
            placeholders=values_where(_IS_PLACEHOLDER),
            impossible=values_where(_IS_IMPOSSIBLE),
            distinct=distinct,
            grounds=self._grounds(name, voters) if rule is Kind.TRUTH_DISCOVERY else None,
            copiers=self._copiers(column, [r for r in ranked if standings[r] & _SHARES_VOTE]),
            kept_with=self._leads.get(name) if values_where(_ELSEWHERE) else None,
        )

    def _grounds(self, name: str, voters: Sequence[int]) -> Grounds | None:
        """Why the golden value won, if a sound rival has as many records as it and its copies."""
        standings, values = self.columns[name].standings, self._records.values(name)
        own = [r for r in voters if standings[r] & (_HAS_GOLDEN | _POOLED | _SUPPORTS)]
        rivals: dict[Value, list[int]] = {}
        for record in voters:
            if standings[record] == _HAS_VALUE:
                rivals.setdefault(values[record], []).append(record)
        if not own or len(rival := max(rivals.values(), key=len, default=[])) < len(own):
            return None
        sources = self._records.values(self._source_column) if self._source_column else None

        def voices(records: list[int]) -> int:
            return len({(sources and sources[record]) or record for record in records})

        if voices(own) > voices(rival):
            return Grounds.SOURCES
        return Grounds.WEIGHED if sources and len(own) < len(rival) else Grounds.CLOSE_CALL

    def _copiers(self, column: ChosenColumn, records: Sequence[int]) -> tuple[tuple[str, ...], ...]:
        """The forms of one value have one strength."""
        if not records or not self._source_column:
            return ()
        sources = self._records.values(self._source_column)
        groups: dict[float, set[str]] = {}
        for record in records:
            groups.setdefault(column.strengths[record], set()).add(sources[record] or "")
        return tuple(tuple(sorted(group)) for group in groups.values() if len(group) > 1)
