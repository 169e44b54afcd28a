"""Many reviewers on one replica, each answering once a second: their waits, and its memory.

Each session has whole clusters drawn at random from one of the data sets. A reviewer whose
questions run out deletes the session and uploads another, so the load stays the same to the end.
The waits include any delay in this one process, which plays all the reviewers. Needs Linux.
"""

import asyncio
import gc
import random
import re
import statistics
import time
from collections import defaultdict
from dataclasses import dataclass
from itertools import chain, cycle, islice
from pathlib import Path

from benchmarks import rig
from benchmarks.rig import STRATEGIES, Dataset, Rig, Rows
from goldsmith_client import AsyncClient, AsyncSession, Group

_REPORTS = 10


@dataclass(frozen=True)
class Supply:
    """One data set, from which sessions are drawn."""

    dataset: Dataset
    clusters: list[Rows]

    @classmethod
    def of(cls, bench: Rig, name: str) -> "Supply":
        clusters = defaultdict(list)
        for row in bench.rows(name):
            clusters[row["cluster_id"]].append(row)
        return cls(bench.datasets[name], list(clusters.values()))

    def draw(self, records: int, chance: random.Random) -> Rows:
        """Exactly so many records, if the data set has them: the last cluster may be cut short."""
        clusters = chance.sample(self.clusters, min(records, len(self.clusters)))
        return list(islice(chain.from_iterable(clusters), records))


class Soak:
    def __init__(self, bench: Rig, client: AsyncClient, records: int, strategy: str) -> None:
        self._harness = bench.harness
        self._client = client
        self._records = records
        self._strategy = strategy
        self.waits: list[float] = []  # from a verdict to the next group
        self.sessions_begun = 0

    async def begin(self, supply: Supply) -> tuple[AsyncSession, Group | None]:
        self.sessions_begun += 1
        rows = supply.draw(self._records, random.Random(self.sessions_begun))
        session = await self._harness.open_session(
            self._client, rows, supply.dataset, self._strategy
        )
        return session, await self._next_group(session)

    async def review(
        self, supply: Supply, session: AsyncSession, group: Group | None, due: float, end: float
    ) -> None:
        """Answer at `due` and each second after it. A slow reply does not put off the next."""
        while due < end:
            await asyncio.sleep(due - time.monotonic())
            due += 1
            if group:
                approved = self._harness.would_approve(group, supply.dataset.judge)
                start = time.perf_counter()
                await (session.approve(group) if approved else session.reject(group))
                group = await self._next_group(session)
                self.waits.append(time.perf_counter() - start)
            if not group:
                await session.delete()
                session, group = await self.begin(supply)

    async def _next_group(self, session: AsyncSession) -> Group | None:
        return await session.next_group(examples=self._harness.EXAMPLES_READ)


def _resident_mb(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(r"VmRSS:\s+(\d+)", status)[0]) / 1024


def _report(label: str, soak: Soak, since: int, pid: int) -> None:
    waits = [1000 * wait for wait in soak.waits[since:]]
    if len(waits) > 1:
        percentiles = statistics.quantiles(waits, n=100, method="inclusive")
        print(
            f"{label:>7}{len(waits):>10,}{percentiles[49]:>11.1f}{percentiles[98]:>9.1f}"
            f"{max(waits):>10.0f}{_resident_mb(pid):>11.0f}{soak.sessions_begun:>10}",
            flush=True,
        )


async def run(soak: Soak, supplies: list[Supply], seconds: int, pid: int) -> None:
    """There is a reviewer for each item of `supplies`."""
    begun = [await soak.begin(supply) for supply in supplies]
    print(f"{len(begun)} sessions begun, in {_resident_mb(pid):.0f} MB")
    print("seconds  verdicts  median ms   p99 ms  worst ms  memory MB  sessions")
    start, chance = time.monotonic(), random.Random(0)
    async with asyncio.TaskGroup() as reviewers:
        for supply, (session, group) in zip(supplies, begun, strict=True):
            due = start + chance.random()
            reviewers.create_task(soak.review(supply, session, group, due, start + seconds))
        for report in range(1, _REPORTS + 1):
            since, elapsed = len(soak.waits), seconds * report / _REPORTS
            await asyncio.sleep(start + elapsed - time.monotonic())
            _report(f"{elapsed:g}", soak, since, pid)
    _report("all", soak, 0, pid)


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--seconds", type=rig.positive, default=600)
    parser.add_argument("--sessions", type=rig.positive, default=50)
    parser.add_argument("--records", type=rig.positive, default=10_000, help="in each session")
    parser.add_argument("--strategy", default="auto", choices=STRATEGIES)
    options = parser.parse_args()
    bench = Rig(options.data, options.judges)
    supplies = [Supply.of(bench, name) for name in bench.datasets]
    gc.freeze()  # or this process's pauses to walk the data sets would count as the server's

    async def against(address: str, pid: int) -> None:
        async with AsyncClient(address) as client:
            soak = Soak(bench, client, options.records, options.strategy)
            await run(soak, list(islice(cycle(supplies), options.sessions)), options.seconds, pid)

    with bench.harness.server() as (address, process):
        asyncio.run(against(address, process.pid))


if __name__ == "__main__":
    main()
