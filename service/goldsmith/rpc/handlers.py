"""The RPCs of ConsolidationService. What each does is set out in protos/goldsmith/v1."""

import asyncio
import time
import uuid
from collections.abc import AsyncIterator, Callable
from functools import partial

from goldsmith.records.errors import Reason, RefusedError
from goldsmith.review.inputs import Chunk
from goldsmith.review.ledger import Group
from goldsmith.review.review import Finished
from goldsmith.rpc import clusters, references, replies, requests, results
from goldsmith.rpc.errors import Context, invalid, reported
from goldsmith.rulebook import reading
from goldsmith.sessions import Session, Sessions
from goldsmith.sessions.stored import NewerSessionError
from goldsmith.store import DataLossError, SessionKey, SessionNotFoundError
from goldsmith_client.v1 import clusters_pb2, groups_pb2, records_pb2, sessions_pb2, verdicts_pb2

DEFAULT_TENANT = ""
PROGRESS_SECONDS = 0.5
_DEFAULT_EXAMPLES = 5
_SESSIONS_A_PAGE = 100


class Handlers:
    """`tenant_of` says whose call it is. Every session is reached through `_key`, and so by it."""

    def __init__(
        self,
        sessions: Sessions,
        tenant_of: Callable[[Context], str] = lambda context: DEFAULT_TENANT,
    ) -> None:
        self._sessions = sessions
        self._tenant_of = tenant_of

    async def CreateSession(
        self, parts: AsyncIterator[sessions_pb2.CreateSessionRequest], context: Context
    ) -> sessions_pb2.CreateSessionResponse:
        async with reported(context):
            parts = aiter(parts)
            first = await anext(parts, None)
            if first is None or not first.HasField("header"):
                raise invalid("an upload begins with its header")
            key = self._key(context, first.header.session_id or uuid.uuid4().hex)
            request_id = requests.request_id(first.header.request_id)
            async with self._sessions.upload(key, requests.spec(first.header)) as upload:
                if rules := first.header.rules:
                    await upload.add(lambda: Chunk(0, {}, reading.read(rules)), 0)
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
            if rules:
                reply.session.revision = await self._run_rules(key)
            return reply

    async def GetSession(
        self, request: sessions_pb2.GetSessionRequest, context: Context
    ) -> sessions_pb2.GetSessionResponse:
        async with reported(context):
            session = await self._with_progress(self._key(context, request.session_id))
            return sessions_pb2.GetSessionResponse(session=session)

    async def ListSessions(
        self, request: sessions_pb2.ListSessionsRequest, context: Context
    ) -> sessions_pb2.ListSessionsResponse:
        async with reported(context):
            tenant = self._tenant_of(context)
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
        self, request: sessions_pb2.DeleteSessionRequest, context: Context
    ) -> sessions_pb2.DeleteSessionResponse:
        async with reported(context):
            await self._sessions.delete(self._key(context, request.session_id))
            return sessions_pb2.DeleteSessionResponse()

    async def NextGroup(
        self, request: groups_pb2.NextGroupRequest, context: Context
    ) -> AsyncIterator[groups_pb2.NextGroupResponse]:
        async with reported(context):
            reviewer = requests.reviewer(request.reviewer)
            budget = request.question_budget if request.HasField("question_budget") else None
            examples = request.examples if request.HasField("examples") else _DEFAULT_EXAMPLES
            session = await self._open(context, request.session_id)
            while True:
                search = asyncio.create_task(
                    session.next_group(reviewer, request.column or None, budget)
                )
                # gRPC does not close this generator if the call ends while it is sending.
                context.add_done_callback(partial(_cancel, search))  # type: ignore[arg-type]
                started = time.monotonic()
                try:
                    while not (await asyncio.wait([search], timeout=PROGRESS_SECONDS))[0]:
                        yield _searching(session, request.column, time.monotonic() - started)
                finally:
                    search.cancel()
                found, revision = search.result(), session.ledger.revision
                if isinstance(found, Finished):
                    finished = groups_pb2.Finished(budget_spent=found is Finished.BUDGET_SPENT)
                    yield groups_pb2.NextGroupResponse(revision=revision, finished=finished)
                    return
                group = await self._shown(session, found, examples)
                yield groups_pb2.NextGroupResponse(revision=revision, group=group)
                if not request.follow:
                    return
                await session.until_released(reviewer, found.id, revision)

    async def ListGroupMembers(
        self, request: groups_pb2.ListGroupMembersRequest, context: Context
    ) -> groups_pb2.ListGroupMembersResponse:
        async with reported(context):
            start = requests.page_start(request.page_token)
            session = await self._open(context, request.session_id)
            group = session.ledger.group(request.group_id)
            size = replies.page_size(request.page_size)
            members = await self._sessions.pool.run(
                partial(replies.members, session.table, group, start, size)
            )
            end = start + len(members)
            return groups_pb2.ListGroupMembersResponse(
                revision=session.ledger.revision,
                members=members,
                next_page_token=str(end) if end < group.size else "",
            )

    async def SubmitVerdict(
        self, verdicts: AsyncIterator[verdicts_pb2.SubmitVerdictRequest], context: Context
    ) -> AsyncIterator[verdicts_pb2.SubmitVerdictResponse]:
        async with reported(context):
            session_id = None
            async for request in verdicts:
                if session_id not in (None, request.session_id):
                    raise invalid("all verdicts of a stream must have the same session_id")
                session_id = request.session_id
                session = await self._open(context, session_id)
                ruling = await session.decide(
                    request.group_id,
                    requests.decision(request.decision),
                    reverse=request.reverse,
                    exclude=request.excluded_member_ids,
                    reviewer=requests.reviewer(request.reviewer),
                    request_id=requests.request_id(request.request_id),
                )
                yield verdicts_pb2.SubmitVerdictResponse(
                    revision=ruling.id,
                    verdict=replies.verdict(session.table, session.ledger, ruling.id),
                )

    async def OfferHouseStyle(
        self, request: groups_pb2.OfferHouseStyleRequest, context: Context
    ) -> groups_pb2.OfferHouseStyleResponse:
        async with reported(context):
            examples = request.examples if request.HasField("examples") else _DEFAULT_EXAMPLES
            session = await self._open(context, request.session_id)
            found = await session.house_style(
                request.verdict_id,
                reviewer=requests.reviewer(request.reviewer),
                request_id=requests.request_id(request.request_id),
            )
            reply = groups_pb2.OfferHouseStyleResponse(revision=session.ledger.revision)
            if isinstance(found, Group):
                reply.group.CopyFrom(await self._shown(session, found, examples))
            return reply

    async def ListVerdicts(
        self, request: verdicts_pb2.ListVerdictsRequest, context: Context
    ) -> verdicts_pb2.ListVerdictsResponse:
        async with reported(context):
            after = requests.page_start(request.page_token)
            session = await self._open(context, request.session_id)
            ledger = session.ledger
            ids = [number for number in ledger.trail if number > after]
            page = replies.page(
                (replies.audited(session.table, ledger, number) for number in ids),
                replies.page_size(request.page_size),
            )
            return verdicts_pb2.ListVerdictsResponse(
                revision=ledger.revision,
                verdicts=page,
                next_page_token=str(page[-1].id) if len(page) < len(ids) else "",
            )

    async def UndoVerdict(
        self, request: verdicts_pb2.UndoVerdictRequest, context: Context
    ) -> verdicts_pb2.UndoVerdictResponse:
        async with reported(context):
            session = await self._open(context, request.session_id)
            dependants = await session.undo(
                request.verdict_id,
                reviewer=requests.reviewer(request.reviewer),
                request_id=requests.request_id(request.request_id),
            )
            ledger = session.ledger
            return verdicts_pb2.UndoVerdictResponse(
                revision=ledger.undone[request.verdict_id],
                verdict=replies.audited(session.table, ledger, request.verdict_id),
                dependent_verdict_ids=dependants,
            )

    async def SetGoldenValue(
        self, request: verdicts_pb2.SetGoldenValueRequest, context: Context
    ) -> verdicts_pb2.SetGoldenValueResponse:
        async with reported(context):
            value = requests.stewards_text("value", request.value, self._sessions.limits)
            session = await self._open(context, request.session_id)
            number = await session.override(
                await self._record_of(session, request.cluster),
                request.column,
                value if request.HasField("value") else None,
                reviewer=requests.reviewer(request.reviewer),
                request_id=requests.request_id(request.request_id),
            )
            return verdicts_pb2.SetGoldenValueResponse(
                revision=number, verdict=replies.verdict(session.table, session.ledger, number)
            )

    async def FlagCluster(
        self, request: verdicts_pb2.FlagClusterRequest, context: Context
    ) -> verdicts_pb2.FlagClusterResponse:
        async with reported(context):
            session = await self._open(context, request.session_id)
            number = await session.flag(
                await self._record_of(session, request.cluster),
                requests.stewards_text("note", request.note, self._sessions.limits),
                reviewer=requests.reviewer(request.reviewer),
                request_id=requests.request_id(request.request_id),
            )
            return verdicts_pb2.FlagClusterResponse(
                revision=number, verdict=replies.verdict(session.table, session.ledger, number)
            )

    async def GetCluster(
        self, request: clusters_pb2.GetClusterRequest, context: Context
    ) -> clusters_pb2.GetClusterResponse:
        async with reported(context):
            session = await self._open(context, request.session_id)
            cluster = session.table.clusters[await self._record_of(session, request.cluster)]
            in_full = partial(clusters.in_full, await session.consolidate(keep=True), cluster)
            return await self._sessions.pool.run(in_full)

    async def ApplyAndConsolidate(
        self, request: clusters_pb2.ApplyAndConsolidateRequest, context: Context
    ) -> AsyncIterator[clusters_pb2.ApplyAndConsolidateResponse]:
        async with reported(context):
            results.check(request)
            session = await self._open(context, request.session_id)
            revision = request.revision if request.HasField("revision") else None
            responses = results.stream(await session.consolidate(revision), request)
            while response := await self._sessions.pool.run(lambda: next(responses, None)):
                yield response

    async def ExportRules(
        self, request: verdicts_pb2.ExportRulesRequest, context: Context
    ) -> verdicts_pb2.ExportRulesResponse:
        async with reported(context):
            session = await self._open(context, request.session_id)
            revision, rules = await session.export_rules(values=not request.omit_values)
            return verdicts_pb2.ExportRulesResponse(revision=revision, rules=rules)

    def _key(self, context: Context, session_id: str) -> SessionKey:
        return SessionKey(self._tenant_of(context), requests.session_id(session_id))

    async def _open(self, context: Context, session_id: str) -> Session:
        return await self._sessions.open(self._key(context, session_id))

    async def _run_rules(self, key: SessionKey) -> int:
        """Opening a new session runs its rule book. Returns the revision that this leads to."""
        try:
            return (await self._sessions.open(key)).ledger.revision
        except RefusedError as error:
            if error.reason not in (Reason.SERVER_BUSY, Reason.SERVER_DRAINING):
                raise
            return 0  # The upload is stored and need not be sent again: the next call runs it.

    async def _record_of(self, session: Session, cluster: records_pb2.ClusterRef) -> int:
        return await self._sessions.pool.run(partial(references.record_of, session.table, cluster))

    async def _shown(self, session: Session, group: Group, examples: int) -> groups_pb2.Group:
        return await self._sessions.pool.run(partial(replies.group, session.table, group, examples))

    async def _with_progress(self, key: SessionKey) -> sessions_pb2.Session:
        session = await self._sessions.open(key)
        return replies.live_session(session, await session.progress())

    async def _listed(
        self, key: SessionKey, request: sessions_pb2.ListSessionsRequest
    ) -> sessions_pb2.Session | None:
        """A session that cannot be read is listed by its id alone, so that it can be deleted."""
        try:
            if request.include_progress:
                return await self._with_progress(key)
            return replies.stored_session(*await self._sessions.describe(key))
        except SessionNotFoundError:
            return None
        except (DataLossError, NewerSessionError):
            return sessions_pb2.Session(id=key.id)


def _cancel(search: asyncio.Task[Group | Finished], context: object) -> None:
    search.cancel()


def _searching(session: Session, column: str, seconds: float) -> groups_pb2.NextGroupResponse:
    if not column and len(session.table.standardized) == 1:
        column = session.table.standardized[0]
    return groups_pb2.NextGroupResponse(
        revision=session.ledger.revision,
        searching=groups_pb2.Searching(column=column, elapsed_seconds=seconds),
    )
