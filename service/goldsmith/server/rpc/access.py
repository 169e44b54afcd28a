"""Who may call: TLS, client certificates, and bearer tokens that stand for callers."""

import asyncio
import hashlib
import logging
import re
import ssl
import unicodedata
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Protocol

import grpc

from goldsmith.records.errors import Reason, RefusedError
from goldsmith.server.rpc.errors import Context
from goldsmith.server.rpc.requests import NAME, NAME_RULE
from goldsmith.server.rpc.roles import DEFAULT_TENANT, Caller, Role

logger = logging.getLogger(__name__)

RELOAD_SECONDS = 1.0

_TOKEN = re.compile(r"[!-~]{16,}")
_DIGEST = re.compile(r"sha256:([0-9a-fA-F]{64})")
_OPTION = re.compile(r'(?P<key>name|role)=(?:"(?P<quoted>[^"]*)"|(?P<bare>[^\s"]+))(?:\s+|$)')
_NAME_LENGTH = 256
_TOKEN_ID_DIGITS = 8
# Stands in the file for the tenant that owns the sessions made without tokens.
_DEFAULT_TENANT = "-"


class AccessFileError(Exception):
    """A certificate, key, token file or issuer cannot be used. The message quotes no secret."""


class ExpiredTokenError(RefusedError):
    def __init__(self) -> None:
        super().__init__(Reason.UNAUTHENTICATED, "the token has expired")


class TokenIssuer(Protocol):
    """See `issuer`, which is imported only when it is wanted, since its libraries load slowly."""

    async def caller_of(self, token: str) -> Caller: ...

    async def keep_reloading(self) -> None: ...


class Access:
    """Says who is calling. With no tokens and no issuer, everyone is a nameless admin."""

    def __init__(self, tokens: "Tokens | None", issuer: TokenIssuer | None) -> None:
        self._tokens = tokens
        self._issuer = issuer
        self.authorities = [authority for authority in (tokens, issuer) if authority]

    async def caller_of(self, context: Context) -> Caller:
        if not self.authorities:
            return Caller()
        token = _bearer_token(context)
        if self._tokens and (caller := self._tokens.find(token)):
            return caller
        if self._issuer and token.count(".") == 2:
            return await self._issuer.caller_of(token)
        raise RefusedError(Reason.UNAUTHENTICATED, "the token is unknown or was withdrawn")


class Tokens:
    """A file of `TENANT TOKEN` lines. Tokens are compared as digests, so timing reveals none."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._callers, faults = _parse(path, _read(path))
        if faults:
            raise AccessFileError(faults[0])

    def find(self, token: str) -> Caller | None:
        return self._callers.get(_digest(token)) if _TOKEN.fullmatch(token) else None

    async def keep_reloading(self) -> None:
        """Only what the file says now holds, so no fault in it keeps a removed token alive."""
        reported: list[str] = []
        while True:
            await asyncio.sleep(RELOAD_SECONDS)
            callers, faults = await asyncio.to_thread(self._reread)
            if callers != self._callers:
                self._callers = callers
                logger.info("reloaded %s: %d tokens", self._path, len(callers))
            for fault in faults if faults != reported else ():
                logger.error("%s; until that is fixed, the tokens there are refused", fault)
            reported = faults

    def _reread(self) -> tuple[dict[bytes, Caller], list[str]]:
        try:
            content = _read(self._path)
        except AccessFileError as error:
            return {}, [str(error)]
        return _parse(self._path, content)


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


def read_tenant(text: str) -> str:
    if not NAME.fullmatch(text):
        raise ValueError(f"a tenant is {NAME_RULE}")
    return DEFAULT_TENANT if text == _DEFAULT_TENANT else text


def read_name(text: str) -> str:
    if not (0 < len(text) <= _NAME_LENGTH and _is_printable(text)):
        raise ValueError(f"a name is 1 to {_NAME_LENGTH} printable characters")
    return text


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise AccessFileError(f"cannot read {path}: {error.strerror}") from None


def _is_printable(text: str) -> bool:
    """Unlike `str.isprintable`, it allows the joiners and spaces that some scripts' names need."""
    return not any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text)


def _bearer_token(context: Context) -> str:
    headers = [v for k, v in context.invocation_metadata() or () if k == "authorization"]
    scheme, _, token = str(headers[0]).partition(" ") if len(headers) == 1 else ("", "", "")
    if scheme.lower() != "bearer":
        raise RefusedError(
            Reason.UNAUTHENTICATED,
            "this server needs a token, as the metadata `authorization: Bearer TOKEN`",
        )
    return token.strip()


@lru_cache(maxsize=1)
def _parse(path: Path, content: bytes) -> tuple[dict[bytes, Caller], list[str]]:
    """The callers, and the faults. A token on a bad line is refused, whatever other lines say."""
    callers: dict[bytes, Caller] = {}
    faults, doubted = [], set()
    for number, line in enumerate(content.decode("utf-8-sig", "replace").splitlines(), 1):
        words = line.split(maxsplit=2)
        if not words or words[0].startswith("#"):
            continue
        try:
            digest, caller = _parse_line(*words)
            if callers.setdefault(digest, caller) != caller:
                raise ValueError("an earlier line gives this token another tenant, name or role")
        except ValueError as error:
            faults.append(f"{path}, line {number}: {error}")
            for word in line.split():
                with suppress(ValueError):
                    doubted.add(_read_digest(word))
    return {digest: who for digest, who in callers.items() if digest not in doubted}, faults


def _parse_line(tenant: str, token: str = "", rest: str = "") -> tuple[bytes, Caller]:
    if not token:
        raise ValueError("write a tenant, a space and a token")
    tenant, digest, options = read_tenant(tenant), _read_digest(token), _read_options(rest)
    name = read_name(options["name"]) if "name" in options else ""
    try:
        role = Role(options.get("role", Role.ADMIN.value))
    except ValueError:
        raise ValueError("a role is read, apply, review or admin") from None
    return digest, Caller(tenant, name, frozenset({role}), digest.hex()[:_TOKEN_ID_DIGITS])


def _read_options(text: str) -> dict[str, str]:
    """`role=review name="Ann Lee"` gives {"role": "review", "name": "Ann Lee"}."""
    options: dict[str, str] = {}
    while text:
        option = _OPTION.match(text)
        if not option or option["key"] in options:
            raise ValueError(
                "after the token come only name=NAME and role=ROLE, once each, "
                "with double quotes around a name that has spaces"
            )
        options[option["key"]] = option["bare"] or option["quoted"]
        text = text[option.end() :]
    return options


def _read_digest(token: str) -> bytes:
    if digest := _DIGEST.fullmatch(token):
        return bytes.fromhex(digest[1])
    if token.startswith("sha256:"):
        raise ValueError("sha256: must be followed by 64 hexadecimal digits")
    if not _TOKEN.fullmatch(token):
        raise ValueError("a token is at least 16 printable ASCII characters")
    return _digest(token)


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()
