"""Whether a model gives its session's results, and how long a served one takes for a cluster.

Each data set gets a plain review, and one that uses every control at random. The model's cells and
golden values are compared with the session's: whole, in 16 parts, and one cluster at a time.
"""

import random
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from multiprocessing import get_context
from threading import Barrier
from typing import Any

import goldsmith
from benchmarks import rig
from goldsmith_client import Client, ConflictError, Group, Session

QUESTIONS = 20
PARTS = 16
CALLS = 2000
CLIENTS = 4


def review_plainly(session: Session, rng: random.Random, questions: int) -> None:
    for _, group in zip(range(questions), session.groups(), strict=False):
        (session.approve if rng.random() < 0.8 else session.reject)(group)


def review_with_every_control(session: Session, rng: random.Random, questions: int) -> None:
    clusters = list(session.consolidate())
    for _ in range(questions):
        if group := session.next_group(scope=rng.choice(["cluster", "any", "column", "golden"])):
            _answer(session, group, rng)
        cluster, lot = rng.choice(clusters), rng.random()
        record = rng.choice(cluster.records)
        column = rng.choice(list(session.status().progress))
        standing = [verdict for verdict in session.verdicts() if not verdict.undone]
        offer = None
        if lot < 0.15:
            session.flag(rng.choice(group.examples) if group else record, "mixed up")
        elif lot < 0.3:
            session.set_golden_value(record, column, rng.choice([None, record.values[column], "X"]))
        elif lot < 0.45 and standing:
            session.undo(rng.choice(standing))
        elif lot < 0.6 and standing:
            with suppress(ConflictError):
                offer = session.house_style(standing[-1])
        elif lot < 0.7 and (value := (record.values[column] or "").strip()):
            offer = session.own_rule(column, value, f"{value} Jr")
        if offer:
            session.approve(offer)


def _answer(session: Session, group: Group, rng: random.Random) -> None:
    lot = rng.random()
    if lot < 0.1:
        session.skip(group)
    elif lot < 0.2:
        session.reject(group)
    elif lot < 0.35 and group.scope != "golden":
        session.approve(group, reverse=True)
    elif lot < 0.5:
        session.approve(group, exclude=[rng.choice(group.examples)])
    elif lot < 0.6 and group.scope != "golden":
        session.approve(
            group, corrections={rng.choice(group.rewrites): rng.choice([None, "Typed"])}
        )
    else:
        session.approve(group)


def differences(
    session: Session, model: goldsmith.Model, records: Sequence[Any], parts: Iterable[Sequence[int]]
) -> int:
    """The cells and golden values that differ. A part has the positions of some whole clusters."""
    cells = session.standardized_table("arrow").to_pylist()
    golden = {row[model.cluster_column]: row for row in session.golden_table("arrow").to_pylist()}
    count = 0
    for threads, part in enumerate(parts):
        result = model.apply([records[position] for position in part], threads=threads % 3 + 1)
        pairs = [*zip(result.standardized.to_pylist(), map(cells.__getitem__, part), strict=True)]
        pairs += [(row, golden[row[model.cluster_column]]) for row in result.golden.to_pylist()]
        count += sum(got[name] != wanted[name] for got, wanted in pairs for name in wanted)
    return count


def clusters_of(records: Sequence[Any], column: str) -> list[list[int]]:
    clusters: dict[object, list[int]] = {}
    for position, record in enumerate(records):
        clusters.setdefault(record[column], []).append(position)
    return list(clusters.values())


def _compare(client: Client, name: str, rows: rig.Rows, **spec: Any) -> None:
    clusters = clusters_of(rows, "cluster_id")
    parts = [[at for own in clusters[part::PARTS] for at in own] for part in range(PARTS)]
    for review in review_plainly, review_with_every_control:
        session = client.create_session(rows, cluster_column="cluster_id", **spec)
        review(session, random.Random(1), QUESTIONS)
        data = session.export_model()
        model = goldsmith.Model.from_bytes(data)
        counts = [
            differences(session, model, rows, p) for p in ([range(len(rows))], parts, clusters)
        ]
        print(
            f"{name:<11}{review.__name__:<26} {len(data) >> 10:>5} KiB  exceptions "
            f"{data.exceptions:>4} of {len(clusters):>5}  doubles {data.doubles}  differ {counts}",
            flush=True,
        )
        session.delete()


def _call_in_turn(address: str, requests: list[rig.Rows], ready: Barrier) -> tuple[float, float]:
    """One client process. Returns when it began and ended, by the machine's clock."""
    with Client(address) as client:
        served = client.model("addresses")
        ready.wait()
        start = time.monotonic()
        for records in requests:
            list(served.consolidate(records))
        return start, time.monotonic()


def calls_a_second(address: str, requests: list[rig.Rows]) -> float:
    """Each of the client processes makes all of the requests."""
    spawn = get_context("spawn")
    with spawn.Manager() as shared, ProcessPoolExecutor(CLIENTS, spawn) as pool:
        ready = shared.Barrier(CLIENTS)
        runs = [pool.submit(_call_in_turn, address, requests, ready) for _ in range(CLIENTS)]
        starts, ends = zip(*(run.result() for run in runs), strict=True)
    return float(CLIENTS * len(requests) / (max(ends) - min(starts)))


def _time_calls(address: str, client: Client, own: rig.Rig) -> None:
    rows, dataset = own.rows("addresses"), own.datasets["addresses"]
    session = own.harness.open_session(client, rows, dataset)
    own.harness.answer(session, dataset.judge, QUESTIONS)
    served = client.publish_model("addresses", session.export_model())
    sized = [c for c in clusters_of(rows, "cluster_id") if 5 <= len(c) <= 20]
    requests = [
        [rows[at] for at in cluster] for cluster in random.Random(1).choices(sized, k=CALLS)
    ]

    def seconds(call: Callable[[], object]) -> float:
        start = time.perf_counter()
        call()
        return time.perf_counter() - start

    def consolidate(records: rig.Rows) -> float:
        return seconds(lambda: list(served.consolidate(records)))

    ours, plain = zip(*((consolidate(r), seconds(session.status)) for r in requests), strict=True)
    median, usual = statistics.median(ours), statistics.median(plain)
    print(
        f"one cluster: median {median * 1e3:.2f} ms, {median / usual:.1f} times GetSession's "
        f"{usual * 1e3:.2f}; 99th percentile {statistics.quantiles(ours, n=100)[98] * 1e3:.2f} ms; "
        f"{calls_a_second(address, requests):.0f} calls a second from {CLIENTS} processes"
    )


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="data sets, or `online`")
    arguments = parser.parse_args()
    own = rig.Rig(arguments.data, arguments.judges)
    others = [path for path in sorted(own.data.glob("truth/*.csv")) if "." not in path.stem]
    wanted = arguments.only or [*own.datasets, *(path.stem for path in others), "online"]
    with own.harness.server() as (address, _), Client(address) as client:
        for name, dataset in own.datasets.items():
            if name in wanted:
                spec = {"columns": [dataset.column], "source_column": dataset.source_column}
                _compare(client, name, own.rows(name), **spec)
        for path in others:
            if path.stem in wanted:
                rows = own.harness.read_rows(path)
                source = "source" if "source" in rows[0] else None
                _compare(client, path.stem, rows, source_column=source)
        if "online" in wanted:
            _time_calls(address, client, own)


if __name__ == "__main__":
    main()
