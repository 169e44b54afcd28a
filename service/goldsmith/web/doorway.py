"""Who may come in, and under what name.

There are two ways in. The secret in the printed address lends the rights of whoever started the
site. A token gives its own, and counts only where the service checks tokens. Either way the
visitor leaves with an encrypted cookie, and nothing about them is kept here.
"""

import base64
import functools
import hashlib
import json
import secrets
from collections.abc import Callable
from dataclasses import asdict, dataclass, field

from cryptography.fernet import Fernet, InvalidToken

from goldsmith.web.errors import RefusalError, SignedOutError
from goldsmith_client import AccessError, Client, InvalidInputError

COOKIE_SECONDS = 7 * 24 * 3600
_LONGEST_COOKIE = 4000  # A browser silently drops one of more than 4,096 bytes.
_CLIENTS_KEPT = 256
_GUEST = "guest-"


@dataclass(frozen=True, kw_only=True)
class Visitor:
    name: str
    """The name that they chose. A named token's own takes its place."""
    token: str | None = field(default=None, repr=False)
    guard: str = field(default_factory=lambda: secrets.token_urlsafe(24), repr=False)
    """Their pages hold it and their writes must repeat it, which a forged write cannot."""

    @property
    def is_guest(self) -> bool:
        return self.name.startswith(_GUEST)


class Doorway:
    def __init__(
        self,
        client: Client,
        *,
        owner: str,
        key: bytes,
        connect: Callable[[str | None], Client] | None = None,
    ) -> None:
        """`client` is the owner's. `connect` makes one with a token, if there is a server."""
        self.secret = secrets.token_urlsafe(24)
        self._client = client
        self._connect = connect and functools.lru_cache(_CLIENTS_KEPT)(connect)
        self._cipher = Fernet(base64.urlsafe_b64encode(hashlib.sha256(key).digest()))
        self._tickets: set[str] = set()
        self._owner = owner

    def ticket(self) -> str:
        """A secret that works once: other users can read the command line of a browser."""
        ticket = secrets.token_urlsafe(24)
        self._tickets.add(ticket)
        return ticket

    def admit(self, secret: str, known: Visitor | None) -> Visitor | None:
        """The first to come is taken for the owner. Each later one is a guest, until renamed."""
        if secret in self._tickets:
            self._tickets.discard(secret)
        elif not secrets.compare_digest(secret.encode(), self.secret.encode()):
            return known
        if known:
            return known
        name, self._owner = self._owner or _guest_name(), ""
        return Visitor(name=name)

    def checks_tokens(self) -> bool:
        """A service without tokens would take any text for one."""
        if self._connect is None:
            return False
        try:
            self._connect(None).caller()
        except AccessError:
            return True
        return False

    def sign_in(self, token: str) -> Visitor:
        if not self.checks_tokens():
            raise RefusalError("This site takes no tokens. Open the address that it printed.", 403)
        visitor = Visitor(name=_guest_name(), token=token.strip())
        try:
            self.client_of(visitor).caller()
        except (AccessError, InvalidInputError) as error:
            raise RefusalError(f"That token was not accepted. {error}", 403) from None
        if len(self.cookie(visitor)) > _LONGEST_COOKIE:
            raise RefusalError("That token is too long for a browser to keep.")
        return visitor

    def client_of(self, visitor: Visitor) -> Client:
        if visitor.token is None:
            return self._client
        if self._connect is None:
            raise SignedOutError
        return self._connect(visitor.token)

    def cookie(self, visitor: Visitor) -> str:
        return self._cipher.encrypt(json.dumps(asdict(visitor)).encode()).decode()

    def recognize(self, cookie: str) -> Visitor | None:
        try:
            visitor = Visitor(**json.loads(self._cipher.decrypt(cookie.encode(), COOKIE_SECONDS)))
        except InvalidToken:
            return None
        if visitor.name == self._owner:  # They came in before a restart.
            self._owner = ""
        return visitor


def _guest_name() -> str:
    return _GUEST + secrets.token_hex(2)
