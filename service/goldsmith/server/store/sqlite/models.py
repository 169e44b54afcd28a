"""Published models in SQLite."""

import time
from collections.abc import Sequence
from sqlite3 import Connection
from typing import Any

from goldsmith.server.store.models import Card, Models, StoredModel
from goldsmith.server.store.sqlite.database import Database

# Made by the first publication, so that the first release's files open unchanged. A deleted version
# keeps its row, with nothing in it, and so its number. The file is last, so a look-up skips it.
_TABLE = """CREATE TABLE IF NOT EXISTS models (
    tenant TEXT NOT NULL,
    name TEXT NOT NULL,
    version INTEGER NOT NULL,
    request_id TEXT,
    created_at REAL,
    card TEXT,
    data BLOB,
    PRIMARY KEY (tenant, name, version))"""
_LIVE = "tenant = :tenant AND card IS NOT NULL"
_NAMED = f"{_LIVE} AND name = :name AND coalesce(version = :version, TRUE)"
_CARDS = "SELECT name, version, created_at, card FROM models WHERE"


class SqliteModels(Models):
    def __init__(self, database: Database) -> None:
        self._database = database

    async def publish(
        self, tenant: str, name: str, card: Card, data: bytes, request_id: str
    ) -> StoredModel:
        def add(db: Connection) -> StoredModel:
            db.execute(_TABLE)
            which = {"tenant": tenant, "name": name, "version": None, "id": request_id}
            if earlier := _rows(db, f"{_CARDS} {_NAMED} AND request_id = :id", which):
                return _stored(earlier[0])
            (last,) = db.execute(
                "SELECT max(version) FROM models WHERE tenant = ? AND name = ?", (tenant, name)
            ).fetchone()
            model = StoredModel(name, (last or 0) + 1, time.time(), card)
            row = tenant, name, model.version, request_id, model.created_at, card.written(), data
            db.execute("INSERT INTO models VALUES (?, ?, ?, ?, ?, ?, ?)", row)
            return model

        return await self._database.write(add)

    async def find(self, tenant: str, name: str, version: int | None = None) -> StoredModel | None:
        query = f"{_CARDS} {_NAMED} ORDER BY version DESC LIMIT 1"
        which = {"tenant": tenant, "name": name, "version": version}
        rows = await self._database.glance(lambda db: _rows(db, query, which))
        return _stored(rows[0]) if rows else None

    async def read(self, tenant: str, name: str, version: int) -> bytes | None:
        query = f"SELECT CAST(coalesce(data, '') AS BLOB) FROM models WHERE {_NAMED}"
        rows = await self._read(query, tenant=tenant, name=name, version=version)
        return rows[0][0] if rows else None

    async def list(self, tenant: str, name: str | None = None) -> list[StoredModel]:
        query = f"{_CARDS} {_LIVE if name is None else _NAMED} ORDER BY name, version"
        return [*map(_stored, await self._read(query, tenant=tenant, name=name, version=None))]

    async def delete(self, tenant: str, name: str, version: int | None = None) -> bool:
        def empty(db: Connection) -> bool:
            blanks = "request_id = NULL, created_at = NULL, card = NULL, data = NULL"
            which = {"tenant": tenant, "name": name, "version": version}
            query = f"UPDATE models SET {blanks} WHERE {_NAMED}"
            return _has_table(db) and db.execute(query, which).rowcount > 0

        return await self._database.remove(empty, deletes=True)

    async def _read(self, query: str, **which: object) -> Sequence[Any]:
        return await self._database.read(lambda db: _rows(db, query, which))


def _has_table(db: Connection) -> bool:
    return bool(db.execute("SELECT 1 FROM sqlite_master WHERE name = 'models'").fetchone())


def _rows(db: Connection, query: str, which: dict[str, Any]) -> Sequence[Any]:
    return db.execute(query, which).fetchall() if _has_table(db) else ()


def _stored(row: Any) -> StoredModel:
    name, version, created_at, card = row
    return StoredModel(name, version, created_at, Card.read(card))
