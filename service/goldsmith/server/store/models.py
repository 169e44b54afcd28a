"""Published models: for each tenant and name, numbered versions that never change.

They are kept apart from sessions, and no retention time applies to them. Any call may raise
`StoreUnavailableError` or `NewerFormatError`.
"""

import json
from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass, fields
from functools import lru_cache


@dataclass(frozen=True, kw_only=True)
class Card:
    """All that is known of a model without reading its file. Of a damaged card, nothing is."""

    sha256: str = ""
    size_bytes: int = 0
    session_id: str = ""
    quotes_records: bool = True
    cluster_column: str = ""
    id_column: str = ""
    source_column: str = ""
    columns: tuple[str, ...] = ()

    def written(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    @lru_cache(64)  # Every call of a served model reads its card.
    def read(cls, written: str | bytes) -> "Card":
        """Passes over the fields of later releases, since the file itself says what it needs."""
        try:
            found = json.loads(written)
            found["columns"] = tuple(found["columns"])
            return cls(**{field.name: found[field.name] for field in fields(cls)})
        except (ValueError, TypeError, KeyError):
            return cls()


@dataclass(frozen=True)
class StoredModel:
    name: str
    version: int
    created_at: float  # seconds since the epoch
    card: Card


class Models(ABC):
    @abstractmethod
    async def publish(
        self, tenant: str, name: str, card: Card, data: bytes, request_id: str
    ) -> StoredModel:
        """Durably adds the next version, unless one that still exists came with this request id.

        A deleted version's number is never given again.
        """

    @abstractmethod
    async def find(self, tenant: str, name: str, version: int | None = None) -> StoredModel | None:
        """That version, or else the latest. Cheap enough to ask on every call."""

    @abstractmethod
    async def read(self, tenant: str, name: str, version: int) -> bytes | None:
        """The file as it is now, for the caller to hold against its card."""

    @abstractmethod
    async def list(self, tenant: str, name: str | None = None) -> list[StoredModel]:
        """Every version of that name or else of all, in order of name and version."""

    @abstractmethod
    async def delete(self, tenant: str, name: str, version: int | None = None) -> bool:
        """Removes that version, or else all. Returns whether there was any."""
