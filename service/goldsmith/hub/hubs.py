"""All that can be asked of the hubs in one database."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

import msgspec
from sqlalchemy import Connection, delete, exc, insert, select

from goldsmith.engine.result import Result
from goldsmith.hub import (
    choosing,
    erasing,
    listing,
    loading,
    models,
    placing,
    reading,
    stewarding,
    switching,
    syncing,
    tables,
    twins,
    views,
)
from goldsmith.hub.database import Database
from goldsmith.hub.decisions import Override
from goldsmith.hub.intake import Intake, records_of
from goldsmith.hub.listing import Place
from goldsmith.hub.reading import Ref
from goldsmith.hub.rows import Change, Entity, Hub, Layout, Outcome, encoded
from goldsmith.hub.writing import Request, Write
from goldsmith.kernel import Stop
from goldsmith.kernel.engine import Cells
from goldsmith.records.errors import Reason, RefusedError, reused
from goldsmith.records.scratch import open_scratch
from goldsmith.temporary import temporary_folder

_ANALYZED_FROM = 1000  # changes in one write


@dataclass(frozen=True)
class Described:
    hub: Hub
    models: list[Any]  # version, sha256, time and author


@dataclass(frozen=True)
class Answer:
    layout: Layout
    entities: list[Entity]
    outcome: Outcome = field(default_factory=Outcome)


@dataclass(frozen=True)
class Explained:
    """Why one entity's values won."""

    result: Result
    overrides: dict[str, tuple[str, int]]  # by column: who, and when


class _DryRunError(Exception):
    pass


