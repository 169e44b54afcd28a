"""A steward's three writes. Each is a decision about the records that an entity has now."""

from collections.abc import Sequence

from goldsmith.engine.following import made_for
from goldsmith.hub import choosing, loading, reading
from goldsmith.hub.decisions import SPLIT_OFF, Grouping, Override, Stake, arranged, with_absent
from goldsmith.hub.loading import Part
from goldsmith.hub.reading import Ref
from goldsmith.hub.rows import Entity, Name
from goldsmith.hub.writing import Write
from goldsmith.records.errors import Reason, RefusedError, list_names


def override(write: Write, master_id: str, what: Override, seen_revision: int | None) -> Entity:
    layout = write.hub.columns
    if what.column not in layout.values:
        raise RefusedError(
            Reason.UNKNOWN_COLUMN,
            f"the hub has no golden values in a column {what.column!r}; it has them in "
            f"{list_names(layout.values)}",
        )
    part, (entity,) = _around(write, [master_id])
    names = {record.name for record in entity.records}
    earlier = [
        each
        for each in part.decisions
        if isinstance(each.what, Override) and each.what.column == what.column
        if not names.isdisjoint(each.stakes)
    ]
    if seen_revision is not None and any(each.revision > seen_revision for each in earlier):
        raise RefusedError(
            Reason.OVERTAKEN, f"someone has overridden {what.column!r} since: read the entity again"
        )
    result = choosing.result_of(write.engine, layout, [entity.records], {})
    if what.cleared:
        what = Override(what.column, choosing.set_by_model(result.marks, 0, what.column), True)
    seen = result.table.columns[what.column].to_pylist()
    own = made_for(what.value, list(zip(seen, result.values[what.column].to_pylist(), strict=True)))
    stakes = {
        record.name: Stake(seen=value, had_it=had_it)
        for record, value, had_it in zip(entity.records, seen, own, strict=True)
    }
    write.revoke(part, [each for each in earlier if names.issuperset(each.stakes)])
    write.decide(part, what, stakes)
    return _settled(write, part, min(names))


def split(write: Write, master_id: str, refs: Sequence[Ref]) -> Entity:
    part, (entity,) = _around(write, [master_id])
    rest = {record.name: record for record in entity.records}
    leaving = set(reading.resolved(refs, rest, "that entity"))
    if not (rest := {name: record for name, record in rest.items() if name not in leaving}):
        raise RefusedError(
            Reason.INVALID_REQUEST, "a split takes some of an entity's records, and these are all"
        )
    # Every entity of the part is a side, or else one that only these records kept away could join.
    stakes = {name: Stake(side=record.entity) for name, record in part.records().items()}
    stakes |= dict.fromkeys(leaving, Stake(side=SPLIT_OFF, bound=True))
    if len(arranged(rest, part.decisions)) > 1:  # those that leave had held the others together
        staying = with_absent(rest, part.records(), part.decisions)
        stakes |= dict.fromkeys(staying, Stake(side=entity.number, bound=True))
    write.decide(part, Grouping(), stakes)
    return _settled(write, part, min(leaving), leaving)


def merge(write: Write, master_ids: Sequence[str]) -> Entity:
    if len(set(master_ids)) < 2:
        raise RefusedError(Reason.INVALID_REQUEST, "a merge takes two master ids or more")
    part, entities = _around(write, master_ids)
    names = [record.name for entity in entities for record in entity.records]
    bound = with_absent(names, part.records(), part.decisions)
    write.decide(part, Grouping(), dict.fromkeys(bound, Stake(bound=True)))
    return _settled(write, part, names[0])


def _around(write: Write, master_ids: Sequence[str]) -> tuple[Part, list[Entity]]:
    entities = [reading.standing_for(write.link, write.hub, each) for each in master_ids]
    return loading.gather(write.link, write.hub, known=entities), entities


def _settled(write: Write, part: Part, name: Name, leaving: set[Name] | None = None) -> Entity:
    """The entity that has this record afterwards. Its revision moves even if its values do not."""
    for entity in part.entities.values():
        if any(record.name == name for record in entity.records):
            entity.revision = write.hub.revision
    entities = write.settle(part, leaving=leaving or ())
    return next(e for e in entities if any(record.name == name for record in e.records))
