"""The kernel column for one of a table's columns."""

from goldsmith import kernel
from goldsmith.kernel.golden import Cells
from goldsmith.records.table import Table
from goldsmith.types import Types


def opened(
    table: Table, name: str, threads: int, profile: kernel.Profile | None = None
) -> kernel.Column:
    """Without a profile, it fits its own."""
    return kernel.Column(
        table.clusters,
        table.columns[name],
        sources=None if table.sources is None else Cells(table.sources),
        strategy=table.spec.strategy,
        threads=threads,
        profile=profile,
        placeholders=table.spec.survivorship.placeholders_of(name),
        typist=Types(table.spec).typist(name, table.columns, table.grouping),
    )
