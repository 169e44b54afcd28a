"""Replicas over one real store, with faults put in at the store's calls."""

import asyncio
import logging

import pytest

from goldsmith.kernel import Column
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.spec import Spec
from goldsmith.review.entries import Decision
from goldsmith.server.sessions import session as session_module
from goldsmith.server.sessions import stored, upload
from goldsmith.server.store import (
    Checkpoint,
    ConflictError,
    SessionExistsError,
    SessionKey,
    SessionNotFoundError,
    StoreUnavailableError,
)
from tests.review.samples import MIXED, NAMES, PHONES, chunk_of, flat

KEY = SessionKey("", "s")
APPROVE = Decision.APPROVE


async def create(sessions, clusters=MIXED, request_id=""):
    chunk = chunk_of(clusters)
    async with sessions.upload(KEY, Spec(cluster_column="cluster")) as records:
        await records.add(lambda: chunk, 1)
        await records.commit(chunk.record_count, request_id)
    return await sessions.open(KEY)


async def values(sessions):
    results = await (await sessions.open(KEY)).consolidate()
    return results.values["value"].to_pylist()


def after_one_append(store, fault):
    """The next append is stored, and then `fault` takes the place of its reply."""
    append = store.append

    async def faulty(*arguments):
        store.append = append
        await append(*arguments)
        await fault()

    store.append = faulty


async def test_records_of_many_chunks_load_whole(replica, monkeypatch):
    monkeypatch.setattr(upload, "CHUNK_BYTES", 2)
    async with (await replica()).upload(KEY, Spec(cluster_column="cluster")) as records:
        for cluster in MIXED:
            await records.add(lambda cluster=cluster: chunk_of([cluster]), 1)
        origin, _ = await records.commit(len(flat(MIXED)))
    assert origin.chunk_count == 5
    assert await values(await replica()) == flat(MIXED)


async def test_a_repeated_upload_finds_the_first_and_another_is_refused(replica):
    sessions = await replica()
    first = await create(sessions, request_id="r")
    assert await create(sessions, request_id="r") is first
    with pytest.raises(SessionExistsError):
        await create(sessions, request_id="other")
    same_counts = [*MIXED[:-1], [*MIXED[-1][:-1], "another value"]]
    for other in NAMES, same_counts:
        with pytest.raises(RefusedError, match="different upload"):
            await create(sessions, other, request_id="r")


async def test_another_replica_goes_on_where_the_first_left_off(replica):
    one, other = await replica(), await replica()
    session = await create(one)
    await session.decide((await session.next_group()).id, APPROVE)
    held = await session.next_group()
    assert await (await other.open(KEY)).next_group() == held
    assert await values(other) == await values(one) != flat(MIXED)


async def test_kept_results_serve_their_own_revision_and_not_for_long(replica, monkeypatch):
    sessions = await replica()
    session = await create(sessions)
    kept = await session.consolidate(keep=True)
    assert await session.consolidate() is kept
    await session.decide((await session.next_group()).id, APPROVE)
    assert await values(sessions) != flat(MIXED)
    assert await session.consolidate(0) is kept

    monkeypatch.setattr("goldsmith.server.sessions.kept.RESULTS_KEPT_SECONDS", 0)
    kept = await session.consolidate(keep=True)
    await asyncio.sleep(0.01)
    assert await session.consolidate() is not kept


async def test_the_loser_of_a_race_catches_up_and_tries_again(replica):
    one = await create(await replica())
    other = await (await replica()).open(KEY)
    first, second = await one.next_group("ann"), await other.next_group("bo")
    assert first.offer.question != second.offer.question

    outcomes = await asyncio.gather(
        one.decide(first.id, APPROVE), other.decide(first.id, APPROVE), return_exceptions=True
    )
    (refusal,) = [outcome for outcome in outcomes if isinstance(outcome, Exception)]
    assert refusal.reason is Reason.GROUP_DECIDED
    assert one.ledger.entries == other.ledger.entries


async def test_one_request_sent_to_two_replicas_is_logged_once(replica):
    one = await create(await replica())
    group = await one.next_group()
    other = await (await replica()).open(KEY)
    first, second = await asyncio.gather(
        *(session.decide(group.id, APPROVE, request_id="r") for session in (one, other))
    )
    assert first == second
    assert one.ledger.revision == other.ledger.revision == 2


async def test_a_verdict_that_the_store_refused_changes_nothing(replica, monkeypatch):
    sessions = await replica()
    session = await create(sessions)
    group = await session.next_group()

    async def down(*arguments):
        raise StoreUnavailableError("down")

    with monkeypatch.context() as patch, pytest.raises(StoreUnavailableError):
        patch.setattr(sessions.store, "append", down)
        await session.decide(group.id, APPROVE)
    assert await values(sessions) == flat(MIXED)
    assert await session.next_group() == group


