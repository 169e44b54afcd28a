"""What every call passes through: its token and role, the limits, the drain, metrics and logs."""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import aclosing
from typing import Any

from google.protobuf.descriptor import MethodDescriptor
from grpc import StatusCode

from goldsmith.records.errors import Reason, RefusedError
from goldsmith.server import metrics
from goldsmith.server.limits import Limits
from goldsmith.server.rpc import roles
from goldsmith.server.rpc.access import Access, ExpiredTokenError
from goldsmith.server.rpc.errors import Context, reported
from goldsmith.server.rpc.logs import Call, audit, current_call
from goldsmith.server.rpc.spans import traced
from goldsmith.server.sessions.registry import draining

logger = logging.getLogger(__name__)

_LOGGED_ID_LENGTH = 128
# By a call's reason, or else its code. Any other failure is for its caller to mend.
_LEVELS = {
    "OK": logging.DEBUG,
    "CANCELLED": logging.DEBUG,
    "STORE_UNAVAILABLE": logging.WARNING,
    "SESSION_DAMAGED": logging.WARNING,
}


class Gate:
    def __init__(self, access: Access, limits: Limits) -> None:
        self._access = access
        self._limits = limits
        # Counted for each RPC, so that followers cannot shut out the verdicts they wait for.
        self._open: Counter[str] = Counter()
        self._idle: set[asyncio.Timeout] = set()
        self._draining = False

    def guard(
        self, method: MethodDescriptor, handler: Callable[[Any], Any]
    ) -> Callable[[Any, Context], Awaitable[Any]]:
        """Always a coroutine, because gRPC would abandon a generator without closing it."""
        name = method.name
        is_stream = method.client_streaming or method.server_streaming
        latency = metrics.LATENCY.labels(name)
        metrics.OPEN_CALLS.labels(name).set_function(lambda: self._open[name])

        def note_reply(call: Call) -> None:
            if call.asked_at is not None:
                latency.observe(time.monotonic() - call.asked_at)
                call.asked_at = None

        async def answer(call: Call, request: Any, context: Context) -> Any:
            if not method.client_streaming:
                _note_request(call, request)
            call.caller = await self._access.caller_of(context)
            roles.check(call.caller, name)
            self._admit(name, is_stream)
            call.action = roles.permit_for(name).audited
            if call.action == "erase" and getattr(request, "dry_run", False):
                call.action = "try erasure"
            if method.client_streaming:
                request = self._requests(call, request, context, method.server_streaming)
            else:
                _sign(call, request)
            if not method.server_streaming:
                reply = await handler(request)
                note_reply(call)
                _note_outcome(call, reply)
                return reply
            async with aclosing(handler(request)) as replies:
                async for reply in replies:
                    await self._check_again(call, context)
                    await context.write(reply)
                    note_reply(call)
            return None

        async def guarded(request: Any, context: Context) -> Any:
            call = Call(name, asked_at=time.monotonic())
            current_call.set(call)
            self._open[name] += 1
            with traced(method, call, context):
                try:
                    async with reported(context):
                        reply = await answer(call, request, context)
                        call.code = StatusCode.OK
                        return reply
                finally:
                    self._open[name] -= 1
                    _record(call, context)

        return guarded

    def drain(self) -> None:
        """Refuse new calls, and end the streams that are waiting for their client."""
        self._draining = True
        while self._idle:
            self._idle.pop().reschedule(0)

    def _admit(self, name: str, is_stream: bool) -> None:
        if self._draining:
            raise draining()
        if is_stream and self._open[name] > self._limits.max_streams:
            raise RefusedError(
                Reason.SERVER_BUSY,
                f"{name} is at {self._limits.describe('max_streams')}; try again",
            )

    async def _check_again(self, call: Call, context: Context) -> None:
        """A stream outlasts neither its token nor what the token stood for."""
        try:
            caller = await self._access.caller_of(context)
        except ExpiredTokenError:
            raise RefusedError(
                Reason.TOKEN_EXPIRED, "the token expired during the call; resume with a new one"
            ) from None
        if caller != call.caller:
            raise RefusedError(Reason.UNAUTHENTICATED, "the token changed tenants, names or roles")

    async def _requests(
        self, call: Call, requests: AsyncIterator[Any], context: Context, resumable: bool
    ) -> AsyncIterator[Any]:
        """A stream that answers each request can resume elsewhere. An upload is left to finish."""
        requests = aiter(requests)
        while True:
            request = await (self._next(requests) if resumable else anext(requests, None))
            if request is None:
                return
            _note_request(call, request)
            if resumable:
                await self._check_again(call, context)
            _sign(call, request)
            yield request

    async def _next(self, requests: AsyncIterator[Any]) -> Any:
        if self._draining:
            raise draining()
        try:
            async with asyncio.timeout(None) as waiting:
                self._idle.add(waiting)
                try:
                    return await anext(requests, None)
                finally:
                    self._idle.discard(waiting)
        except TimeoutError:
            raise draining() from None


def _note_request(call: Call, request: Any) -> None:
    call.asked_at = time.monotonic()
    if hasattr(request, "header"):
        if not request.HasField("header"):
            return
        request = request.header
    call.session_id = getattr(request, "session_id", "")[:_LOGGED_ID_LENGTH]
    call.hub = getattr(request, "hub", "")[:_LOGGED_ID_LENGTH]
    call.model = getattr(request, "name", "")[:_LOGGED_ID_LENGTH]
    call.version = getattr(request, "version", 0)
    call.request_id = getattr(request, "request_id", "")[:_LOGGED_ID_LENGTH]


def _sign(call: Call, request: Any) -> None:
    """A token's name is the reviewer, whatever the request says."""
    if hasattr(request, "header") and request.HasField("header"):
        request = request.header
    if call.caller and call.caller.name and hasattr(request, "reviewer"):
        request.reviewer = call.caller.name


def _note_outcome(call: Call, reply: Any) -> None:
    """The id of a new session may be the server's choice, and a new model's version is."""
    if hasattr(reply, "model") and hasattr(reply.model, "version"):
        call.version = reply.model.version
    if call.action == "erase":
        call.records_erased = reply.record_count
    if not call.session_id and hasattr(reply, "session"):
        call.session_id = reply.session.id


def _record(call: Call, context: Context) -> None:
    if call.code is None:
        # The client's clock runs out a moment before the server's, and then it cancels.
        remaining = context.time_remaining()
        late = remaining is not None and remaining < 0.05
        call.code = StatusCode.DEADLINE_EXCEEDED if late else StatusCode.CANCELLED
    metrics.CALLS.labels(call.method, call.code.name).inc()
    if call.action:
        # Whatever the code: a write whose caller hung up may have gone through.
        audit.info(call.action)
    logger.log(_LEVELS.get(call.reason or call.code.name, logging.INFO), "call ended")
    call.ended = True
