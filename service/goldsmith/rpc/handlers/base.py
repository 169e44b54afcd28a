"""What all handlers share: whose call it is, and the way to its session."""

from collections.abc import Callable
from functools import partial

from goldsmith.rpc import references, requests
from goldsmith.rpc.errors import Context
from goldsmith.sessions import Session, Sessions
from goldsmith.store import SessionKey
from goldsmith_client.v1 import records_pb2

DEFAULT_TENANT = ""


class Base:
    """`tenant_of` says whose call it is. Every session is reached through `_key`, and so by it."""

    def __init__(
        self,
        sessions: Sessions,
        tenant_of: Callable[[Context], str] = lambda context: DEFAULT_TENANT,
    ) -> None:
        self._sessions = sessions
        self._tenant_of = tenant_of

    def _key(self, context: Context, session_id: str) -> SessionKey:
        return SessionKey(self._tenant_of(context), requests.session_id(session_id))

    async def _open(self, context: Context, session_id: str) -> Session:
        return await self._sessions.open(self._key(context, session_id))

    async def _record_of(self, session: Session, cluster: records_pb2.ClusterRef) -> int:
        return await self._sessions.pool.run(partial(references.record_of, session.table, cluster))
