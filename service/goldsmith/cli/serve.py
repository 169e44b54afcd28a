"""`goldsmith serve`."""

import argparse
import asyncio
import gc
import logging
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from goldsmith.cli import CommandError, settings
from goldsmith.cli.addresses import host_and_port, is_loopback
from goldsmith.cli.settings import add_setting

if TYPE_CHECKING:
    from goldsmith.server.rpc.access import TokenIssuer
    from goldsmith.server.rpc.server import Settings

logger = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    settings.add_addresses(parser)
    settings.add_store(parser)
    add_setting(
        parser,
        "--retention",
        metavar="TIME",
        help="delete sessions that have not changed for this long, as in 30d, 12h, 15m or 90s; "
        "by default they are kept",
        parse=_retention,
    )
    _configure_access(parser.add_argument_group("access"))
    settings.add_limits(parser.add_argument_group("limits"))
    _configure_monitoring(parser.add_argument_group("monitoring"))
    stopping = parser.add_argument_group("stopping")
    for flag, default, help in (
        ("--drain-delay", "0s", "after SIGTERM, fail readiness but go on serving for this long"),
        ("--drain-timeout", "5s", "then give uploads and downloads this long to finish"),
    ):
        add_setting(
            stopping, flag, metavar="TIME", help=help, default=default, parse=settings.seconds
        )


def _configure_access(group: settings.Flags) -> None:
    for flag, help in (
        ("--tls-cert", "serve TLS with this PEM certificate chain"),
        ("--tls-key", "the certificate's private key"),
        ("--tls-client-ca", "require client certificates signed by one of these authorities"),
        ("--tokens-file", "require bearer tokens: lines of TENANT TOKEN, reloaded as they change"),
    ):
        add_setting(group, flag, metavar="FILE", help=help, parse=Path)
    for flag, metavar, default, help in (
        ("issuer", "URL", None, "accept JSON Web Tokens from this OpenID Connect issuer"),
        ("audience", "TEXT", None, "the audience that those tokens must name"),
        ("tenant-claim", "CLAIM", None, "the claim that gives the tenant; by default all are one"),
        ("name-claim", "CLAIM", "sub", "the claim that gives the reviewer's name"),
        (
            "role-claim",
            "CLAIM",
            "roles",
            "the claim that gives the roles: read, apply, review, admin",
        ),
        ("role-prefix", "TEXT", None, "what roles begin with in place of goldsmith:, or none"),
    ):
        add_setting(group, f"--oidc-{flag}", metavar=metavar, help=help, default=default)
    settings.add_switch(
        group,
        "--allow-unauthenticated",
        help="listen beyond loopback with neither tokens nor client certificates",
    )
    settings.add_switch(
        group,
        "--allow-plaintext",
        help="take tokens beyond loopback with no TLS, as behind a proxy on a private network",
    )


def _configure_monitoring(group: settings.Flags) -> None:
    add_setting(
        group,
        "--metrics-listen",
        metavar="HOST:PORT",
        help="serve Prometheus metrics here, over plain HTTP",
        parse=settings.address,
    )
    add_setting(
        group,
        "--log-format",
        metavar="FORMAT",
        help="json or text; by default text on a terminal and json elsewhere",
        parse=settings.one_of("json", "text"),
    )
    add_setting(
        group,
        "--log-level",
        metavar="LEVEL",
        help="debug (every call), info (failed calls), warning or error",
        default="info",
        parse=settings.one_of("debug", "info", "warning", "error"),
    )


def run(arguments: argparse.Namespace) -> int:
    from goldsmith.system_memory import tune_allocators

    tune_allocators()

    from goldsmith.records.errors import RefusedError
    from goldsmith.server import tracing
    from goldsmith.server.rpc.access import AccessFileError
    from goldsmith.server.rpc.logs import log_to_stderr
    from goldsmith.server.rpc.server import ListenError
    from goldsmith.server.store import StoreError

    log_format = arguments.log_format or ("text" if sys.stderr.isatty() else "json")
    log_to_stderr(arguments.log_level, as_json=log_format == "json")
    _check_access(arguments)
    try:
        with tracing.exporting():
            asyncio.run(_serve(arguments, _settings(arguments)))
    except (AccessFileError, ListenError, RefusedError, StoreError, tracing.TracingError) as error:
        raise CommandError(str(error)) from None
    return 0


