"""The parts that keep to the limit, each alone."""

import asyncio

import pytest

from goldsmith import system_memory
from goldsmith.records.errors import Reason
from goldsmith.server.memory import Cap, OutOfRoomError
from goldsmith.server.memory import cap as cap_module

MIB = 1 << 20


@pytest.fixture
def resident(monkeypatch):
    """What the system says that the process has."""
    size = [100 * MIB]
    monkeypatch.setattr(system_memory, "resident", lambda: size[0])
    monkeypatch.setattr(cap_module, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(cap_module, "_KERNEL_PROMISE_SECONDS", 600)
    return size


def refusal(cap, size):
    with pytest.raises(OutOfRoomError) as caught, cap.hold(size, "this"):
        pass
    return caught.value


def test_promised_memory_counts_until_it_is_used_and_then_only_once(resident):
    cap = Cap(600 * MIB)
    with cap.hold(300 * MIB, "the first"):
        assert refusal(cap, 200 * MIB).reason is Reason.SERVER_BUSY
        resident[0] += 300 * MIB
        with cap.hold(150 * MIB, "the second"):
            pass
        too_much = refusal(cap, 200 * MIB)
    assert too_much.reason is Reason.LIMIT_EXCEEDED and "at least 632 MiB" in str(too_much)


def test_the_kernel_does_not_wait_for_its_own_earlier_promises(resident):
    cap = Cap(600 * MIB)
    assert all(cap.allows_kernel(300 * MIB) for _ in range(3))
    assert refusal(cap, 300 * MIB).reason is Reason.SERVER_BUSY


def test_room_is_made_for_what_can_fit_and_for_nothing_else(resident):
    def evict(size):
        resident[0] -= 100 * MIB
        return True

    cap = Cap(600 * MIB)
    cap.reclaimers.append(evict)
    resident[0] = 500 * MIB
    refusal(cap, 500 * MIB)
    assert resident[0] == 500 * MIB
    with cap.hold(200 * MIB, "this"):
        assert resident[0] == 300 * MIB


def test_room_is_made_if_others_use_it_up_during_a_wait(resident, monkeypatch):
    def grow(_):
        resident[0] = 500 * MIB

    def evict(size):
        resident[0] = 100 * MIB
        return True

    monkeypatch.setattr(cap_module, "_PATIENCE_SECONDS", 1)
    monkeypatch.setattr(cap_module.time, "sleep", grow)
    cap = Cap(600 * MIB)
    cap.reclaimers.append(evict)
    with cap.hold(400 * MIB, "the first"), cap.hold(200 * MIB, "the second"):
        assert resident[0] == 100 * MIB


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/", {"memory.max": 5}),
        ("0::/a/b", {"a/memory.max": 5, "a/b/memory.max": "max"}),
        ("5:cpu:/\n4:memory:/docker/abc", {"memory/memory.limit_in_bytes": 5}),
    ],
)
def test_the_default_limit_is_the_lowest_of_the_control_groups(tmp_path, membership, files):
    for name, text in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert system_memory.available(tmp_path / "membership", tmp_path) == 5


async def test_a_call_that_lacks_only_what_another_is_using_is_told_to_try_again(resident):
    cap, done = Cap(600 * MIB), asyncio.Event()

    async def use_a_session():
        cap.claim(300 * MIB)
        await done.wait()

    resident[0] = 500 * MIB
    other = asyncio.create_task(use_a_session())
    await asyncio.sleep(0)
    cap.claim(100 * MIB)
    assert refusal(cap, 200 * MIB).reason is Reason.SERVER_BUSY
    assert refusal(cap, 450 * MIB).reason is Reason.LIMIT_EXCEEDED
    done.set()
    await other
    assert refusal(cap, 200 * MIB).reason is Reason.LIMIT_EXCEEDED
