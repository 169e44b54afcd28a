"""Golden values in the kernel. Columns go by their place in the plan, as in golden/golden.h."""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntFlag
from typing import Any, NamedTuple

from goldsmith.kernel._native import ffi, lib
from goldsmith.kernel.calls import bytes_out, raise_for, text_in
from goldsmith.kernel.column import Stop, stop_in
from goldsmith.kernel.errors import KernelError
from goldsmith.kernel.memory import end_to_end, offsets_of

GOLDEN_VERSION: int = lib.GS_GOLDEN_VERSION
NONE = 2**32 - 1

_RULE_NAMES = ffi.typeof("gs_survivorship").elements
_FACT_NAMES = ffi.typeof("gs_fact_kind").elements


class ProfileError(KernelError):
    """The bytes are not a golden profile that this release can read."""


class Standing(IntFlag):
    """How a record stands to a golden value."""

    HAS_VALUE = lib.GS_HAS_VALUE
    HAS_GOLDEN = lib.GS_HAS_GOLDEN
    POOLED = lib.GS_POOLED
    SUPPORTS = lib.GS_SUPPORTS
    IS_PLACEHOLDER = lib.GS_IS_PLACEHOLDER
    SHARES_VOTE = lib.GS_SHARES_VOTE
    BELONGS_ELSEWHERE = lib.GS_BELONGS_ELSEWHERE
    IS_IMPOSSIBLE = lib.GS_IS_IMPOSSIBLE


def is_placeholder(text: str, *, surely: bool = False) -> bool:
    """By its name alone. `#N/A` surely is one, and `None` or `NA` may be."""
    least = lib.GS_SURELY_PLACEHOLDER if surely else lib.GS_MAY_BE_PLACEHOLDER
    return bool(lib.gs_placeholder_by_name(text_in(text)) >= least)


class PlannedRule(NamedTuple):
    kind: str
    column: int = 0  # whose dates or numbers it reads
    day_first: bool | None = None
    sources: tuple[str, ...] = ()


class PlannedChain(NamedTuple):
    columns: tuple[int, ...]
    rules: tuple[PlannedRule, ...]


class Fact(NamedTuple):
    kind: str
    column: int
    other_column: int = 0
    text: str = ""
    other_text: str = ""
    number: float = 0.0


class Unread(NamedTuple):
    unreadable: int
    ambiguous: int
    example: str


@dataclass(frozen=True)
class ChosenColumn:
    """As `gs_chosen`. What was not asked for is empty."""

    winners: "array[int]"
    kept: "array[int]"
    confidences: "array[float]"
    rules: "array[int]"
    standings: "array[int]"
    strengths: "array[float]"

    def rule_name(self, cluster: int) -> str:
        return str(_RULE_NAMES[self.rules[cluster]]).removeprefix("GS_").lower()


class Cells:
    """A column of text as the kernel reads it. An Arrow array is not copied."""

    def __init__(self, texts: Any) -> None:
        self.count = len(texts)
        if hasattr(texts, "combine_chunks"):
            texts = texts.combine_chunks()
        if hasattr(texts, "buffers"):
            if (kind := str(texts.type)) not in ("string", "large_string"):
                raise KernelError(f"cells are strings, not {kind}")
            buffers, first = texts.buffers(), texts.offset
            if kind == "large_string":
                buffers = [buffers[0], None, buffers[2], buffers[1]]
            places = [buffer.address if buffer else 0 for buffer in buffers]
        else:
            sizes, data = end_to_end(texts)
            buffers, first = [ffi.from_buffer(each) for each in (data, offsets_of(sizes))], 0
            places = [0, 0, buffers[0] if data else 0, buffers[1]]
        self._held = buffers
        self.fields = self.count, first, *[ffi.cast("void *", place) for place in places]


def _cells_in(columns: Iterable[Cells | None]) -> Any:
    return ffi.new("gs_cells[]", [column.fields if column else () for column in columns])


class Typed(NamedTuple):
    """What a column's type says of each record's cell."""

    keys: Cells | None = None
    impossible: Any = None  # a buffer with a byte for each record


class Preferred(NamedTuple):
    column: int
    source: str
    rival: str


