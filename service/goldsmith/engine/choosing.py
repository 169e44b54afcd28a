"""The golden values of a batch."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from goldsmith.engine.batch import Batch
from goldsmith.engine.contents import Contents
from goldsmith.golden import Consolidation, Lineage
from goldsmith.kernel.engine import Cells
from goldsmith.records.survivorship import Kind
from goldsmith.records.table import Table


class Chooser:
    def __init__(self, contents: Contents) -> None:
        self.sources: frozenset[str] | None = None

    def choose(self, batch: Batch, values: Mapping[str, Cells], threads: int) -> "Choices":
        table = Table(batch.spec, {name: c.to_pylist() for name, c in batch.columns.items()})
        return Choices(Consolidation(table, {name: c.to_pylist() for name, c in values.items()}))


class Choices:
    def __init__(self, made: Consolidation) -> None:
        self._made = made
        self._golden = made.golden(range(made.table.cluster_count))

    def column(self, name: str) -> Any:
        kind = pa.list_(pa.string()) if self._made.keeps_all(name) else pa.string()
        return pa.array(self._golden[name], kind)

    def lineage(self, name: str, cluster: int) -> Lineage:
        return self._made.lineage(name, cluster)

    def unreadable(self) -> dict[tuple[str, Kind], int]:
        return self._made.unreadable()
