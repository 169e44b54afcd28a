"""The SQLite file: its schema, and transactions that run off the event loop."""

import asyncio
import os
import sqlite3
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from goldsmith.server import tracing
from goldsmith.server.store import framing
from goldsmith.server.store.errors import (
    DataLossError,
    NewerFormatError,
    StoreConfigError,
    StoreUnavailableError,
)
from goldsmith.server.store.interface import FORMAT_VERSION
from goldsmith.server.store.sqlite import space, transactions
from goldsmith.sqlite_turns import turn_to_write

T = TypeVar("T")

APPLICATION_ID = int.from_bytes(b"Gold", "big")
BUSY_SECONDS = 10.0
READERS = 4
_OPENING_BYTES = 1 << 20  # for the index of the write-ahead log
_SYSTEM = {"db.system.name": "sqlite"}

SCHEMA = (
    # `start` is the stamp of revision 0, and names the blob that holds the spec and the records.
    """CREATE TABLE sessions (
        start TEXT PRIMARY KEY NOT NULL,
        tenant TEXT NOT NULL,
        id TEXT NOT NULL,
        request_id TEXT NOT NULL,
        chunk_count INTEGER NOT NULL,
        revision INTEGER NOT NULL,
        stamp TEXT NOT NULL,
        created_at REAL NOT NULL,
        updated_at REAL NOT NULL,
        UNIQUE (tenant, id))""",
    """CREATE TABLE log (
        session TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,
        revision INTEGER NOT NULL,
        stamp TEXT NOT NULL,
        data BLOB NOT NULL,
        PRIMARY KEY (session, revision))""",
    """CREATE TABLE requests (
        session TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,
        id TEXT NOT NULL,
        first INTEGER NOT NULL,
        last INTEGER NOT NULL,
        PRIMARY KEY (session, id)) WITHOUT ROWID""",
    # A blob is written a piece at a time. It has an expiry until it is complete.
    """CREATE TABLE blobs (
        stamp TEXT PRIMARY KEY NOT NULL,
        session TEXT REFERENCES sessions ON DELETE CASCADE,
        expires_at REAL)""",
    "CREATE INDEX blobs_by_session ON blobs (session)",
    """CREATE TABLE pieces (
        blob TEXT NOT NULL REFERENCES blobs ON DELETE CASCADE,
        number INTEGER NOT NULL,
        data BLOB NOT NULL,
        PRIMARY KEY (blob, number))""",
    """CREATE TABLE checkpoints (
        session TEXT NOT NULL,
        name TEXT NOT NULL,
        blob TEXT NOT NULL UNIQUE REFERENCES blobs ON DELETE CASCADE,
        piece_count INTEGER NOT NULL,
        revision INTEGER NOT NULL,
        stamp TEXT NOT NULL,
        PRIMARY KEY (session, name))""",
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
)


