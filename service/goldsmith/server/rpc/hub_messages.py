"""A hub's entities and changes as the API's messages."""

from collections.abc import Iterable, Sequence
from typing import Any

from google.protobuf.timestamp_pb2 import Timestamp

from goldsmith.hub.hubs import Described, Explained
from goldsmith.hub.rows import Change, Entity, Layout, Outcome, decoded, unpacked
from goldsmith.server.rpc.clusters import fill, lineage_message
from goldsmith_client.v1 import entities_pb2, hub_pb2


def hub(described: Described) -> hub_pb2.Hub:
    row, layout = described.hub, described.hub.columns
    message = hub_pb2.Hub(
        name=row.name,
        revision=row.revision,
        cursor=row.cursor,
        record_count=row.record_count,
        entity_count=row.entity_count,
        cluster_column=layout.cluster,
        id_column=layout.id,
        source_column=layout.source or "",
        columns=layout.values,
        model_version=row.model,
        views=row.views,
        dated=layout.dated,
    )
    _set_time(message.create_time, row.created)
    for version, sha256, time, author in described.models:
        model = message.models.add(version=version, sha256=sha256, reviewer=author)
        _set_time(model.create_time, time)
    return message


def run(outcome: Outcome) -> hub_pb2.HubRun:
    return hub_pb2.HubRun(
        revision=outcome.revision,
        cursor=outcome.cursor,
        created=outcome.created,
        updated=outcome.updated,
        merged=outcome.merged,
        deleted=outcome.deleted,
    )


def fill_entity(
    message: entities_pb2.Entity, layout: Layout, entity: Entity, *, records: bool = True
) -> None:
    message.master_id, message.revision = entity.master_id, entity.revision
    _fill_golden(message.golden, layout, entity.golden)
    for record in entity.records if records else ():
        own = message.records.add(
            id=record.id, source=record.source or None, cluster_id=record.cluster
        )
        fill(own.values, unpacked(record.cells, len(layout.values)))
        _set_time(own.change_time, record.changed)
    for column, value, reason in decoded(entity.problems) if entity.problems else ():
        message.problems.add(column=column, value=value, reason=reason)


def explain(message: entities_pb2.Entity, layout: Layout, explained: Explained) -> None:
    result = explained.result
    positions = range(result.table.record_count)
    message.lineage.extend(
        lineage_message(result.why(name, 0), positions) for name in layout.values
    )
    rows = zip(*(result.values[name].to_pylist() for name in layout.values), strict=True)
    for record, values in zip(message.records, rows, strict=True):
        fill(record.standardized, values)
    for column, (author, time) in explained.overrides.items():
        _set_time(message.overrides.add(column=column, reviewer=author).time, time)


def add_changes(messages: Any, layout: Layout, changes: Iterable[Change]) -> None:
    for change in changes:
        message = messages.add(
            cursor=change.cursor,
            master_id=change.master_id,
            kind=f"CHANGE_KIND_{change.kind.upper()}",
            merged_into=change.merged_into,
            cause=f"CHANGE_CAUSE_{change.cause.upper()}",
            reviewer=change.author,
            model_version=change.model,
        )
        _fill_golden(message.before, layout, change.old)
        _fill_golden(message.after, layout, change.new)
        _set_time(message.time, change.time)
        for source, record_id in change.records:
            message.records.add(id=record_id, source=source or None)


def _fill_golden(message: entities_pb2.GoldenRecord, layout: Layout, text: str | None) -> None:
    if text is None:
        return
    values: Sequence[Any] = unpacked(text, len(layout.values))
    if list in map(type, values):
        for name, value in zip(layout.values, values, strict=True):
            if isinstance(value, list):
                message.lists[name].texts.extend(value)
        values = [None if isinstance(value, list) else value for value in values]
    message.columns.extend(layout.values)
    fill(message.values, values)


def _set_time(message: Timestamp, microseconds: int) -> None:
    message.seconds, message.nanos = divmod(1000 * microseconds, 10**9)
