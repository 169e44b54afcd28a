"""Who may come in, under what name, and with which rights.

There are three ways in. The secret in the printed address lends the rights of whoever started the
site. A link for a colleague gives the review role on one session. A token gives its own rights, and
counts only where the service checks tokens. The cookie is a random text that names the sign-in.
"""

import functools
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace

from goldsmith.web.errors import RefusalError, SignedOutError
from goldsmith.web.register import Invitation, Register
from goldsmith_client import (
    AccessError,
    Client,
    GoldsmithError,
    InvalidInputError,
    NotFoundError,
)

_ABSENT_AFTER = 60  # seconds with no word from any page of theirs
_CLIENTS_KEPT = 256
_GUEST = "guest-"


def _random_text() -> str:
    return secrets.token_urlsafe(24)


@dataclass(frozen=True, kw_only=True)
class Visitor:
    name: str
    """The name that they chose. A named token's own takes its place."""
    token: str | None = field(default=None, repr=False)
    links: list[str] = field(default_factory=list, repr=False)
    """The secrets of the links that they came by. With any, they have no other rights."""
    cookie: str = field(default_factory=_random_text, repr=False)
    guard: str = field(default_factory=_random_text, repr=False)
    """Their pages hold it and their writes must repeat it, which a forged write cannot."""

    @property
    def is_nameless(self) -> bool:
        return self.name.startswith(_GUEST)


class Doorway:
    def __init__(
        self,
        client: Client,
        register: Register,
        *,
        owner: str,
        connect: Callable[[str | None], Client] | None = None,
    ) -> None:
        """`client` is the owner's. `connect` makes one with a token, if there is a server."""
        self.secret = _random_text()
        self.register = register
        self._client = client
        self._connect = connect and functools.lru_cache(_CLIENTS_KEPT)(connect)
        self._tickets: set[str] = set()
        self._owner = owner
        self._owner_is_here = False

    def ticket(self) -> str:
        """A secret that works once: other users can read the command line of a browser."""
        self._tickets.add(ticket := _random_text())
        return ticket

    def admit(self, secret: str, known: Visitor | None) -> Visitor | None:
        """`known` is who this browser already is. No link lessens their rights."""
        if secret in self._tickets or secrets.compare_digest(secret.encode(), self.secret.encode()):
            self._tickets.discard(secret)
            if known and not known.links:
                return self._keep(known)
            # Others whom the owner has given the secret are asked for their names.
            name = "" if self._owner_is_here else self._owner
            self._owner_is_here = True
            return self._keep(Visitor(name=name or _guest_name()))
        if self.register.invitation(secret) is None:
            return known
        if known is None:
            return self._keep(Visitor(name=_guest_name(), links=[secret]))
        if known.links and secret not in known.links:
            return self._keep(replace(known, links=[*known.links, secret]))
        return known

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
        token = token.strip()
        try:
            self.client_with(token).caller()
        except (AccessError, InvalidInputError) as error:
            raise RefusalError(f"That token was not accepted. {error}", 403) from None
        return self._keep(Visitor(name=_guest_name(), token=token))

    def rename(self, visitor: Visitor, name: str) -> Visitor:
        if visitor.links and name.casefold() == self._owner.casefold():
            raise RefusalError("Whoever started this site has that name. Choose another.", 403)
        return self._keep(replace(visitor, name=name))

    def recognize(self, cookie: str) -> Visitor | None:
        if (fields := self.register.sign_in(cookie)) is None:
            return None
        visitor = Visitor(**fields)
        # A link would pass round the tokens of a service that has begun to ask for them.
        if visitor.links and (not self.invitations(visitor) or self.checks_tokens()):
            return None
        self._owner_is_here |= visitor.name == self._owner
        return visitor

    def invitations(self, visitor: Visitor) -> list[Invitation]:
        """Those of their links that have not been withdrawn."""
        return list(filter(None, map(self.register.invitation, visitor.links)))

    def client_with(self, token: str | None) -> Client:
        if token is None:
            return self._client
        if self._connect is None:
            raise SignedOutError
        return self._connect(token)

    def free_questions_of_the_absent(self) -> None:
        for reviewer in self.register.silent_for(_ABSENT_AFTER):
            with suppress(GoldsmithError):  # The service is out of reach, so this is tried again.
                with suppress(AccessError, NotFoundError):
                    client = self.client_with(reviewer.token)
                    client.session(reviewer.session, reviewer=reviewer.name).release()
                self.register.forget(reviewer)

    def _keep(self, visitor: Visitor) -> Visitor:
        self.register.keep_sign_in(visitor.cookie, asdict(visitor))
        return visitor


def _guest_name() -> str:
    return _GUEST + secrets.token_hex(2)