class Database:
    """Writes queue on one thread. Reads have their own, so they never wait behind a sync."""

    def __init__(self, path: Path) -> None:
        self._path = path.absolute()
        self._writer = ThreadPoolExecutor(1, "sqlite-writer")
        self._readers = ThreadPoolExecutor(READERS, "sqlite-reader")
        self._connections: dict[int, sqlite3.Connection] = {}  # by thread
        self._reserve = space.Reserve(self._path)
        self._short_of_room = False
        self._scrub_due = False
        self._closed = False

    async def open(self) -> None:
        try:
            await asyncio.wrap_future(self._writer.submit(self._prepare))
        except BaseException as error:
            await self.close()
            if isinstance(error, OSError | sqlite3.Error):
                raise StoreConfigError(f"cannot use {self._path} as a store: {error}") from error
            raise

    async def read(self, work: Callable[[sqlite3.Connection], T], session_id: str = "") -> T:
        """Runs `work` on one snapshot. Corruption is reported against `session_id`, if given."""
        return await self._run(self._readers, partial(self._transact, "BEGIN", work), session_id)

    async def glance(self, work: Callable[[sqlite3.Connection], T], session_id: str = "") -> T:
        """`read` for one small row, which is found sooner than a thread could be woken.

        It never waits for a lock: whatever goes wrong here is left to `read`.
        """
        if not self._closed:
            with suppress(sqlite3.Error), tracing.step("store read", _SYSTEM):
                self._connection(patience=0)
                return self._transact("BEGIN", work)
        return await self.read(work, session_id)

    async def write(self, work: Callable[[sqlite3.Connection], T], session_id: str = "") -> T:
        """Runs `work` in a transaction that is on the disk when this returns."""
        job = partial(self._transact, "BEGIN IMMEDIATE", work)
        cure = "delete a session"
        return await self._run(self._writer, partial(self._in_turn, job), session_id, cure)

    async def remove(
        self,
        work: Callable[[sqlite3.Connection], T],
        session_id: str = "",
        *,
        deletes: bool = False,
    ) -> T:
        """`write` for work that takes rows out of use. It succeeds even on a full disk.

        When this returns, the rows are deleted and their bytes are gone: see `space.scrub`.
        `deletes` says that `work` deletes rows itself, and does not only hide them.
        """
        result = await self._free(work, session_id)
        self._scrub_due |= deletes and bool(result)
        # A step at a time, so that the log stays small and appends get their turn in between.
        while await self._free(transactions.purge_some, ""):
            self._scrub_due = True
        if self._scrub_due:
            await self._on_writer(partial(space.scrub, thorough=False))
            self._scrub_due = False
        return result

    async def rewrite(self) -> bool:
        """Leaves no trace of any row that is out of use. False if the disk has no room for that."""
        while await self._free(transactions.purge_some, ""):
            pass
        return await self._on_writer(partial(space.scrub, thorough=True))

    async def check_room(self) -> None:
        """Raises unless a write can succeed. It tries one only when there is cause for doubt."""
        with suppress(OSError):
            self._short_of_room |= space.free_bytes(self._path.parent) < framing.PIECE_BYTES
        if self._short_of_room:
            await self.write(transactions.try_space)
            self._short_of_room = False
        if not self._closed:
            self._writer.submit(self._in_turn, self._reserve.top_up)

    async def close(self) -> None:
        def finish() -> None:
            self._readers.shutdown()
            self._writer.shutdown()
            while self._connections:
                self._connections.popitem()[1].close()

        self._closed = True
        await asyncio.to_thread(finish)

    async def _free(self, work: Callable[[sqlite3.Connection], T], session_id: str) -> T:
        return await self._on_writer(lambda _: self._transact("BEGIN IMMEDIATE", work), session_id)

    async def _on_writer(self, work: Callable[[sqlite3.Connection], T], session_id: str = "") -> T:
        """If the disk is full, `work` runs again with the reserve's space."""

        def run() -> T:
            try:
                return work(self._connection())
            except sqlite3.OperationalError as error:
                if not space.lacks_room(error):
                    raise
            self._reserve.release()
            try:
                with suppress(sqlite3.OperationalError, StoreUnavailableError):
                    space.empty_log(self._connection())
                return work(self._connection())
            finally:
                self._reserve.top_up()

        return await self._run(self._writer, partial(self._in_turn, run), session_id)

    def _in_turn(self, job: Callable[[], T]) -> T:
        with turn_to_write(self._path, BUSY_SECONDS):
            return job()

    async def _run(
        self,
        threads: ThreadPoolExecutor,
        job: Callable[[], T],
        session_id: str,
        cure: str = "free some space on it",
    ) -> T:
        if self._closed:
            raise StoreUnavailableError("the store is closed")
        kind = "write" if threads is self._writer else "read"
        try:
            with tracing.step(f"store {kind}", _SYSTEM):
                return await asyncio.get_running_loop().run_in_executor(threads, job)
        except sqlite3.DatabaseError as error:
            if session_id and space.primary_code(error) == sqlite3.SQLITE_CORRUPT:
                raise DataLossError(session_id, "SQLite file") from error
            self._short_of_room |= (full := space.lacks_room(error))
            advice = f"; if the disk is full, {cure}" if full else ""
            raise StoreUnavailableError(
                f"the SQLite store is unavailable: {error}{advice}"
            ) from error

    def _connection(self, patience: float | None = None) -> sqlite3.Connection:
        thread = threading.get_ident()
        if thread not in self._connections:
            self._connections[thread] = self._connect(
                BUSY_SECONDS if patience is None else patience
            )
        return self._connections[thread]

    def _transact(self, begin: str, work: Callable[[sqlite3.Connection], T]) -> T:
        with self._connection() as db:
            db.execute(begin)
            self._check_format(db)  # a later release may have upgraded the file since it was opened
            return work(db)

    def _connect(self, patience: float) -> sqlite3.Connection:
        db = sqlite3.connect(
            f"{self._path.as_uri()}?mode=rw",
            uri=True,
            timeout=patience,
            isolation_level=None,
            check_same_thread=False,  # only so that `close` may close it
        )
        try:
            db.execute("PRAGMA foreign_keys = ON")
            db.execute("PRAGMA secure_delete = ON")
            db.execute("PRAGMA synchronous = FULL")
            db.execute("PRAGMA fullfsync = ON")  # on macOS a plain sync stops at the drive's cache
            db.execute(f"PRAGMA journal_size_limit = {64 << 20}")
        except sqlite3.Error:
            db.close()
            raise
        return db

    def _check_format(self, db: sqlite3.Connection) -> None:
        (found,) = db.execute("PRAGMA user_version").fetchone()
        if found > FORMAT_VERSION:
            raise NewerFormatError("the SQLite store", found, FORMAT_VERSION)

    def _is_blank(self, db: sqlite3.Connection) -> bool:
        """False for a store that this release can use. Raises for any other database."""
        application, tables = db.execute(
            "SELECT application_id, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id"
        ).fetchone()
        if application == APPLICATION_ID:
            self._check_format(db)
            return False
        if application or tables:
            raise StoreConfigError(f"{self._path} is another program's database: name a new file")
        return True

    def _prepare(self) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileExistsError):  # it will hold people's records, so it starts out private
            os.close(os.open(self._path, os.O_CREAT | os.O_EXCL, 0o600))
        with turn_to_write(self._path, BUSY_SECONDS):
            try:
                self._set_up(self._connection())
            except sqlite3.OperationalError as error:
                if not space.lacks_room(error):
                    raise
                self._reserve.release(_OPENING_BYTES)
                self._set_up(self._connection())
            self._reserve.top_up()

    def _set_up(self, db: sqlite3.Connection) -> None:
        blank = self._is_blank(db)  # before anything is written
        if blank:
            db.execute("PRAGMA auto_vacuum = INCREMENTAL")  # it must precede the first page
        db.execute("PRAGMA journal_mode = WAL")
        if blank:
            with db:
                db.execute("BEGIN IMMEDIATE")
                for statement in SCHEMA:
                    db.execute(statement)
