"""Who the server takes a client for."""

from dataclasses import dataclass

from goldsmith_client import v1
from goldsmith_client._exchanges import Exchange, Single


@dataclass(frozen=True, slots=True, kw_only=True)
class Caller:
    """What a token stands for. On a server without tokens, everyone is a nameless admin."""

    tenant: str
    name: str | None
    """If set, verdicts are given under it, whatever the client's `reviewer` is."""
    roles: tuple[str, ...]
    """Some of "apply", "review" and "admin"."""


def caller(self: object) -> Exchange[Caller]:
    """The tenant, name and roles of this client's token."""
    return Single(
        "GetCaller",
        v1.GetCallerRequest(),
        lambda reply: Caller(
            tenant=reply.tenant, name=reply.name or None, roles=tuple(reply.roles)
        ),
    )
