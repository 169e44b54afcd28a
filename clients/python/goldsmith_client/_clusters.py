"""Clusters with their golden and standardized records, read from batches of columns.

A million of these objects may be built in one call, so they are made a column at a time, and are
not frozen, which would double the cost. Each is made only when it is asked for: a whole batch at
once would outlive the young collections, and have Python walk the caller's heap over and over.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, repeat
from typing import Any

from goldsmith_client import v1
from goldsmith_client._survivorship import GUESS_NAMES, KIND_NAMES
from goldsmith_client._types import Problem, read_problem
from goldsmith_client._values import enum_names, unpack

_STANDINGS = enum_names(v1.LoserStanding)


@dataclass(frozen=True, slots=True, kw_only=True)
class CellLineage:
    """Why a cell differs from its original."""

    original: str
    verdict_ids: tuple[int, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class GoldenLineage:
    """Why a golden value is what it is."""

    rule: str | None
    """The kind of survivorship rule that chose it. None for an override, or if all are blank."""
    confidence: float
    record_positions: tuple[int, ...]
    """The records that have this value."""
    losers: dict[str, int]
    """The values that lost, strongest first, and how many records have each."""
    override_id: int | None
    """The verdict that set it by hand."""
    reason: str = field(default="", compare=False)
    """All this in a few sentences for a steward."""
    standings: dict[str, str] = field(default_factory=dict, compare=False)
    """Those of the losers that were no rivals: "pooled", "supporting" or "placeholder"."""
    kept_with: str | None = field(default=None, compare=False)
    """The column whose golden value ruled some records out."""


@dataclass(frozen=True, slots=True)
class ClusterIndex:
    """Names a cluster by its `index`, where a bare number would be taken for its id."""

    index: int


@dataclass(slots=True)
class Record:
    """A record with its standardized values."""

    id: str
    position: int
    """Its place in the upload, from 0."""
    source: str | None
    values: dict[str, str | None]
    """Every column but the cluster, id and source columns."""
    changes: dict[str, CellLineage] | None = None
    """The cells that verdicts changed. None unless lineage was asked for."""


@dataclass(slots=True)
class Cluster:
    """One entity: its records and its golden record."""

    id: str | None
    """None for a record that had no cluster id."""
    index: int
    size: int
    """How many records it has, whether or not they were asked for."""
    golden: dict[str, Any]
    """From column to text or None, or to a list where the column keeps all distinct values."""
    records: list[Record]
    doubt: float | None = None
    """For ranking clusters that may mix entities. Set with lineage or when ordered by doubt."""
    lineage: dict[str, GoldenLineage] | None = None
    """By column. None unless lineage was asked for."""
    flags: dict[int, str] | None = None
    """From verdict id to note. None unless the cluster is flagged."""
    revision: int | None = field(default=None, compare=False)
    """At which `cluster` or `search` read it: the `seen_revision` for an override."""
    problems: Sequence[Problem] = ()
    """Its golden values that need a steward."""

    @property
    def confidence(self) -> float | None:
        """That of its least confident golden value. None without lineage, or if all are blank."""
        chosen = (why for why in (self.lineage or {}).values() if why.rule or why.override_id)
        return min((why.confidence for why in chosen), default=None)


@dataclass(frozen=True, slots=True, kw_only=True)
class Unreadable:
    """Cells that a survivorship rule could not read as dates or numbers."""

    column: str
    rule: str
    count: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """Something that was guessed about a column. An `Assumption` overrules it."""

    kind: str
    """That of an assumption, or type, or filler, or the warning ambiguous_number."""
    column: str
    values: tuple[str, ...]
    """The values, words or sources that it is about; for together, the column that this follows."""
    text: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Summary:
    """Figures for a whole session."""

    revision: int
    cluster_count: int
    record_count: int
    cells_changed: int
    source_weights: dict[str, dict[str, float]]
    """For each column under truth discovery, each source's learned accuracy."""
    unreadable: list[Unreadable]
    findings: list[Finding] = field(default_factory=list)
    engine_version: int = 0
    """Of the engine that chose the golden values. Another may choose otherwise."""
    types: dict[str, str] = field(default_factory=dict)
    """By column, guessed or given, as in "phone:GB"."""
    problems: int = 0
    """How many there are."""


