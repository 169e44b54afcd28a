"""What a report says of a result.

The form that quotes no values is made here, by leaving them out, so that no template can leak one.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from heapq import nlargest, nsmallest
from itertools import islice
from typing import NamedTuple

import pyarrow.compute as pc

from goldsmith.ahead import ahead
from goldsmith.engine import lineage
from goldsmith.engine.golden import Golden
from goldsmith.engine.problems import Problem
from goldsmith.engine.result import Result
from goldsmith.explore.profiles import ColumnProfile, profile
from goldsmith.records.arrays import integer, numbers, taken

_LISTED = 20
_EXAMPLES, _CELLS_FOR_EXAMPLES = 3, 500
_RULES_WITH_EXAMPLES = 200
_SOURCES_SHOWN, _PROBLEMS_SHOWN = 40, 10
_SORT_OF_RULE = re.compile(r"program|[a-z]+ [a-z-]+")  # `edit swap` of `edit swap "st" "street"`


class Members(NamedTuple):
    applied: int
    excluded: int
    corrected: int


@dataclass(frozen=True, kw_only=True)
class Decision:
    """A verdict or an override, by the id that the result's lineage has for it."""

    id: int
    kind: str  # approve, reverse, reject, or another that is no rule
    column: str
    title: str
    question: str
    reviewer: str | None
    created: datetime | None
    from_rule: bool = False
    undone: bool = False
    members: Members | None = None  # which a model does not know

    @property
    def is_idle(self) -> bool:
        """A rule of a book that matched nothing."""
        approved = self.from_rule and self.kind in ("approve", "reverse") and not self.undone
        return approved and not (self.members and self.members.applied)


@dataclass(frozen=True, kw_only=True)
class About:
    """What a result does not say of itself."""

    title: str
    origin: str
    decisions: Sequence[Decision]
    sampled_from: int = 0  # records


class Column(NamedTuple):
    name: str
    before: ColumnProfile
    after: ColumnProfile
    cells_changed: int
    golden_changed: int
    findings: list[str]


class Answer(NamedTuple):
    decision: Decision
    cells: int
    examples: list[tuple[str, str]]


class Override(NamedTuple):
    cluster_id: str | None
    column: str
    value: str | None
    reviewer: str | None


class Problems(NamedTuple):
    """Those of one column."""

    column: str
    total: int
    examples: list[tuple[str | None, Problem]]  # each with its cluster's id


class Unsure(NamedTuple):
    """A golden value with little behind it."""

    column: str
    confidence: float
    cluster_id: str | None = None
    value: Golden = None
    rivals: Sequence[str] = ()


class Doubtful(NamedTuple):
    size: int
    doubt: float
    notes: Sequence[str] | None  # None unless it is flagged
    cluster_id: str | None = None
    records: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Report:
    about: About
    written: datetime
    quotes_values: bool
    record_count: int
    cluster_count: int
    standardized: Sequence[str]
    columns: list[Column]
    answers: list[Answer]
    overrides: list[Override]
    override_count: int
    flagged_count: int
    undone_count: int
    problems: list[Problems]
    unsure: list[Unsure]
    doubtful: list[Doubtful]
    source_weights: dict[str, list[tuple[str, float]]]


def prepare(result: Result) -> None:
    """Makes the one choice of golden values that serves the report, and any other output."""
    if not result.unreviewed and result.values:
        result.explained(next(iter(result.values)))


def gather(result: Result, about: About, values: bool, advance: Callable[[int], None]) -> Report:
    table, overrides = result.table, _overrides(result, about.decisions)
    prepare(result)
    return Report(
        about=replace(about, decisions=()),
        written=datetime.now(UTC),
        quotes_values=values,
        record_count=table.record_count,
        cluster_count=table.cluster_count,
        standardized=table.standardized,
        columns=list(_columns(result, values, advance)),
        answers=_answers(result, about.decisions, values),
        overrides=overrides[-_LISTED:] if values else [],
        override_count=len(overrides),
        flagged_count=len(result.marks.flags),
        undone_count=sum(decision.undone for decision in about.decisions),
        problems=list(_problems(result, values)),
        unsure=_unsure(result, values),
        doubtful=list(_doubtful(result, values)),
        source_weights=_source_weights(dict(result.source_weights()), values),
    )


def _columns(result: Result, values: bool, advance: Callable[[int], None]) -> Iterator[Column]:
    changed = result.golden_changes(result.unreviewed) if result.unreviewed else {}
    findings = result.findings if values else []

    def column(name: str) -> Column:
        cells = len(result.columns[name].changed) if name in result.columns else 0
        after = profile(result, name, original=False)
        before = profile(result, name, original=True) if cells else after
        if not values:
            before, after = before.without_values(), after.without_values()
        its_findings = [finding.text for finding in findings if finding.column == name]
        return Column(name, before, after, cells, len(changed.get(name, ())), its_findings)

    for made in ahead(column, result.values, result.threads):
        yield made
        advance(1)


