"""Whole clusters, column by column: what a profile is fitted to and chooses from."""

from array import array
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import accumulate, chain, repeat

from goldsmith.kernel import memory
from goldsmith.kernel.golden import Cells, Texts
from goldsmith.records.table import Table, Value

_CELL_BYTES = 16  # in a list, and again among what is chosen


class Clusters:
    """`numbers` has each record's cluster, below `count`. A column is a list or an Arrow array."""

    def __init__(self, numbers: "array[int]", count: int, columns: Mapping[str, Texts]) -> None:
        self.numbers, self.count, self.columns = numbers, count, columns
        self._cells: dict[str, Cells] = {}
        self._values: dict[str, Sequence[Value]] = {}

    @classmethod
    def part_of(
        cls, table: Table, columns: Mapping[str, Sequence[Value]], clusters: Sequence[int]
    ) -> tuple["Clusters", list[int]]:
        """Some of a table's clusters, numbered from 0, and their records' positions in it."""
        groups = list(map(table.records_of, clusters))
        positions = list(chain.from_iterable(groups))
        numbers = chain.from_iterable(map(repeat, range(len(groups)), map(len, groups)))
        memory.ask(_CELL_BYTES * len(positions) * len(columns))
        cut = {name: list(map(values.__getitem__, positions)) for name, values in columns.items()}
        return cls(array("I", numbers), len(groups), cut), positions

    def with_column(self, name: str, values: Sequence[Value]) -> "Clusters":
        """The other columns are not made ready for the kernel again."""
        other = Clusters(self.numbers, self.count, {**self.columns, name: values})
        other._cells = {each: cells for each, cells in self._cells.items() if each != name}
        return other

    def cells(self, name: str | None) -> Cells | None:
        if name is None or name not in self.columns:
            return None
        if name not in self._cells:
            self._cells[name] = Cells(self.columns[name])
        return self._cells[name]

    def values(self, name: str) -> Sequence[Value]:
        if name not in self._values:
            column = self.columns[name]
            self._values[name] = column.to_pylist() if hasattr(column, "to_pylist") else column
        return self._values[name]

    def records_of(self, cluster: int) -> Sequence[int]:
        records, starts = self._grouped
        return records[starts[cluster] : starts[cluster + 1]]

    @cached_property
    def _grouped(self) -> tuple[list[int], list[int]]:
        sizes = [0] * self.count
        for number in self.numbers:
            sizes[number] += 1
        records = sorted(range(len(self.numbers)), key=self.numbers.__getitem__)
        return records, list(accumulate(sizes, initial=0))
