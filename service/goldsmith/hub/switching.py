"""What another model would make of a hub, and putting it to use."""

from collections.abc import Sequence

from sqlalchemy import Connection, func, select, update

from goldsmith.engine.engine import VERSION, Engine
from goldsmith.hub import choosing, loading, models, placing, sql, tables, views
from goldsmith.hub.loading import Part
from goldsmith.hub.rows import Change, Hub, Layout, encoded
from goldsmith.hub.syncing import CELLS_AT_ONCE
from goldsmith.hub.writing import Write
from goldsmith.kernel import Stop


def compare(
    link: Connection, hub: Hub, engine: Engine, after: int, stop: Stop | None
) -> tuple[Layout, list[Change], int | None]:
    """The changes in some entities after that number, and the number to go on from."""
    layout, numbers = models.layout_for(engine, hub.columns), _numbers_after(hub, after)
    part, found = _part(link, hub, numbers), []
    if entities := sorted(part.entities.values(), key=lambda entity: entity.number):
        groups = [entity.records for entity in entities]
        placed = placing.placed(groups, part.decisions, layout.values)
        result = choosing.result_of(engine, layout, groups, placed, stop)
        found = [
            Change(0, 0, e.master_id, "updated", e.golden, golden, None, "model", "", 0, 0)
            for e, golden in zip(entities, choosing.golden_rows(result, layout), strict=True)
            if golden != e.golden and e.number in numbers
        ]
    return layout, found, numbers[-1] if numbers[-1] < hub.last_entity else None


def use(write: Write, engine: Engine, data: bytes) -> None:
    link, hub, stored = write.link, write.hub, tables.models.c
    layout, hub.model_sha256 = encoded(models.layout_for(engine, hub.columns)), models.digest(data)
    own = stored.hub == hub.id
    same = select(stored.version).where(
        own, stored.sha256 == hub.model_sha256, stored.data.is_not(None)
    )
    if (version := link.execute(same).scalar()) is None:
        version = (link.execute(select(func.max(stored.version)).where(own)).scalar() or 0) + 1
        sql.put(
            link, tables.models, [(hub.id, version, hub.revision, hub.model_sha256, False, data)]
        )
    doomed = update(tables.models).where(own, stored.doomed, stored.version != version)
    link.execute(doomed.values(data=None))
    is_new, hub.layout = not hub.model or layout != hub.layout, layout
    hub.model, hub.engine, write.engine = version, VERSION, engine
    after = 0
    while after < hub.last_entity:
        numbers = _numbers_after(hub, after)
        write.settle(_part(link, hub, numbers), afresh=True)
        after = numbers[-1]
    if is_new:  # last, since PostgreSQL keeps a view's readers waiting from here to the commit
        views.create(link, hub)


def _numbers_after(hub: Hub, after: int) -> range:
    cells = (len(hub.columns.values) + 3) * max(hub.record_count, 1) // max(hub.last_entity, 1)
    return range(after + 1, after + 2 + min(CELLS_AT_ONCE // max(cells, 1), 10_000))


def _part(link: Connection, hub: Hub, numbers: Sequence[int]) -> Part:
    return loading.gather(link, hub, known=loading.numbered(link, hub, numbers).values())