class Hubs:
    def __init__(self, url: str, on_commit: Callable[[str, Outcome], None]) -> None:
        """`on_commit` is told the cause and the outcome of each write."""
        self._database, self._on_commit = Database(url), on_commit
        self._engines = models.Engines()

    def close(self) -> None:
        self._database.close()

    def create(self, request: Request, model: bytes, check_count: Callable[[int], None]) -> None:
        """`check_count` is told how many hubs the tenant would have."""
        engine = self._engines.load(model)
        layout, prefix = models.layout_for(engine), views.prefix_for(request.tenant, request.hub)
        hub = Hub(0, request.tenant, request.hub, prefix, encoded(layout))
        try:
            with self._database.writing() as link:
                row = msgspec.structs.asdict(hub)
                del row["id"]
                added = insert(tables.hubs).values(row).returning(tables.hubs.c.id)
                hub.id = link.execute(added).scalar_one()
                own = select(tables.hubs.c.id).filter_by(tenant=request.tenant)
                check_count(len(link.execute(own).all()))
                views.check_free(link, hub)
                write = Write(link, hub, engine, request, "model")
                hub.created = hub.written
                switching.use(write, engine, model)
                write.finish()
        except exc.IntegrityError:
            if self._repeated(request) is None:
                raise RefusedError(
                    Reason.HUB_EXISTS, f"hub {request.hub!r} already exists"
                ) from None

    def describe(self, tenant: str, name: str) -> Described:
        with self._reading(tenant, name) as (link, hub):
            return _described(link, hub)

    def listed(self, tenant: str, after: str, size: int) -> list[Described]:
        hubs = tables.hubs.c
        query = select(tables.hubs).where(hubs.tenant == tenant, hubs.name > after)
        with self._database.reading() as link:
            rows = link.execute(query.order_by(hubs.name).limit(size)).all()
            return [_described(link, Hub(*row)) for row in rows]

    def remove(self, tenant: str, name: str) -> None:
        with self._database.writing() as link:
            hub = loading.hub_named(link, tenant, name, locked=True)
            views.drop(link, hub)
            for table in tables.metadata.sorted_tables:
                link.execute(delete(table).where(table.c.get("hub", tables.hubs.c.id) == hub.id))
        self._forget()

    @contextmanager
    def uploading(self, tenant: str, name: str) -> Iterator[syncing.Upload]:
        with self._reading(tenant, name) as (link, hub):
            engine = self._engines.of(link, hub)
        try:
            with open_scratch() as scratch, temporary_folder() as folder:
                yield syncing.Upload(scratch, folder / "state", engine, hub.columns)
        except OSError:
            raise RefusedError(
                Reason.LIMIT_EXCEEDED,
                "a sync waits in the server's $TMPDIR, which is full or cannot be written",
            ) from None

    def sync(
        self, request: Request, upload: syncing.Upload, max_delete: str | None, trust_ids: bool
    ) -> Outcome:
        upload.finish()
        request = replace(request, fingerprint=f"{request.fingerprint} {upload.total % (1 << 64)}")
        return self._at_length(request, "records", syncing.sync, upload, max_delete, trust_ids)

    def upsert(
        self, request: Request, columns: Mapping[str, Cells], check_count: Callable[[int], None]
    ) -> Answer:
        """`check_count` is told how many records the hub would have, if that is more than now."""

        def work(write: Write) -> list[Entity]:
            intake = Intake(write.engine, write.hub.columns)
            sent = records_of(intake.take(columns))
            intake.check()
            names = [record.name for record in sent]
            part = loading.gather(write.link, write.hub, names, [r.cluster for r in sent])
            twins.check(write, part, sent)
            if added := len(set(names) - part.records().keys()):
                check_count(write.hub.record_count + added)
            entities = write.settle(part, sent)
            homes = {record.name: entity for entity in entities for record in entity.records}
            others = [entity for entity in entities if entity.revision == write.hub.revision]
            return list({e.number: e for e in [*map(homes.__getitem__, names), *others]}.values())

        return self._write(request, "records", work)

    def delete(self, request: Request, refs: Sequence[Ref]) -> Outcome:
        def work(write: Write) -> None:
            link, hub = write.link, write.hub
            names = reading.resolved(refs, reading.names_with(link, hub, refs), "the hub")
            write.settle(loading.gather(link, hub, names), gone=names)

        return self._write(request, "records", work).outcome

    def erase(self, request: Request, refs: Sequence[Ref], *, dry_run: bool) -> Outcome:
        def work(write: Write) -> None:
            erasing.erase(write, refs)
            if dry_run:
                raise _DryRunError(write.outcome)

        try:
            outcome = self._write(request, "records", work).outcome
        except _DryRunError as error:
            outcome = error.args[0]
        else:
            self._forget()
        return outcome

    def override(
        self, request: Request, master_id: str, what: Override, seen_revision: int | None
    ) -> Answer:
        return self._write(
            request, "override", lambda w: [stewarding.override(w, master_id, what, seen_revision)]
        )

    def split(self, request: Request, master_id: str, refs: Sequence[Ref]) -> Answer:
        return self._write(request, "split", lambda w: [stewarding.split(w, master_id, refs)])

    def merge(self, request: Request, master_ids: Sequence[str]) -> Answer:
        return self._write(request, "merge", lambda write: [stewarding.merge(write, master_ids)])

    def use_model(self, request: Request, model: bytes | int) -> Outcome:
        def work(write: Write) -> None:
            data = (
                model if isinstance(model, bytes) else models.stored(write.link, write.hub, model)
            )
            switching.use(write, self._engines.load(data), data)

        outcome = self._at_length(request, "model", work)
        self._database.forget()  # a model that an erasure had doomed
        return outcome

    def model(self, tenant: str, name: str, version: int) -> bytes:
        with self._reading(tenant, name) as (link, hub):
            return models.stored(link, hub, version or hub.model)

    def compare(
        self, tenant: str, name: str, model: bytes, after: int, stop: Stop
    ) -> tuple[Layout, list[Change], int | None]:
        engine = self._engines.load(model)
        with self._reading(tenant, name) as (link, hub):
            return switching.compare(link, hub, engine, after, stop)

    def entity(self, tenant: str, name: str, key: str | Ref, as_of: int | None = None) -> Answer:
        if as_of is None:
            with self._database.connected() as link:
                if found := reading.quickly(link, tenant, name, key):
                    return Answer(found[0], [found[1]])
        with self._reading(tenant, name) as (link, hub):
            revision = None if as_of is None else reading.revision_at(link, hub, as_of)
            entity = _entity(link, hub, key, revision)
        if as_of is not None:
            entity.problems = None
        return Answer(hub.columns, [entity])

    def explained(self, tenant: str, name: str, key: str | Ref) -> tuple[Answer, Explained]:
        """Lineage follows from the records, the decisions and the model, so it is not stored."""
        with self._reading(tenant, name) as (link, hub):
            entity, layout = _entity(link, hub, key, None), hub.columns
            part = loading.gather(link, hub, known=[entity])
            others = [e.records for e in part.entities.values() if e.number != entity.number]
            placed = placing.placed([entity.records, *others], part.decisions, layout.values)
            own = placed.get(0, placing.Placed())
            result = choosing.result_of(
                self._engines.of(link, hub), layout, [entity.records], {0: own}
            )
            authors = select(tables.writes.c.author, tables.writes.c.time).filter_by(hub=hub.id)
            overrides = {
                column: tuple(link.execute(authors.filter_by(revision=decision.revision)).one())
                for column, decision in own.standing.items()
            }
        return Answer(layout, [entity]), Explained(result, overrides)

    def entities(
        self, tenant: str, name: str, place: Place | None, size: int, **choices: Any
    ) -> tuple[Hub, list[Entity], Place, bool]:
        """The hub, a page, the place after it, and whether more may follow."""
        with self._reading(tenant, name) as (link, hub):
            place = place or Place(hub.revision, hub.cursor)
            page, following = listing.entity_page(link, hub, place, size, **choices)
        return hub, page, following or place, following is not None

    def changes(
        self, tenant: str, name: str, after: int, size: int, master_id: str = ""
    ) -> tuple[Layout, list[Change], bool]:
        with self._reading(tenant, name) as (link, hub):
            return hub.columns, *listing.change_page(link, hub, after, size, master_id)

    @contextmanager
    def _reading(self, tenant: str, name: str) -> Iterator[tuple[Connection, Hub]]:
        with self._database.reading() as link:
            yield link, loading.hub_named(link, tenant, name)

    def _write(
        self, request: Request, cause: str, work: Callable[[Write], list[Entity] | None]
    ) -> Answer:
        """A repeat is rare, so it is looked for only once the write has failed, as it must."""
        try:
            with self._database.writing() as link:
                hub = loading.hub_named(link, request.tenant, request.hub, locked=True)
                write = Write(link, hub, self._engines.of(link, hub), request, cause)
                entities = work(write) or []
                write.outcome.entities = [entity.number for entity in entities]
                write.finish()
        except (RefusedError, exc.IntegrityError) as error:
            is_outage = isinstance(error, RefusedError) and error.reason is Reason.STORE_UNAVAILABLE
            if is_outage or (answer := self._repeated(request)) is None:
                raise
            return answer
        self._on_commit(cause, write.outcome)
        return Answer(hub.columns, entities, write.outcome)

    def _at_length(
        self, request: Request, cause: str, work: Callable[..., None], *given: Any
    ) -> Outcome:
        """`_write` for work that may take minutes."""

        def once(write: Write) -> None:
            if _outcome_of(write.link, write.hub, request):
                raise reused(request.id)  # and `_write` answers with that outcome
            work(write, *given)

        outcome = self._write(request, cause, once).outcome
        if outcome.created + outcome.updated >= _ANALYZED_FROM:
            self._database.analyze()
        return outcome

    def _repeated(self, request: Request) -> Answer | None:
        with self._reading(request.tenant, request.hub) as (link, hub):
            if (outcome := _outcome_of(link, hub, request)) is None:
                return None
            found = {}
            for number in outcome.entities:
                query = select(tables.entities.c.master_id).filter_by(hub=hub.id, number=number)
                with suppress(RefusedError):  # It has been deleted since.
                    entity = reading.standing_for(link, hub, link.execute(query).scalar_one())
                    found[entity.number] = entity
        return Answer(hub.columns, list(found.values()), outcome)

    def _forget(self) -> None:
        self._engines.forget()
        self._database.forget()


def _entity(link: Connection, hub: Hub, key: str | Ref, revision: int | None) -> Entity:
    if isinstance(key, str):
        return reading.standing_for(link, hub, key, revision)
    return reading.holding(link, hub, key, revision)


def _outcome_of(link: Connection, hub: Hub, request: Request) -> Outcome | None:
    query = select(tables.writes.c.fingerprint, tables.writes.c.outcome)
    if (row := link.execute(query.filter_by(hub=hub.id, request_id=request.id)).first()) is None:
        return None
    if row.fingerprint != request.fingerprint:
        raise reused(request.id)
    return msgspec.json.decode(row.outcome, type=Outcome)


def _described(link: Connection, hub: Hub) -> Described:
    stored, writes = tables.models.c, tables.writes.c
    query = (
        select(stored.version, stored.sha256, writes.time, writes.author)
        .join(tables.writes, (writes.hub == stored.hub) & (writes.revision == stored.revision))
        .where(stored.hub == hub.id, stored.data.is_not(None))
    )
    return Described(hub, list(link.execute(query.order_by(stored.version))))
