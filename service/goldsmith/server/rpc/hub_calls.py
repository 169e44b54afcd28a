"""From each request of HubService to its reply. All of this blocks, and is slow to import."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from goldsmith.hub.decisions import Override
from goldsmith.hub.hubs import Answer, Described, Hubs
from goldsmith.hub.listing import Place
from goldsmith.hub.reading import Ref
from goldsmith.hub.rows import Outcome
from goldsmith.hub.syncing import Upload
from goldsmith.hub.writing import Request
from goldsmith.kernel import Stop
from goldsmith.kernel.engine import Cells, cells_of
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.intake import columns_of
from goldsmith.server import metrics
from goldsmith.server.limits import Limits
from goldsmith.server.rpc import applying, arrow_streams, hub_messages, requests
from goldsmith.server.rpc.errors import invalid
from goldsmith_client.v1 import hub_pb2 as api
from goldsmith_client.v1 import records_pb2

_HUBS_A_PAGE, _ENTITIES_A_PAGE, _CHANGES_A_PAGE = 100, 2000, 1000
_LARGEST_NUMBER = (1 << 63) - 1


class HubCalls:
    """Each method takes the request, the caller's tenant, and a flag that says it has left."""

    def __init__(self, url: str, limits: Limits) -> None:
        self._hubs, self._limits = Hubs(url, _count), limits

    def close(self) -> None:
        self._hubs.close()

    def CreateHub(self, request: api.CreateHubRequest, tenant: str, stop: Stop) -> Any:
        def check_count(count: int) -> None:
            if count > self._limits.max_hubs:
                raise self._limits.past("max_hubs", "another hub")

        self._hubs.create(_write(request, tenant, stop), request.model, check_count)
        return api.CreateHubResponse(hub=hub_messages.hub(self._hubs.describe(tenant, request.hub)))

    def GetHub(self, request: api.GetHubRequest, tenant: str, _: Stop) -> Any:
        return api.GetHubResponse(hub=hub_messages.hub(self._hubs.describe(tenant, _name(request))))

    def ListHubs(self, request: api.ListHubsRequest, tenant: str, _: Stop) -> Any:
        size = min(request.page_size or _HUBS_A_PAGE, _HUBS_A_PAGE)
        found = self._hubs.listed(tenant, _key("page_token", request.page_token), size + 1)
        token = found[size - 1].hub.name if len(found) > size else ""
        return api.ListHubsResponse(hubs=map(hub_messages.hub, found[:size]), next_page_token=token)

    def DeleteHub(self, request: api.DeleteHubRequest, tenant: str, _: Stop) -> Any:
        self._hubs.remove(tenant, _name(request))
        return api.DeleteHubResponse()

    @contextmanager
    def uploading(self, header: api.SyncHeader, tenant: str) -> Iterator["Arrival"]:
        _write(header, tenant, None)
        with self._hubs.uploading(tenant, header.hub) as upload:
            yield Arrival(upload, self._limits)

    def sync(self, header: api.SyncHeader, arrival: "Arrival", tenant: str, stop: Stop) -> Any:
        request = _write(header, tenant, stop)
        outcome = self._hubs.sync(
            request, arrival.upload, header.max_delete or None, header.trust_ids
        )
        return api.SyncHubResponse(run=hub_messages.run(outcome))

    def UpsertRecords(self, request: api.UpsertRecordsRequest, tenant: str, stop: Stop) -> Any:
        def check_count(count: int) -> None:
            if count > self._limits.max_hub_records:
                raise self._limits.past("max_hub_records", "another record")

        write = _write(request, tenant, stop)
        answer = self._hubs.upsert(write, _columns(request.batch, self._limits), check_count)
        reply = api.UpsertRecordsResponse(run=hub_messages.run(answer.outcome))
        for entity in answer.entities:
            hub_messages.fill_entity(reply.entities.add(), answer.layout, entity)
        return reply

    def DeleteRecords(self, request: api.DeleteRecordsRequest, tenant: str, stop: Stop) -> Any:
        outcome = self._hubs.delete(_write(request, tenant, stop), _refs(request.records))
        return api.DeleteRecordsResponse(run=hub_messages.run(outcome))

    def EraseHubRecords(self, request: api.EraseHubRecordsRequest, tenant: str, stop: Stop) -> Any:
        write, refs = _write(request, tenant, stop), _refs(request.records)
        outcome = self._hubs.erase(write, refs, dry_run=request.dry_run)
        return api.EraseHubRecordsResponse(
            run=hub_messages.run(outcome),
            record_count=outcome.erased,
            withdrawn_versions=outcome.withdrawn,
            incomplete=outcome.incomplete,
        )

    def GetEntity(self, request: api.GetEntityRequest, tenant: str, _: Stop) -> Any:
        name, by_record = _name(request), request.HasField("record")
        if not (by_record or request.HasField("master_id")):
            raise invalid("name the entity by its master_id or by a record")
        key = _refs([request.record])[0] if by_record else _key("master_id", request.master_id)
        as_of = request.as_of.ToMicroseconds() if request.HasField("as_of") else None
        reply = api.GetEntityResponse()
        if not request.include_lineage:
            return _with_entity(reply, self._hubs.entity(tenant, name, key, as_of))
        if as_of is not None:
            raise invalid("lineage is of the present: leave out as_of, or read the history")
        answer, explained = self._hubs.explained(tenant, name, key)
        hub_messages.explain(_with_entity(reply, answer).entity, answer.layout, explained)
        return reply

    def ListEntities(self, request: api.ListEntitiesRequest, tenant: str, _: Stop) -> Any:
        name, parts = _name(request), request.page_token.split(".")
        if request.page_token and len(parts) != len(Place._fields):
            raise invalid("page_token is not one that this call returned")
        hub, page, place, more = self._hubs.entities(
            tenant,
            name,
            Place(*map(_number, parts)) if request.page_token else None,
            min(request.page_size or _ENTITIES_A_PAGE, _ENTITIES_A_PAGE),
            query=request.query,
            only_problems=request.only_problems,
            whole=not request.omit_records,
        )
        token = ".".join(map(str, place)) * more
        reply = api.ListEntitiesResponse(
            next_page_token=token, cursor=place.cursor, hub=hub_messages.hub(Described(hub, []))
        )
        for entity in page:
            message = reply.entities.add()
            hub_messages.fill_entity(message, hub.columns, entity, records=not request.omit_records)
        return reply

    def SetEntityValue(self, request: api.SetEntityValueRequest, tenant: str, stop: Stop) -> Any:
        write, value = _write(request, tenant, stop), None
        if request.HasField("value"):
            if request.clear:
                raise invalid("clear takes no value")
            value = requests.stewards_text("value", request.value, self._limits)
        answer = self._hubs.override(
            write,
            _key("master_id", request.master_id),
            Override(request.column, value, request.clear),
            request.seen_revision if request.HasField("seen_revision") else None,
        )
        return _with_entity(api.SetEntityValueResponse(), answer)

    def SplitEntity(self, request: api.SplitEntityRequest, tenant: str, stop: Stop) -> Any:
        write, master_id = _write(request, tenant, stop), _key("master_id", request.master_id)
        answer = self._hubs.split(write, master_id, _refs(request.records))
        return _with_entity(api.SplitEntityResponse(), answer)

    def MergeEntities(self, request: api.MergeEntitiesRequest, tenant: str, stop: Stop) -> Any:
        write = _write(request, tenant, stop)
        answer = self._hubs.merge(write, [_key("master_ids", each) for each in request.master_ids])
        return _with_entity(api.MergeEntitiesResponse(), answer)

    def ListChanges(self, request: api.ListChangesRequest, tenant: str, _: Stop) -> Any:
        """One message of the stream."""
        name, master_id = _name(request), _key("master_id", request.master_id)
        layout, changes, caught_up = self._hubs.changes(
            tenant, name, request.after, _CHANGES_A_PAGE, master_id
        )
        reply = api.ListChangesResponse(caught_up=caught_up)
        hub_messages.add_changes(reply.changes, layout, changes)
        return reply

    def CompareHubModel(self, request: api.CompareHubModelRequest, tenant: str, stop: Stop) -> Any:
        """One message of the stream."""
        name, model = _name(request), _choice(request)
        data = model if isinstance(model, bytes) else self._hubs.model(tenant, name, model)
        after = _number(request.page_token)
        layout, changes, following = self._hubs.compare(tenant, name, data, after, stop)
        reply = api.CompareHubModelResponse(next_page_token=str(following or ""))
        hub_messages.add_changes(reply.changes, layout, changes)
        return reply

    def UseHubModel(self, request: api.UseHubModelRequest, tenant: str, stop: Stop) -> Any:
        outcome = self._hubs.use_model(_write(request, tenant, stop), _choice(request))
        return api.UseHubModelResponse(run=hub_messages.run(outcome))

    def DownloadHubModel(self, request: api.DownloadHubModelRequest, tenant: str, _: Stop) -> Any:
        data = self._hubs.model(tenant, _name(request), request.version)
        return api.DownloadHubModelResponse(model=data)


