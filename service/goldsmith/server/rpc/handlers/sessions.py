"""The RPCs of sessions.proto."""

import uuid
from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import asdict
from functools import partial

from goldsmith.records.errors import Reason, RefusedError
from goldsmith.server.rpc import models, replies, requests
from goldsmith.server.rpc.errors import invalid
from goldsmith.server.rpc.handlers.base import Base
from goldsmith.server.rpc.logs import current_caller
from goldsmith.server.sessions.stored import NewerSessionError
from goldsmith.server.store import (
    DataLossError,
    HistoryChangedError,
    SessionKey,
    SessionMovingError,
    SessionNotFoundError,
)
from goldsmith_client.v1 import sessions_pb2

_SESSIONS_A_PAGE = 100


class SessionHandlers(Base):
    async def CreateSession(
        self, parts: AsyncIterator[sessions_pb2.CreateSessionRequest]
    ) -> sessions_pb2.CreateSessionResponse:
        parts = aiter(parts)
        first = await anext(parts, None)
        if first is None or not first.HasField("header"):
            raise invalid("an upload begins with its header")
        key = self._key(first.header.session_id or uuid.uuid4().hex)
        request_id = requests.request_id(first.header.request_id)
        spec, start = await self._sessions.pool.run(partial(models.start_of, first.header))
        async with self._sessions.upload(key, spec, start) as upload:
            async for part in parts:
                if part.HasField("commit"):
                    break
                if not part.HasField("batch"):
                    raise invalid("after its header, an upload has batches and then a commit")
                await upload.add(partial(requests.chunk, part.batch), part.ByteSize())
            else:
                raise RefusedError(
                    Reason.INCOMPLETE_UPLOAD,
                    "the upload was cut short before its commit, and nothing was stored",
                )
            if await anext(parts, None) is not None:
                raise invalid("the commit must be the last message of an upload")
            created = await upload.commit(part.commit.record_count, request_id)
        reply = sessions_pb2.CreateSessionResponse(session=replies.stored_session(*created))
        if upload.relearned is not None:
            reply.relearned = upload.relearned
        if start.rules or start.model:
            reply.session.revision = await self._run_rules(key)
        return reply

    async def GetSession(
        self, request: sessions_pb2.GetSessionRequest
    ) -> sessions_pb2.GetSessionResponse:
        session = await self._open(request.session_id)
        reply = replies.live_session(session, await session.progress())
        return sessions_pb2.GetSessionResponse(session=reply)

    async def ListSessions(
        self, request: sessions_pb2.ListSessionsRequest
    ) -> sessions_pb2.ListSessionsResponse:
        tenant = current_caller().tenant
        size = min(replies.page_size(request.page_size), _SESSIONS_A_PAGE)
        ids = await self._sessions.store.list_sessions(
            tenant, after=request.page_token, limit=size + 1
        )
        found = [
            session
            for session_id in ids[:size]
            if (session := await self._listed(SessionKey(tenant, session_id), request))
        ]
        page = replies.page(found, size)
        token = ids[size - 1] if len(ids) > size else ""
        return sessions_pb2.ListSessionsResponse(
            sessions=page, next_page_token=page[-1].id if len(page) < len(found) else token
        )

    async def DeleteSession(
        self, request: sessions_pb2.DeleteSessionRequest
    ) -> sessions_pb2.DeleteSessionResponse:
        await self._sessions.delete(self._key(request.session_id))
        return sessions_pb2.DeleteSessionResponse()

    async def _run_rules(self, key: SessionKey) -> int:
        """Opening a new session runs its rule book. Returns the revision that this leads to."""
        try:
            return (await self._sessions.open(key)).ledger.revision
        except RefusedError as error:
            if error.reason not in (Reason.SERVER_BUSY, Reason.SERVER_DRAINING):
                raise
            return 0  # The upload is stored and need not be sent again: the next call runs it.

    async def _listed(
        self, key: SessionKey, request: sessions_pb2.ListSessionsRequest
    ) -> sessions_pb2.Session | None:
        """A session that cannot be read is listed by its id alone, so that it can be deleted."""
        try:
            origin, manifest = await self._sessions.describe(key)
            session = replies.stored_session(origin, manifest)
            if request.include_progress:
                with suppress(SessionMovingError, HistoryChangedError):
                    progress = await self._sessions.progress(origin, manifest)
                    session.questions_answered = progress.questions_answered
                    for column in progress.columns:
                        session.progress.add(**asdict(column))
            return session
        except SessionNotFoundError:
            return None
        except (DataLossError, NewerSessionError):
            return sessions_pb2.Session(id=key.id)
