"""A type at work on Arrow columns: a short cut where it has one, and else once a distinct value."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.kernel.engine import cells_of
from goldsmith.records.arrays import text
from goldsmith.records.typed import TypeSetting
from goldsmith.types import bulk
from goldsmith.types.base import IDENTITY, KEY, UNKNOWN, Cells, Reading, Type

FAULT = "fault"

_FEW = 48  # values, for which setting up a short cut takes longer than reading them
_LONGEST = 300  # characters of anything that a type reads


class StandardForm(NamedTuple):
    name: str
    example: str


class TypedColumn:
    """Threads may share it. `countries` are two-letter codes, one for each value, or null."""

    def __init__(self, kind: Type, setting: TypeSetting, real: Collection[str] = ()) -> None:
        self.kind = kind
        self.setting = setting
        self._real = frozenset(real)  # what a steward has vouched for
        self._local: dict[str, Type] = {}

    def __str__(self) -> str:
        """As a finding."""
        known = "Taken to be" if self.setting.guessed else "Given as"
        text = f"{known} {self.kind.noun} ({self.kind})"
        if self.setting.country_column:
            text += f", by the country in {self.setting.country_column!r}"
        elif self.kind.is_local and not self.kind.argument:
            text += f", of no known country: name it, as in {self.kind.name}:US, to read more"
        return text + (
            "; most values fail, so none counts as impossible." if self.setting.lenient else "."
        )

    @property
    def forms(self) -> list[StandardForm]:
        kind = self.kind
        example = kind.example
        return [StandardForm(f, (example and kind.write(example, f)) or "") for f in kind.forms]

    def answers(self, values: Cells, wanted: str, countries: Cells | None = None) -> Cells:
        """For each value its key, identity or fault, or itself in the named form. Or null."""
        return self._answers(values, [wanted], countries)[0]

    def keys_and_faults(self, values: Cells, countries: Cells | None = None) -> list[Cells]:
        return self._answers(values, [KEY, FAULT], countries)

    def _answers(
        self, values: Cells, wanted: Sequence[str], countries: Cells | None
    ) -> list[Cells]:
        if countries is None or countries.null_count == len(countries):
            return self._by(self.kind, values, wanted)
        answers = self._by(self.kind, bulk.where(countries.is_null(), values), wanted)
        for country in countries.unique().drop_null().to_pylist():
            if country not in self._local:
                self._local[country] = self.kind.in_country(country)
            own = pc.and_kleene(pc.equal(countries, text(country)), countries.is_valid())
            found = self._by(self._local[country], values.filter(own), wanted)
            answers = [pc.replace_with_mask(a, own, b) for a, b in zip(answers, found, strict=True)]
        return answers

    def _by(self, kind: Type, values: Cells, wanted: Sequence[str]) -> list[Cells]:
        if wanted[0] not in (KEY, IDENTITY, FAULT, *kind.forms):
            return [pa.nulls(len(values), pa.string())]
        if len(values) <= _FEW:
            return self._distinct(kind, values, wanted)
        coded = pc.dictionary_encode(values)
        return [each.take(coded.indices) for each in self._distinct(kind, coded.dictionary, wanted)]

    def _distinct(self, kind: Type, values: Cells, wanted: Sequence[str]) -> list[Cells]:
        if kind.is_all_in_bulk:
            nulls = pa.nulls(len(values), pa.string())
            return [nulls if each == FAULT else kind.in_bulk(values, each) for each in wanted]
        first = KEY if wanted[0] == FAULT else wanted[0]
        if len(values) <= _FEW or (plain := kind.in_bulk(values, first)) is None:
            return self._one_by_one(kind, values, wanted)
        known = [pa.nulls(len(values), pa.string()) if w == FAULT else plain for w in wanted]
        if not plain.null_count:
            return known
        rest = self._one_by_one(kind, values.filter(is_left := plain.is_null()), wanted)
        return [pc.replace_with_mask(a, is_left, b) for a, b in zip(known, rest, strict=True)]

    def _one_by_one(self, kind: Type, values: Cells, wanted: Sequence[str]) -> list[Cells]:
        texts = [_readable(kind, value) for value in values.to_pylist()]
        if wanted[0] not in (KEY, IDENTITY, FAULT):
            return [cells_of([each and kind.write(each, wanted[0]) for each in texts])]
        read = {each: self._read(kind, each) if each else UNKNOWN for each in set(texts)}
        readings = list(map(read.__getitem__, texts))
        return [cells_of(list(map(_PARTS[part], readings))) for part in wanted]

    def _read(self, kind: Type, value: str) -> Reading:
        reading = kind.read(value)
        if reading.fault and (self.setting.lenient or value in self._real):
            return reading._replace(fault=None)
        return reading


_PARTS: dict[str, Callable[[Reading], Any]] = {
    KEY: lambda reading: reading.key,
    FAULT: lambda reading: reading.fault,
    IDENTITY: lambda reading: reading.identity,
}


def _readable(kind: Type, value: str | None) -> str | None:
    if value is None or not (trimmed := value.strip()):
        return None
    if kind.is_contract:
        return value
    return trimmed if len(trimmed) <= _LONGEST else None
