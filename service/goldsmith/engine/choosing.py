"""The golden values of whole clusters, which follow the overrides but do not hold them."""

from array import array
from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.caching import cached_property
from goldsmith.engine.golden import NONE, Chosen, Clusters, Profile, Typings
from goldsmith.engine.marks import Marks
from goldsmith.kernel.engine import Cells
from goldsmith.records.arrays import numbers, taken
from goldsmith.records.table import Table

_NO_RECORD = numbers(array("I", [NONE]))[0]


class Choices:
    """The one way from standardized columns to the kernel's choice."""

    def __init__(
        self,
        profile: Profile,
        table: Table,
        values: Mapping[str, Cells],
        threads: int,
        marks: Marks | None = None,
        typings: Typings | None = None,
    ) -> None:
        given = table.columns
        before = {name: given[name] for name, now in values.items() if now is not given[name]}
        self.records = Clusters(table.grouping, {**given, **values}, before, marks, typings)
        self._profile, self._threads = profile, threads

    @cached_property
    def chosen(self) -> Chosen:
        return vars(self).get("explained") or self._choose(lineage=False)

    @cached_property
    def explained(self) -> Chosen:
        return self._choose(lineage=True)

    def explain_beside(self, other: "Choices") -> None:
        """And chooses for the same records with other values, quicker than one at a time."""
        if "explained" not in vars(self):
            both = [self.records, other.records]
            chosen = self._profile.choose_each(both, threads=self._threads, lineage=True)
            self.explained, other.chosen = chosen

    def compare_with(self, other: "Choices") -> None:
        """Chooses for both, but only where they may differ. Elsewhere both are left blank."""
        both = self.records, other.records
        self.chosen, other.chosen = self._profile.compare(*both, threads=self._threads)

    def column(self, name: str) -> Any:
        """As an Arrow array."""
        values: Cells = self.records.columns[name]
        if name in self.chosen.kept:
            offsets, records = self.chosen.kept[name]
            return pa.ListArray.from_arrays(
                numbers(offsets).view(pa.int32()), taken([values], records)[0]
            )
        winners = numbers(self.chosen.winners[name])
        buffers = [pc.not_equal(winners, _NO_RECORD).buffers()[1], winners.buffers()[1]]
        return values.take(pa.Array.from_buffers(winners.type, len(winners), buffers))

    def _choose(self, *, lineage: bool) -> Chosen:
        return self._profile.choose(self.records, threads=self._threads, lineage=lineage)
