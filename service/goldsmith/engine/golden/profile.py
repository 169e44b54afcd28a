"""Fit once, choose anywhere: the one way to golden values for sessions and for models."""

from collections.abc import Iterator, Mapping, Sequence

from goldsmith.ahead import ahead
from goldsmith.caching import cached_property
from goldsmith.engine.golden.chosen import Chosen
from goldsmith.engine.golden.clusters import Clusters
from goldsmith.engine.golden.findings import Finding, ambiguous_values, findings_of
from goldsmith.engine.golden.plan import plan_of
from goldsmith.kernel import Stop
from goldsmith.kernel.engine import PART_SIZE
from goldsmith.kernel.golden import NONE, ChosenColumn, Clustered, GoldenProfile, Plan, Unread
from goldsmith.records.spec import Spec
from goldsmith.records.survivorship import Kind
from goldsmith.types import Types

_READERS = (Kind.MOST_RECENT, Kind.OLDEST, Kind.LARGEST, Kind.SMALLEST)


class Profile:
    """What a table's original values show about its columns and sources. Threads may share it."""

    def __init__(self, spec: Spec, plan: Plan, kernel: GoldenProfile) -> None:
        self._spec, self._plan, self._kernel = spec, plan, kernel
        self._types = Types(spec)

    @classmethod
    def fit(
        cls,
        spec: Spec,
        value_columns: Sequence[str],
        records: Clusters,
        *,
        threads: int = 1,
        stop: Stop | None = None,
    ) -> "Profile":
        plan = plan_of(spec.survivorship, value_columns)
        fitted = GoldenProfile.fit(
            plan, _clustered(spec, plan, records, Types(spec)), threads, stop
        )
        return cls(spec, plan, fitted)

    @classmethod
    def from_bytes(cls, spec: Spec, value_columns: Sequence[str], data: bytes) -> "Profile":
        """Raises `ProfileError`. Of a column that the bytes lack, it knows nothing."""
        plan = plan_of(spec.survivorship, value_columns)
        return cls(spec, plan, GoldenProfile.load(plan, data))

    def to_bytes(self) -> bytes:
        return self._kernel.save()

    def choose(self, records: Clusters, *, threads: int = 1, lineage: bool = False) -> Chosen:
        """Columns are chosen together, so `records` must have them all."""
        return self.choose_each([records], threads=threads, lineage=lineage)[0]

    def choose_each(
        self, versions: Sequence[Clusters], *, threads: int = 1, lineage: bool = False
    ) -> list[Chosen]:
        """For versions of the same records with other values, quicker than one at a time.

        Only the first gets its `lineage`.
        """
        given = [self._in(own, lineage and not n, threads) for n, own in enumerate(versions)]
        return self._named(versions, self._kernel.choose(given, threads, lineage), lineage)

    def compare(self, now: Clusters, then: Clusters, *, threads: int = 1) -> list[Chosen]:
        """The same for two, but where they are sure to agree, both may have no golden value."""
        one, other = (self._in(records, threads=threads) for records in (now, then))
        return self._named([now, then], self._kernel.compare(one, other, threads))

    def doubts(self, records: Clusters, columns: Sequence[str], threads: int) -> Sequence[float]:
        """For each cluster, from 0 to 1, how little its values in these columns have in common."""
        places = list(map(self._plan.names.index, columns))
        return self._kernel.doubts(self._in(records), places, threads)

    @cached_property
    def sources(self) -> list[str]:
        """Those that it knows, the busiest first."""
        return self._kernel.sources()

    def accuracies(self, column: str, sources: Sequence[str]) -> dict[str, float]:
        place = self._plan.names.index(column)
        numbers = {source: number for number, source in enumerate(self.sources)}
        return {name: self._kernel.accuracy(place, numbers.get(name, NONE)) for name in sources}

    @cached_property
    def findings(self) -> list[Finding]:
        """What it guessed or was told about each column."""
        return findings_of(self._kernel.facts(), self._plan.names)

    def unreadable(self, records: Clusters) -> dict[tuple[str, Kind], int]:
        """How many cells of a column a kind of rule cannot read, where there are any."""
        counts: dict[tuple[str, Kind], int] = {}
        for column, kind, unread in self._unread(records, _READERS):
            if unread.unreadable > counts.get((column, kind), 0):
                counts[column, kind] = unread.unreadable
        return counts

    def ambiguous(self, records: Clusters) -> list[tuple[str, Kind, str]]:
        """Where a kind of rule has to guess what `1.200` or `03/04/2020` means, with an example."""
        found = self._unread(records, _READERS)
        return [
            (column, kind, unread.example) for column, kind, unread in found if unread.ambiguous
        ]

    def warnings(self, records: Clusters) -> list[Finding]:
        guessed = {column: (kind, example) for column, kind, example in self.ambiguous(records)}
        return [ambiguous_values(column, *guess) for column, guess in guessed.items()]

    def _unread(
        self, records: Clusters, kinds: Sequence[Kind]
    ) -> Iterator[tuple[str, Kind, Unread]]:
        rules = {
            rule: (number, place)
            for number, chain in enumerate(self._plan.chains)
            for place, rule in enumerate(chain.rules)
            if rule.kind in kinds
        }
        for rule, where in rules.items():
            unread = self._kernel.unread(self._in(records), *where)
            yield self._plan.names[rule.column], Kind(rule.kind), unread

    @cached_property
    def _leads(self) -> dict[str, str]:
        names, facts = self._plan.names, self._kernel.facts()
        return {names[f.column]: names[f.other_column] for f in facts if f.kind == "follows"}

    def _named(
        self,
        versions: Sequence[Clusters],
        each: Sequence[Mapping[int, ChosenColumn]],
        explained: bool = False,
    ) -> list[Chosen]:
        names, leads = self._plan.names, self._leads if explained else {}
        return [
            Chosen(self._spec, records, {names[at]: chosen[at] for at in sorted(chosen)}, leads)
            for records, chosen in zip(versions, each, strict=True)
        ]

    def _in(self, records: Clusters, explained: bool = False, threads: int = 1) -> Clustered:
        return _clustered(self._spec, self._plan, records, self._types, explained, threads)


def _clustered(
    spec: Spec,
    plan: Plan,
    records: Clusters,
    types: Types,
    explained: bool = False,
    threads: int = 1,
) -> Clustered:
    columns = list(map(records.cells, plan.names))
    originals = list(map(records.original, plan.names)) if records.before else ()
    sources = records.cells(spec.source_column)
    # A value with no rival wins anyway. Its type tells only on its confidence, or on other columns.
    telling = {rule.column for c in plan.chains for rule in c.rules if rule.kind in _READERS}
    telling.update(place for chain in plan.chains if chain.columns[1:] for place in chain.columns)
    places = [at for at, name in enumerate(plan.names) if name in types and name in records.columns]
    answers = ahead(
        lambda place: records.typed(types, plan.names[place], explained or place in telling),
        places,
        threads if len(records.numbers) > PART_SIZE else 1,
    )
    return Clustered(
        records.numbers,
        records.count,
        columns,
        sources,
        originals,
        typed=dict(zip(places, answers, strict=True)),
        **records.steering(plan.names),
    )
