"""The RPCs of models.proto."""

import uuid
from collections.abc import AsyncIterator
from functools import partial

from goldsmith.kernel import Stop
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.review.fitting import as_it_stands
from goldsmith.server.rpc import applying, models, replies, requests
from goldsmith.server.rpc.errors import invalid
from goldsmith.server.rpc.handlers.base import Base
from goldsmith.server.rpc.logs import current_caller
from goldsmith.server.rpc.served import not_found
from goldsmith.server.rpc.whole_clusters import WholeClusters
from goldsmith.server.store.models import StoredModel
from goldsmith_client.v1 import models_pb2

# A cluster or two are answered on the event loop, sooner than a thread could be woken.
_TINY_BYTES, _TINY_ROOM = 4 << 10, 16 << 20
# A larger request counts as a search, of which only so many run at once.
_SMALL_BYTES = 64 << 10
_WORKING_TIMES = 16  # what answering takes of memory, over the size of the request


class ModelHandlers(Base):
    async def ExportModel(
        self, request: models_pb2.ExportModelRequest
    ) -> models_pb2.ExportModelResponse:
        session = await self._open(request.session_id)
        ledger, profiles = await session.consult(as_it_stands)
        export = partial(models.export, request, session.table, ledger, profiles)
        return await self._sessions.pool.run_within(session.table_bytes, "this export", export)

    async def PublishModel(
        self, request: models_pb2.PublishModelRequest
    ) -> models_pb2.PublishModelResponse:
        name, data = models.name(request.name), request.model
        request_id = requests.request_id(request.request_id) or uuid.uuid4().hex
        card = await self._served.card_of(data)
        store, tenant = self._sessions.store, current_caller().tenant
        model = await store.models.publish(tenant, name, card, data, request_id)
        if model.card != card:
            raise RefusedError(
                Reason.REQUEST_ID_REUSED,
                f"request id {request_id!r} published another file; give each its own",
            )
        return models_pb2.PublishModelResponse(model=models.described(model))

    async def GetModel(self, request: models_pb2.GetModelRequest) -> models_pb2.GetModelResponse:
        model = await self._find(request.name, request.version)
        return models_pb2.GetModelResponse(model=models.described(model))

    async def DownloadModel(
        self, request: models_pb2.DownloadModelRequest
    ) -> models_pb2.DownloadModelResponse:
        model = await self._find(request.name, request.version)
        data = await self._served.file(current_caller().tenant, model)
        return models_pb2.DownloadModelResponse(model=data)

    async def ListModels(
        self, request: models_pb2.ListModelsRequest
    ) -> models_pb2.ListModelsResponse:
        after = models.page_start(request.page_token)
        name = models.name(request.name) if request.name else None
        listed = await self._sessions.store.models.list(current_caller().tenant, name)
        rest = [model for model in listed if (model.name, model.version) > after]
        page = replies.page(map(models.described, rest), replies.page_size(request.page_size))
        token = f"{page[-1].name}/{page[-1].version}" if len(page) < len(rest) else ""
        return models_pb2.ListModelsResponse(models=page, next_page_token=token)

    async def DeleteModel(
        self, request: models_pb2.DeleteModelRequest
    ) -> models_pb2.DeleteModelResponse:
        tenant, name = current_caller().tenant, models.name(request.name)
        version = request.version if request.HasField("version") else None
        if not await self._sessions.store.models.delete(tenant, name, version):
            raise not_found(name, version)
        self._served.forget(tenant)
        return models_pb2.DeleteModelResponse()

    async def Consolidate(
        self, request: models_pb2.ConsolidateRequest
    ) -> models_pb2.ConsolidateResponse:
        model = await self._find(request.name, request.version)
        return await self._consolidate(model, request, None)

    async def ConsolidateStream(
        self, messages: AsyncIterator[models_pb2.ConsolidateStreamRequest]
    ) -> AsyncIterator[models_pb2.ConsolidateStreamResponse]:
        name, version, whole = "", 0, None
        async for message in messages:
            request = message.request
            if name and (request.name not in ("", name) or request.version not in (0, version)):
                raise invalid("all messages of a stream must be for the model of its first")
            model = await self._find(name or request.name, version or request.version)
            name, version = model.name, model.version
            whole = whole or WholeClusters(self._sessions.limits)
            response = await self._consolidate(model, request, whole)
            yield models_pb2.ConsolidateStreamResponse(response=response)

    async def _find(self, name: str, version: int) -> StoredModel:
        return await self._served.find(current_caller().tenant, models.name(name), version or None)

    async def _consolidate(
        self,
        model: StoredModel,
        request: models_pb2.ConsolidateRequest,
        whole: WholeClusters | None,
    ) -> models_pb2.ConsolidateResponse:
        engine = await self._served.engine(current_caller().tenant, model)
        pool, stop, size = self._sessions.pool, Stop(), request.ByteSize()
        work = partial(applying.answer, engine, request, self._sessions.limits, whole, stop)
        if size <= _TINY_BYTES and pool.cap.has_room(_TINY_ROOM):
            response = work()
        elif size <= _SMALL_BYTES:
            response = await pool.run(work, stop)
        else:
            held = pool.cap.hold(_WORKING_TIMES * size, "consolidating")(work)
            response = await pool.search(held, stop)
        response.version = model.version
        return response
