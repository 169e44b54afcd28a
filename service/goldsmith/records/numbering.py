"""The positions and indexes by which callers know records and clusters."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from goldsmith.caching import cached_property


@dataclass(frozen=True)
class Numbering:
    """A table holds only the records that were not erased, and numbers them without gaps.

    Callers go on using the numbers of the upload. Until an erasure the two are the same, and both
    fields are empty. They are stored, as 32-bit integers.
    """

    record_positions: bytes = b""
    cluster_indexes: bytes = b""

    @classmethod
    def of(cls, positions: Sequence[int], indexes: Sequence[int]) -> "Numbering":
        return cls(array("I", positions).tobytes(), array("I", indexes).tobytes())

    def positions(self, records: Sequence[int]) -> Sequence[int]:
        return _looked_up(self.record_positions, records)

    def indexes(self, clusters: Sequence[int]) -> Sequence[int]:
        return _looked_up(self.cluster_indexes, clusters)

    def position(self, record: int) -> int:
        return self.positions([record])[0]

    def index(self, cluster: int) -> int:
        return self.indexes([cluster])[0]

    def in_order(self, cluster_count: int) -> Sequence[int]:
        """The clusters by index, which a cluster keeps even when its first record is erased."""
        return list(self._clusters.values()) if self.cluster_indexes else range(cluster_count)

    def cluster_at(self, index: int, cluster_count: int) -> int | None:
        if self.cluster_indexes:
            return self._clusters.get(index)
        return index if index < cluster_count else None

    @cached_property
    def _clusters(self) -> dict[int, int]:
        return dict(sorted(zip(memoryview(self.cluster_indexes).cast("I"), count())))


def _looked_up(packed: bytes, places: Sequence[int]) -> Sequence[int]:
    return list(map(memoryview(packed).cast("I").__getitem__, places)) if packed else places
