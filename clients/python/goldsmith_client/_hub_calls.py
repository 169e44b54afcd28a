"""The methods on hubs, written once for the blocking and asyncio forms.

Each returns the exchange that does its work, and its docstring is that of the public method.
"""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any, SupportsBytes

from goldsmith_client import _tables, _upload, v1
from goldsmith_client._client_calls import model_bytes, new_id
from goldsmith_client._entities import (
    Change,
    Comparison,
    Entity,
    HubErased,
    HubRecord,
    HubRun,
    HubStatus,
    read_entity,
    read_hub,
    read_run,
)
from goldsmith_client._errors import InvalidInputError
from goldsmith_client._exchanges import Deletion, Exchange, Pages, Single
from goldsmith_client._hub_streams import Comparing, Feed, Sync, WholeHistory
from goldsmith_client._values import one_or_many, to_text

CHANGED_AT = "hub_changed_at"


class HubHandle:
    def __init__(self, opened: HubStatus, reviewer: str) -> None:
        self.name = opened.name
        self.reviewer = reviewer
        self.request_ids: Callable[[], str] = new_id
        """Gives each write its id. Replace it to repeat a write safely from another process."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    def _signed(self) -> dict[str, Any]:
        return {"hub": self.name, "request_id": self.request_ids(), "reviewer": self.reviewer}


def create_hub(self: Any, name: str, *, model: SupportsBytes | bytes) -> Exchange[HubStatus]:
    """Make an empty hub. The model, from `export_model`, must have an id column."""
    request = v1.CreateHubRequest(
        hub=name, request_id=new_id(), reviewer=self._reviewer, model=model_bytes(model)
    )
    return Single("CreateHub", request, lambda reply: read_hub(reply.hub))


def hub(self: object, name: str) -> Exchange[HubStatus]:
    """Open a hub that exists, from any process and on any replica."""
    return Single("GetHub", v1.GetHubRequest(hub=name), lambda reply: read_hub(reply.hub))


def hubs(self: object) -> Exchange[HubStatus]:
    """The tenant's hubs."""
    return Pages("ListHubs", v1.ListHubsRequest(), lambda reply: map(read_hub, reply.hubs))


def delete_hub(self: object, name: str) -> Exchange[None]:
    """Erase a hub with its records, history and views."""
    return Deletion("DeleteHub", v1.DeleteHubRequest(hub=name), lambda _: None)


def status(self: HubHandle) -> Exchange[HubStatus]:
    """The hub as it stands."""
    return hub(self, self.name)


def sync(
    self: HubHandle,
    records: Any,
    *,
    max_delete: int | str | None = None,
    trust_ids: bool = False,
    state: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
) -> Sync:
    """Replace all the hub's records, as after a night's matching. If it fails, nothing changes.

    Args:
        records: As for `create_session`. Arrow tables and readers of strings are quickest.
        max_delete: How many master ids may lose all their records, as 250 or "20%". Default: a
            tenth, or three.
        trust_ids: Go on even if most ids have lost over half of their values, as row numbers do.
        state: A `--state` file, whose master ids the hub keeps. For its first sync only.
        timeout: Seconds for all of it. Default: no limit.
    """
    limit = "" if max_delete is None else str(max_delete)
    header = v1.SyncHeader(**self._signed(), max_delete=limit, trust_ids=trust_ids)
    if (data := b"" if state is None else Path(state).read_bytes()) or state is None:
        exchange = Sync(header, records, data)
        exchange.timeout = timeout
        return exchange
    raise InvalidInputError(f"The state {state} is empty.", "INVALID_REQUEST")


def upsert(self: HubHandle, records: Any) -> Exchange[list[Entity]]:
    """Add or replace a few whole records. Gives their entities, then any that lost records."""
    request = v1.UpsertRecordsRequest(**self._signed())
    take = _tables.slicer(records) or _upload.row_slicer(
        _upload.iterate([records] if isinstance(records, Mapping) else records)
    )
    for name, values in take(0, sys.maxsize >> 1):
        request.batch.record_count = len(values)
        _upload.add_column(request.batch, name, values)
    return Single("UpsertRecords", request, lambda reply: list(map(read_entity, reply.entities)))


