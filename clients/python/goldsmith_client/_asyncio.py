"""The asyncio client."""

import asyncio
import functools
from collections.abc import AsyncGenerator, Callable, Coroutine, Iterator
from contextlib import aclosing, suppress
from typing import Any, Concatenate, ParamSpec, Self, TypeVar, cast

import grpc

from goldsmith_client import _client_calls, _session_calls
from goldsmith_client._connection import STREAMED_REPLIES, Connection, Tls, bind
from goldsmith_client._errors import GoldsmithError
from goldsmith_client._exchanges import Attempts, Exchange
from goldsmith_client._status import SessionStatus

P = ParamSpec("P")
T = TypeVar("T")


class _Carrier:
    """Carries exchanges over one channel, opened on first use so as to be on the running loop."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._channel: Any = None
        self._method = functools.cache(self._bind)
        self._closed = False

    async def close(self) -> None:
        self._closed = True
        if self._channel is not None:
            await self._channel.close()

    async def one(self, exchange: Exchange[T]) -> T:
        results = [result async for result in self.each(exchange)]
        # Only exchanges whose type admits None end with no result.
        return results[0] if results else cast(T, None)

    async def each(self, exchange: Exchange[T]) -> AsyncGenerator[T, None]:
        attempts = Attempts(self._connection, exchange)
        while not exchange.finished:
            if self._closed:
                raise GoldsmithError("The client is closed.")
            try:
                async with aclosing(self._replies(exchange, attempts.begin())) as replies:
                    async for reply in replies:
                        for result in exchange.read(reply):
                            yield result
            except grpc.RpcError as failure:
                pause = attempts.pause(failure)
            else:
                pause = attempts.pause(None)
            if pause:
                await asyncio.sleep(pause)

    async def _replies(
        self, exchange: Exchange[Any], options: dict[str, Any]
    ) -> AsyncGenerator[Any, None]:
        method, request = self._method(exchange.method), exchange.request()
        uploading = exchange.method == "CreateSession"
        call = method(**options) if uploading else method(request, **options)
        try:
            if uploading:
                await _upload(call, request)
            if exchange.method in STREAMED_REPLIES:
                while (reply := await call.read()) is not grpc.aio.EOF:
                    yield reply
            else:
                yield await call
        finally:
            call.cancel()  # If the caller has left early, the server can stop too.

    def _bind(self, method: str) -> Any:
        if self._channel is None:
            self._channel = self._connection.open(grpc.aio)
        return bind(self._channel, method)


async def _upload(call: Any, messages: Iterator[bytes]) -> None:
    for message in messages:
        try:
            await call.write(message)
        except asyncio.InvalidStateError:
            return  # The call has ended, and awaiting it will say why.
    with suppress(asyncio.InvalidStateError):
        await call.done_writing()


def _one(
    plan: Callable[Concatenate[Any, P], Exchange[T]],
) -> Callable[Concatenate[Any, P], Coroutine[Any, Any, T]]:
    @functools.wraps(plan)
    async def method(self: Any, /, *args: P.args, **kwargs: P.kwargs) -> T:
        carrier: _Carrier = self._carrier
        return await carrier.one(plan(self, *args, **kwargs))

    return method


def _each(
    plan: Callable[Concatenate[Any, P], Exchange[T]],
) -> Callable[Concatenate[Any, P], AsyncGenerator[T, None]]:
    @functools.wraps(plan)
    def method(self: Any, /, *args: P.args, **kwargs: P.kwargs) -> AsyncGenerator[T, None]:
        carrier: _Carrier = self._carrier
        return carrier.each(plan(self, *args, **kwargs))

    return method


class AsyncSession(_session_calls.SessionHandle):
    """The asyncio form of `Session`."""

    def __init__(self, carrier: _Carrier, opened: SessionStatus, reviewer: str) -> None:
        super().__init__(opened, reviewer)
        self._carrier = carrier

    status = _one(_session_calls.status)
    delete = _one(_session_calls.delete)
    next_group = _one(_session_calls.next_group)
    groups = _each(_session_calls.groups)
    members = _each(_session_calls.members)
    approve = _one(_session_calls.approve)
    reject = _one(_session_calls.reject)
    skip = _one(_session_calls.skip)
    house_style = _one(_session_calls.house_style)
    verdicts = _each(_session_calls.verdicts)
    undo = _one(_session_calls.undo)
    set_golden_value = _one(_session_calls.set_golden_value)
    flag = _one(_session_calls.flag)
    cluster = _one(_session_calls.cluster)
    consolidate = _each(_session_calls.consolidate)
    summary = _one(_session_calls.summary)
    golden_table = _one(_session_calls.golden_table)
    standardized_table = _one(_session_calls.standardized_table)
    export_rules = _one(_session_calls.export_rules)


def _opening(
    plan: Callable[Concatenate[Any, P], Exchange[SessionStatus]],
) -> Callable[Concatenate[Any, P], Coroutine[Any, Any, AsyncSession]]:
    @functools.wraps(plan)
    async def method(self: Any, /, *args: P.args, **kwargs: P.kwargs) -> AsyncSession:
        opened = await self._carrier.one(plan(self, *args, **kwargs))
        return AsyncSession(self._carrier, opened, self._reviewer)

    return method


class AsyncClient:
    """The asyncio form of `Client`, with the same arguments and methods."""

    def __init__(
        self,
        address: str = "127.0.0.1:50051",
        *,
        tls: Tls | bool | None = None,
        token: str | Callable[[], str] | None = None,
        reviewer: str = "",
        timeout: float | None = 600,
        retry_for: float = 15,
    ) -> None:
        self._carrier = _Carrier(Connection(address, tls, token, timeout, retry_for))
        self._reviewer = reviewer

    create_session = _opening(_client_calls.create_session)
    sessions = _each(_client_calls.sessions)
    delete_session = _one(_client_calls.delete_session)

    async def session(self, session_id: str, *, reviewer: str | None = None) -> AsyncSession:
        """Open a session that exists, from any process and on any replica."""
        opened = await self._carrier.one(_client_calls.get_session(session_id))
        return AsyncSession(self._carrier, opened, self._reviewer if reviewer is None else reviewer)

    async def close(self) -> None:
        """End the calls in flight. Sessions stay on the server."""
        await self._carrier.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()