class Clustered:
    """Whole clusters. A column that is None has only nulls. `originals` has all or none.

    `overrides` have a cell for each cluster: null for none, and empty text for a blank. `heard`
    has the clusters in which only so many of the `preferences` hold.
    """

    def __init__(
        self,
        clusters: "array[int]",
        cluster_count: int,
        columns: Sequence[Cells | None],
        sources: Cells | None,
        originals: Sequence[Cells | None] = (),
        *,
        typed: Mapping[int, Typed] | None = None,
        overrides: Mapping[int, Cells] | None = None,
        preferences: Sequence[Preferred] = (),
        heard: Mapping[int, int] | None = None,
    ) -> None:
        types = [typed.get(place, Typed()) for place in range(len(columns))] if typed else []
        marks = [ffi.from_buffer("uint8_t[]", t.impossible or b"") for t in types]
        every = *columns, sources, *originals, *(each.keys for each in types)
        sizes = {cells.count for cells in every if cells} | set(filter(None, map(len, marks)))
        if sizes - {len(clusters)}:
            raise KernelError("a column has more or fewer cells than there are records")
        if any(cells.count != cluster_count for cells in (overrides or {}).values()):
            raise KernelError("a column has more or fewer overrides than there are clusters")
        self.record_count, self.cluster_count = len(clusters), cluster_count
        kinds = [
            (each.keys.fields if each.keys else (), mark if len(mark) else ffi.NULL)
            for each, mark in zip(types, marks, strict=True)
        ]
        believed = [(p.column, text_in(p.source), text_in(p.rival)) for p in preferences]
        limits = array("I", [NONE]) * (cluster_count if heard and believed else 0)
        for cluster, count in heard.items() if heard and believed else ():
            limits[cluster] = count
        fields = (
            len(clusters),
            cluster_count,
            ffi.from_buffer("uint32_t[]", clusters),
            _cells_in(columns),
            sources.fields if sources else (),
            _cells_in(originals) if originals else ffi.NULL,
            ffi.new("gs_typed[]", kinds) if kinds else ffi.NULL,
            _cells_in(map(overrides.get, range(len(columns)))) if overrides else ffi.NULL,
            len(believed),
            ffi.new("gs_preference[]", believed),
            ffi.from_buffer("uint32_t[]", limits) if limits else ffi.NULL,
        )
        self._held = fields, every, marks, overrides, believed
        self.handle = ffi.new("gs_clustered *", fields)


class Plan:
    def __init__(
        self,
        names: Sequence[str],
        chains: Sequence[PlannedChain],
        blank_markers: Sequence[str],
        facts: Sequence[Fact],
    ) -> None:
        self.names, self.chains = names, chains
        self._held: list[object] = []
        fields = (
            *map(len, (names, chains, blank_markers, facts)),
            self._array("gs_text", map(text_in, names)),
            self._array("gs_chain", map(self._chain, chains)),
            self._array("gs_text", map(text_in, blank_markers)),
            self._array("gs_fact", map(_fact_in, facts)),
        )
        self.handle = ffi.new("gs_plan *", fields)

    def _array(self, kind: str, items: Iterable[object]) -> Any:
        listed = list(items)
        made = ffi.new(f"{kind}[]", listed)
        self._held += listed, made
        return made

    def _chain(self, chain: PlannedChain) -> tuple[object, ...]:
        columns = self._array("uint32_t", chain.columns)
        rules = self._array("gs_survivorship_rule", map(self._rule, chain.rules))
        return len(chain.columns), len(chain.rules), columns, rules

    def _rule(self, rule: PlannedRule) -> tuple[object, ...]:
        order = rule.day_first is True, rule.day_first is False
        sources = len(rule.sources), self._array("gs_text", map(text_in, rule.sources))
        return getattr(lib, f"GS_{rule.kind.upper()}"), rule.column, *order, *sources


def _fact_in(fact: Fact) -> tuple[object, ...]:
    kind = getattr(lib, f"GS_FACT_{fact.kind.upper()}")
    return kind, fact.column, fact.other_column, text_in(fact.text), text_in(fact.other_text)


def _fact_out(fact: Any) -> Fact:
    kind = _FACT_NAMES[fact.kind].removeprefix("GS_FACT_").lower()
    texts = _text_out(fact.text), _text_out(fact.other_text)
    return Fact(kind, fact.column, fact.other_column, *texts, fact.number)


def _text_out(text: Any) -> str:
    return bytes_out(text).decode(errors="replace")


def _zeros(code: str, count: int) -> "array[Any]":
    return array(code, [0]) * count


