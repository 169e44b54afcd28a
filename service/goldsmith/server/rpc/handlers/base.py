"""What all handlers share: whose call it is, and the way to its session."""

from functools import partial

from goldsmith.server.rpc import references, requests
from goldsmith.server.rpc.logs import current_caller
from goldsmith.server.rpc.served import Served
from goldsmith.server.sessions import Session, Sessions
from goldsmith.server.store import SessionKey
from goldsmith_client.v1 import records_pb2


class Base:
    """Every session is reached through `_key`, and so within its caller's tenant."""

    def __init__(self, sessions: Sessions) -> None:
        self._sessions = sessions
        self._served = Served(sessions.store.models, sessions.pool)

    def _key(self, session_id: str) -> SessionKey:
        return SessionKey(current_caller().tenant, requests.session_id(session_id))

    async def _open(self, session_id: str) -> Session:
        return await self._sessions.open(self._key(session_id))

    async def _record_of(self, session: Session, cluster: records_pb2.ClusterRef) -> int:
        return await self._sessions.pool.run(partial(references.record_of, session.table, cluster))
