"""Which parts of a hub a sync must settle, worked out on disk.

A record's `home` stands for its new cluster: minus one of the entities that the cluster's records
are in now, or else the cluster's first position. So most records have their own entity for a home.
Homes that share an entity or a decision are one part.
"""

from collections.abc import Generator, Iterator
from contextlib import closing
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from sqlalchemy import Connection, Text, bindparam, cast, func, select

from goldsmith.hub import tables
from goldsmith.hub.decisions import Decision, Sets
from goldsmith.hub.intake import digests_of
from goldsmith.hub.loading import HUB
from goldsmith.hub.rows import Hub
from goldsmith.hub.sql import among
from goldsmith.kernel.engine import cells_of
from goldsmith.masters.guards import USUAL_SHARE
from goldsmith.records.arrays import integer, integers
from goldsmith.records.scratch import Scratch

_ENTITIES_A_PAGE, _RECORDS_AT_ONCE = 20_000, 8192

_TEXT, _NUMBER = pa.string(), pa.int64()
_SUMS = pa.schema({"digest": _NUMBER, "entity": _NUMBER})
_NAMED = pa.schema([("record_id", _TEXT), ("source", _TEXT), ("cluster_id", _TEXT), *_SUMS])
_POSITIONS = pa.schema({"position": _NUMBER})
_DECIDED = pa.schema({"source": _TEXT, "record_id": _TEXT, "revision": _NUMBER})
_PARTS = pa.schema({"home": _NUMBER, "part": _NUMBER})
_record = tables.records.c
# As one text, which arrives ten times as fast as its rows would.
_PAGE_OF_SUMS = select(
    func.aggregate_strings(cast(_record.digest, Text) + " " + cast(_record.entity, Text), " ")
).where(_record.hub == HUB, _record.entity.between(bindparam("first"), bindparam("last")))
_NAMES = select(*(_record[name] for name in _NAMED.names)).where(
    _record.hub == HUB, among(_record.entity, "numbers")
)

# The parts in which a record has changed, or in which new cluster ids may group the records anew.
_UNSETTLED = """select whole from {both} group by whole
                having bool_or(dirty) or bool_or(relabelled) and (
                    count(part) > 0 or count(cluster_id) < count(*)
                    or min(cluster_id) <> max(cluster_id))"""


class Comparison:
    """Of the records that were `sent`, a table in `scratch`, with those that are stored."""

    def __init__(
        self, link: Connection, hub: Hub, scratch: Scratch, sent: str, decided: list[Decision]
    ) -> None:
        self._scratch, self._sent = scratch, sent
        sums = scratch.load(_SUMS, _sums(link, hub))
        lost = scratch.batches(
            "select distinct entity from {sums} anti join {sent} using (digest) order by entity",
            _ENTITIES_A_PAGE,
            sums=sums,
            sent=sent,
        )
        named = scratch.load(_NAMED, (_named(link, hub, page[0].to_pylist()) for page in lost))
        rows = scratch.table(
            """with every as materialized (
                   select source, record_id, position, entity, cluster_id,
                          false as dirty, false as relabelled
                   from {sent} join {sums} using (digest)
                   union all
                   select source, record_id, position, entity, now.cluster_id,
                          same.position is null, same.position is not null
                   from (from {sent} anti join {sums} using (digest)) now
                   full join (from {named} anti join {sent} using (digest))
                   using (source, record_id) left join {same} same using (position))
               select source, record_id, position, entity, cluster_id, dirty, relabelled,
                      coalesce(home, -entity, position) as home
               from every left join (
                   select cluster_id, coalesce(-min(entity), min(position)) as home
                   from every group by cluster_id) using (cluster_id)""",
            sent=sent,
            sums=sums,
            named=named,
            same=scratch.load(_POSITIONS, _with_the_same_values(scratch, sent, named)),
        )
        self._rows = scratch.view(
            """select *, coalesce(part, home) as whole, part is null and home >= 0 as is_new
               from {both} left join {parts} using (home)""",
            both=rows,
            parts=_linked(scratch, rows, decided),
        )

    def staying(self) -> tuple[Any, ...]:
        """How many stored records were sent again, in how many entities, and in how many homes."""
        return self._scratch.row(
            """select count(entity), count(distinct entity), count(distinct home) from {both}
               where position is not null and entity is not null""",
            both=self._rows,
        )

    def turnover(self) -> tuple[Any, ...]:
        """How many stored records were not sent again, and how many were sent that are new."""
        return self._scratch.row(
            "select count(*) - count(position), count(*) - count(entity) from {both}",
            both=self._rows,
        )

    def moves(self) -> list[tuple[str, str, str]]:
        """Each id that has left one source for another, with the two, unless sources share ids."""
        found = self._scratch.batches(
            """select record_id, min(source) filter (position is null),
                      min(source) filter (entity is null)
               from {both} where position is null or entity is null group by record_id
               having count(*) = 2 and count(position) = 1""",
            both=self._rows,
        )
        moves = [
            row
            for batch in found
            for row in zip(*(c.to_pylist() for c in batch.columns), strict=True)
        ]
        if not moves:
            return []
        repeats, stored, stored_ids = self._scratch.row(
            """select count(position) - count(distinct record_id) filter (position is not null),
                      count(entity), count(distinct record_id) filter (entity is not null)
               from {both}""",
            both=self._rows,
        )
        # An upsert cannot tell a move from a newcomer, so the hub may have a few ids twice.
        return [] if repeats or stored - stored_ids > stored * USUAL_SHARE else moves

    def changed(
        self, columns: list[str], size: int, everything: bool
    ) -> Generator[Any, None, None]:
        """Chunks of whole parts: part, entity, and the record as it was sent, if it was."""
        due = "not is_new" if everything else f"not is_new and whole in ({_UNSETTLED})"
        return self._chunks(["entity", *columns], due, size)

    def relabelled(self) -> Generator[Any, None, None]:
        """Id, source, cluster id and digest, where an entity is as it was but for that cluster id.

        Many matchers number their clusters anew each night.
        """
        yield from self._scratch.batches(
            f"""select record_id, source, cluster_id, digest from {{sent}} join (
                    select position, entity from {{both}}
                    where relabelled and whole not in ({_UNSETTLED})
                ) using (position) order by entity""",
            sent=self._sent,
            both=self._rows,
        )

    def new(self, columns: list[str], size: int) -> Generator[Any, None, None]:
        """The same, less the entity, for clusters of which nothing is stored or decided."""
        return self._chunks(columns, "is_new", size)

    def _chunks(self, columns: list[str], wanted: str, size: int) -> Generator[Any, None, None]:
        scratch = self._scratch
        query = f"select whole, entity, position from {{both}} where {wanted}"
        due = scratch.table(query, both=self._rows)
        if scratch.row("select count(*) from {due}", due=due) == (0,):
            return
        batches: Any = scratch.batches(
            f"""select whole, {", ".join(columns)} from (
                    select * from {{sent}} join {{due}} using (position)
                    union all by name from {{due}} where position is null
                ) order by whole, source, record_id""",
            size,
            due=due,
            sent=self._sent,
        )
        held: list[Any] = []
        with closing(batches):
            for batch in batches:
                if end := pc.index(batch[0], batch[0][-1]).as_py():
                    yield _joined([*held, batch.slice(0, end)])
                    held = []
                held.append(batch.slice(end))
        yield _joined(held)