class GoldenProfile:
    """It never changes, so threads may share it."""

    def __init__(self, plan: Plan, handle: Any) -> None:
        self._plan = plan
        self.handle = ffi.gc(handle, lib.gs_golden_close)

    @classmethod
    def fit(
        cls, plan: Plan, records: Clustered, threads: int, stop: Stop | None
    ) -> "GoldenProfile":
        made = ffi.new("gs_golden **")
        raise_for(lib.gs_golden_fit(plan.handle, records.handle, threads, stop_in(stop), made))
        return cls(plan, made[0])

    @classmethod
    def load(cls, plan: Plan, data: bytes) -> "GoldenProfile":
        made, cause = ffi.new("gs_golden **"), ffi.new("const char **")
        status = lib.gs_golden_load(plan.handle, text_in(data), made, cause)
        if status == lib.GS_BAD_INPUT:
            raise ProfileError(ffi.string(cause[0]).decode())
        raise_for(status)
        return cls(plan, made[0])

    def save(self) -> bytes:
        size = ffi.new("size_t *")
        raise_for(lib.gs_golden_save(self.handle, ffi.NULL, 0, size))
        data = bytearray(size[0])
        raise_for(lib.gs_golden_save(self.handle, ffi.from_buffer(data), len(data), size))
        return bytes(data)

    def choose(
        self, versions: Sequence[Clustered], threads: int, explain: bool
    ) -> list[dict[int, ChosenColumn]]:
        """For each version of the same records. Only the first is explained."""
        given, places, chosen = self._room_for(versions, explain)
        if versions[0].record_count:
            raise_for(lib.gs_golden_choose(self.handle, given, len(versions), threads, places))
        return chosen

    def compare(
        self, now: Clustered, then: Clustered, threads: int
    ) -> list[dict[int, ChosenColumn]]:
        """The same for two, but where they are sure to agree, both may have no winner."""
        given, places, chosen = self._room_for([now, then], False)
        if now.record_count:
            raise_for(lib.gs_golden_compare(self.handle, given, threads, places))
        return chosen

    def _room_for(
        self, versions: Sequence[Clustered], explain: bool
    ) -> tuple[Any, Any, list[dict[int, ChosenColumn]]]:
        width = len(self._plan.names)
        places = ffi.new("gs_chosen[]", width * len(versions))
        chosen = [
            self._room_to_choose(records, explain and not number, places + width * number)
            for number, records in enumerate(versions)
        ]
        return (
            ffi.new("gs_clustered[]", [records.handle[0] for records in versions]),
            places,
            chosen,
        )

    def _room_to_choose(
        self, records: Clustered, explain: bool, places: Any
    ) -> dict[int, ChosenColumn]:
        clusters, cells = records.cluster_count * explain, records.record_count * explain
        chosen = {}
        for chain in self._plan.chains:
            keeps_all = chain.rules[-1].kind == "all_distinct"
            for column in chain.columns:
                chosen[column] = ChosenColumn(
                    winners=_zeros("I", records.cluster_count),
                    kept=_zeros("I", records.record_count * keeps_all),
                    confidences=_zeros("f", clusters),
                    rules=_zeros("B", clusters),
                    standings=_zeros("B", cells),
                    strengths=_zeros("f", cells),
                )
                for field, buffer in vars(chosen[column]).items():
                    if buffer:
                        setattr(places[column], field, ffi.cast("void *", ffi.from_buffer(buffer)))
        return chosen

    def doubts(self, records: Clustered, columns: Sequence[int], threads: int) -> "array[float]":
        doubts = _zeros("d", records.cluster_count)
        place = ffi.from_buffer("double[]", doubts)
        which = list(columns), len(columns)
        raise_for(lib.gs_golden_doubts(self.handle, records.handle, *which, threads, place))
        return doubts

    def unread(self, records: Clustered, chain: int, rule: int) -> Unread:
        found = ffi.new("gs_unread *")
        reader = self._plan.handle.chains[chain].rules + rule
        raise_for(lib.gs_golden_unread(self.handle, records.handle, reader, found))
        return Unread(found.unreadable, found.ambiguous, _text_out(found.example))

    def facts(self) -> list[Fact]:
        count = ffi.new("uint32_t *")
        facts = lib.gs_golden_facts(self.handle, count)
        return [_fact_out(facts[place]) for place in range(count[0])]

    def sources(self) -> list[str]:
        """The busiest first."""
        count = lib.gs_golden_source_count(self.handle)
        return [_text_out(lib.gs_golden_source(self.handle, source)) for source in range(count)]

    def accuracy(self, column: int, source: int) -> float:
        """NONE stands for a source that it does not know."""
        return float(lib.gs_golden_accuracy(self.handle, column, source))
