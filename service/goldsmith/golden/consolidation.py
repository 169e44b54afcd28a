"""A session's results: a pure function of its records and its log, worked out on demand."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from goldsmith.golden.doubt import doubt
from goldsmith.golden.election import Election
from goldsmith.golden.evidence import Evidence
from goldsmith.records.survivorship import Kind
from goldsmith.records.table import Table, Value
from goldsmith.review.cells import Cells, standardize
from goldsmith.review.ledger import Ledger

Golden = Value | list[str]  # a list where the column keeps all distinct values


@dataclass(frozen=True)
class Lineage:
    """Why a golden value is what it is."""

    rule: Kind | None  # None for an override, and where there are only blanks
    confidence: float
    records: list[int]
    losers: dict[str, int]  # strongest first, each with its count of records
    override: int | None = None


class Consolidation:
    """`cells` has an entry for each value column, standardized or not.

    Threads may share one: what it caches is the same whichever of them works it out.
    """

    def __init__(self, table: Table, ledger: Ledger, cells: dict[str, Cells]) -> None:
        self.table = table
        self.revision = ledger.revision
        self.cells = cells
        self.flags: dict[int, dict[int, str]] = {}  # cluster -> verdict id -> note
        for number, flag in ledger.flags.items():
            self.flags.setdefault(table.clusters[flag.record], {})[number] = flag.note
        # column -> cluster -> the verdict id and value of its latest override
        self._overrides: dict[str, dict[int, tuple[int, Value]]] = {name: {} for name in self.cells}
        for number, entry in ledger.overrides.items():
            self._overrides[entry.column][table.clusters[entry.record]] = number, entry.value
        self._evidence = Evidence(table, self.cells)

    @property
    def cells_changed(self) -> int:
        return sum(len(cells.lineage) for cells in self.cells.values())

    def keeps_all(self, column: str) -> bool:
        return self._elections[column].chain.keeps_all

    def golden(self, clusters: Sequence[int]) -> dict[str, list[Golden]]:
        """For each value column, the golden values of these clusters."""
        winners: dict[Election, list[int | None]] = {}  # tied columns share theirs
        golden: dict[str, list[Golden]] = {}
        for name, election in self._elections.items():
            values = self._evidence.values(name)
            if election.chain.keeps_all:
                golden[name] = [election.survivors(cluster) for cluster in clusters]
            else:
                if election not in winners:
                    winners[election] = election.winners(clusters)
                golden[name] = [None if r is None else values[r] for r in winners[election]]
            if overrides := self._overrides[name]:
                for place, cluster in enumerate(clusters):
                    if cluster in overrides:
                        golden[name][place] = self._overridden(name, overrides[cluster][1])
        return golden

    def lineage(self, column: str, cluster: int) -> Lineage:
        election, values = self._elections[column], self._evidence.values(column)
        voters = election.voters(cluster)
        override, value = self._overrides[column].get(cluster, (None, None))
        if override is not None:
            rule, confidence, kept = None, 1.0, {value}
            records = [r for r in self.table.records_of(cluster) if value and values[r] == value]
        elif voters:
            outcome = election.decide(voters)
            rule, confidence = outcome.rule, election.confidence(voters, outcome)
            kept = {values[record] for record in outcome.records}
            ballots = {election.ballots[record] for record in outcome.records}
            records = [record for record in voters if election.ballots[record] in ballots]
        else:
            return Lineage(None, 0.0, [], {})
        ranked = election.strongest_first(voters) if len(records) < len(voters) else []
        losers = Counter(v for record in ranked if (v := values[record]) and v not in kept)
        return Lineage(rule, confidence, records, losers, override)

    def doubt(self, cluster: int) -> float:
        """1 for a flagged cluster. Otherwise judged by the standardized columns, or else by all."""
        if cluster in self.flags:
            return 1.0
        columns = map(self._evidence.values, self.table.standardized or self.cells)
        return doubt(columns, self.table.records_of(cluster))

    def source_weights(self) -> Iterator[tuple[str, dict[str, float]]]:
        """For each column under truth discovery, its sources' accuracy, the busiest first."""
        if self.table.sources is not None:
            for name, election in self._elections.items():
                if election.truth:
                    yield name, election.truth.accuracy

    def unreadable(self) -> dict[tuple[str, Kind], int]:
        """How many cells of a column a kind of rule could not read, where there are any."""
        counts: dict[tuple[str, Kind], int] = {}
        for election in self._elections.values():
            for column, kind, count in election.unreadable():
                if count > counts.get((column, kind), 0):
                    counts[column, kind] = count
        return counts

    @cached_property
    def _elections(self) -> dict[str, Election]:
        chains = {name: self.table.spec.survivorship.chain_of(name) for name in self.cells}
        elections = {chain: Election(self._evidence, chain) for chain in set(chains.values())}
        return {name: elections[chain] for name, chain in chains.items()}

    def _overridden(self, column: str, value: Value) -> Golden:
        if not self.keeps_all(column):
            return value
        return [] if value is None else [value]


def consolidate(table: Table, ledger: Ledger) -> Consolidation:
    cells = {name: standardize(table, ledger, name) for name in table.value_columns}
    return Consolidation(table, ledger, cells)
