"""Which old id a new cluster keeps, and what a new id is.

Each rule that a query must apply stands here in SQL, beside its form for the few clusters of a
hub's write, where a query would take too long.
"""

from collections.abc import Hashable, Iterable, Iterator
from hashlib import sha256
from typing import Any, NamedTuple

import pyarrow as pa

# The order in which an old and a new cluster are paired. No two pairs share their least record.
PREFERENCE = "overlap desc, born, least_name"


class Overlap(NamedTuple):
    """The records that an old cluster and a new one have in common."""

    old: int
    born: int
    new: int
    size: int
    tie: Any  # what orders overlaps of one size and age: their least record

    @property
    def preference(self) -> tuple[int, int, Any]:
        return -self.size, self.born, self.tie


class _Pairing:
    """Is offered overlaps in the order of preference, and takes each whose clusters are free."""

    def __init__(self) -> None:
        self.olds: set[Hashable] = set()
        self._news: set[Hashable] = set()

    def takes(self, old: Hashable, new: Hashable) -> bool:
        if is_free := old not in self.olds and new not in self._news:
            self.olds.add(old)
            self._news.add(new)
        return is_free


def first_come(overlaps: Iterable[Any]) -> Iterator[Any]:
    """Of batches of overlaps in the order of PREFERENCE, the rows that are paired."""
    pairing = _Pairing()
    for batch in overlaps:
        taken = map(pairing.takes, batch["master_id"].to_pylist(), batch["cluster"].to_pylist())
        yield batch.filter(pa.array(list(taken), pa.bool_()))


def follow(overlaps: Iterable[Overlap]) -> tuple[dict[int, int], dict[int, int]]:
    """The old id that each new cluster keeps, and the new cluster that each other id went into."""
    pairing, overlaps = _Pairing(), sorted(overlaps, key=lambda each: each.preference)
    kept = {each.new: each.old for each in overlaps if pairing.takes(each.old, each.new)}
    return kept, {each.old: each.new for each in reversed(overlaps) if each.old not in pairing.olds}


def new_id(run: int, source: str, record_id: str) -> str:
    """Of the cluster whose least record this is."""
    return sha256(f"{run}\0{source}\0{record_id}".encode()).hexdigest()[:32]


def new_id_in_sql(run: int, least_name: str) -> str:
    return f"substr(sha2(concat('{run}', chr(0), {least_name}), 256), 1, 32)"
