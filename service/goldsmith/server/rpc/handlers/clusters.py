"""The RPCs of clusters.proto."""

from collections.abc import AsyncIterator
from functools import partial

from goldsmith.engine import snapshot
from goldsmith.server.rpc import clusters, results
from goldsmith.server.rpc.errors import invalid
from goldsmith.server.rpc.handlers.base import Base
from goldsmith_client.v1 import clusters_pb2


class ClusterHandlers(Base):
    async def GetCluster(
        self, request: clusters_pb2.GetClusterRequest
    ) -> clusters_pb2.GetClusterResponse:
        session = await self._open(request.session_id)
        cluster = session.table.clusters[await self._record_of(session, request.cluster)]
        start = request.record_offset
        end = start + request.record_limit if request.HasField("record_limit") else None
        kept = await session.consolidate(keep=True)
        return await self._sessions.pool.run(
            partial(clusters.in_full, kept, cluster, slice(start, end))
        )

    async def ApplyAndConsolidate(
        self, request: clusters_pb2.ApplyAndConsolidateRequest
    ) -> AsyncIterator[clusters_pb2.ApplyAndConsolidateResponse]:
        results.check(request)
        session = await self._open(request.session_id)
        revision = request.revision if request.HasField("revision") else None
        if request.offset and revision is not None and revision < session.ledger.erased_at:
            raise invalid(
                f"records were erased after revision {revision}, so its results cannot be "
                "resumed: read them from the start"
            )
        responses = results.stream(await session.consolidate(revision), request)
        while response := await self._sessions.pool.run(lambda: next(responses, None)):
            yield response

    async def DownloadResult(
        self, request: clusters_pb2.DownloadResultRequest
    ) -> AsyncIterator[clusters_pb2.DownloadResultResponse]:
        session = await self._open(request.session_id)
        pieces = snapshot.write(await session.consolidate(), results.BATCH_BYTES)
        while piece := await self._sessions.pool.run(lambda: next(pieces, None)):
            yield clusters_pb2.DownloadResultResponse(piece=piece)
        yield clusters_pb2.DownloadResultResponse(last=True)
