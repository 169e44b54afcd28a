"""A table's types, as the kernel and the engine need them."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.kernel import golden
from goldsmith.kernel.engine import Grouping, cells_of
from goldsmith.kernel.typist import Typist, disputed
from goldsmith.records.arrays import numbers, positions_where, taken
from goldsmith.records.spec import Spec
from goldsmith.records.survivorship import Guess
from goldsmith.types.base import KEY, Cells
from goldsmith.types.catalogue import parse
from goldsmith.types.column import TypedColumn
from goldsmith.types.guessing import tables_of

_NOWHERE = "ZZ"  # the country of a cluster whose records name several


class Types(dict[str, TypedColumn]):
    """By column, for a settled spec. Raises RefusedError for a type that this release lacks."""

    def __init__(self, spec: Spec) -> None:
        for name, setting in spec.types.items():
            if kind := parse(setting.name, setting.learned):
                self[name] = TypedColumn(kind, setting, spec.survivorship.assumed(Guess.REAL, name))

    @property
    def caution(self) -> str:
        """Empty unless a type was fitted with other tables than are installed."""
        for name, typed in self.items():
            if typed.setting.tables != (now := tables_of(typed.kind)):
                return (
                    f"the type of {name!r} was fitted with {typed.setting.tables}, and {now} is "
                    "installed, which may answer otherwise: install the same, or learn again"
                )
        return ""

    def countries(self, name: str, columns: Mapping[str, Cells]) -> Cells | None:
        """For each row, the code of the country by which its value in this column is read."""
        other = self[name].setting.country_column
        if other is None or other not in self or other not in columns:
            return None
        return self[other].answers(columns[other], KEY)

    def typist(self, name: str, columns: Mapping[str, Cells], grouping: Grouping) -> Typist | None:
        """For the kernel's rules. They see no record, so a cluster has one country or none."""
        if (typed := self.get(name)) is None:
            return None
        places, codes = None, cells_of([])
        if (countries := self.countries(name, columns)) is not None:
            places, codes = _by_cluster(countries, grouping)

        def answer(wanted: str, values: Cells, own: Any) -> Cells:
            return typed.answers(values, wanted, None if own is None else codes.take(own))

        kind = typed.kind
        return Typist(str(kind), typed.setting.form, len(kind.forms) == 1, answer, places)

    def judged(
        self, name: str, columns: Mapping[str, Cells], grouping: Grouping | None
    ) -> golden.Typed:
        """Keys and marks for choosing golden values. With a grouping, only where values differ."""
        typed, values, places = self[name], columns[name], None
        countries = self.countries(name, columns)
        if grouping is not None:
            records, places = disputed(values, grouping.clusters, grouping.count)
            if not records:
                return golden.Typed()
            if len(records) == len(values):
                places = None
            else:
                [values] = taken([values], records)
                countries = None if countries is None else taken([countries], records)[0]
        keys, faults = typed.keys_and_faults(values, countries)
        marks = faults.is_valid() if faults.null_count < len(faults) else None
        if places is not None:
            keys = pa.concat_arrays([keys, cells_of([None])]).take(numbers(places))
            if marks is not None:
                marks = pa.concat_arrays([marks, cells_of([None]).is_valid()]).take(numbers(places))
        impossible = None if marks is None else marks.cast(pa.uint8()).buffers()[1][: len(marks)]
        return golden.Typed(golden.Cells(keys), impossible)


def _by_cluster(countries: Cells, grouping: Grouping) -> tuple[Any, Cells]:
    """A number for each cluster, and the code that each number stands for."""
    coded = pc.dictionary_encode(countries)
    codes = [None, _NOWHERE, *coded.dictionary.to_pylist()]
    places = [0] * grouping.count
    filled = positions_where(countries.is_valid())
    for record, index in zip(filled, coded.indices.drop_null().to_pylist(), strict=True):
        cluster = grouping.clusters[record]
        places[cluster] = index + 2 if places[cluster] in (0, index + 2) else 1
    return numbers(places), cells_of(codes)
