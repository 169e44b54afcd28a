"""What a release stored must open for ever. Never change them to pass a test."""

import asyncio
import json
import shutil
import sqlite3
import struct
import subprocess
from contextlib import closing

import pytest

import goldsmith
from goldsmith.server.sessions import stored
from goldsmith.server.store import FORMAT_VERSION, SessionKey, open_store
from goldsmith_client import Client, ConflictError
from tests import redis_servers
from tests.formats import make_specimens, specimens
from tests.formats.specimens import EXTENDED, INHERITED, RULES_1, VERSION_1
from tests.servers import GOLDSMITH, clean_environment

KEY = SessionKey("", "by-hand")
NEWER = FORMAT_VERSION + 1


class SqliteSpecimen:
    name = "sqlite"

    def __init__(self, directory, folder=VERSION_1):
        self.path = shutil.copyfile(folder / "sqlite.db", directory / "sqlite.db")
        self.url = f"sqlite:///{self.path}"

    def contents(self):
        with closing(sqlite3.connect(self.path)) as database:
            return list(database.iterdump())

    def mark_as_newer(self):
        with closing(sqlite3.connect(self.path)) as database:
            database.execute(f"PRAGMA user_version = {NEWER}")


class RedisSpecimen:
    name = "redis"

    def __init__(self, deployment, folder):
        self.url = deployment.url
        self._server = deployment.primary().client
        specimens.load_redis(self._server, json.loads((folder / "redis.json").read_text()))

    def contents(self):
        return specimens.dump_redis(self._server)

    def mark_as_newer(self):
        self._server.hset("goldsmith:{:by-hand}:head", "format", NEWER)


@pytest.fixture
def folder():
    return VERSION_1


@pytest.fixture(params=["sqlite", "redis"])
def specimen(request, tmp_path, folder):
    if request.param == "sqlite":
        yield SqliteSpecimen(tmp_path, folder)
    else:
        with redis_servers.single(tmp_path) as deployment:
            yield RedisSpecimen(deployment, folder)


def recorded_times(folder, specimen):
    return json.loads((folder / "times.json").read_text())[specimen.name]


def test_version_1_gives_its_recorded_output_and_the_review_goes_on(specimen, start_server):
    with Client(start_server(store=specimen.url).address) as client:
        assert specimens.output(client) == specimens.recorded(VERSION_1 / "output.jsonl")
        assert specimens.times(client) == recorded_times(VERSION_1, specimen)

        session = client.session(KEY.id, reviewer="second")
        revision = session.status().revision
        held = session.next_group()
        assert held.id == revision
        assert session.approve(held).members_applied
        for verdict in list(session.verdicts()):
            if not verdict.undone:
                session.undo(verdict)
        assert session.summary().cells_changed == 0
        assert session.approve(session.next_group()).cells_changed


@pytest.mark.parametrize("folder", [EXTENDED, INHERITED], ids=["extended", "inherited"])
def test_later_kinds_of_entry_give_their_recorded_output(specimen, folder, start_server):
    recorded = specimens.recorded(folder / "output.jsonl")
    for item in recorded if folder == INHERITED else ():
        if item.get("question") == "edit rotate":  # A model's steps are not logged with any words.
            examples = item["description"].partition(":")[2]
            item["description"] = f"Move words to where other records have them:{examples}"
    with Client(start_server(store=specimen.url).address) as client:
        assert specimens.extended_output(client) == recorded
        assert specimens.times(client) == recorded_times(folder, specimen)


@pytest.mark.parametrize("folder", [VERSION_1, EXTENDED], ids=["first", "extended"])
def test_a_stored_column_past_the_limit_of_new_ones_opens(tmp_path, folder, monkeypatch):
    monkeypatch.setattr("goldsmith.review.inputs.LARGEST_COLUMN", 0)
    output = specimens.output if folder == VERSION_1 else specimens.extended_output
    with goldsmith.local(store=SqliteSpecimen(tmp_path, folder).url) as client:
        assert output(client) == specimens.recorded(folder / "output.jsonl")
        session = client.session(KEY.id if folder == VERSION_1 else next(client.sessions()).id)
        if group := session.next_group():
            session.approve(group)
        assert list(session.search("e").clusters) and session.column_profiles()
        assert goldsmith.Model.from_bytes(session.export_model()).columns


