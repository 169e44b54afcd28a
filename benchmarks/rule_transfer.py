"""How well a rule book serves clusters that its reviewer never saw.

Each data set's clusters are dealt into two halves at random. A simulated reviewer answers
questions on each. Then each half gets the other's rule book and no question, and its recall and
precision are set beside those of its own review.
"""

import argparse
import random
from collections import Counter
from itertools import permutations

from benchmarks import rig
from benchmarks.rig import STRATEGIES, Pair, Rig, Rows
from goldsmith_client import Client, Session

Tally = Counter[tuple[bool, bool]]


def halves(rows: Rows, seed: int) -> list[list[int]]:
    """Two lists of row numbers, with every cluster whole."""
    clusters = sorted({row["cluster_id"] for row in rows})
    first = set(random.Random(seed).sample(clusters, len(clusters) // 2))
    return [
        [number for number, row in enumerate(rows) if (row["cluster_id"] in first) == side]
        for side in (True, False)
    ]


def tally(pairs: list[Pair], half: list[int], values: list[str]) -> Tally:
    """Counts the half's labelled pairs by whether they are variants and whether they are joined."""
    value = dict(zip(half, values, strict=True))
    return Counter(
        (variant, value[a] == value[b]) for a, b, variant in pairs if a in value and b in value
    )


def recall(count: Tally) -> float:
    return count[True, True] / (count[True, True] + count[True, False])


def precision(count: Tally) -> float:
    joined = count[True, True] + count[False, True]
    return count[True, True] / joined if joined else 1.0


def compare(
    bench: Rig, client: Client, name: str, options: argparse.Namespace
) -> tuple[Tally, Tally]:
    """The tallies of all halves together: after their own reviews, and after the other's rules."""
    harness, dataset = bench.harness, bench.datasets[name]
    rows, pairs = bench.rows(name), bench.labelled_pairs(name)

    def start(half: list[int], rules: str | None = None) -> Session:
        return client.create_session(
            (rows[number] for number in half),
            cluster_column="cluster_id",
            columns=[dataset.column],
            source_column=dataset.source_column,
            strategy=options.strategy,
            rules=rules,
        )

    def finish(session: Session, half: list[int]) -> Tally:
        count = tally(pairs, half, harness.outcome(session, dataset.column)[0])
        session.delete()
        return count

    own: Tally = Counter()
    borrowed: Tally = Counter()
    for seed in range(options.splits):
        for teacher, pupil in permutations(halves(rows, seed)):
            session = start(teacher)
            harness.answer(session, dataset.judge, options.questions)
            borrowed += finish(start(pupil, session.export_rules()), pupil)
            own += finish(session, teacher)
    return own, borrowed


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--datasets", nargs="+", help="default: all")
    parser.add_argument("--strategy", default="auto", choices=STRATEGIES)
    parser.add_argument("--questions", type=int, default=50)
    parser.add_argument(
        "--splits", type=rig.positive, default=3, help="how many random splits to pool"
    )
    options = parser.parse_args()
    bench = Rig(options.data, options.judges)
    names = bench.chosen(options.datasets)
    print(f"{'':<10}{'recall: own':>12}{'rules':>7}{'share':>7}{'precision: own':>17}{'rules':>7}")
    with bench.client() as client:
        for name in names:
            own, borrowed = compare(bench, client, name, options)
            print(
                f"{name:<10}{recall(own):>12.3f}{recall(borrowed):>7.3f}"
                f"{recall(borrowed) / recall(own):>7.1%}"
                f"{precision(own):>17.3f}{precision(borrowed):>7.3f}"
            )


if __name__ == "__main__":
    main()
