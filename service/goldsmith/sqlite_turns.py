"""One writer at a time for a SQLite file, among all processes.

SQLite from 3.7.0 to 3.51.2 can lose a commit when one connection writes while another moves the
write-ahead log into the file (its "WAL-reset bug"), and Debian 12 has 3.40. SQLite's own lock ends
before the checkpoint that follows a commit. This one lasts through both.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

_POLL_SECONDS = 0.002


@contextmanager
def turn_to_write(database: Path, seconds: float) -> Iterator[None]:
    """Hold it around every write transaction and every checkpoint."""
    lock = _lock_of(database.absolute())
    try:
        lock.acquire(seconds, _POLL_SECONDS)
    except Timeout:
        raise sqlite3.OperationalError("database is locked") from None
    except OSError as error:
        raise sqlite3.OperationalError(f"cannot lock the database: {error}") from None
    try:
        yield
    finally:
        lock.release()


@lru_cache(16)
def _lock_of(database: Path) -> BaseFileLock:
    """Making one takes longer than a small write. Each thread holds it by itself."""
    return FileLock(f"{database.resolve()}-lock")
