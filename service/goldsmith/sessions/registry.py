"""The sessions that this replica has in memory, and the way to all the others."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from weakref import WeakValueDictionary

from goldsmith.review.errors import Reason, RefusedError
from goldsmith.review.spec import Spec
from goldsmith.review.table import Table, TableBuilder
from goldsmith.sessions import stored
from goldsmith.sessions.pool import Pool
from goldsmith.sessions.session import Session
from goldsmith.sessions.upload import Upload
from goldsmith.store import (
    DataLossError,
    HistoryChangedError,
    SessionKey,
    SessionNotFoundError,
    Store,
    StoredSession,
)


class Sessions:
    def __init__(self, store: Store, *, workers: int | None = None) -> None:
        self.store = store
        self.pool = Pool(workers)
        self._live: dict[SessionKey, Session] = {}
        self._loading: WeakValueDictionary[SessionKey, asyncio.Lock] = WeakValueDictionary()
        self._closing: set[asyncio.Task[None]] = set()
        self._draining = False

    @asynccontextmanager
    async def upload(self, key: SessionKey, spec: Spec) -> AsyncIterator[Upload]:
        """Begin a session. Leaving the block without a commit stores nothing."""
        self._check_not_draining()
        async with self.store.upload(key) as staged:
            yield Upload(staged, self.pool, spec, self._adopt)

    async def open(self, key: SessionKey) -> Session:
        """The session, with every entry that was acknowledged before this call."""
        self._check_not_draining()
        try:
            return await self._open(key)
        except HistoryChangedError:
            return await self._open(key)

    async def describe(self, key: SessionKey) -> tuple[StoredSession, stored.Manifest]:
        """What the store says of a session, without loading it."""
        origin = await self.store.get_session(key)
        return origin, stored.decode_manifest(key.id, origin.spec)

    async def delete(self, key: SessionKey) -> None:
        existed = await self.store.delete_session(key)
        if session := self._live.get(key):
            self._drop(session, SessionNotFoundError(key.id))
        if not existed:
            raise SessionNotFoundError(key.id)

    def drain(self) -> None:
        """End searches and followers and refuse new calls, so that clients go elsewhere."""
        self._draining = True
        for session in self._live.values():
            session.end(_draining())

    async def close(self) -> None:
        """Checkpoint every session and free it. The store stays open."""
        self.drain()
        while self._live:
            await self._live.popitem()[1].close(save=True)
        await asyncio.gather(*self._closing)
        self.pool.close()

    async def _open(self, key: SessionKey) -> Session:
        session = self._live.get(key) or await self._load(key)
        try:
            await session.log.catch_up()
            await session.run_rules()
        except (HistoryChangedError, SessionNotFoundError, DataLossError) as error:
            self._drop(session, error)
            raise
        return session

    async def _load(self, key: SessionKey) -> Session:
        async with self._loading.setdefault(key, asyncio.Lock()):
            if key in self._live:
                return self._live[key]
            origin, manifest = await self.describe(key)
            records = TableBuilder()
            async for frame in self.store.read_chunks(origin):
                await self.pool.run(partial(_add_chunk, records, key.id, frame))
            if records.record_count != manifest.record_count:
                raise DataLossError(key.id, "records")
            table = await self.pool.run(partial(records.build, manifest.spec))
            self._check_not_draining()
            return self._live.setdefault(key, Session(self.store, self.pool, origin, table))

    def _adopt(self, origin: StoredSession, table: Table) -> None:
        if earlier := self._live.get(origin.key):
            self._drop(earlier, HistoryChangedError(origin.key.id))
        self._live[origin.key] = Session(self.store, self.pool, origin, table, new=True)

    def _drop(self, session: Session, cause: Exception) -> None:
        if self._live.get(session.key) is not session:
            return
        del self._live[session.key]
        session.end(cause)
        closing = asyncio.create_task(session.close(save=False))
        self._closing.add(closing)
        closing.add_done_callback(self._closing.discard)

    def _check_not_draining(self) -> None:
        if self._draining:
            raise _draining()


def _add_chunk(records: TableBuilder, session_id: str, frame: bytes) -> None:
    records.add(stored.decode_chunk(session_id, frame))


def _draining() -> RefusedError:
    return RefusedError(Reason.SERVER_DRAINING, "this server is shutting down; try again")
