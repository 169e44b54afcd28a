"""What `--flags` adds to the golden records and the crosswalk: what needs a second look."""

from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import Any

from goldsmith.files.results import free_name
from goldsmith.files.table import Row
from goldsmith.records.column_types import ColumnType
from goldsmith_client import Cluster

_NUMBER = ColumnType("number")


class Marks:
    def __init__(self, taken: Collection[str]) -> None:
        """`taken` are the names of the records' own columns."""
        self.columns = [free_name(name, taken) for name in ("flags", "doubt", "lowest_confidence")]
        self.types = dict.fromkeys(self.columns[1:], _NUMBER)
        self._of_clusters: list[Row] = []
        self._of_records: dict[int, Row] = {}

    def of(self, cluster: Cluster) -> list[str | None]:
        """It must have its lineage. A flag with no note reads "flagged"."""
        notes = "; ".join(note or "flagged" for note in (cluster.flags or {}).values())
        figures = cluster.doubt, cluster.confidence
        return [notes or None, *(None if each is None else str(round(each, 4)) for each in figures)]

    def remember(self, cluster: Cluster) -> None:
        """For tables that are written only when every cluster has been seen."""
        self._of_clusters.append(marks := self.of(cluster))
        self._of_records.update((record.position, marks) for record in cluster.records)

    def beside_clusters(self, batches: Iterable[Any]) -> Iterator[Any]:
        """Arrow batches with a row for each remembered cluster, in order."""
        return self._beside(batches, iter(self._of_clusters))

    def beside_records(self, batches: Iterable[Any]) -> Iterator[Any]:
        return self._beside(batches, map(self._of_records.__getitem__, sorted(self._of_records)))

    def _beside(self, batches: Iterable[Any], rows: Iterator[Row]) -> Iterator[Any]:
        import pyarrow as pa  # slow to import

        for batch in batches:
            its_rows = list(islice(rows, len(batch)))
            for place, name in enumerate(self.columns):
                cells = pa.array([row[place] for row in its_rows], pa.string())
                batch = batch.append_column(name, cells)
            yield batch