async def _serve(arguments: argparse.Namespace, chosen: "Settings") -> None:
    from goldsmith.server.rpc.server import serving
    from goldsmith.server.store import open_store

    stopping = asyncio.Event()
    for number in signal.SIGINT, signal.SIGTERM:
        asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    async with (
        open_store(settings.store_url(arguments), retention=arguments.retention) as store,
        serving(store, arguments.listen, chosen) as port,
    ):
        gc.freeze()  # A collection pauses every call, and need not walk the modules.
        logger.info("listening on %s:%d", arguments.listen.rpartition(":")[0], port)
        await stopping.wait()
        logger.info("shutting down")


def _settings(arguments: argparse.Namespace) -> "Settings":
    from goldsmith.server.rpc.access import Tokens, tls_credentials
    from goldsmith.server.rpc.handlers.hubs import default_store
    from goldsmith.server.rpc.server import Settings

    tls_files = arguments.tls_cert, arguments.tls_key, arguments.tls_client_ca
    return Settings(
        hub_store=arguments.hub_store or default_store(settings.store_url(arguments)),
        limits=settings.limits(arguments),
        memory_budget=settings.memory_budget(arguments),
        memory_limit=settings.memory_limit(arguments),
        tls=tls_credentials(*tls_files) if arguments.tls_cert else None,
        tokens=Tokens(arguments.tokens_file) if arguments.tokens_file else None,
        issuer=_issuer(arguments) if arguments.oidc_issuer else None,
        health_address=arguments.health_listen,
        metrics_address=arguments.metrics_listen,
        drain_delay=arguments.drain_delay,
        drain_timeout=arguments.drain_timeout,
    )


def _issuer(arguments: argparse.Namespace) -> "TokenIssuer":
    from goldsmith.server.rpc.issuer import Claims, Issuer

    claims = Claims(
        tenant=arguments.oidc_tenant_claim,
        name=arguments.oidc_name_claim,
        role=arguments.oidc_role_claim,
        role_prefix="" if arguments.oidc_role_prefix == "none" else arguments.oidc_role_prefix,
    )
    return Issuer(arguments.oidc_issuer, arguments.oidc_audience, claims)


def _check_access(arguments: argparse.Namespace) -> None:
    if bool(arguments.tls_cert) != bool(arguments.tls_key):
        raise CommandError("TLS needs both --tls-cert and --tls-key")
    if arguments.tls_client_ca and not arguments.tls_cert:
        raise CommandError("--tls-client-ca needs --tls-cert and --tls-key")
    if bool(arguments.oidc_issuer) != bool(arguments.oidc_audience):
        raise CommandError("JSON Web Tokens need both --oidc-issuer and --oidc-audience")
    if is_loopback(host_and_port(arguments.listen)[0]):
        return
    has_tokens = arguments.tokens_file or arguments.oidc_issuer
    if not (has_tokens or arguments.tls_client_ca or arguments.allow_unauthenticated):
        raise CommandError(
            f"anyone who can reach {arguments.listen} could read and delete every session: "
            "set --tokens-file, --oidc-issuer or --tls-client-ca, or else --allow-unauthenticated"
        )
    if has_tokens and not (arguments.tls_cert or arguments.allow_plaintext):
        raise CommandError(
            f"tokens and records would reach {arguments.listen} unencrypted: set --tls-cert and "
            "--tls-key, or else --allow-plaintext if the network is private"
        )


def _retention(text: str) -> float:
    if seconds := settings.seconds(text):
        return seconds
    raise argparse.ArgumentTypeError("give a number and a unit above zero, or omit it to keep all")
