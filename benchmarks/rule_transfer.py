"""How well a rule book serves clusters that its reviewer never saw.

Each data set's clusters are dealt into two halves at random. A simulated reviewer answers
questions on each. Then each half gets the other's rule book and no question, and its recall and
precision are set beside those of its own review.
"""

import argparse
import importlib
import random
import sys
from collections import Counter
from pathlib import Path

from goldsmith_client import Client


def halves(rows, seed):
    """Two lists of row numbers, with every cluster whole."""
    clusters = sorted({row["cluster_id"] for row in rows})
    first = set(random.Random(seed).sample(clusters, len(clusters) // 2))
    return [
        [number for number, row in enumerate(rows) if (row["cluster_id"] in first) == side]
        for side in (True, False)
    ]


def tally(pairs, half, values):
    """Counts the half's labelled pairs by whether they are variants and whether they are joined."""
    value = dict(zip(half, values, strict=True))
    return Counter(
        (variant, value[a] == value[b]) for a, b, variant in pairs if a in value and b in value
    )


def recall(count):
    return count[True, True] / (count[True, True] + count[True, False])


def precision(count):
    joined = count[True, True] + count[False, True]
    return count[True, True] / joined if joined else 1.0


def compare(client, harness, dataset, rows, pairs, seed, options):
    """The tallies of both halves together: after their own reviews, and after the other's rules."""

    def start(half, rules=None):
        return client.create_session(
            (rows[number] for number in half),
            cluster_column="cluster_id",
            columns=[dataset.column],
            source_column=dataset.source_column,
            strategy=options.strategy,
            rules=rules,
        )

    def finish(session, half):
        count = tally(pairs, half, harness.outcome(session, dataset.column)[0])
        session.delete()
        return count

    own, borrowed = Counter(), Counter()
    one, other = halves(rows, seed)
    for teacher, pupil in ((one, other), (other, one)):
        session = start(teacher)
        harness.answer(session, dataset.judge, options.questions)
        borrowed += finish(start(pupil, session.export_rules()), pupil)
        own += finish(session, teacher)
    return own, borrowed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with a NAME.csv for each data set")
    parser.add_argument(
        "evaluation", type=Path, help="the folder with harness.py, quality.py, judges.py, labels/"
    )
    parser.add_argument("--datasets", nargs="+", help="default: all that the harness knows")
    parser.add_argument("--strategy", default="auto", choices=["auto", "programs"])
    parser.add_argument("--questions", type=int, default=50)
    parser.add_argument("--splits", type=int, default=3, help="how many random splits to pool")
    options = parser.parse_args()

    sys.path.insert(0, str(options.evaluation))
    sys.dont_write_bytecode = True
    harness, quality = map(importlib.import_module, ["harness", "quality"])
    print(f"{'':<10}{'recall: own':>12}{'rules':>7}{'share':>7}{'precision: own':>17}{'rules':>7}")
    with harness.server() as (address, _), Client(address) as client:
        for name in options.datasets or harness.DATASETS:
            dataset = harness.DATASETS[name]
            rows = harness.read_rows(options.data / f"{name}.csv")
            pairs = quality.labelled_pairs(options.evaluation / "labels" / f"{name}.csv")
            tallies = [
                compare(client, harness, dataset, rows, pairs, seed, options)
                for seed in range(options.splits)
            ]
            own, borrowed = (sum(counts, Counter()) for counts in zip(*tallies, strict=True))
            print(
                f"{name:<10}{recall(own):>12.3f}{recall(borrowed):>7.3f}"
                f"{recall(borrowed) / recall(own):>7.1%}"
                f"{precision(own):>17.3f}{precision(borrowed):>7.3f}"
            )


if __name__ == "__main__":
    main()
