"""How soon another replica on the same Redis offers the next group, after kill -9.

A reviewer answers ten questions, a checkpoint is written, and ten more are answered. The replica
is killed, and the clock runs from the first call to one that has never seen the session until the
next group arrives. For the time without a checkpoint, that is deleted from Redis first.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from redis import Redis

from benchmarks import rig
from benchmarks.rig import STRATEGIES, Rig
from goldsmith_client import Client, Session

_OBTAIN = Path(__file__).parents[1] / "tests" / "obtain.sh"
_QUESTIONS = 10  # before the checkpoint, and again after it
_PATIENCE_SECONDS = 60


@contextmanager
def redis_server(bench: Rig) -> Iterator[tuple[str, Redis]]:
    """The URL and a client of a new Redis, which syncs every write to the disk."""
    program = subprocess.check_output([_OBTAIN, "redis-server"], text=True).strip()
    port = bench.harness.free_port()
    with tempfile.TemporaryDirectory() as folder:
        command = [program, "--bind", "127.0.0.1", "--port", str(port), "--dir", folder]
        command += ["--save", "", "--appendonly", "yes", "--appendfsync", "always"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            try:
                bench.harness.wait_for(port, process)
                with Redis("127.0.0.1", port) as redis:
                    yield f"redis://127.0.0.1:{port}", redis
            finally:
                process.kill()


def _checkpoint_keys(redis: Redis, session: Session) -> list[bytes]:
    return list(redis.scan_iter(f"*:{session.id}}}:checkpoints"))


def _wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"no checkpoint was written in {_PATIENCE_SECONDS} s")
        time.sleep(0.1)


def review_and_kill(
    bench: Rig, url: str, redis: Redis, name: str, strategy: str, count: int
) -> list[Session]:
    """So many like sessions, each with a checkpoint and later verdicts, whose replica is dead."""
    rows, dataset = bench.rows(name), bench.datasets[name]
    with bench.harness.server(url) as (address, process), Client(address) as client:
        sessions = []
        for _ in range(count):
            sessions.append(bench.harness.open_session(client, rows, dataset, strategy))
            bench.harness.answer(sessions[-1], dataset.judge, _QUESTIONS)
        _wait_until(lambda: all(_checkpoint_keys(redis, session) for session in sessions))
        for session in sessions:
            bench.harness.answer(session, dataset.judge, _QUESTIONS)
        process.kill()
    return sessions


def take_over(bench: Rig, url: str, session_id: str) -> tuple[float, str | None]:
    """The seconds until a new replica gives the next group, and its question."""
    with bench.client(url) as client:
        start = time.perf_counter()
        group = client.session(session_id).next_group(examples=bench.harness.EXAMPLES_READ)
        return time.perf_counter() - start, group.question if group else None


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--datasets", nargs="+", help="default: all")
    parser.add_argument("--runs", type=rig.positive, default=3, help="to take the median of")
    options = parser.parse_args()
    bench, runs = Rig(options.data, options.judges), options.runs
    names = bench.chosen(options.datasets)
    print(f"{'':<19}{'checkpoint s':>13}{'without s':>11}")
    with redis_server(bench) as (url, redis):
        for name in names:
            for strategy in STRATEGIES:
                sessions = review_and_kill(bench, url, redis, name, strategy, 2 * runs)
                for session in sessions[runs:]:
                    redis.delete(*_checkpoint_keys(redis, session))
                taken = [take_over(bench, url, session.id) for session in sessions]
                waits, questions = zip(*taken, strict=True)
                if len(set(questions)) > 1:
                    sys.exit(f"{name}: the replicas offered different groups")
                kept, lost = statistics.median(waits[:runs]), statistics.median(waits[runs:])
                print(f"{name:<10}{strategy:<9}{kept:>13.2f}{lost:>11.2f}", flush=True)


if __name__ == "__main__":
    main()
