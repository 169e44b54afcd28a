"""The RPCs of groups.proto."""

import asyncio
import threading
import time
from collections.abc import AsyncIterator
from functools import partial

from goldsmith.kernel import Members
from goldsmith.model.rulebook import exact
from goldsmith.review import effects, forms
from goldsmith.review.choosing import Scope
from goldsmith.review.entries import Entry, Stamp
from goldsmith.review.ledger import Group
from goldsmith.review.review import Finished, Review
from goldsmith.review.rulings import Outcome
from goldsmith.server.rpc import replies, requests, rewrites
from goldsmith.server.rpc.errors import invalid
from goldsmith.server.rpc.handlers.base import Base
from goldsmith.server.sessions import Session
from goldsmith_client.v1 import groups_pb2

_Asking = (
    groups_pb2.NextGroupRequest | groups_pb2.OfferHouseStyleRequest | groups_pb2.OfferRuleRequest
)

PROGRESS_SECONDS = 0.5
_DEFAULT_EXAMPLES = 5
_LARGE_GROUP = 2000  # members
# Wording a group makes hundreds of tiny calls to the kernel. Two threads at it would hand each
# other Python's lock at every one, which takes longer than the calls.
_WORDING = threading.Lock()
_SCOPES = {
    groups_pb2.SCOPE_UNSPECIFIED: Scope.CLUSTER,
    groups_pb2.SCOPE_CLUSTER: Scope.CLUSTER,
    groups_pb2.SCOPE_COLUMN: Scope.COLUMN,
    groups_pb2.SCOPE_GOLDEN: Scope.GOLDEN,
    groups_pb2.SCOPE_ANY: Scope.ANY,
}
_OUTCOMES = {
    groups_pb2.OUTCOME_APPLIED: Outcome.APPLIED,
    groups_pb2.OUTCOME_CORRECTED: Outcome.CORRECTED,
    groups_pb2.OUTCOME_EXCLUDED: Outcome.EXCLUDED,
    groups_pb2.OUTCOME_LAPSED: Outcome.LAPSED,
}


class GroupHandlers(Base):
    async def NextGroup(
        self, request: groups_pb2.NextGroupRequest
    ) -> AsyncIterator[groups_pb2.NextGroupResponse]:
        reviewer = requests.reviewer(request.reviewer)
        budget = request.question_budget if request.HasField("question_budget") else None
        scope = _scope(request.scope)
        session = await self._open(request.session_id)
        while True:
            search = asyncio.create_task(
                session.next_group(reviewer, request.column or None, budget, scope)
            )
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
            group = await _shown(session, found, request)
            yield groups_pb2.NextGroupResponse(revision=revision, group=group)
            if not request.follow:
                return
            await session.until_released(reviewer, found.id, revision)

    async def ListGroupMembers(
        self, request: groups_pb2.ListGroupMembersRequest
    ) -> groups_pb2.ListGroupMembersResponse:
        start = requests.page_start(request.page_token)
        session = await self._open(request.session_id)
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

    async def OfferHouseStyle(
        self, request: groups_pb2.OfferHouseStyleRequest
    ) -> groups_pb2.OfferHouseStyleResponse:
        session = await self._open(request.session_id)
        found = await session.house_style(
            request.verdict_id,
            reviewer=requests.reviewer(request.reviewer),
            request_id=requests.request_id(request.request_id),
        )
        revision, group = session.ledger.revision, await _shown(session, found, request)
        return groups_pb2.OfferHouseStyleResponse(revision=revision, group=group)

    async def OfferRule(self, request: groups_pb2.OfferRuleRequest) -> groups_pb2.OfferRuleResponse:
        question = (exact.word_rule if request.word else exact.value_rule)(
            requests.stewards_text("find", request.find, self._sessions.limits),
            requests.stewards_text("replacement", request.replacement, self._sessions.limits),
        )

        def plan(review: Review, stamp: Stamp) -> Group | Finished | Entry:
            if request.standard_form:
                return forms.offer(review, stamp, request.column, request.standard_form)
            return review.own_rule(stamp, request.column, question)

        session = await self._open(request.session_id)
        found: Group | Finished = await session.request(
            plan,
            reviewer=requests.reviewer(request.reviewer),
            request_id=requests.request_id(request.request_id),
        )
        revision, group = session.ledger.revision, await _shown(session, found, request)
        return groups_pb2.OfferRuleResponse(revision=revision, group=group)

    async def ReleaseGroup(
        self, request: groups_pb2.ReleaseGroupRequest
    ) -> groups_pb2.ReleaseGroupResponse:
        session = await self._open(request.session_id)
        revision: int = await session.request(
            lambda review, stamp: review.release(stamp, request.group_id or None),
            reviewer=requests.reviewer(request.reviewer),
            request_id=requests.request_id(request.request_id),
        )
        return groups_pb2.ReleaseGroupResponse(revision=revision)

    async def ListRewrites(
        self, request: groups_pb2.ListRewritesRequest
    ) -> groups_pb2.ListRewritesResponse:
        session = await self._open(request.session_id)
        ledger, outcome = session.ledger, _outcome(request)
        group, ruling = ledger.group(request.group_id), ledger.ruling_on(request.group_id)

        def page() -> groups_pb2.Rewrites:
            members = group.offer.members
            if outcome:
                void = ledger.void(ruling) if ruling else b""
                members = Members.of(ruling.that_fared(outcome, void) if ruling else [])
            return rewrites.page(session.table, group.offer.question, members, request)

        return groups_pb2.ListRewritesResponse(
            revision=ledger.revision, rewrites=await self._sessions.pool.run(page)
        )


async def _shown(
    session: Session, group: Group | Finished, request: _Asking
) -> groups_pb2.Group | None:
    if isinstance(group, Finished):
        return None
    examples = request.examples if request.HasField("examples") else _DEFAULT_EXAMPLES

    def show(review: Review) -> groups_pb2.Group:
        with _WORDING:
            message = replies.group(review.table, group, examples)
        message.effect.CopyFrom(rewrites.effect(review.table, effects.of_plain_yes(review, group)))
        return message

    listing = partial(rewrites.of_group, session.table, group.offer.members)
    if group.size > _LARGE_GROUP:  # One is mostly Python and the other the kernel, so they overlap.
        message, listed = await asyncio.gather(session.consult(show), session.aside(listing))
    else:
        message, listed = await session.consult(lambda review: (show(review), listing()))
    message.rewrites.CopyFrom(listed)
    return message


def _scope(scope: groups_pb2.Scope.ValueType) -> Scope:
    if scope not in _SCOPES:
        raise invalid(f"this server knows no scope {scope}")
    return _SCOPES[scope]


def _outcome(request: groups_pb2.ListRewritesRequest) -> Outcome | None:
    if not request.outcome:
        return Outcome.APPLIED if request.applied else None
    if request.outcome not in _OUTCOMES:
        raise invalid(f"this server knows no outcome {request.outcome}")
    return _OUTCOMES[request.outcome]


def _searching(session: Session, column: str, seconds: float) -> groups_pb2.NextGroupResponse:
    if not column and len(session.table.standardized) == 1:
        column = session.table.standardized[0]
    return groups_pb2.NextGroupResponse(
        revision=session.ledger.revision,
        searching=groups_pb2.Searching(column=column, elapsed_seconds=seconds),
    )
