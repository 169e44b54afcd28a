"""Recall and precision on generated dates, times, codes, measures and company names.

The reviewer knows what each value means. It reads 20 examples, and says yes if nine in ten keep
their meaning. Every pair of differing values in a cluster is scored.
"""

import argparse
from array import array
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import combinations, islice

from benchmarks import firms, layouts
from goldsmith.kernel import Column, Proposal

EXAMPLES_READ = 20
SHARE_TO_APPROVE = 0.9


@dataclass(frozen=True)
class Score:
    recall: float
    precision: float


def _says_yes(proposal: Proposal, records: list[layouts.Record], values: list[str | None]) -> bool:
    meanings = defaultdict(set)
    for record, value in zip(records, values, strict=True):
        meanings[record.cluster, value].add(record.meaning)
    # A spelling that no record holds means what the first value to become it does.
    for cluster, before, after, _ in proposal.members:
        meanings[cluster, after] = meanings[cluster, after] or meanings[cluster, before]
    kept = [
        meanings[cluster, before] & meanings[cluster, after] != set()
        for cluster, before, after, _ in islice(proposal.members, EXAMPLES_READ)
    ]
    return sum(kept) >= SHARE_TO_APPROVE * len(kept)


def _score(records: list[layouts.Record], values: list[str | None]) -> Score:
    clusters = defaultdict(list)
    for record, value in zip(records, values, strict=True):
        clusters[record.cluster].append((record, value))
    pairs = Counter(
        (one.meaning == other.meaning, one_now == other_now)
        for cluster in clusters.values()
        for (one, one_now), (other, other_now) in combinations(cluster, 2)
        if one.value != other.value
    )
    right, missed, wrong = pairs[True, True], pairs[True, False], pairs[False, True]
    return Score(right / (right + missed), right / (right + wrong) if right else 0.0)


def measure(records: list[layouts.Record], questions: int, strategy: str = "auto") -> Score:
    clusters = array("I", [record.cluster for record in records])
    column = Column(clusters, [record.value for record in records], strategy=strategy)
    for verdict, proposal in enumerate(islice(iter(column.propose, None), questions), 1):
        if _says_yes(proposal, records, column.values()):
            applied = column.check(proposal.members, question=proposal.question).valid
            column.approve(verdict, proposal.question, proposal.members, applied)
        else:
            column.reject(proposal.question, proposal.members)
    return _score(records, column.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clusters", type=int, default=2000)
    parser.add_argument("--questions", type=int, default=50)
    parser.add_argument("--seed", type=int, default=7)
    arguments = parser.parse_args()
    for kind in [*layouts.KINDS, *firms.SCRIPTS]:
        generate = layouts.generate if kind in layouts.KINDS else firms.generate
        records = generate(kind, arguments.clusters, arguments.seed)
        for strategy in ("auto", "programs"):
            score = measure(records, arguments.questions, strategy)
            figures = f"recall {score.recall:.3f}  precision {score.precision:.4f}"
            print(f"{kind:<10}{strategy:<10}{figures}")


if __name__ == "__main__":
    main()