@pytest.mark.parametrize("folder", [INHERITED], ids=["inherited"])
def test_stored_sessions_hand_on_what_their_models_knew(specimen, folder, start_server):
    with Client(start_server(store=specimen.url).address) as client:
        records = [record | {"extra": None} for record in make_specimens.RECORDS]
        later = client.create_session(records, model=client.session("erased").export_model())
        assert later.cluster("c2").golden["city"] == "Bude Haven"
        served = client.model("digests").consolidate(records)
        assert len(list(served)) == later.status().cluster_count


def test_a_book_with_the_later_syntax_gives_its_recorded_output(server):
    book = (RULES_1 / "extended.rules").read_text(encoding="utf-8")
    with Client(server.address) as client:
        session = client.create_session(
            make_specimens.RECORDS, **make_specimens.OPTIONS, rules=book
        )
        results = specimens.clusters(session.consolidate())
    assert results == specimens.recorded(RULES_1 / "output.jsonl")


async def test_version_1_has_every_kind_of_entry_with_its_request_and_checkpoints(specimen):
    async with open_store(specimen.url) as store:
        origin = await store.get_session(KEY)
        log = [item async for item in store.read_log(KEY, origin.start)]
        entries = [stored.decode_entry(KEY.id, item.data) for item in log]
        kinds = {type(entry).__name__ for entry in entries}
        assert kinds == {"Offer", "Hold", "Retirement", "Verdict", "Override", "Flag", "Undo"}
        assert any(getattr(entry, "style_of", 0) for entry in entries)
        for number, entry in enumerate(entries, 1):
            if entry.stamp.request_id:
                assert number in await store.find_request(KEY, entry.stamp.request_id)
        for place in range(3):
            checkpoint = await store.read_checkpoint(KEY, f"column-{place}")
            assert checkpoint.position in [item.position for item in log]


def assert_refused(session, *more_calls):
    calls = [
        session.status,
        session.next_group,
        lambda: session.approve(1),
        lambda: session.flag("c1"),
        lambda: list(session.consolidate()),
    ]
    for call in [*calls, *more_calls]:
        with pytest.raises(ConflictError, match=rf"format {NEWER}.*upgrade Goldsmith") as refusal:
            call()
        assert refusal.value.reason == "NEWER_FORMAT"


def test_a_store_that_a_newer_release_took_over_is_refused_and_left_untouched(
    specimen, start_server
):
    server = start_server(store=specimen.url)
    with Client(server.address) as client:
        session = client.session(KEY.id)
        specimen.mark_as_newer()
        before = specimen.contents()
        assert_refused(session, session.delete)
    server.stop()
    assert specimen.contents() == before


def test_an_entry_from_a_newer_release_stops_its_session_alone(specimen, start_server):
    async def append_newer_entry():
        async with open_store(specimen.url) as store:
            frame = struct.pack("<4sH", b"GSMF", NEWER) + b"who knows what"
            await store.append(KEY, await store.head(KEY), [frame])

    server = start_server(store=specimen.url)
    with Client(server.address) as client:
        session = client.session(KEY.id)
        asyncio.run(append_newer_entry())
        before = specimen.contents()
        assert_refused(session)
        assert client.session("programs").summary().cells_changed
    server.stop()
    assert specimen.contents() == before


def test_a_server_does_not_start_on_a_newer_sqlite_file(tmp_path):
    specimen = SqliteSpecimen(tmp_path)
    specimen.mark_as_newer()
    before = specimen.path.read_bytes()
    command = [GOLDSMITH, "serve", "--listen", "127.0.0.1:0", "--store", specimen.url]
    run = subprocess.run(
        command, capture_output=True, text=True, timeout=60, env=clean_environment()
    )
    assert run.returncode != 0
    assert f"format {NEWER}" in run.stderr and "upgrade Goldsmith" in run.stderr
    assert specimen.path.read_bytes() == before
