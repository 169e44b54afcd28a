"""`goldsmith health`: a container's check, which finds the server by the server's own settings."""

import argparse
import os

from goldsmith.cli import CommandError
from goldsmith.cli.settings import add_addresses

_TIMEOUT_SECONDS = 3.0
_WILDCARDS = {"0.0.0.0": "127.0.0.1", "[::]": "localhost"}


def configure(parser: argparse.ArgumentParser) -> None:
    add_addresses(parser)
    parser.add_argument(
        "--live",
        action="store_true",
        help="ask only whether the server responds, and not whether its store does",
    )


def run(arguments: argparse.Namespace) -> int:
    import grpc
    from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
    from grpc_health.v1.health_pb2_grpc import HealthStub

    if os.environ.get("GOLDSMITH_TLS_CERT") and not arguments.health_listen:
        raise CommandError(
            "with TLS on, checks need an address of their own: "
            "set GOLDSMITH_HEALTH_LISTEN, as in 127.0.0.1:50052, for the server and this command"
        )
    host, _, port = (arguments.health_listen or arguments.listen).rpartition(":")
    address = f"{_WILDCARDS.get(host, host)}:{port}"
    request = HealthCheckRequest(service="liveness" if arguments.live else "")
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        check = HealthStub(channel).Check  # type: ignore[attr-defined]
        try:
            reply = check(request, timeout=_TIMEOUT_SECONDS)
        except grpc.RpcError as error:
            raise CommandError(f"no answer from {address} ({error.code().name})") from None
    if reply.status != HealthCheckResponse.SERVING:
        raise CommandError(f"{address} is not ready: it cannot reach its store, or is stopping")
    print("live" if arguments.live else "ready")
    return 0
