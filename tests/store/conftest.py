import sqlite3
from contextlib import closing

import pytest

from goldsmith.store import open_store


@pytest.fixture
def store_url(tmp_path):
    return f"sqlite:///{tmp_path}/store.db"


@pytest.fixture
async def store(store_url):
    async with open_store(store_url) as opened:
        yield opened


@pytest.fixture
def contents(store_url):
    def rows():
        with closing(sqlite3.connect(store_url.removeprefix("sqlite:///"))) as db:
            tables = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
            return [row for (table,) in tables for row in db.execute(f"SELECT * FROM {table}")]

    return rows
