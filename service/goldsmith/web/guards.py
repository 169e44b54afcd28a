"""What every request must pass, and what every response carries, whatever the address."""

import ipaddress
import socket
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HEALTH_PATH = "/health"

_HEADERS = {
    "content-security-policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "cache-control": "no-store",
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
}
_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")
EVERY_ADDRESS = ("0.0.0.0", "::")


class Guards:
    """`host` is where the site listens, and `public_url` where a proxy shows it, if one does."""

    def __init__(self, app: ASGIApp, *, host: str, public_url: str | None) -> None:
        self._app = app
        self._public_url = public_url
        self._everywhere = host in EVERY_ADDRESS
        self._names = {*_LOOPBACK_NAMES, host.lower()}
        if self._everywhere:
            self._names.add(socket.gethostname().lower())
        if public_url:
            self._names.add(urlsplit(public_url).hostname or "")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = self._refusal(scope)
        app = PlainTextResponse(refusal, 403) if refusal else self._app
        await app(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", ""), headers.get("origin")
        if not self._is_ours(host):
            return "This site does not answer to that host name. Name it with --public-url."
        if origin is None and scope["method"] in ("GET", "HEAD"):
            return None
        if origin is None or origin not in (f"{scope['scheme']}://{host}", self._public_url):
            return "This request did not come from one of Goldsmith's own pages."
        return None

    def _is_ours(self, host: str) -> bool:
        """A stranger's name that was made to point here would give their pages our origin."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return name in self._names or (self._everywhere and bool(ipaddress.ip_address(name)))
        except ValueError:
            return False
