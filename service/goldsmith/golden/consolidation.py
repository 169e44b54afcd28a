"""A session's results: a pure function of its records and its log."""

from collections.abc import Sequence
from dataclasses import dataclass

from goldsmith.golden.vote import majority
from goldsmith.review.cells import Cells, standardize
from goldsmith.review.ledger import Ledger
from goldsmith.review.table import Table, Value


@dataclass(frozen=True)
class GoldenColumn:
    values: Sequence[Value]  # one for each cluster


@dataclass(frozen=True)
class Consolidation:
    """`cells` and `golden` have an entry for each value column, standardized or not."""

    table: Table
    revision: int
    cells: dict[str, Cells]
    golden: dict[str, GoldenColumn]

    @property
    def cells_changed(self) -> int:
        return sum(len(cells.lineage) for cells in self.cells.values())


def consolidate(table: Table, ledger: Ledger) -> Consolidation:
    cells = {name: standardize(table, ledger, name) for name in table.value_columns}
    return Consolidation(table, ledger.revision, cells, _choose_golden(table, cells))


def _choose_golden(table: Table, cells: dict[str, Cells]) -> dict[str, GoldenColumn]:
    return {
        name: GoldenColumn(majority(table.clusters, column.values, table.cluster_count))
        for name, column in cells.items()
    }
