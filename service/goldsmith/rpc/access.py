"""Who may call: TLS, client certificates, and bearer tokens that stand for tenants."""

import asyncio
import hashlib
import logging
import re
import ssl
from pathlib import Path

import grpc

from goldsmith.records.errors import Reason, RefusedError
from goldsmith.rpc.errors import Context

logger = logging.getLogger(__name__)

RELOAD_SECONDS = 1.0

_TENANT = re.compile(r"[A-Za-z0-9._-]{1,128}")
_TOKEN = re.compile(r"[!-~]{16,}")
_DIGEST = re.compile(r"sha256:([0-9a-fA-F]{64})")
# Stands in the file for the tenant that owns the sessions made without tokens.
_DEFAULT_TENANT = "-"


class AccessFileError(Exception):
    """A certificate, key or token file cannot be used. The message quotes nothing from it."""


class Tokens:
    """A file of `TENANT TOKEN` lines. Tokens are compared as digests, so timing reveals none."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._content = _read(path)
        self._tenants = _parse(path, self._content)

    def tenant_of(self, context: Context) -> str:
        headers = [v for k, v in context.invocation_metadata() or () if k == "authorization"]
        scheme, _, token = str(headers[0]).partition(" ") if len(headers) == 1 else ("", "", "")
        if scheme.lower() != "bearer":
            raise RefusedError(
                Reason.UNAUTHENTICATED,
                "this server needs a token, as the metadata `authorization: Bearer TOKEN`",
            )
        token = token.strip()
        tenant = self._tenants.get(_digest(token)) if _TOKEN.fullmatch(token) else None
        if tenant is None:
            raise RefusedError(Reason.UNAUTHENTICATED, "the token is unknown or was withdrawn")
        return tenant

    async def keep_reloading(self) -> None:
        """A file that has gone bad leaves the last good tokens in force."""
        complaint = None
        while True:
            await asyncio.sleep(RELOAD_SECONDS)
            try:
                content = await asyncio.to_thread(_read, self._path)
                if content != self._content:
                    self._tenants, self._content = _parse(self._path, content), content
                    logger.info("reloaded %s: %d tokens", self._path, len(self._tenants))
                complaint = None
            except AccessFileError as error:
                if str(error) != complaint:
                    logger.error("%s; the tokens read earlier stay in force", error)
                complaint = str(error)


def tls_credentials(certificate: Path, key: Path, client_ca: Path | None) -> grpc.ServerCredentials:
    """With `client_ca`, only clients whose certificates it signed can connect."""
    pair = _read(key), _read(certificate)
    authorities = _read(client_ca) if client_ca else None
    # gRPC would report any fault in these files as a port that it cannot bind.
    trial = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        trial.load_cert_chain(certificate, key, password="")
    except ssl.SSLError:
        raise AccessFileError(
            f"{certificate} and {key} are not a PEM certificate and its own unencrypted key"
        ) from None
    if client_ca:
        try:
            trial.load_verify_locations(client_ca)
        except ssl.SSLError:
            raise AccessFileError(f"{client_ca} holds no PEM certificate") from None
    return grpc.ssl_server_credentials([pair], authorities, require_client_auth=bool(client_ca))


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise AccessFileError(f"cannot read {path}: {error.strerror}") from None


def _parse(path: Path, content: bytes) -> dict[bytes, str]:
    tenants: dict[bytes, str] = {}
    for number, line in enumerate(content.decode("utf-8-sig", "replace").splitlines(), 1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        try:
            tenant, digest = _parse_line(words)
            if tenants.setdefault(digest, tenant) != tenant:
                raise ValueError("an earlier line gives this token to another tenant")
        except ValueError as error:
            raise AccessFileError(f"{path}, line {number}: {error}") from None
    return tenants


def _parse_line(words: list[str]) -> tuple[str, bytes]:
    if len(words) != 2:
        raise ValueError("write a tenant, a space and a token")
    tenant, token = words
    if not _TENANT.fullmatch(tenant):
        raise ValueError("a tenant is 1 to 128 ASCII letters, digits, dots, - or _")
    if tenant == _DEFAULT_TENANT:
        tenant = ""
    if digest := _DIGEST.fullmatch(token):
        return tenant, bytes.fromhex(digest[1])
    if token.startswith("sha256:"):
        raise ValueError("sha256: must be followed by 64 hexadecimal digits")
    if not _TOKEN.fullmatch(token):
        raise ValueError("a token is at least 16 printable ASCII characters")
    return tenant, _digest(token)


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()