def _joined(batches: list[Any]) -> Any:
    return pa.Table.from_batches(batches).combine_chunks().to_batches()[0]


def _sums(link: Connection, hub: Hub) -> Iterator[Any]:
    for first in range(1, hub.last_entity + 1, _ENTITIES_A_PAGE):
        page = {"hub": hub.id, "first": first, "last": first + _ENTITIES_A_PAGE - 1}
        if text := link.execute(_PAGE_OF_SUMS, page).scalar():
            numbers = pc.split_pattern(cells_of([text]), " ").flatten().cast(_NUMBER)
            pairs = pa.FixedSizeListArray.from_arrays(numbers, 2)
            yield pa.record_batch(
                [pc.list_element(pairs, integer(n)) for n in (0, 1)], schema=_SUMS
            )


def _named(link: Connection, hub: Hub, numbers: list[int]) -> Any:
    rows = link.execute(_NAMES, {"hub": hub.id, "numbers": numbers}).all()
    *keys, sums, entities = zip(*rows, strict=True)
    return pa.record_batch(
        [*map(cells_of, keys), integers(sums), integers(entities)], schema=_NAMED
    )


def _with_the_same_values(scratch: Scratch, sent: str, named: str) -> Iterator[Any]:
    """The positions of the records that would have their stored digest in their stored cluster."""
    for batch in scratch.batches(
        """select now.* replace (was.digest as digest, was.cluster_id as cluster_id)
           from {sent} now join {named} was using (source, record_id)
           where now.cluster_id is distinct from was.cluster_id""",
        _RECORDS_AT_ONCE,
        sent=sent,
        named=named,
    ):
        _, stored, *arrays = batch.columns
        yield batch.select(["position"]).filter(pc.equal(digests_of(arrays), stored))


def _linked(scratch: Scratch, rows: str, decided: list[Decision]) -> str:
    """The part of each home that shares an entity with another, or that a decision concerns."""
    named = [(*name, decision.revision) for decision in decided for name in decision.stakes]
    sources, ids, revisions = zip(*named, strict=True) if named else ((), (), ())
    stakes = pa.record_batch(
        [cells_of(sources), cells_of(ids), integers(revisions)], schema=_DECIDED
    )
    links = scratch.batches(
        """select home, -entity from {both} where home <> -entity
           union select home, min(home) over (partition by revision)
                 from {both} join {decided} using (source, record_id)""",
        both=rows,
        decided=scratch.load(_DECIDED, [stakes]),
    )
    sets: Sets[int] = Sets()
    for batch in links:
        for one, other in zip(*(column.to_pylist() for column in batch.columns), strict=True):
            sets.join(other, one)
    homes = list(sets.parents)
    parts = pa.record_batch([integers(homes), integers(map(sets.root, homes))], schema=_PARTS)
    return scratch.load(_PARTS, [parts])
