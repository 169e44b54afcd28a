"""The RPCs of verdicts.proto."""

from collections.abc import AsyncIterator

from goldsmith.rpc import replies, requests
from goldsmith.rpc.errors import Context, invalid, reported
from goldsmith.rpc.handlers.base import Base
from goldsmith_client.v1 import verdicts_pb2


class VerdictHandlers(Base):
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

    async def ExportRules(
        self, request: verdicts_pb2.ExportRulesRequest, context: Context
    ) -> verdicts_pb2.ExportRulesResponse:
        async with reported(context):
            session = await self._open(context, request.session_id)
            revision, rules = await session.export_rules(values=not request.omit_values)
            return verdicts_pb2.ExportRulesResponse(revision=revision, rules=rules)
