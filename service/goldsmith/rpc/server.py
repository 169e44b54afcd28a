"""A listening server: the handlers, with health checks and reflection beside them."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import grpc
from google.protobuf.message_factory import GetMessageClass
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from goldsmith.rpc import readiness
from goldsmith.rpc.handlers import Handlers
from goldsmith.sessions import Sessions
from goldsmith.store import Store
from goldsmith_client.v1 import service_pb2

SERVICE = service_pb2.DESCRIPTOR.services_by_name["ConsolidationService"]

_GRACE_SECONDS = 5.0
_OPTIONS = (
    # With port reuse, a second server would silently share this one's port.
    ("grpc.so_reuseport", 0),
    ("grpc.max_receive_message_length", 64 << 20),
    # A reviewer's stream is silent for hours, and its client pings to keep it open.
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.min_ping_interval_without_data_ms", 5_000),
)
_SHAPES = {
    (False, False): grpc.unary_unary_rpc_method_handler,
    (False, True): grpc.unary_stream_rpc_method_handler,
    (True, False): grpc.stream_unary_rpc_method_handler,
    (True, True): grpc.stream_stream_rpc_method_handler,
}


class ListenError(Exception):
    """The server cannot listen on the address."""


@asynccontextmanager
async def serving(store: Store, address: str) -> AsyncIterator[int]:
    """Serve for the length of the block, which gets the port. Leaving it drains and checkpoints."""
    server = grpc.aio.server(options=_OPTIONS)
    sessions = Sessions(store)
    server.add_generic_rpc_handlers([_routes(Handlers(sessions))])
    checks = health.aio.HealthServicer()
    health_pb2_grpc.add_HealthServicer_to_server(checks, server)
    names = SERVICE.full_name, health.SERVICE_NAME, reflection.SERVICE_NAME
    reflection.enable_server_reflection(names, server)
    try:
        port = server.add_insecure_port(address)
    except RuntimeError:
        raise ListenError(
            f"cannot listen on {address}: it is in use, or is not an address of this machine"
        ) from None

    async def report(ready: bool) -> None:
        statuses = health_pb2.HealthCheckResponse
        for name in "", SERVICE.full_name:
            await checks.set(name, statuses.SERVING if ready else statuses.NOT_SERVING)

    try:
        async with readiness.following(store, report):
            await server.start()
            yield port
    finally:
        await checks.enter_graceful_shutdown()
        sessions.drain()
        await server.stop(_GRACE_SECONDS)
        await sessions.close()


def _routes(handlers: Handlers) -> grpc.GenericRpcHandler:
    """An RPC with no handler is not routed, and gRPC answers it with UNIMPLEMENTED."""
    routes = {
        method.name: _SHAPES[method.client_streaming, method.server_streaming](
            getattr(handlers, method.name),
            request_deserializer=GetMessageClass(method.input_type).FromString,
            response_serializer=GetMessageClass(method.output_type).SerializeToString,
        )
        for method in SERVICE.methods
        if hasattr(handlers, method.name)
    }
    return grpc.method_handlers_generic_handler(SERVICE.full_name, routes)
