"""The one operation that every write is: regroup some records, and store what differs."""

import time
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import msgspec
from sqlalchemy import Connection, Table, bindparam, delete

from goldsmith.engine.engine import Engine
from goldsmith.hub import choosing, decisions, placing, sql, tables
from goldsmith.hub.decisions import Decision, Grouping, Override, Stake
from goldsmith.hub.loading import HUB, Part
from goldsmith.hub.rows import Entity, Hub, Name, Outcome, Record, encoded
from goldsmith.kernel import Stop
from goldsmith.masters.following import Overlap, follow, new_id

_astuple = msgspec.structs.astuple
_record = tables.records.c
_REMOVE = delete(tables.records).where(
    _record.hub == HUB, _record.source == bindparam("source"), sql.among(_record.record_id, "ids")
)


@dataclass(frozen=True, kw_only=True)
class Request:
    """Who writes to which hub."""

    tenant: str
    hub: str
    author: str = ""
    id: str = ""
    fingerprint: str = ""  # of all that it asks, to tell a repeat from another use of its id
    stop: Stop | None = None


class Write:
    """One revision of a hub, whose row the transaction has locked.

    That lock is held until the commit, so cursors and times rise in the order of the commits, and
    a reader of the feed can never pass a change that is yet to appear.
    """

    def __init__(
        self, link: Connection, hub: Hub, engine: Engine, request: Request, cause: str
    ) -> None:
        self.link, self.hub, self.engine = link, hub, engine
        self.outcome, self.stop = Outcome(), request.stop
        self._request, self._cause = request, cause
        self._rows: dict[tuple[Table, bool], list[tuple[Any, ...]]] = {}
        hub.revision += 1
        hub.written = max(time.time_ns() // 1000, hub.written + 1)

    def decide(self, part: Part, what: Grouping | Override, stakes: dict[Name, Stake]) -> None:
        hub, text = self.hub, encoded(what)
        part.decisions.append(Decision(hub.revision, what, stakes))
        rows = [(hub.id, i, s, hub.revision, text, encoded(own)) for (s, i), own in stakes.items()]
        sql.put(self.link, tables.decisions, rows)

    def revoke(self, part: Part, revoked: Sequence[Decision]) -> None:
        if revisions := [decision.revision for decision in revoked]:
            part.decisions = [each for each in part.decisions if each.revision not in revisions]
            columns = tables.decisions.c
            chosen = (columns.hub == self.hub.id) & columns.revision.in_(revisions)
            self.link.execute(delete(tables.decisions).where(chosen))

    def settle(
        self,
        part: Part,
        sent: Iterable[Record] = (),
        gone: Collection[Name] = (),
        *,
        afresh: bool = False,
        leaving: Collection[Name] = (),
    ) -> list[Entity]:
        """Stores what these records make of the part. Returns all its entities as they now are.

        With `afresh`, values are chosen again even where the records are as they were. Records that
        are `leaving` lose a tie for their old master id.
        """
        before = part.records()
        now = self._amended(before, sent, gone)
        groups = decisions.arranged(now, part.decisions)
        kept, heirs = follow(_overlaps(groups, part.entities, leaving))
        entities = [
            msgspec.structs.replace(part.entities[kept[number]], records=group)
            if number in kept
            else self._born(group)
            for number, group in enumerate(groups)
        ]
        for entity in entities:
            self._store_records(entity, before)
            if entity.number in part.entities and len(entity.records) != len(
                part.entities[entity.number].records
            ):
                entity.revision = self.hub.revision
        self._choose(entities, part, afresh or bool(part.decisions))
        for entity in entities:
            self._store_entity(entity, part.entities.get(entity.number))
        for number in sorted(part.entities.keys() - kept.values()):
            heir = entities[heirs[number]].master_id if number in heirs else None
            old = part.entities[number]
            retired = Entity(number, old.master_id, old.born, self.hub.revision, None, None, heir)
            self._store_entity(retired, old)
        self._remove([before[name] for name in gone])
        self.hub.record_count += len(now) - len(before)
        self.hub.entity_count += len(entities) - len(part.entities)
        self._flush()
        return entities

    def finish(self) -> None:
        hub, request, outcome = self.hub, self._request, self.outcome
        outcome.revision, outcome.cursor = hub.revision, hub.cursor
        done = hub.id, hub.revision, hub.written, request.author, self._cause, hub.model
        asked = request.id or None, request.fingerprint, encoded(outcome)
        sql.put(self.link, tables.writes, [done + asked])
        sql.put(self.link, tables.hubs, [_astuple(hub)], replacing=True)

    def _amended(
        self, before: dict[Name, Record], sent: Iterable[Record], gone: Iterable[Name]
    ) -> dict[Name, Record]:
        now = dict(before)
        for name in gone:
            del now[name]
        for record in sent:
            name = record.source, record.id
            record.changed, now[name] = self.hub.written, record
            if (old := before.get(name)) is not None:
                record.entity = old.entity
                if old.cells == record.cells:
                    record.changed, record.since = old.changed, old.since
        return now

    def _born(self, group: list[Record]) -> Entity:
        hub = self.hub
        hub.last_entity += 1
        master_id = new_id(hub.revision, group[0].source, group[0].id)
        return Entity(
            hub.last_entity, master_id, hub.revision, hub.revision, None, None, None, group
        )

    def _store_records(self, entity: Entity, before: dict[Name, Record]) -> None:
        """A record that only has another cluster id begins no new version."""
        hub = self.hub
        added, altered = self._to(tables.records), self._to(tables.records, replacing=True)
        for place, record in enumerate(entity.records):
            old = before.get((record.source, record.id)) if record.entity else None
            if record.entity != entity.number or not record.since:
                if record is old:
                    record = entity.records[place] = msgspec.structs.replace(record)
                record.entity, record.since = entity.number, hub.revision
                entity.revision = hub.revision
                self._keep_as_past(old)
            if record != old:
                (added if old is None else altered).append((hub.id, *_astuple(record)))

    def _keep_as_past(self, old: Record | None) -> None:
        if old is not None and old.since:  # or else a state told of it, with no values
            hub = self.hub
            version = old.id, old.source, old.cluster, old.cells, old.entity, old.changed, old.since
            self._to(tables.past_records).append((hub.id, *version, hub.revision))

    def _remove(self, records: Sequence[Record]) -> None:
        by_source: dict[str, list[str]] = {}
        for record in records:
            self._keep_as_past(record)
            by_source.setdefault(record.source, []).append(record.id)
        for source, ids in by_source.items():
            self.link.execute(_REMOVE, {"hub": self.hub.id, "source": source, "ids": ids})

    def _choose(self, entities: list[Entity], part: Part, afresh: bool) -> None:
        layout, revision = self.hub.columns, self.hub.revision
        if not (due := [entity for entity in entities if afresh or entity.revision == revision]):
            return
        groups = [entity.records for entity in due]
        placed = placing.placed(groups, part.decisions, layout.values)
        result = choosing.result_of(self.engine, layout, groups, placed, self.stop)
        problems = choosing.problem_rows(result, placed)
        for number, golden in enumerate(choosing.golden_rows(result, layout)):
            entity, own = due[number], problems.get(number)
            if (golden, own) != (entity.golden, entity.problems):
                entity.golden, entity.problems, entity.revision = golden, own, revision

    def _store_entity(self, entity: Entity, old: Entity | None) -> None:
        hub = self.hub
        if entity.revision != hub.revision:
            return
        self._to(tables.entities, replacing=old is not None).append(
            (hub.id, *_astuple(entity)[:-1])
        )
        before, after = old and old.golden, entity.golden
        if after is None:
            kind = "merged" if entity.merged_into else "deleted"
        elif before == after:
            return
        else:
            kind = "created" if before is None else "updated"
        hub.cursor += 1
        setattr(self.outcome, kind, getattr(self.outcome, kind) + 1)
        whose = hub.id, hub.cursor, hub.revision, entity.number, entity.master_id
        self._to(tables.changes).append((*whose, kind, before, after, entity.merged_into))

    def _to(self, table: Table, *, replacing: bool = False) -> list[tuple[Any, ...]]:
        return self._rows.setdefault((table, replacing), [])

    def _flush(self) -> None:
        for (table, replacing), rows in self._rows.items():
            sql.put(self.link, table, rows, replacing=replacing)
        self._rows.clear()


def _overlaps(
    groups: list[list[Record]], old: dict[int, Entity], leaving: Collection[Name]
) -> Iterable[Overlap]:
    for number, group in enumerate(groups if old else ()):
        least = {record.entity: record for record in reversed(group)}
        for entity, size in Counter([record.entity for record in group]).items():
            if entity:
                name = least[entity].name
                yield Overlap(entity, old[entity].born, number, size, (name in leaving, name))
