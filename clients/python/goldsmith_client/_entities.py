"""What a hub says of itself, its entities and their changes."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from goldsmith_client import v1
from goldsmith_client._clusters import GoldenLineage, read_golden_lineage
from goldsmith_client._values import enum_names, optional, unpack

Golden = dict[str, Any]

_KINDS, _CAUSES = enum_names(v1.ChangeKind), enum_names(v1.ChangeCause)


@dataclass(frozen=True, slots=True, kw_only=True)
class HubModel:
    """A model that a hub has used."""

    version: int
    created: datetime
    by: str
    sha256: str


@dataclass(frozen=True, slots=True, kw_only=True)
class HubStatus:
    """A hub at one revision."""

    name: str
    created: datetime
    revision: int
    cursor: int
    """That of the latest change, or 0."""
    record_count: int
    entity_count: int
    cluster_column: str
    id_column: str
    source_column: str | None
    columns: tuple[str, ...]
    """Those that have golden values."""
    model_version: int
    models: tuple[HubModel, ...]
    views: str
    """How the names of its SQL views begin."""
    dated: bool
    """Whether the model in use has the column `hub_changed_at`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class HubRun:
    """What one write did. The counts are of golden records."""

    created: int
    updated: int
    merged: int
    deleted: int
    revision: int = field(compare=False)
    cursor: int = field(compare=False)
    """That of the hub's latest change afterwards."""


@dataclass(frozen=True, slots=True, kw_only=True)
class HubErased:
    """What an erasure did, and what it left for you to do."""

    record_count: int
    run: HubRun
    withdrawn: tuple[int, ...]
    """The versions of the earlier models that were deleted, since they held an erased value."""
    incomplete: bool
    """The model in use still holds one. It is deleted when you switch to another."""


@dataclass(slots=True)
class HubRecord:
    """A record as it was sent."""

    id: str
    source: str | None
    cluster_id: str | None
    """The matcher's latest."""
    values: dict[str, str | None]
    """Every column but the cluster, id and source columns."""
    changed: datetime
    """When any of those values last changed."""
    standardized: dict[str, str | None] | None = field(default=None, compare=False)
    """None unless lineage was asked for."""


@dataclass(frozen=True, slots=True)
class EntityProblem:
    """A golden value that is impossible, or an override that is in doubt."""

    column: str
    value: str | None
    reason: str


@dataclass(frozen=True, slots=True)
class EntityOverride:
    by: str
    at: datetime


@dataclass(slots=True)
class Entity:
    """A golden record, and the records that it is made of."""

    master_id: str
    golden: Golden
    """From column to text or None, or to a list where the column keeps all distinct values."""
    records: list[HubRecord]
    problems: list[EntityProblem]
    revision: int = field(default=0, compare=False)
    """The `seen_revision` for an override."""
    lineage: dict[str, GoldenLineage] | None = field(default=None, compare=False)
    """By column, if it was asked for. Record positions are indexes into `records`."""
    overrides: dict[str, EntityOverride] | None = field(default=None, compare=False)
    """The values that were set in the hub, by column. None without lineage."""


@dataclass(slots=True, kw_only=True)
class Change:
    """One difference in one golden record."""

    cursor: int
    master_id: str
    kind: str
    """"created", "updated", "merged" or "deleted"."""
    before: Golden | None
    after: Golden | None
    merged_into: str | None
    cause: str
    """"records", "override", "split", "merge" or "model"."""
    by: str
    at: datetime
    model_version: int
    records: list[tuple[str | None, str]] = field(default_factory=list, compare=False)
    """In `history`, the source and id of each record that the write added, altered or took away."""

    @property
    def columns(self) -> list[str]:
        """Those whose value differs."""
        before, after = self.before or {}, self.after or {}
        return [name for name in before | after if before.get(name) != after.get(name)]


class Comparison(list[Change]):
    """The changes that a model would make. The counts are of all, even if the list was limited."""

    total: int = 0
    by_column: dict[str, int]


def read_hub(hub: v1.Hub) -> HubStatus:
    return HubStatus(
        name=hub.name,
        created=hub.create_time.ToDatetime(UTC),
        revision=hub.revision,
        cursor=hub.cursor,
        record_count=hub.record_count,
        entity_count=hub.entity_count,
        cluster_column=hub.cluster_column,
        id_column=hub.id_column,
        source_column=hub.source_column or None,
        columns=tuple(hub.columns),
        model_version=hub.model_version,
        models=tuple(
            HubModel(
                version=model.version,
                created=model.create_time.ToDatetime(UTC),
                by=model.reviewer,
                sha256=model.sha256,
            )
            for model in hub.models
        ),
        views=hub.views,
        dated=hub.dated,
    )


def read_run(run: v1.HubRun) -> HubRun:
    return HubRun(
        created=run.created,
        updated=run.updated,
        merged=run.merged,
        deleted=run.deleted,
        revision=run.revision,
        cursor=run.cursor,
    )


def read_entity(message: v1.Entity) -> Entity:
    golden = _golden(message.golden)
    entity = Entity(
        message.master_id,
        golden,
        [_record(record, golden) for record in message.records],
        [EntityProblem(p.column, optional(p, "value"), p.reason) for p in message.problems],
        message.revision,
    )
    if message.lineage:
        entity.lineage = dict(zip(golden, map(read_golden_lineage, message.lineage), strict=True))
        entity.overrides = {
            each.column: EntityOverride(each.reviewer, each.time.ToDatetime(UTC))
            for each in message.overrides
        }
    return entity


def read_change(change: v1.Change) -> Change:
    return Change(
        cursor=change.cursor,
        master_id=change.master_id,
        kind=_KINDS.get(change.kind, "unknown"),
        before=_golden(change.before) if change.HasField("before") else None,
        after=_golden(change.after) if change.HasField("after") else None,
        merged_into=change.merged_into or None,
        cause=_CAUSES.get(change.cause, "unknown"),
        by=change.reviewer,
        at=change.time.ToDatetime(UTC),
        model_version=change.model_version,
        records=[(optional(record, "source"), record.id) for record in change.records],
    )


def _golden(message: v1.GoldenRecord) -> Golden:
    golden: Golden = dict(zip(message.columns[:], unpack(message.values), strict=True))
    for name in message.lists:
        golden[name] = message.lists[name].texts[:]
    return golden


def _record(message: v1.HubRecord, golden: Golden) -> HubRecord:
    record = HubRecord(
        message.id,
        optional(message, "source"),
        optional(message, "cluster_id"),
        dict(zip(golden, unpack(message.values), strict=True)),
        message.change_time.ToDatetime(UTC),
    )
    if message.HasField("standardized"):
        record.standardized = dict(zip(golden, unpack(message.standardized), strict=True))
    return record
