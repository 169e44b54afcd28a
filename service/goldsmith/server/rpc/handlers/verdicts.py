"""The RPCs of verdicts.proto."""

import asyncio
import math
from collections.abc import AsyncIterator, Sequence
from dataclasses import asdict

from goldsmith.review import effects, progress
from goldsmith.review.review import Review
from goldsmith.server.rpc import replies, requests, rewrites
from goldsmith.server.rpc.errors import invalid
from goldsmith.server.rpc.handlers.base import Base
from goldsmith.server.sessions import Session
from goldsmith_client.v1 import verdicts_pb2


class VerdictHandlers(Base):
    async def SubmitVerdict(
        self, verdicts: AsyncIterator[verdicts_pb2.SubmitVerdictRequest]
    ) -> AsyncIterator[verdicts_pb2.SubmitVerdictResponse]:
        session_id = None
        async for request in verdicts:
            if session_id not in (None, request.session_id):
                raise invalid("all verdicts of a stream must have the same session_id")
            session_id = request.session_id
            session = await self._open(session_id)
            ruling = await session.decide(
                request.group_id,
                requests.decision(request.decision),
                requests.choices(request, self._sessions.limits),
                reviewer=requests.reviewer(request.reviewer),
                request_id=requests.request_id(request.request_id),
            )
            yield verdicts_pb2.SubmitVerdictResponse(
                revision=ruling.id,
                verdict=replies.verdict(session.table, session.ledger, ruling.id),
            )

    async def ListVerdicts(
        self, request: verdicts_pb2.ListVerdictsRequest
    ) -> verdicts_pb2.ListVerdictsResponse:
        last_sent = requests.page_start(request.page_token)
        session = await self._open(request.session_id)
        ledger = session.ledger
        ids = [n for n in ledger.trail if ledger.undone.get(n, n) > request.after_revision]
        if request.verdict_id in ledger.trail:
            ids = [number for number in ids if number == request.verdict_id]
        elif request.verdict_id:
            ledger.ruling(request.verdict_id)  # refuses it
        total = len(ids)
        if request.newest_first:
            ids = [number for number in reversed(ids) if number < (last_sent or math.inf)]
        else:
            ids = [number for number in ids if number > last_sent]
        del ids[: request.offset]
        page = await _audited(session, ids, request.page_size)
        return verdicts_pb2.ListVerdictsResponse(
            revision=ledger.revision,
            verdicts=page,
            next_page_token=str(page[-1].id) if len(page) < len(ids) else "",
            total=total,
        )

    async def PreviewVerdict(
        self, request: verdicts_pb2.PreviewVerdictRequest
    ) -> verdicts_pb2.PreviewVerdictResponse:
        choices = requests.choices(request, self._sessions.limits)
        session = await self._open(request.session_id)

        def preview(review: Review) -> verdicts_pb2.PreviewVerdictResponse:
            effect = effects.of(review, review.ledger.open_group(request.group_id), choices)
            return verdicts_pb2.PreviewVerdictResponse(
                revision=review.ledger.revision, effect=rewrites.effect(review.table, effect)
            )

        return await session.consult(preview)

    async def GetProgress(
        self, request: verdicts_pb2.GetProgressRequest
    ) -> verdicts_pb2.GetProgressResponse:
        session = await self._open(request.session_id)
        figures = await session.consult(progress.progress)
        reply = verdicts_pb2.GetProgressResponse(**asdict(figures))
        for field, spreadable in ((reply.last_verdict, False), (reply.last_approval, True)):
            last = progress.last_verdict(session.ledger, request.reviewer, spreadable=spreadable)
            if last is not None:
                field.CopyFrom((await _audited(session, [last]))[0])
        return reply

    async def PreviewUndo(
        self, request: verdicts_pb2.PreviewUndoRequest
    ) -> verdicts_pb2.PreviewUndoResponse:
        session = await self._open(request.session_id)
        dependants = await session.consult(lambda review: review.dependants(request.verdict_id))
        return verdicts_pb2.PreviewUndoResponse(
            revision=session.ledger.revision,
            verdict=(await _audited(session, [request.verdict_id]))[0],
            dependents=await _audited(session, dependants),
        )

    async def UndoVerdict(
        self, request: verdicts_pb2.UndoVerdictRequest
    ) -> verdicts_pb2.UndoVerdictResponse:
        session = await self._open(request.session_id)
        dependants = await session.undo(
            request.verdict_id,
            reviewer=requests.reviewer(request.reviewer),
            request_id=requests.request_id(request.request_id),
        )
        ledger = session.ledger
        if request.release_groups and request.verdict_id in ledger.rulings:
            await session.request(Review.release, reviewer=request.reviewer)
        return verdicts_pb2.UndoVerdictResponse(
            revision=ledger.undone[request.verdict_id],
            verdict=replies.audited(session.table, ledger, request.verdict_id, {}),
            dependent_verdict_ids=dependants,
        )

    async def SetGoldenValue(
        self, request: verdicts_pb2.SetGoldenValueRequest
    ) -> verdicts_pb2.SetGoldenValueResponse:
        value = requests.stewards_text("value", request.value, self._sessions.limits)
        session = await self._open(request.session_id)
        number = await session.override(
            await self._record_of(session, request.cluster),
            request.column,
            value if request.HasField("value") else None,
            seen=request.seen_revision if request.HasField("seen_revision") else None,
            for_record=request.cluster.HasField("record"),
            reviewer=requests.reviewer(request.reviewer),
            request_id=requests.request_id(request.request_id),
        )
        return verdicts_pb2.SetGoldenValueResponse(
            revision=number, verdict=replies.verdict(session.table, session.ledger, number)
        )

    async def FlagCluster(
        self, request: verdicts_pb2.FlagClusterRequest
    ) -> verdicts_pb2.FlagClusterResponse:
        session = await self._open(request.session_id)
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
        self, request: verdicts_pb2.ExportRulesRequest
    ) -> verdicts_pb2.ExportRulesResponse:
        session = await self._open(request.session_id)
        revision, rules = await session.export_rules(
            values=not request.omit_values, signed=request.signed
        )
        return verdicts_pb2.ExportRulesResponse(revision=revision, rules=rules)


async def _audited(
    session: Session, ids: Sequence[int], size: int = 0
) -> list[verdicts_pb2.Verdict]:
    cells = {}
    if touched := [ruling for ruling in progress.after_undos(session.ledger) if ruling.id in ids]:
        cells = await asyncio.to_thread(progress.cells_left, await session.consolidate(), touched)
    verdicts = (replies.audited(session.table, session.ledger, number, cells) for number in ids)
    return await asyncio.to_thread(replies.page, verdicts, replies.page_size(size))
