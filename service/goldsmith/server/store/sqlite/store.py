"""The store interface in terms of SQLite transactions."""

from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from sqlite3 import Connection
from typing import Concatenate, ParamSpec, Self, TypeVar

from goldsmith.server.store import framing
from goldsmith.server.store.errors import StoreError
from goldsmith.server.store.interface import (
    Checkpoint,
    Position,
    SessionKey,
    StagedRecords,
    Store,
    StoredEntry,
    StoredSession,
)
from goldsmith.server.store.sqlite import transactions
from goldsmith.server.store.sqlite.database import Database
from goldsmith.server.store.sqlite.models import SqliteModels

P = ParamSpec("P")
T = TypeVar("T")


class _Upload(StagedRecords):
    def __init__(self, database: Database, key: SessionKey) -> None:
        self._database = database
        self._key = key
        self._blob = framing.new_stamp()
        self._chunk_count = 0
        self._taken = False

    async def add(self, chunk: bytes) -> None:
        self._chunk_count += 1  # first, so that a commit after a failed add cannot succeed
        number = self._chunk_count
        sealed = framing.seal(chunk, self._blob, number)
        await self._database.write(lambda db: transactions.stage(db, self._blob, number, sealed))

    async def commit(self, spec: bytes, request_id: str = "") -> StoredSession:
        def create(db: Connection) -> StoredSession:
            return transactions.create(
                db, self._key, self._blob, self._chunk_count, spec, request_id
            )

        return await self._finish(create)

    async def replace(
        self, after: Position, spec: bytes, entries: Sequence[bytes], request_id: str = ""
    ) -> StoredSession:
        def replace(db: Connection) -> StoredSession:
            return transactions.replace(
                db, self._key, after, self._blob, self._chunk_count, spec, list(entries), request_id
            )

        return await self._finish(replace)

    async def _finish(self, work: Callable[[Connection], StoredSession]) -> StoredSession:
        session = await self._database.write(work, self._key.id)
        self._taken = session.start.stamp == self._blob
        return session

    async def discard(self) -> None:
        if self._chunk_count and not self._taken:
            with suppress(StoreError):  # then a sweep will
                await self._database.remove(lambda db: transactions.abandon(db, self._blob))


class SqliteStore(Store):
    def __init__(self, database: Database) -> None:
        self._database = database
        self.models = SqliteModels(database)

    @classmethod
    async def open(cls, path: Path) -> Self:
        database = Database(path)
        await database.open()
        return cls(database)

    async def _read(
        self,
        transaction: Callable[Concatenate[Connection, SessionKey, P], T],
        key: SessionKey,
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> T:
        return await self._database.read(lambda db: transaction(db, key, *args, **kwargs), key.id)

    async def _write(
        self,
        transaction: Callable[Concatenate[Connection, SessionKey, P], T],
        key: SessionKey,
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> T:
        return await self._database.write(lambda db: transaction(db, key, *args, **kwargs), key.id)

    @asynccontextmanager
    async def upload(self, key: SessionKey) -> AsyncIterator[StagedRecords]:
        upload = _Upload(self._database, key)
        try:
            yield upload
        finally:
            await upload.discard()

    async def get_session(self, key: SessionKey) -> StoredSession:
        return await self._read(transactions.describe, key)

    async def head(self, key: SessionKey) -> Position:
        return await self._database.glance(lambda db: transactions.session(db, key).head, key.id)

    async def read_chunks(self, session: StoredSession) -> AsyncIterator[bytes]:
        for number in range(1, session.chunk_count + 1):
            yield await self._read(transactions.read_chunk, session.key, session.start, number)

    async def append(
        self, key: SessionKey, after: Position, entries: Sequence[bytes], request_id: str = ""
    ) -> Position:
        if not entries:
            raise ValueError("an append needs at least one entry")
        return await self._write(transactions.append, key, after, list(entries), request_id)

    async def read_log(self, key: SessionKey, after: Position) -> AsyncIterator[StoredEntry]:
        while True:
            page, head = await self._read(transactions.read_page, key, after)
            for entry in page:
                yield entry
                after = entry.position
            if after == head:
                return

    async def find_request(self, key: SessionKey, request_id: str) -> range | None:
        return await self._read(transactions.find_request, key, request_id)

    async def write_checkpoint(self, key: SessionKey, name: str, checkpoint: Checkpoint) -> None:
        blob, position, number = framing.new_stamp(), checkpoint.position, 0
        for number, sealed in framing.sealed_pieces(checkpoint, blob):
            await self._write(transactions.stage_checkpoint, key, position, blob, number, sealed)
        await self._write(transactions.publish_checkpoint, key, name, position, blob, number)

    async def read_checkpoint(self, key: SessionKey, name: str) -> Checkpoint | None:
        return await self._read(transactions.read_checkpoint, key, name)

    async def list_sessions(self, tenant: str, *, after: str = "", limit: int = 100) -> list[str]:
        return await self._database.read(
            lambda db: transactions.list_sessions(db, tenant, after, limit)
        )

    async def count_sessions(self, tenant: str) -> int:
        return await self._database.read(lambda db: transactions.count_sessions(db, tenant))

    async def delete_session(self, key: SessionKey) -> bool:
        return await self._database.remove(lambda db: transactions.hide(db, key), key.id)

    async def scrub(self) -> list[str]:
        if await self._database.rewrite():
            return []
        return ["the disk has no room to rewrite the SQLite store: free some, and run VACUUM on it"]

    async def sweep(self, retention: float | None = None) -> list[SessionKey]:
        return await self._database.remove(
            lambda db: [] if retention is None else transactions.hide_idle(db, retention)
        )

    async def ping(self) -> None:
        await self._database.read(lambda db: db.execute("SELECT 1 FROM sessions").fetchone())
        await self._database.check_room()

    async def warnings(self) -> list[str]:
        return []

    async def close(self) -> None:
        await self._database.close()
