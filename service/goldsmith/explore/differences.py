"""The golden values on which two models differ, and the rule or setting behind each."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import pyarrow as pa

from goldsmith.engine.engine import Engine
from goldsmith.engine.golden import Golden
from goldsmith.engine.result import Result
from goldsmith.kernel.engine import Cells
from goldsmith.model.contents import Contents
from goldsmith.model.rulebook import reading
from goldsmith.records.arrays import differing, values_at
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.survivorship import Chain, SurvivorshipRule
from goldsmith.records.table import Value

_LEARNED = "what the model learned of the column and its sources"


class Difference(NamedTuple):
    cluster_id: Value
    column: str
    old: Value
    new: Value
    cause: str


class Pair:
    """Two models with one cluster column."""

    def __init__(self, old: Contents, new: Contents) -> None:
        self._old, self._new = Engine(old), Engine(new)
        self._rules = _rules_of(old), _rules_of(new)
        self._known = [set(rules.values()) for rules in self._rules]

    def differences(
        self, olds: Mapping[str, Cells], news: Mapping[str, Cells], threads: int
    ) -> tuple[int, Iterator[Difference]]:
        """Of the same whole clusters, as each model is given them. Also how many those are."""
        nulls = pa.nulls(len(next(iter(news.values()))), pa.string())
        lacking = dict.fromkeys(self._old.contents.columns, nulls)
        old = self._old.apply({**lacking, **olds}, threads=threads)
        new = self._new.apply(news, threads=threads)
        if old.table.clusters != new.table.clusters:
            raise RefusedError(
                Reason.INVALID_MODEL,
                "the models take different cluster ids for blank, so their clusters differ",
            )
        return new.table.cluster_count, self._explained(old, new)

    def _explained(self, old: Result, new: Result) -> Iterator[Difference]:
        shared = [name for name in new.values if name in old.values]
        found = {n: differing(old.golden_column(n), new.golden_column(n)) for n in shared}
        clusters = sorted({cluster for own in found.values() for cluster in own})
        if not clusters:
            return
        old, new = old.part(clusters), new.part(clusters)
        rewritten = {name: self._rewritten(old, new, name) for name in shared}
        # The old settings on the new cells tell which of the two made the difference.
        between = old
        for name in filter(rewritten.__getitem__, shared):
            between = between.with_values(name, new.values[name])
        ids = new.cluster_ids.to_pylist()
        for name in filter(found.__getitem__, shared):
            before, halfway, after = (each.golden_values(name) for each in (old, between, new))
            for at, cluster_id in enumerate(ids):
                if before[at] == after[at]:
                    continue
                if _override(old, name, at) != _override(new, name, at):
                    cause = "an override" + " that has gone" * (not _override(new, name, at))
                elif halfway[at] == after[at]:
                    others = (f"in {n}, {own[at]}" for n, own in rewritten.items() if at in own)
                    cause = rewritten[name].get(at) or next(others, _LEARNED)
                else:
                    cause = self._setting(name) or _other_override(old, new, at) or _LEARNED
                yield Difference(cluster_id, name, _text(before[at]), _text(after[at]), cause)

    def _rewritten(self, old: Result, new: Result, name: str) -> dict[int, str]:
        """By cluster, why the column's standardized cells differ: above all, the one that won."""
        records = differing(old.values[name], new.values[name])
        cells = zip(*(values_at(each.values[name], records) for each in (old, new)), strict=True)
        golden = old.golden_values(name), new.golden_values(name)
        telling: dict[int, tuple[int, int]] = {}
        for record, (before, after) in zip(records, cells, strict=True):
            cluster = new.table.clusters[record]
            score = (before == golden[0][cluster]) + (after == golden[1][cluster])
            telling[cluster] = max(telling.get(cluster, (-1, 0)), (score, record))
        return {c: self._rules_behind(old, new, name, record) for c, (_, record) in telling.items()}

    def _rules_behind(self, old: Result, new: Result, name: str, record: int) -> str:
        before, after = (
            {rules[verdict] for verdict in _verdicts(result, name, record) if verdict in rules}
            for result, rules in zip((old, new), self._rules, strict=True)
        )
        for what, rules in (
            ("new rule", after - self._known[0]),
            ("dropped rule", before - self._known[1]),
            ("applies otherwise", before ^ after or after),
        ):
            if rules:
                return f"{what}: {'; '.join(sorted({rule.title for rule in rules}))}"
        return "an exception"

    def _setting(self, name: str) -> str:
        old, new = self._old.contents.spec, self._new.contents.spec
        ours, theirs = old.survivorship, new.survivorship
        if (before := _chain(ours.chain_of(name))) != (after := _chain(theirs.chain_of(name))):
            return f"survivorship: {after}, not {before}"
        if blanks := set(ours.placeholders_of(name)) ^ set(theirs.placeholders_of(name)):
            return f"blank markers: {', '.join(sorted(blanks))}"
        if old.types.get(name) != new.types.get(name):
            was, now = (s.types[name].name if name in s.types else "text" for s in (old, new))
            return f"type: {now}" + f", not {was}" * (was != now)
        assumed = set(ours.assumptions) ^ set(theirs.assumptions)
        if kinds := {each.kind for each in assumed if name in (each.columns or [name])}:
            return f"assumptions: {', '.join(sorted(kinds))}"
        believed = set(self._old.contents.preferences) ^ set(self._new.contents.preferences)
        if pairs := sorted(f"{p.source} over {p.rival}" for p in believed if p.column == name):
            return f"which source to believe: {', '.join(pairs)}"
        return "the source column" * (old.source_column != new.source_column)


@dataclass(frozen=True)
class _Rule:
    column: str
    action: str
    question: str
    title: str = field(compare=False)


def _rules_of(model: Contents) -> dict[int, _Rule]:
    """By verdict. Two reviews number the same rule differently."""
    titles = {(r.column, r.question): r.comment for r in reading.read(model.book).rules}
    return {
        step.verdict: _Rule(
            column, step.action, step.question, titles.get((column, step.question)) or step.question
        )
        for column, plan in model.plans.items()
        for step in plan.steps
    }


def _verdicts(result: Result, name: str, record: int) -> tuple[int, ...]:
    return tuple(result.columns[name].lineage.get(record, ())) if name in result.columns else ()


def _override(result: Result, name: str, cluster: int) -> list[Value]:
    override = result.marks.overrides.get(name, {}).get(cluster)
    return [] if override is None else [override.value]


def _other_override(old: Result, new: Result, cluster: int) -> str:
    names = (n for n in new.values if _override(old, n, cluster) != _override(new, n, cluster))
    return next((f"an override of {name}" for name in names), "")


def _chain(chain: Chain) -> str:
    tied = f" for {', '.join(chain.columns)} together" * chain.tied
    return ",".join(map(_rule, chain.rules)) + tied


def _rule(rule: SurvivorshipRule) -> str:
    order = {True: " (day first)", False: " (month first)", None: ""}[rule.day_first]
    return ":".join(filter(None, [rule.kind, ">".join(rule.sources), rule.date_column])) + order


def _text(value: Golden) -> Value:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value