async def test_a_call_cancelled_after_its_append_is_found_by_its_retry(replica):
    sessions = await replica()
    session = await create(sessions)
    group = await session.next_group()
    stored_it = asyncio.Event()

    async def hang():
        stored_it.set()
        await asyncio.Future()

    after_one_append(sessions.store, hang)
    call = asyncio.create_task(session.decide(group.id, APPROVE, request_id="r"))
    await stored_it.wait()
    call.cancel()
    assert (await session.decide(group.id, APPROVE, request_id="r")).id == 2
    assert await values(sessions) == await values(await replica()) != flat(MIXED)


async def test_an_append_that_conflicts_with_its_own_resending_counts_once(replica):
    sessions = await replica()
    session = await create(sessions)
    group = await session.next_group()

    async def conflict():
        raise ConflictError(KEY.id)

    after_one_append(sessions.store, conflict)
    assert (await session.decide(group.id, APPROVE)).id == session.ledger.revision == 2


async def test_a_session_deleted_and_made_again_elsewhere_is_not_served_from_memory(replica):
    one, other = await replica(), await replica()
    await create(one, NAMES)
    await other.delete(KEY)
    await create(other, PHONES)
    assert await values(one) == flat(PHONES)
    await other.delete(KEY)
    with pytest.raises(SessionNotFoundError):
        await one.open(KEY)


async def test_tenants_do_not_share_sessions(replica):
    sessions = await replica()
    await create(sessions)
    with pytest.raises(SessionNotFoundError):
        await sessions.open(SessionKey("other", KEY.id))


async def test_a_follower_hears_of_a_verdict_on_another_replica(replica):
    one = await create(await replica())
    group = await one.next_group()
    follower = asyncio.create_task(one.until_released("", group.id, one.ledger.revision))
    other = await (await replica()).open(KEY)
    await other.next_group("bo")
    await asyncio.sleep(2 * session_module.POLL_SECONDS)
    assert not follower.done()
    await other.decide(group.id, Decision.SKIP)
    await asyncio.wait_for(follower, 10)


async def test_a_kernel_that_ran_out_of_memory_is_rebuilt(replica, monkeypatch):
    session = await create(await replica(), NAMES)
    await session.decide((await session.next_group()).id, APPROVE)

    def fail(column, *arguments):
        column.close()
        raise MemoryError

    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        patch.setattr(Column, "propose", fail)
        await session.next_group()
    assert (await session.progress())[0].cells_changed == len(NAMES)


async def test_a_checkpoint_is_written_unasked_and_taken_up_by_the_next_replica(
    replica, monkeypatch
):
    monkeypatch.setattr("goldsmith.server.sessions.checkpoints.FIRST_CHECKPOINT_SECONDS", 0)
    sessions = await replica()
    session = await create(sessions)
    group = await session.next_group()
    async with asyncio.timeout(10):
        while not (checkpoint := await sessions.store.read_checkpoint(KEY, "column-0")):
            await asyncio.sleep(0.01)
    await session.decide(group.id, APPROVE)

    restored, restore = [], Column.restore
    monkeypatch.setattr(Column, "restore", lambda *call: restored.append((call[1], restore(*call))))
    after_restore = await (await (await replica()).open(KEY)).next_group()
    assert restored == [(stored.decode_checkpoint(checkpoint.data), None)]
    assert after_restore.offer.question != group.offer.question


async def test_a_checkpoint_of_a_session_that_was_deleted_is_dropped_quietly(replica, caplog):
    sessions = await replica()
    session = await create(sessions)
    await session.next_group()
    await (await replica()).delete(KEY)
    await session.close(save=True)
    assert "checkpoint" not in caplog.text


@pytest.mark.parametrize(
    "damaged", [b"not a frame", stored.encode_checkpoint(b"not a kernel's state")]
)
async def test_a_damaged_checkpoint_is_rebuilt(replica, caplog, damaged):
    caplog.set_level(logging.INFO)
    sessions = await replica()
    start = (await create(sessions, NAMES)).log.position
    await sessions.store.write_checkpoint(KEY, "column-0", Checkpoint(start, damaged))
    session = await (await replica()).open(KEY)
    assert (await session.next_group()).size == len(NAMES)
    assert "will be rebuilt" in caplog.text
    await session.checkpoint()
    assert (await sessions.store.read_checkpoint(KEY, "column-0")).data != damaged