def delete(
    self: HubHandle, records: Iterable[object], source: str | None = None
) -> Exchange[HubRun]:
    """Remove records, given as ids or as `HubRecord`s. If one is not found, none goes."""
    request = v1.DeleteRecordsRequest(**self._signed(), records=_refs(records, source))
    return Single("DeleteRecords", request, lambda reply: read_run(reply.run))


def erase(
    self: HubHandle, records: Iterable[object], source: str | None = None, *, dry_run: bool = False
) -> Exchange[HubErased]:
    """As `delete`, and take their values out of the history too. It also finds deleted records."""

    def decode(reply: v1.EraseHubRecordsResponse) -> HubErased:
        return HubErased(
            record_count=reply.record_count,
            run=read_run(reply.run),
            withdrawn=tuple(reply.withdrawn_versions),
            incomplete=reply.incomplete,
        )

    refs = _refs(records, source)
    request = v1.EraseHubRecordsRequest(**self._signed(), records=refs, dry_run=dry_run)
    return Single("EraseHubRecords", request, decode)


def get(
    self: HubHandle, master_id: str, *, as_of: datetime | None = None, lineage: bool = False
) -> Exchange[Entity]:
    """The entity with this id, or the one that it was merged into.

    Args:
        as_of: As it was then. A time with no zone is local time.
        lineage: Say why each value won.
    """
    return _get(v1.GetEntityRequest(hub=self.name, master_id=master_id), as_of, lineage)


def find(
    self: HubHandle,
    record_id: object,
    source: str | None = None,
    *,
    as_of: datetime | None = None,
    lineage: bool = False,
) -> Exchange[Entity]:
    """The entity that has this record. Give its source if other sources use the id too."""
    (record,) = _refs([record_id], source)
    return _get(v1.GetEntityRequest(hub=self.name, record=record), as_of, lineage)


def entities(
    self: HubHandle,
    query: str = "",
    *,
    problems: bool = False,
    records: bool = True,
    page_size: int = 0,
) -> Exchange[Entity]:
    """Every entity, oldest first, as they all were when the first was read.

    Args:
        query: Only those that have each of these words in some id or value.
        problems: Only those that have problems.
        records: False to get the golden records alone.
        page_size: How many to fetch at a time. Make it small if you will read only a few.
    """
    request = v1.ListEntitiesRequest(
        hub=self.name,
        query=query,
        only_problems=problems,
        omit_records=not records,
        page_size=page_size,
    )
    return Pages("ListEntities", request, lambda reply: map(read_entity, reply.entities))


def records(self: HubHandle, *, dated: bool = False) -> Exchange[dict[str, str | None]]:
    """The records as they were sent, to start a review from, or to send to another hub.

    Their cluster ids are master ids, so splits and merges hold. If `dated`, or if the hub's
    model has it, the column `hub_changed_at` says when each last changed, for `most_recent`.
    """

    def rows(reply: v1.ListEntitiesResponse) -> Iterator[dict[str, str | None]]:
        hub = reply.hub
        for entity in map(read_entity, reply.entities):
            for record in entity.records:
                row: dict[str, str | None] = {hub.cluster_column: entity.master_id}
                if hub.source_column:
                    row[hub.source_column] = record.source
                row |= {hub.id_column: record.id, **record.values}
                if dated or hub.dated:
                    row[CHANGED_AT] = record.changed.isoformat(timespec="microseconds")
                yield row

    return Pages("ListEntities", v1.ListEntitiesRequest(hub=self.name), rows)


def set_golden_value(
    self: HubHandle, master_id: str, column: str, value: object, *, seen_revision: int | None = None
) -> Exchange[Entity]:
    """Override one golden value. It stays with the records that it was made for.

    With `seen_revision`, raises ConflictError if someone has overridden the value since.
    """
    request = v1.SetEntityValueRequest(
        **self._signed(),
        master_id=master_id,
        column=column,
        value=to_text(value),
        seen_revision=seen_revision,
    )
    return Single("SetEntityValue", request, _entity)