def _answers(result: Result, decisions: Sequence[Decision], values: bool) -> list[Answer]:
    """The cells are those that a verdict has a part in now."""
    cells: Counter[int] = Counter()
    plainest: dict[int, tuple[tuple[int, int], str, int]] = {}  # a path that shows each verdict
    codes = {}
    for name, column in result.columns.items():
        its_codes, paths = column.traced()
        codes[name] = numbers(its_codes)
        for code, count in Counter(its_codes).items():
            for verdict in paths[code]:
                cells[verdict] += count
                found = (len(paths[code]), -count), name, code
                plainest[verdict] = min(plainest.get(verdict, found), found)

    def examples(verdict: int) -> list[tuple[str, str]]:
        _, name, code = plainest[verdict]
        column = result.columns[name]
        records = numbers(column.changed).filter(pc.equal(codes[name], integer(code)))
        some = taken([column.originals, column.values], records[:_CELLS_FOR_EXAMPLES].to_pylist())
        pairs = Counter(zip(*(each.to_pylist() for each in some), strict=True))
        return [pair for pair, _ in pairs.most_common(_EXAMPLES)]

    shown = {verdict for verdict, _ in cells.most_common(_RULES_WITH_EXAMPLES * values)}
    return [
        Answer(d if values else _unquoted(d), cells[d.id], examples(d.id) if d.id in shown else [])
        for d in decisions
        if d.kind in ("approve", "reverse", "reject") and not d.undone
    ]


def _unquoted(decision: Decision) -> Decision:
    sort = _SORT_OF_RULE.match(decision.question)
    return replace(decision, title=sort[0] if sort else "", question="")


def _overrides(result: Result, decisions: Sequence[Decision]) -> list[Override]:
    """Those that stand, the latest last."""
    by = {decision.id: decision.reviewer for decision in decisions if decision.kind == "override"}
    every = sorted(
        (override.verdict, cluster, name, override.value)
        for name, own in result.marks.overrides.items()
        for cluster, override in own.items()
    )
    ids = result.cluster_ids
    return [Override(ids[c].as_py(), name, value, by.get(n)) for n, c, name, value in every]


def _problems(result: Result, values: bool) -> Iterator[Problems]:
    by_column: dict[str, list[tuple[int, Problem]]] = {name: [] for name in result.values}
    for cluster, own in result.problems_by_cluster.items():
        for problem in own:
            by_column[problem.column].append((cluster, problem))
    for name, found in by_column.items():
        if found:
            shown = found[: _PROBLEMS_SHOWN * values]
            yield Problems(name, len(found), [(result.cluster_ids[c].as_py(), p) for c, p in shown])


def _unsure(result: Result, values: bool) -> list[Unsure]:
    """Among values that had a rival: a lone record leaves nothing to choose."""
    found = []
    for name in result.values:
        clusters = sorted(result.disputed(name).difference(result.marks.overrides.get(name, ())))
        figures = lineage.confidences(result, name).take(numbers(clusters))
        least = pc.sort_indices(figures)[:_LISTED].to_pylist()
        found += [(figures[at].as_py(), clusters[at], name) for at in least]
    unsure = []
    for confidence, cluster, name in nsmallest(_LISTED, found):
        unsure.append(Unsure(name, confidence))
        if values:
            part = result.part([cluster])
            rivals = list(islice(part.why(name, 0).rivals, _EXAMPLES))
            unsure[-1] = Unsure(
                name, confidence, part.table.cluster_ids[0], part.golden_values(name)[0], rivals
            )
    return unsure


def _doubtful(result: Result, values: bool) -> Iterator[Doubtful]:
    doubts = result.doubts()
    for cluster in nlargest(_LISTED, range(len(doubts)), key=doubts.__getitem__):
        records, flags = result.table.records_of(cluster), result.marks.flags.get(cluster)
        notes = None if flags is None else [flag.note for flag in flags if flag.note and values]
        found = Doubtful(len(records), doubts[cluster], notes)
        if values:
            cells = (each.to_pylist() for each in taken(result.values.values(), records[:_LISTED]))
            rows = dict.fromkeys(" | ".join(filter(None, row)) for row in zip(*cells, strict=True))
            cluster_id = result.cluster_ids[cluster].as_py()
            found = found._replace(cluster_id=cluster_id, records=list(rows)[:_EXAMPLES])
        if found.doubt:
            yield found


def _source_weights(
    learned: Mapping[str, Mapping[str, float]], values: bool
) -> dict[str, list[tuple[str, float]]]:
    sources = sorted({source for weights in learned.values() for source in weights})
    names = {source: source if values else f"Source {n}" for n, source in enumerate(sources, 1)}
    return {
        column: [
            (names[source], weights[source])
            for source in nlargest(_SOURCES_SHOWN, sorted(weights), key=weights.__getitem__)
        ]
        for column, weights in learned.items()
        if weights
    }
