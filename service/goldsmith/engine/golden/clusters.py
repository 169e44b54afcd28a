"""Whole clusters, column by column: what a profile is fitted to and chooses from."""

from collections.abc import Mapping, Sequence
from typing import Any

import pyarrow as pa

from goldsmith.engine.marks import Marks
from goldsmith.kernel.engine import Grouping
from goldsmith.kernel.golden import Cells, Preferred, Typed
from goldsmith.records.arrays import replaced
from goldsmith.records.table import Value
from goldsmith.types import Types


class Typings:
    """What types last said of one table's columns. It serves for as long as their cells stay."""

    def __init__(self) -> None:
        self._last: dict[tuple[str, bool], tuple[list[Any], Typed]] = {}

    def of(
        self, types: Types, name: str, columns: Mapping[str, Any], grouping: Grouping | None
    ) -> Typed:
        """As `Types.judged`."""
        key = name, grouping is None
        read = [columns[name], columns.get(types[name].setting.country_column or name)]
        last = self._last.get(key)
        typed = last[1] if last and last[0] == read else types.judged(name, columns, grouping)
        self._last[key] = read, typed
        return typed


class Clusters:
    """Each column is an Arrow array. `before` has those that a review has changed, as they were."""

    def __init__(
        self,
        grouping: Grouping,
        columns: Mapping[str, Any],
        before: Mapping[str, Any] | None = None,
        marks: Marks | None = None,
        typings: Typings | None = None,
    ) -> None:
        self.numbers, self.count, self.columns = grouping.clusters, grouping.count, columns
        self.marks = marks or Marks()
        self.records_of, self._grouping = grouping.records_of, grouping
        self.before: Clusters | None = Clusters(grouping, before) if before else None
        self._cells: dict[str, Cells] = {}
        self._typings = typings or Typings()
        self._values: dict[str, Sequence[Value]] = {}

    def original(self, name: str) -> Cells | None:
        return (self.before and self.before.cells(name)) or self.cells(name)

    def cells(self, name: str | None) -> Cells | None:
        if name is None or name not in self.columns:
            return None
        if name not in self._cells:
            self._cells[name] = Cells(self.columns[name])
        return self._cells[name]

    def typed(self, types: Types, name: str, everywhere: bool) -> Typed:
        """What its type says of a column: of every cell, or only where values differ."""
        return self._typings.of(types, name, self.columns, None if everywhere else self._grouping)

    def steering(self, names: Sequence[str]) -> dict[str, Any]:
        """The steward's marks, as the kernel takes them for columns in this order."""
        marks = self.marks
        overrides = {
            names.index(name): Cells(
                replaced(
                    pa.nulls(self.count, pa.string()), {c: o.value or "" for c, o in own.items()}
                )
            )
            for name, own in marks.overrides.items()
            if own and name in names
        }
        preferences = [
            Preferred(names.index(p.column), p.source, p.rival) for p in marks.preferences
        ]
        flags = marks.flags if preferences else {}
        heard = {cluster: min(flag.preferences for flag in own) for cluster, own in flags.items()}
        return {"overrides": overrides, "preferences": preferences, "heard": heard}

    def values(self, name: str) -> Sequence[Value]:
        if name not in self._values:
            self._values[name] = self.columns[name].to_pylist()
        return self._values[name]
