"""The RPCs of hub.proto: their turns, threads and streams. `hub_calls` answers them."""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

from goldsmith.kernel import Stop
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.server.limits import Limits
from goldsmith.server.rpc.errors import invalid
from goldsmith.server.rpc.logs import current_call, current_caller
from goldsmith.server.sessions.pool import Pool
from goldsmith.server.sessions.registry import draining
from goldsmith_client.v1 import hub_pb2

if TYPE_CHECKING:
    from goldsmith.server.rpc.hub_calls import HubCalls

_POLL_SECONDS = 0.2  # for the changes that other replicas make
_HEARTBEAT_SECONDS = 10.0
_SMALL_BYTES = 64 << 10
_WORKING_TIMES = 16  # what a write takes of memory, over the size of its records
_MOST_FOR_A_SYNC = 400 << 20

_Unary = Callable[["HubHandlers", Any], Awaitable[Any]]


def default_store(session_store: str) -> str | None:
    """Beside a SQLite file. Replicas that share Redis would each have hubs of their own."""
    if not session_store.startswith("sqlite:"):
        return None
    return f"{session_store.removesuffix('.db')}-hubs.db"


def _reading(name: str) -> _Unary:
    async def handler(self: "HubHandlers", request: Any) -> Any:
        return await self._answer(name, request)

    return handler


def _writing(name: str) -> _Unary:
    async def handler(self: "HubHandlers", request: Any) -> Any:
        async with self._turn(request.hub):
            return await self._answer(name, request)

    return handler


class HubHandlers:
    def __init__(self, url: str | None, pool: Pool, limits: Limits) -> None:
        self._url, self._pool, self._limits = url, pool, limits
        self._calls: HubCalls | None = None
        self._opening = asyncio.Lock()
        self._turns: WeakValueDictionary[tuple[str, str], asyncio.Lock] = WeakValueDictionary()
        self._draining = False

    async def open(self) -> "HubCalls":
        """On first use, since most commands that run a server have none for hubs."""
        if self._calls is not None:
            return self._calls
        if self._url is None:
            raise RefusedError(
                Reason.HUB_STORE,
                "with sessions in Redis, hubs need a database that all replicas share: start the "
                "server with --hub-store postgresql://USER@HOST/DATABASE",
            )
        async with self._opening:
            if self._calls is None:
                self._calls = await self._pool.run(partial(_opened, self._url, self._limits))
            return self._calls

    def drain(self) -> None:
        self._draining = True

    def close(self) -> None:
        if self._calls:
            self._calls.close()

    CreateHub = _writing("CreateHub")
    GetHub = _reading("GetHub")
    ListHubs = _reading("ListHubs")
    DeleteHub = _writing("DeleteHub")
    UpsertRecords = _writing("UpsertRecords")
    DeleteRecords = _writing("DeleteRecords")
    EraseHubRecords = _writing("EraseHubRecords")
    GetEntity = _reading("GetEntity")
    SetEntityValue = _writing("SetEntityValue")
    SplitEntity = _writing("SplitEntity")
    MergeEntities = _writing("MergeEntities")
    UseHubModel = _writing("UseHubModel")
    DownloadHubModel = _reading("DownloadHubModel")

    async def ListEntities(self, request: hub_pb2.ListEntitiesRequest) -> Any:
        is_narrow = request.query or request.only_problems
        if (call := current_call.get()) and not (is_narrow or request.page_token):
            call.action = "export"
        return await self._answer("ListEntities", request)

    async def SyncHub(self, messages: AsyncIterator[hub_pb2.SyncHubRequest]) -> Any:
        messages, pool, tenant = aiter(messages), self._pool, current_caller().tenant
        first = await anext(messages, None)
        if first is None or not first.HasField("header"):
            raise invalid("a sync begins with its header")
        calls, header, stop = await self.open(), first.header, Stop()
        with ExitStack() as stack:
            arrival = await pool.run(partial(stack.enter_context, calls.uploading(header, tenant)))
            async for message in messages:
                if message.HasField("commit"):
                    break
                await pool.run(self._within(message.ByteSize(), partial(arrival.add, message)))
            else:
                raise RefusedError(
                    Reason.INCOMPLETE_UPLOAD,
                    "the sync was cut short before its commit, and nothing was stored",
                )
            if await anext(messages, None) is not None:
                raise invalid("the commit must be the last message of a sync")
            arrival.commit(message.commit.record_count)
            size = min(arrival.size, _MOST_FOR_A_SYNC // _WORKING_TIMES)
            async with self._turn(header.hub):
                work = partial(calls.sync, header, arrival, tenant, stop)
                return await pool.run(self._within(size, work), stop)

    async def ListChanges(
        self, request: hub_pb2.ListChangesRequest
    ) -> AsyncIterator[hub_pb2.ListChangesResponse]:
        due = 0.0
        while not self._draining:
            reply = await self._answer("ListChanges", request)
            if reply.changes:
                request.after = reply.changes[-1].cursor
            if reply.changes or not request.follow or time.monotonic() >= due:
                due = time.monotonic() + _HEARTBEAT_SECONDS
                yield reply
            if reply.caught_up:
                if not request.follow:
                    return
                await asyncio.sleep(_POLL_SECONDS)
        raise draining()

    async def CompareHubModel(
        self, request: hub_pb2.CompareHubModelRequest
    ) -> AsyncIterator[hub_pb2.CompareHubModelResponse]:
        while not self._draining:
            reply = await self._answer("CompareHubModel", request)
            yield reply
            if not reply.next_page_token:
                return
            request.page_token = reply.next_page_token
        raise draining()

    async def _answer(self, name: str, request: Any) -> Any:
        stop = Stop()
        work = partial(getattr(await self.open(), name), request, current_caller().tenant, stop)
        return await self._pool.run(self._within(request.ByteSize(), work), stop)

    def _within(self, size: int, work: Callable[[], Any]) -> Callable[[], Any]:
        if size <= _SMALL_BYTES:
            return work
        return self._pool.cap.hold(_WORKING_TIMES * size, "this call to a hub")(work)

    def _turn(self, hub: str) -> asyncio.Lock:
        """The database orders a hub's writes. Here they wait without a thread or a connection."""
        return self._turns.setdefault((current_caller().tenant, hub), asyncio.Lock())


def _opened(url: str, limits: Limits) -> "HubCalls":
    from goldsmith.server.rpc.hub_calls import HubCalls

    return HubCalls(url, limits)