class Arrival:
    """Takes the messages of a sync that follow its header."""

    def __init__(self, upload: Upload, limits: Limits) -> None:
        self.upload, self._limits = upload, limits
        self.size = self._count = 0

    def add(self, message: api.SyncHubRequest) -> None:
        limits = self._limits
        self.size += message.ByteSize()
        if self.size > limits.max_upload_bytes:
            raise limits.past("max_upload_bytes", "the sync")
        match message.WhichOneof("part"):
            case "state":
                return self.upload.add_state(message.state)
            case "batch":
                columns = _columns(message.batch, limits)
            case "arrow":
                columns = columns_of(arrow_streams.read(message.arrow, limits))
                applying.check_size(columns, limits)
            case _:
                raise invalid("after its header, a sync has records and then a commit")
        self._count += len(next(iter(columns.values()), ()))
        if self._count > limits.max_hub_records:
            raise limits.past("max_hub_records", "the sync")
        self.upload.add(columns)

    def commit(self, count: int) -> None:
        if count != self._count:
            raise RefusedError(
                Reason.INCOMPLETE_UPLOAD,
                f"the commit counts {count} records, but {self._count} came; nothing was stored",
            )


def _name(request: Any) -> str:
    return requests.checked_name("a hub's name", request.hub)


def _key(field: str, text: str) -> str:
    if "\0" in text:
        raise invalid(f"{field} has a NUL in it")
    return text


