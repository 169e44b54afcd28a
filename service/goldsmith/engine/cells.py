"""Standardizing one column: its steps, then its exceptions."""

from array import array
from collections.abc import Callable, Mapping, Sequence
from itertools import repeat

from goldsmith import kernel
from goldsmith.caching import cached_property
from goldsmith.engine.unknown import Unknown
from goldsmith.kernel.engine import Cells, Recipe
from goldsmith.model.contents import Flag, Key, Plan, Rewrite, damaged
from goldsmith.records.arrays import differing, replaced, taken
from goldsmith.records.spec import Spec
from goldsmith.records.table import Table
from goldsmith.types import Types

Paths = dict[int, tuple[int, ...]]  # by record: the verdicts that rewrote it, in order


class Column:
    """A column as a review or a model has standardized it."""

    def __init__(self, originals: Cells, values: Cells, trace: Callable[[], Paths] = dict) -> None:
        self.originals, self.values, self._trace = originals, values, trace

    @cached_property
    def changed(self) -> Sequence[int]:
        """The records whose value is not their original."""
        return differing(self.originals, self.values)

    @cached_property
    def lineage(self) -> Paths:
        """For each of those."""
        paths = self._trace() if self.changed else {}
        return {record: paths.get(record, ()) for record in self.changed}

    def traced(self) -> tuple[Sequence[int], list[tuple[int, ...]]]:
        """The same in little room: each one's place among the distinct paths, and those paths."""
        paths = list(map((self._trace() if self.changed else {}).get, self.changed, repeat(())))
        places = {path: place for place, path in enumerate(dict.fromkeys(paths))}
        return array("I", map(places.__getitem__, paths)), list(places)

    def part(self, originals: Cells, records: Sequence[int]) -> "Column":
        """`originals` are those of these records."""

        def trace() -> Paths:
            return dict(enumerate(self.lineage.get(record, ()) for record in records))

        if self.values is self.originals:
            return Column(originals, originals)
        return Column(originals, taken([self.values], records)[0], trace)


class Standardizer:
    def __init__(self, name: str, plan: Plan, spec: Spec) -> None:
        try:
            profile = kernel.Profile(plan.profile)
            for step in plan.steps:
                kernel.check_rule(step.question)
        except kernel.KernelError as error:
            raise damaged(f"in column {name!r}, {error}") from None
        rules = [(step.action, step.question) for step in plan.steps]
        self._name, self._types = name, Types(spec)
        self._recipe = Recipe(
            spec.strategy, profile, rules, plan.exclusions, spec.survivorship.placeholders_of(name)
        )
        self._verdicts = [step.verdict for step in plan.steps]
        self._pins = {pin.key: pin.rewrites for pin in plan.pins}

    def run(
        self,
        table: Table,
        found: Mapping[Key, set[int]],
        flags: Mapping[int, Sequence[Flag]],
        threads: int,
        stop: kernel.Stop | None = None,
    ) -> tuple[Column, Unknown]:
        """`found` has the clusters that answer to each key, and `flags` are by cluster."""
        halts = {
            cluster: min(flag.steps_before.get(self._name, 0) for flag in own)
            for cluster, own in flags.items()
        }
        pinned: dict[int, Rewrite] = {}
        for key in filter(self._pins.__contains__, found):
            rewrites = {rewrite.original: rewrite for rewrite in self._pins[key]}
            for cluster in found[key]:
                halts[cluster] = 0
                records = table.records_of(cluster)
                for record, was in zip(records, table.values(self._name, records), strict=True):
                    if was in rewrites:
                        pinned[record] = rewrites[was]
        originals = table.columns[self._name]
        ruled = self._recipe.standardize(
            originals,
            table.grouping,
            halts.items(),
            sources=table.sources,
            typist=self._types.typist(self._name, table.columns, table.grouping),
            threads=threads,
            stop=stop,
        )

        def trace() -> Paths:
            """By the numbers that the verdicts had in the model's session."""
            paths = ruled.paths(lambda path: tuple(dict.fromkeys(self._verdicts[n] for n in path)))
            return paths | {record: rewrite.verdicts for record, rewrite in pinned.items()}

        values = replaced(ruled.values, {record: r.value for record, r in pinned.items()})
        unknown = Unknown(words=ruled.words, unseen_words=ruled.unseen_words)
        column = Column(originals, values, trace)
        if not pinned:
            column.changed = ruled.changed
        return column, unknown