def clear_golden_value(self: HubHandle, master_id: str, column: str) -> Exchange[Entity]:
    """Take back the overrides of one value, the model's too."""
    request = v1.SetEntityValueRequest(
        **self._signed(), master_id=master_id, column=column, clear=True
    )
    return Single("SetEntityValue", request, _entity)


def split(
    self: HubHandle, master_id: str, records: Iterable[object], source: str | None = None
) -> Exchange[Entity]:
    """Make these records, ids or `HubRecord`s, an entity of their own for good. Gives that one."""
    refs = _refs(records, source)
    request = v1.SplitEntityRequest(**self._signed(), master_id=master_id, records=refs)
    return Single("SplitEntity", request, _entity)


def merge(self: HubHandle, master_ids: Iterable[str]) -> Exchange[Entity]:
    """Make these entities one for good. Gives that one."""
    request = v1.MergeEntitiesRequest(**self._signed(), master_ids=one_or_many(master_ids))
    return Single("MergeEntities", request, _entity)


def changes(self: HubHandle, after: int | None = None, *, follow: bool = False) -> Exchange[Change]:
    """The changes after that cursor, or all, oldest first. With `follow`, waits for more."""
    return Feed(v1.ListChangesRequest(hub=self.name, after=int(after or 0), follow=follow))


def history(self: HubHandle, master_id: str) -> Exchange[list[Change]]:
    """The changes of one master id, oldest first."""
    if not master_id:
        raise InvalidInputError("history needs a master id.", "INVALID_REQUEST")
    return WholeHistory(v1.ListChangesRequest(hub=self.name, master_id=master_id))


def compare(
    self: HubHandle,
    model: SupportsBytes | bytes | int,
    *,
    limit: int | None = None,
    on_change: Callable[[Change], object] | None = None,
) -> Exchange[Comparison]:
    """What a new model, or an earlier version, would change. It stores nothing.

    With `limit`, only so many changes are kept. All are counted, and given to `on_change`.
    """
    return Comparing(v1.CompareHubModelRequest(hub=self.name, **_choice(model)), limit, on_change)


def use_model(self: HubHandle, model: SupportsBytes | bytes | int) -> Exchange[HubRun]:
    """Switch to a new model, or back to an earlier version."""
    request = v1.UseHubModelRequest(**self._signed(), **_choice(model))
    exchange = Single("UseHubModel", request, lambda reply: read_run(reply.run))
    exchange.timed = False
    return exchange


def download_model(self: HubHandle, version: int | None = None) -> Exchange[bytes]:
    """The bytes of that version, or of the model in use."""
    request = v1.DownloadHubModelRequest(hub=self.name, version=version or 0)
    return Single("DownloadHubModel", request, lambda reply: bytes(reply.model))


def _get(request: v1.GetEntityRequest, as_of: datetime | None, lineage: bool) -> Exchange[Entity]:
    request.include_lineage = lineage
    if as_of is not None:
        if not isinstance(as_of, datetime):
            raise InvalidInputError("as_of must be a datetime.", "INVALID_REQUEST")
        request.as_of.FromDatetime(as_of.astimezone())
    return Single("GetEntity", request, _entity)


def _entity(reply: Any) -> Entity:
    return read_entity(reply.entity)


def _refs(records: Any, source: str | None) -> list[v1.RecordRef]:
    return [
        v1.RecordRef(id=record.id, source=record.source or "")
        if isinstance(record, HubRecord)
        else v1.RecordRef(id=to_text(record) or "", source=to_text(source))
        for record in one_or_many(records)
    ]


def _choice(model: SupportsBytes | bytes | int) -> dict[str, Any]:
    return {"version": model} if isinstance(model, int) else {"model": model_bytes(model)}
