"""A listening server: the handlers, with health checks and reflection beside them."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass

import grpc
from google.protobuf.descriptor import ServiceDescriptor
from google.protobuf.message_factory import GetMessageClass
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection
from prometheus_client import start_http_server

from goldsmith.server import metrics
from goldsmith.server.limits import DEFAULT_LIMITS, Limits
from goldsmith.server.rpc import readiness
from goldsmith.server.rpc.access import Access, TokenIssuer, Tokens
from goldsmith.server.rpc.gate import Gate
from goldsmith.server.rpc.handlers import Handlers
from goldsmith.server.rpc.handlers.hubs import HubHandlers
from goldsmith.server.rpc.logs import ignore_hang_ups
from goldsmith.server.sessions import Sessions
from goldsmith.server.store import Store
from goldsmith_client.v1 import hub_pb2, service_pb2

logger = logging.getLogger(__name__)

SERVICE = service_pb2.DESCRIPTOR.services_by_name["ConsolidationService"]
HUB_SERVICE = hub_pb2.DESCRIPTOR.services_by_name["HubService"]
# The health check that ignores the store: a restart would not bring the store back.
LIVENESS = "liveness"

_LARGEST_METADATA = 64 << 10
_OPTIONS = (
    # With port reuse, a second server would silently share this one's port.
    ("grpc.so_reuseport", 0),
    # A reviewer's stream is silent for hours, and its client pings to keep it open.
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.min_ping_interval_without_data_ms", 5_000),
    # The streams of a client that vanished would hold their sessions in memory.
    ("grpc.keepalive_time_ms", 300_000),
    # A token can list hundreds of groups. Between its two limits, gRPC refuses calls at random.
    ("grpc.max_metadata_size", _LARGEST_METADATA),
    ("grpc.absolute_max_metadata_size", _LARGEST_METADATA),
)
_LARGEST_MESSAGE = (1 << 31) - 1
_SHAPES = {
    (False, False): grpc.unary_unary_rpc_method_handler,
    (False, True): grpc.unary_stream_rpc_method_handler,
    (True, False): grpc.stream_unary_rpc_method_handler,
    (True, True): grpc.stream_stream_rpc_method_handler,
}
_Health = health_pb2.HealthCheckResponse


class ListenError(Exception):
    """The server cannot listen on the address."""

    def __init__(self, address: str) -> None:
        super().__init__(
            f"cannot listen on {address}: it is in use, or is not an address of this machine"
        )


@dataclass(frozen=True, kw_only=True)
class Settings:
    """See docs/operations.md."""

    limits: Limits = DEFAULT_LIMITS
    hub_store: str | None = None
    memory_budget: int | None = None
    memory_limit: int | None = None
    tls: grpc.ServerCredentials | None = None
    tokens: Tokens | None = None
    issuer: TokenIssuer | None = None
    health_address: str | None = None
    metrics_address: str | None = None
    drain_delay: float = 0.0
    drain_timeout: float = 5.0


@asynccontextmanager
async def serving(
    store: Store, address: str, settings: Settings | None = None
) -> AsyncIterator[int]:
    """Serve for the length of the block, which gets the port. Leaving it drains and checkpoints."""
    settings = settings or Settings()
    ignore_hang_ups()
    limits, access = settings.limits, Access(settings.tokens, settings.issuer)
    gate = Gate(access, limits)
    checks = health.aio.HealthServicer()

    async def report(ready: bool) -> None:
        for name in "", SERVICE.full_name, HUB_SERVICE.full_name:
            await checks.set(name, _Health.SERVING if ready else _Health.NOT_SERVING)

    await checks.set(LIVENESS, _Health.SERVING)
    await report(False)
    async with AsyncExitStack() as stack:
        if settings.metrics_address:
            await stack.enter_async_context(_serving_metrics(settings.metrics_address))
        if settings.health_address:
            await stack.enter_async_context(_serving_health(checks, settings.health_address))
        for authority in access.authorities:
            stack.callback(asyncio.create_task(authority.keep_reloading()).cancel)
        sessions = Sessions(
            store,
            limits=limits,
            memory_budget=settings.memory_budget,
            memory_limit=settings.memory_limit,
        )
        stack.push_async_callback(sessions.close)
        hubs = HubHandlers(settings.hub_store, sessions.pool, limits)
        stack.callback(hubs.close)
        if settings.hub_store and not settings.hub_store.startswith("sqlite:///"):
            await hubs.open()  # which refuses a mistyped URL now, and connects later

        largest = min(limits.max_message_bytes, _LARGEST_MESSAGE)
        server = grpc.aio.server(options=[*_OPTIONS, ("grpc.max_receive_message_length", largest)])
        server.add_generic_rpc_handlers(
            [_routes(SERVICE, Handlers(sessions), gate), _routes(HUB_SERVICE, hubs, gate)]
        )
        health_pb2_grpc.add_HealthServicer_to_server(checks, server)
        names = (
            SERVICE.full_name,
            HUB_SERVICE.full_name,
            health.SERVICE_NAME,
            reflection.SERVICE_NAME,
        )
        reflection.enable_server_reflection(names, server)
        port = _listen(server, address, settings.tls)
        try:
            async with readiness.following(store, report):
                await server.start()
                yield port
        finally:
            # A load balancer gets the delay to notice, while calls are still served.
            await report(False)
            await asyncio.sleep(settings.drain_delay)
            gate.drain()
            sessions.drain()
            hubs.drain()
            await server.stop(settings.drain_timeout)


def _routes(service: ServiceDescriptor, handlers: object, gate: Gate) -> grpc.GenericRpcHandler:
    """An RPC with no handler is not routed, and gRPC answers it with UNIMPLEMENTED."""
    routes = {
        method.name: _SHAPES[method.client_streaming, method.server_streaming](
            gate.guard(method, getattr(handlers, method.name)),
            request_deserializer=GetMessageClass(method.input_type).FromString,
            response_serializer=GetMessageClass(method.output_type).SerializeToString,
        )
        for method in service.methods
        if hasattr(handlers, method.name)
    }
    return grpc.method_handlers_generic_handler(service.full_name, routes)


def _listen(server: grpc.aio.Server, address: str, tls: grpc.ServerCredentials | None) -> int:
    try:
        return server.add_secure_port(address, tls) if tls else server.add_insecure_port(address)
    except RuntimeError:
        raise ListenError(address) from None


@asynccontextmanager
async def _serving_health(checks: health.aio.HealthServicer, address: str) -> AsyncIterator[None]:
    """Health checks alone and in the clear, for probes that have no TLS or no certificate."""
    server = grpc.aio.server(options=_OPTIONS)
    health_pb2_grpc.add_HealthServicer_to_server(checks, server)
    port = _listen(server, address, None)
    await server.start()
    logger.info("health checks on %s:%d", address.rpartition(":")[0], port)
    try:
        yield
    finally:
        await server.stop(None)


@asynccontextmanager
async def _serving_metrics(address: str) -> AsyncIterator[None]:
    host, _, port = address.rpartition(":")
    try:
        server, _ = start_http_server(int(port), host.strip("[]"), metrics.REGISTRY)
    except OSError:
        raise ListenError(address) from None
    logger.info("metrics on http://%s:%d/metrics", host, server.server_port)
    try:
        yield
    finally:
        await asyncio.to_thread(server.shutdown)
        server.server_close()