def _number(token: str) -> int:
    return min(requests.page_start(token), _LARGEST_NUMBER >> 1)


def _write(request: Any, tenant: str, stop: Stop | None) -> Request:
    asked = request.DESCRIPTOR.name.encode() + request.SerializeToString(deterministic=True)
    return Request(
        tenant=tenant,
        hub=_name(request),
        author=_key("reviewer", requests.reviewer(request.reviewer)),
        id=_key("request_id", requests.request_id(request.request_id)),
        fingerprint=hashlib.sha256(asked).hexdigest()[:16],
        stop=stop,
    )


def _refs(records: Sequence[records_pb2.RecordRef]) -> list[Ref]:
    return [
        Ref(_key("an id", ref.id), _key("a source", ref.source) if ref.HasField("source") else None)
        for ref in records
    ]


def _choice(request: api.CompareHubModelRequest | api.UseHubModelRequest) -> bytes | int:
    if not (request.model or request.version):
        raise invalid("name a model, or the version of one that the hub has used")
    return request.model or request.version


def _columns(batch: records_pb2.RecordBatch, limits: Limits) -> dict[str, Cells]:
    columns = {name: cells_of(values) for name, values in requests.chunk(batch).columns.items()}
    applying.check_size(columns, limits)
    return columns


def _with_entity(reply: Any, answer: Answer) -> Any:
    if not answer.entities:
        raise RefusedError(
            Reason.ENTITY_NOT_FOUND, "this was stored, and the entity has since gone"
        )
    hub_messages.fill_entity(reply.entity, answer.layout, answer.entities[0])
    return reply


def _count(cause: str, outcome: Outcome) -> None:
    metrics.HUB_WRITES.labels(cause).inc()
    for kind in "created", "updated", "merged", "deleted":
        if count := getattr(outcome, kind):
            metrics.HUB_CHANGES.labels(kind).inc(count)
