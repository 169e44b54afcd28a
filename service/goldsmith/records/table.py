"""Clustered records, held column by column."""

from array import array
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import accumulate, count

from goldsmith.caching import cached_property
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.numbering import Numbering
from goldsmith.records.spec import Spec

Value = str | None


class Table:
    """Never changes. Clusters are numbered from 0 in the order of their first records.

    Stored members name clusters by those numbers, so the numbering is part of the stored format.
    """

    def __init__(
        self, spec: Spec, columns: dict[str, list[Value]], numbering: Numbering | None = None
    ) -> None:
        self.numbering = numbering or Numbering()
        self.spec = spec.resolved(list(columns))
        self.columns = columns
        self.standardized = self.spec.standardized or ()
        self.value_columns = spec.value_columns(list(columns))
        self.ids = columns[spec.id_column] if spec.id_column else None
        self.sources = columns[spec.source_column] if spec.source_column else None
        self.clusters, self.cluster_ids = _number_clusters(columns[spec.cluster_column])

    @property
    def record_count(self) -> int:
        return len(self.clusters)

    @property
    def cluster_count(self) -> int:
        return len(self.cluster_ids)

    def records_of(self, cluster: int) -> Sequence[int]:
        """The positions of a cluster's records, in upload order."""
        starts = self._starts
        return self._by_cluster[starts[cluster] : starts[cluster + 1]]

    @cached_property
    def sizes(self) -> Sequence[int]:
        """How many records each cluster has."""
        return array("I", Counter(self.clusters).values())  # by first appearance, so by number

    def name_of(self, record: int) -> tuple[Value, str]:
        """A record's source and id. With no id column, the id is its position."""
        source = self.sources[record] if self.sources else None
        return source, (self.ids[record] or "") if self.ids else str(
            self.numbering.position(record)
        )

    def find_record(self, source: Value, record_id: str) -> int | None:
        return self._positions.get((source, record_id))

    def find_cluster(self, cluster_id: str) -> int | None:
        return self._numbers.get(cluster_id)

    def anchor(self, cluster: int) -> int:
        """The record that stands for a cluster: the same one in any order of upload, given ids."""
        records = self.records_of(cluster)
        if self.ids is None:
            return records[0]
        names = zip(map(self.name_of, records), records, strict=True)
        return min((source or "", record_id, record) for (source, record_id), record in names)[2]

    def check_ids(self) -> None:
        if self.ids is None:
            return
        if None in self.ids:
            raise RefusedError(
                Reason.INVALID_REQUEST,
                f"the record at position {self.ids.index(None)} has no value in the id column "
                f"{self.spec.id_column!r}",
            )
        keys: Sequence[Hashable] = self.ids
        if self.sources is not None:
            keys = list(zip(self.sources, self.ids, strict=True))
        if len(set(keys)) == len(keys):
            return
        seen: dict[Hashable, int] = {}
        for position, key in enumerate(keys):
            if (first := seen.setdefault(key, position)) != position:
                cure = "" if self.sources else "; if ids repeat across sources, set source_column"
                raise RefusedError(
                    Reason.DUPLICATE_RECORD_ID,
                    "a record id is repeated within a source, at positions "
                    f"{first} and {position} of column {self.spec.id_column!r}{cure}",
                )

    @cached_property
    def _positions(self) -> dict[tuple[Value, str], int]:
        return {self.name_of(record): record for record in range(self.record_count)}

    @cached_property
    def _numbers(self) -> dict[Value, int]:
        return dict(zip(self.cluster_ids, count()))

    @cached_property
    def _by_cluster(self) -> Sequence[int]:
        return array("I", sorted(range(self.record_count), key=self.clusters.__getitem__))

    @cached_property
    def _starts(self) -> Sequence[int]:
        return array("I", accumulate(self.sizes, initial=0))


def _number_clusters(ids: list[Value]) -> tuple["array[int]", list[Value]]:
    # A record with a null or empty id is a cluster by itself, and its position is its key.
    keys: Sequence[Hashable] = ids
    if not all(ids):
        keys = [cluster_id or position for position, cluster_id in enumerate(ids)]
    numbers = dict(zip(dict.fromkeys(keys), count()))
    cluster_ids = [key if isinstance(key, str) else None for key in numbers]
    return array("I", map(numbers.__getitem__, keys)), cluster_ids