def read_clusters(batch: v1.ClusterBatch) -> Iterator[Cluster]:
    """The batch's clusters, as yet without their records."""
    indexes = batch.indexes[:]
    golden = _rows({column.name: golden_values(column) for column in batch.golden}, len(indexes))
    no_records: Iterator[list[Record]] = map(list, repeat(()))
    lineage = {c.name: map(read_golden_lineage, c.lineage) for c in batch.golden if c.lineage}
    flags: dict[int, dict[int, str]] = {}
    for flag in batch.flags:
        flags.setdefault(flag.cluster_index, {})[flag.verdict_id] = flag.note
    problems: dict[int, list[Problem]] = {}
    for problem in batch.problems:
        problems.setdefault(problem.cluster_index, []).append(read_problem(problem))
    return map(
        Cluster,
        unpack(batch.ids),
        indexes,
        batch.sizes[:],
        golden,
        no_records,
        batch.doubts[:] or repeat(None),
        _rows(lineage, len(indexes)) if lineage else repeat(None),
        map(flags.get, indexes),
        repeat(None),
        map(problems.get, indexes, repeat(())),
    )


def read_records(records: v1.StandardizedRecords, lineage: bool) -> Iterator[Record]:
    positions = records.positions[:]
    ids: Iterable[str] = records.ids.texts[:] if records.HasField("ids") else map(str, positions)
    sources = unpack(records.sources) if records.HasField("sources") else repeat(None)
    values = _rows({c.name: unpack(c.values) for c in records.columns}, len(positions))
    if not lineage:
        return map(Record, ids, positions, sources, values)
    changes: dict[int, dict[str, CellLineage]] = {position: {} for position in positions}
    for change in records.changes:
        changes[change.record_position][change.column] = CellLineage(
            original=change.original, verdict_ids=tuple(change.verdict_ids[:])
        )
    return map(Record, ids, positions, sources, values, changes.values())


def read_summary(summary: v1.Summary, revision: int, engine_version: int) -> Summary:
    return Summary(
        revision=revision,
        cluster_count=summary.cluster_count,
        record_count=summary.record_count,
        cells_changed=summary.cells_changed,
        source_weights={entry.column: dict(entry.weights) for entry in summary.source_weights},
        unreadable=[
            Unreadable(column=u.column, rule=KIND_NAMES.get(u.rule, "unknown"), count=u.count)
            for u in summary.unreadable
        ],
        findings=[
            Finding(
                kind=GUESS_NAMES.get(f.kind, "unknown"),
                column=f.column,
                values=tuple(f.values),
                text=f.text,
            )
            for f in summary.findings
        ],
        engine_version=engine_version,
        types=dict(sorted(summary.types.items())),
        problems=summary.problem_count,
    )


def golden_values(column: v1.GoldenColumn) -> list[Any]:
    values = unpack(column.values)
    if not column.list_sizes:
        return values
    rest = iter(values)
    return [list(islice(rest, size)) for size in column.list_sizes]


def _rows(columns: Mapping[str, Iterable[Any]], count: int) -> Iterator[dict[str, Any]]:
    rows = zip(*columns.values(), strict=True) if columns else repeat((), count)
    return map(dict, map(zip, repeat(tuple(columns)), rows))


def read_golden_lineage(lineage: v1.GoldenLineage) -> GoldenLineage:
    losers, standings = {}, {}
    for loser in lineage.losers[:]:
        losers[loser.value] = loser.record_count
        if loser.standing in _STANDINGS:
            standings[loser.value] = _STANDINGS[loser.standing]
    return GoldenLineage(
        rule=KIND_NAMES.get(lineage.rule),
        confidence=lineage.confidence,
        record_positions=tuple(lineage.record_positions[:]),
        losers=losers,
        override_id=lineage.override_verdict_id or None,
        reason=lineage.reason,
        standings=standings,
        kept_with=lineage.kept_with or None,
    )
