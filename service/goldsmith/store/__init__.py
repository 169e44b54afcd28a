"""Where sessions are kept: one interface, with SQLite and Redis behind it."""

from goldsmith.store.errors import (
    ConflictError,
    DataLossError,
    HistoryChangedError,
    NewerFormatError,
    SessionExistsError,
    SessionMovingError,
    SessionNotFoundError,
    StoreConfigError,
    StoreError,
    StoreUnavailableError,
)
from goldsmith.store.interface import (
    FORMAT_VERSION,
    Checkpoint,
    Entry,
    Position,
    SessionKey,
    Store,
    StoredSession,
    Upload,
)
from goldsmith.store.opening import open_store

__all__ = [
    "FORMAT_VERSION",
    "Checkpoint",
    "ConflictError",
    "DataLossError",
    "Entry",
    "HistoryChangedError",
    "NewerFormatError",
    "Position",
    "SessionExistsError",
    "SessionKey",
    "SessionMovingError",
    "SessionNotFoundError",
    "Store",
    "StoreConfigError",
    "StoreError",
    "StoreUnavailableError",
    "StoredSession",
    "Upload",
    "open_store",
]
