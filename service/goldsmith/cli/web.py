"""`goldsmith web`: the review in a browser. `goldsmith review --web` comes here too."""

import argparse
import errno
import functools
import os
import re
import secrets
import socket
import sqlite3
import ssl
import sys
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from goldsmith.cli import CommandError, settings
from goldsmith.cli import arguments as shared
from goldsmith.cli.addresses import host_and_port, is_loopback
from goldsmith.cli.console import say
from goldsmith.temporary import temporary_folder

if TYPE_CHECKING:
    from goldsmith.web.register import Register
    from goldsmith_client import Client

_USUAL_HOST, _USUAL_PORT = "127.0.0.1", 8470
_SHORTEST_KEY = 32


def configure(parser: argparse.ArgumentParser) -> None:
    add_site(parser)
    shared.add_reviewer(parser)
    shared.add_connection(parser)


def add_site(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("browser")
    group.add_argument(
        "--listen",
        metavar="HOST:PORT",
        type=settings.address,
        # Not GOLDSMITH_LISTEN, which is the service's and may name every interface.
        default=os.environ.get("GOLDSMITH_WEB_LISTEN") or None,
        help="where the pages are served; port 0 picks a free one "
        f"[$GOLDSMITH_WEB_LISTEN; default: {_USUAL_HOST}:{_USUAL_PORT} if it is free]",
    )
    settings.add_setting(
        group,
        "--public-url",
        metavar="URL",
        help="where people reach the pages, if by another name or through a proxy",
        parse=_origin,
    )
    for flag, help in (
        ("--https-cert", "serve HTTPS with this certificate chain"),
        ("--https-key", "the certificate's private key"),
        ("--cookie-key-file", "a random text that seals sign-ins; by default one is made and kept"),
    ):
        settings.add_setting(group, flag, metavar="FILE", help=help, parse=Path)
    settings.add_switch(
        group, "--allow-plaintext", help="serve plain HTTP beyond loopback, on a trusted network"
    )
    group.add_argument("--no-browser", action="store_true", help="only print the address")


def run(arguments: argparse.Namespace) -> int:
    from goldsmith.cli.connecting import connect, remote

    if arguments.token_file:
        raise CommandError("web takes no --token-file: each person signs in with their own token")
    with (
        listen(arguments) as listener,
        remote(arguments, None) if arguments.server else connect(arguments) as client,
    ):
        show(arguments, listener, client)
    return 0


def listen(arguments: argparse.Namespace) -> socket.socket:
    if bool(arguments.https_cert) != bool(arguments.https_key):
        raise CommandError("--https-cert and --https-key go together")
    host, port = _host_and_port(arguments)
    if not (arguments.allow_plaintext or _is_private(arguments, host)):
        raise CommandError(
            "without HTTPS, records and tokens would cross the network in the clear: set "
            "--https-cert and --https-key, or a proxy's https address in --public-url, "
            "or else --allow-plaintext"
        )
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if arguments.listen is None and error.errno == errno.EADDRINUSE:
            return socket.create_server((host, 0))
        raise CommandError(f"cannot listen on {host}:{port}: {error.strerror}") from None


def _is_private(arguments: argparse.Namespace, host: str) -> bool:
    public = urlsplit(arguments.public_url or "")
    if public.scheme == "https":
        return True
    if public.hostname and not is_loopback(public.hostname):
        return False
    return bool(arguments.https_cert) or is_loopback(host)


def show(
    arguments: argparse.Namespace,
    listener: socket.socket,
    client: "Client",
    session_id: str | None = None,
) -> None:
    """Serve the pages until Ctrl-C. Whoever has the printed address acts through `client`."""
    from goldsmith.web.app import application
    from goldsmith.web.doorway import Doorway
    from goldsmith.web.guards import EVERY_ADDRESS, Guards
    from goldsmith.web.serving import serve
    from goldsmith.web.site import Site
    from goldsmith.web.uploads import Uploads
    from goldsmith.web.visit import session_path

    path = f"{session_path(session_id)}/review" if session_id else "/"
    host, port = _host_and_port(arguments)[0], listener.getsockname()[1]

    def origin_as(name_if_everywhere: str) -> str:
        name = name_if_everywhere if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
        return arguments.public_url or f"http{'s' if arguments.https_cert else ''}://{name}:{port}"

    origin = origin_as("localhost")
    doorway = Doorway(
        client,
        _register(arguments),
        owner=shared.reviewer(arguments),
        connect=_connector(arguments),
    )

    def announce() -> None:
        say("Open this address. Ctrl-C stops the site, and every verdict is kept.")
        print(f"{origin}{path}?secret={doorway.secret}", flush=True)
        if not arguments.no_browser and _has_display():
            address = f"{origin}{path}?secret={doorway.ticket()}"
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with temporary_folder() as directory:
        site = Site(
            doorway=doorway,
            uploads=Uploads(directory, settings.limits(settings.from_variables())),
            cookie_name=f"goldsmith-{port}",  # Browsers do not keep cookies apart by port.
            origin=origin_as(socket.gethostname()),
        )
        app = Guards(application(site), host=host, public_url=arguments.public_url)
        certificate, key = arguments.https_cert, arguments.https_key
        try:
            serve(
                app, listener, certificate=certificate, key=key, on_ready=announce, tidy=site.tidy
            )
        except (ssl.SSLError, FileNotFoundError):
            raise CommandError(f"{certificate} and {key} are no certificate and its key") from None


def _connector(arguments: argparse.Namespace) -> "Callable[[str | None], Client] | None":
    from goldsmith.cli.connecting import remote

    if not arguments.server:
        return None
    remote(arguments, "token").close()  # Refuse now, if a token would travel unencrypted.
    return functools.partial(remote, arguments)


def _host_and_port(arguments: argparse.Namespace) -> tuple[str, int]:
    return host_and_port(arguments.listen) if arguments.listen else (_USUAL_HOST, _USUAL_PORT)


def _register(arguments: argparse.Namespace) -> "Register":
    """It outlasts the process, so that a restart signs nobody out."""
    from goldsmith.web.register import Register

    key = b""
    if path := arguments.cookie_key_file:
        key = Path(path).read_bytes().strip()
        if len(key) < _SHORTEST_KEY:
            raise CommandError(f"{path} must hold {_SHORTEST_KEY} random characters or more")
    # A cookie opens only the service that it was given for.
    service = (arguments.server or settings.store_url(arguments)).encode()
    try:
        directory = settings.data_directory()
        return Register(directory / "site.db", (key or _kept_key(directory)) + service)
    except (CommandError, OSError, sqlite3.Error):
        say("warning: ~/.local/share/goldsmith cannot be written, so a restart signs everyone out")
        return Register(None, secrets.token_bytes())


def _kept_key(directory: Path) -> bytes:
    with open(os.open(directory / "cookie-key", os.O_RDWR | os.O_CREAT, 0o600), "r+b") as file:
        if len(key := file.read()) < _SHORTEST_KEY:
            file.seek(0)
            file.write(key := secrets.token_hex(_SHORTEST_KEY).encode())
        return key


def _has_display() -> bool:
    """Without one, a text browser would take over the terminal."""
    variables = ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY")
    return sys.platform == "darwin" or any(map(os.environ.get, variables))


def _origin(text: str) -> str:
    origin = text.lower().removesuffix("/")
    if not re.fullmatch(r"https?://([a-z0-9.-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?", origin):
        raise argparse.ArgumentTypeError(f"{text!r} is not like https://goldsmith.example.com")
    return origin.removesuffix(":443" if origin.startswith("https:") else ":80")
