"""What a review or a model makes of whole clusters. Each part is worked out when first read."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.caching import cached_property
from goldsmith.engine import lineage, problems
from goldsmith.engine.cells import Column
from goldsmith.engine.choosing import Choices
from goldsmith.engine.golden import CloseCall, Finding, Golden, Lineage, Profile
from goldsmith.engine.marks import Flagged, Marks, Overridden
from goldsmith.engine.problems import Problem
from goldsmith.engine.unknown import Unknown
from goldsmith.kernel.engine import Cells, cells_of
from goldsmith.kernel.golden import ChosenColumn
from goldsmith.records.arrays import differing, integers, replaced, taken
from goldsmith.records.survivorship import Guess, Kind
from goldsmith.records.table import Table
from goldsmith.types import Types

__all__ = ["Flagged", "Marks", "Overridden", "Result"]

_FEW = 64
_EMPTY, _NULL = cells_of(["", None])


class Result:
    """The tables are Arrow's, and their cells are text. Threads may share it."""

    def __init__(
        self,
        table: Table,
        columns: Mapping[str, Column],
        marks: Marks,
        profile: Callable[[], Profile],
        revision: int = 0,
        threads: int = 1,
        unknown: Unknown | None = None,
    ) -> None:
        """`profile` is called when a golden value is first wanted, since it may have to fit one."""
        self.table = table
        self.columns = columns  # those that have rules
        self.marks = marks
        self.revision = revision  # of the review that it comes from
        self.values: dict[str, Cells] = {
            name: columns[name].values if name in columns else table.columns[name]
            for name in table.value_columns
        }
        self._profile = profile
        self.threads = threads
        self._unknown = unknown or Unknown()

    @cached_property
    def golden(self) -> Any:
        """A row for each cluster, in the order of their first records: its id, then its values."""
        columns = {self.table.spec.cluster_column: self.cluster_ids}
        return pa.table(columns | {name: self.golden_column(name) for name in self.values})

    @cached_property
    def standardized(self) -> Any:
        """The input's records and columns, in order."""
        return pa.table({**self.table.columns, **self.values})

    @cached_property
    def lineage(self) -> Any:
        """A row for each golden value and for each changed cell, as `--lineage` writes them."""
        positions = integers(self.table.numbering.positions(range(self.table.record_count)))
        pieces = [rows for rows, _ in lineage.lineage_of(self, positions)]
        return pa.concat_tables(pieces) if pieces else lineage.SCHEMA.empty_table()

    @cached_property
    def problems(self) -> Any:
        """A row for each golden value that needs a steward, as `--problems` writes them."""
        return problems.as_table(self)

    @cached_property
    def problems_by_cluster(self) -> Mapping[int, Sequence[Problem]]:
        return problems.problems_of(self)

    def part(self, clusters: Sequence[int]) -> "Result":
        """Of these clusters alone, numbered from 0 in this order. It costs only what they do."""
        table, records = self.table.part(clusters), self.table.records_in(clusters)
        columns = {n: own.part(table.columns[n], records) for n, own in self.columns.items()}
        marks = self.marks.part(clusters)
        return Result(table, columns, marks, self._profile, self.revision, self.threads)

    def with_values(self, name: str, values: Cells) -> "Result":
        """As if a column had been standardized otherwise, to be compared with this result."""
        columns = {**self.columns, name: Column(self.table.columns[name], values)}
        return Result(self.table, columns, self.marks, self._profile, self.revision, self.threads)

    @cached_property
    def unreviewed(self) -> "Result | None":
        """With no verdict, or None if that is the same. Ask for it first, to share the work."""
        if not (self.cells_changed or self.marks.overrides):
            return None
        other = Result(self.table, {}, Marks(), self._profile, threads=self.threads)
        self._choices.explain_beside(other._choices)
        return other

    def with_marks(self, marks: Marks) -> "Result":
        """With further ones, which win over its own."""
        settings = self._profile, self.revision, self.threads, self._unknown
        return Result(self.table, self.columns, self.marks.plus(marks), *settings)

    def golden_changes(self, other: "Result") -> dict[str, Sequence[int]]:
        """By column, the clusters in which another result of the same records differs."""
        found = {n: differing(self.golden_column(n), other.golden_column(n)) for n in self.values}
        return {name: clusters for name, clusters in found.items() if clusters}

    @cached_property
    def profile(self) -> Profile:
        return self._profile()

    @property
    def cells_changed(self) -> int:
        return sum(len(column.changed) for column in self.columns.values())

    @property
    def findings(self) -> list[Finding]:
        types = Types(self.table.spec).items()
        typed = [Finding(Guess.TYPE, name, (str(own.kind),), str(own)) for name, own in types]
        return self.profile.warnings(self._choices.records) + typed + self.profile.findings

    @property
    def ambiguous(self) -> dict[str, str]:
        """A warning for each column in which a rule read a number such as `1.200` by a guess."""
        return {found.column: found.text for found in self.profile.warnings(self._choices.records)}

    @property
    def unreadable(self) -> dict[tuple[str, Kind], int]:
        """How many cells of a column a survivorship rule could not read, where there are any."""
        return self.profile.unreadable(self._choices.records)

    @cached_property
    def unknown(self) -> Unknown:
        """The sources, columns and words of these records that the model has not seen."""
        if (sources := self.table.sources) is None:
            return self._unknown
        met = filter(None, (sources.unique() if len(sources) > _FEW else sources).to_pylist())
        return replace(self._unknown, sources=frozenset(met).difference(self.profile.sources))

    def source_weights(self) -> Iterator[tuple[str, dict[str, float]]]:
        """For each column under truth discovery, its sources' accuracy, the busiest first."""
        if self.table.sources is None:
            return
        names, counts = (each.to_pylist() for each in self.table.sources.value_counts().flatten())
        ranked = sorted((-count, name) for name, count in zip(names, counts, strict=True) if name)
        sources = [name for _, name in ranked]
        for column in self.values:
            rules = self.table.spec.survivorship.chain_of(column).rules
            if any(rule.kind is Kind.TRUTH_DISCOVERY for rule in rules):
                yield column, self.profile.accuracies(column, sources)

    @cached_property
    def cluster_ids(self) -> Cells:
        """Null for a record that had none."""
        table = self.table
        [ids] = taken([table.columns[table.spec.cluster_column]], table.first_records)
        return pc.if_else(empty, _NULL, ids) if (empty := pc.equal(ids, _EMPTY)).true_count else ids

    def keeps_all(self, column: str) -> bool:
        return self.table.spec.survivorship.chain_of(column).keeps_all

    def golden_column(self, name: str) -> Any:
        chosen = self._choices.column(name)
        if not (overrides := self.marks.overrides.get(name)):
            return chosen
        if self.keeps_all(name):
            return pa.array(self.golden_values(name), chosen.type)
        return replaced(chosen, {cluster: each.value for cluster, each in overrides.items()})

    def golden_values(self, name: str) -> list[Golden]:
        """`golden_column` as a list, which for a few clusters is much quicker."""
        values = self._choices.chosen.golden(name)
        for cluster, (_, value) in self.marks.overrides.get(name, {}).items():
            listed = [] if value is None else [value]
            values[cluster] = listed if self.keeps_all(name) else value
        return values

    def doubts(self) -> list[float]:
        """How likely each cluster is to mix up several entities: 1 if it is flagged."""
        return self._doubts

    @cached_property
    def _doubts(self) -> list[float]:
        columns = self.table.standardized or list(self.values)
        doubts = self.profile.doubts(self._choices.records, columns, self.threads)
        return [1.0 if c in self.marks.flags else doubt for c, doubt in enumerate(doubts)]

    def confidences(self, name: str) -> list[float | None]:
        """Far cheaper than `why`. None where a cluster has only blanks."""
        figures: list[float | None] = lineage.confidences(self, name).to_pylist()
        return figures

    def explained(self, name: str) -> ChosenColumn:
        """As the kernel chose it, before any override."""
        return self._choices.explained.columns[name]

    def disputed(self, name: str) -> set[int]:
        """The clusters in which some record has another value than the one that was chosen."""
        return self._choices.explained.disputed(name)

    def close_calls(self, name: str) -> Iterator[CloseCall]:
        """The clusters in which some source nearly won, whatever a steward has set."""
        return self._choices.explained.close_calls(name)

    def why(self, column: str, cluster: int) -> Lineage:
        """Why a golden value is what it is."""
        chosen = self._choices.explained.lineage(column, cluster)
        if (override := self.marks.overrides.get(column, {}).get(cluster)) is None:
            return chosen
        values, value = self._choices.records.values(column), override.value
        losers = Counter(filter(None, map(values.__getitem__, chosen.records)))
        losers.update(chosen.losers)
        del losers[value or ""]
        behind = [r for r in self.table.records_of(cluster) if value and values[r] == value]
        return Lineage(None, 1.0, behind, losers, override.verdict)

    @cached_property
    def _choices(self) -> Choices:
        return Choices(self.profile, self.table, self.values, self.threads, self.marks)
