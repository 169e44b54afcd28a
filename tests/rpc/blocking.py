"""The real handlers under grpcio-testing, which can only call blocking servicers.

`BlockingServicer` runs each handler, unchanged, on an event loop in another thread. It adapts the
calling convention, and stands in for the gate. Deadlines and cancellation belong to grpc.aio
itself, so test_server.py checks those on a real server.
"""

import asyncio
import inspect
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import grpc
import grpc_testing
from google.rpc import error_details_pb2, status_pb2

from goldsmith.server.rpc.errors import reported
from goldsmith.server.rpc.logs import Call, current_call
from goldsmith.server.rpc.roles import Caller
from goldsmith.server.rpc.server import SERVICE


class _Context:
    """The part of grpc.aio's context that `reported` uses, on top of grpcio-testing's."""

    def __init__(self, context):
        self._context = context

    async def abort(self, code, details, trailing_metadata):
        self._context.set_code(code)
        self._context.set_details(details)
        self._context.set_trailing_metadata(trailing_metadata)
        raise grpc.aio.AbortError


class BlockingServicer:
    def __init__(self, handlers, loop):
        self._handlers = handlers
        self._loop = loop

    def __getattr__(self, name):
        handler = getattr(self._handlers, name)

        def call(request, context):
            if SERVICE.methods_by_name[name].client_streaming:
                request = _arriving(request)
            caller = Caller(dict(context.invocation_metadata()).get("tenant", ""))
            wait = partial(self._wait, Call(name, None, caller), _Context(context))
            outcome = handler(request)
            if inspect.isasyncgen(outcome):
                return iter(lambda: wait(anext(outcome, None)), None)
            return wait(outcome)

        return call

    def _wait(self, call, context, step):
        async def finish():
            current_call.set(call)
            with suppress(grpc.aio.AbortError):
                async with reported(context):
                    return await step

        return asyncio.run_coroutine_threadsafe(finish(), self._loop).result()


async def _arriving(requests):
    while (request := await asyncio.to_thread(next, requests, None)) is not None:
        yield request


@dataclass
class Outcome:
    replies: list
    code: grpc.StatusCode
    message: str
    reason: str | None

    @property
    def reply(self):
        assert self.code is grpc.StatusCode.OK, self.message
        return self.replies[-1]


class Service:
    def __init__(self, handlers, loop):
        servicers = {SERVICE: BlockingServicer(handlers, loop)}
        self._server = grpc_testing.server_from_dictionary(
            servicers, grpc_testing.strict_real_time()
        )

    def call(self, name, *requests, metadata=()):
        """One whole call, whatever its shape."""
        method = SERVICE.methods_by_name[name]
        shape = [
            "stream" if s else "unary" for s in (method.client_streaming, method.server_streaming)
        ]
        invoke = getattr(self._server, "_".join(["invoke", *shape]))
        if method.client_streaming:
            rpc = invoke(method, metadata, None)
            for request in requests:
                rpc.send_request(request)
            rpc.requests_closed()
        else:
            rpc = invoke(method, metadata, *requests, None)
        if method.server_streaming:
            replies = list(_responses(rpc))
            trailers, code, message = rpc.termination()
        else:
            *replies, trailers, code, message = rpc.termination()
        return Outcome(replies, code, message, _reason(trailers))


def _responses(rpc):
    while True:
        try:
            yield rpc.take_response()
        except ValueError:  # grpcio-testing's word for the end of the stream
            return


def _reason(trailers):
    packed = dict(trailers or ()).get("grpc-status-details-bin")
    if packed is None:
        return None
    info = error_details_pb2.ErrorInfo()
    assert status_pb2.Status.FromString(packed).details[0].Unpack(info)
    assert info.domain == "goldsmith"
    return info.reason.removeprefix("ERROR_REASON_")
