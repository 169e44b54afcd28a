"""Recall against questions: both strategies, and the paper's baseline of one pair a question."""

import importlib
import sys
from collections import defaultdict
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path

from benchmarks import rig
from benchmarks.rig import STRATEGIES, Judge, Rig

BUDGETS = [0, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 75, 100]
REPORTED = (10, 20, 100)

Curves = dict[str, dict[str, list[float]]]  # by data set and method: recall at each budget
Place = tuple[str, str, str]  # a cluster, and two of its values


def _replacement(one: str, other: str) -> tuple[str, str]:
    """The words in which two values differ, without their common start and end."""
    a, b = one.split(), other.split()
    for end in (0, -1):
        while a and b and a[end] == b[end]:
            del a[end], b[end]
    return " ".join(a), " ".join(b)


def _by_frequency(cells: list[tuple[str, str]]) -> list[list[Place]]:
    """The places of each replacement, the most frequent replacement first."""
    clusters, places = defaultdict(set), defaultdict(list)
    for cluster, value in cells:
        if value.strip():
            clusters[cluster].add(value)
    for cluster, values in clusters.items():
        for one, other in combinations(sorted(values), 2):
            places[frozenset(_replacement(one, other))].append((cluster, one, other))
    return sorted(places.values(), key=lambda found: (-len(found), found))


def one_pair_a_question(
    cells: list[tuple[str, str]], variants: list[tuple[int, int]], judge: Judge
) -> Iterator[float]:
    """Recall at each budget when every replacement is a question of its own."""
    joined_to: dict[tuple[str, str], tuple[str, str]] = {}

    def root(cell: tuple[str, str]) -> tuple[str, str]:
        while cell in joined_to:
            cell = joined_to[cell]
        return cell

    for asked, places in enumerate(_by_frequency(cells)[: BUDGETS[-1] + 1]):
        if asked in BUDGETS:
            yield sum(root(cells[a]) == root(cells[b]) for a, b in variants) / len(variants)
        if judge(*places[0][1:]):
            for cluster, one, other in places:
                if root((cluster, one)) != root((cluster, other)):
                    joined_to[root((cluster, one))] = root((cluster, other))


def measure(bench: Rig) -> Curves:
    curves: Curves = defaultdict(dict)
    with bench.client() as client:
        for name, dataset in bench.datasets.items():
            rows, pairs = bench.rows(name), bench.labelled_pairs(name)
            for strategy in STRATEGIES:
                scores = bench.quality.measure(client, rows, dataset, pairs, BUDGETS, strategy)
                curves[name][strategy] = [score.recall for score in scores]
                for score in scores:
                    if score.questions in REPORTED:
                        print(f"{name:<10}{strategy:<9}{score}")
            cells = [(row["cluster_id"], row[dataset.column]) for row in rows]
            variants = [(a, b) for a, b, is_variant in pairs if is_variant]
            recalls = list(one_pair_a_question(cells, variants, dataset.judge))
            curves[name]["one pair a question"] = recalls
            for budget in REPORTED:
                recall = recalls[BUDGETS.index(budget)]
                print(f"{name:<10}{'one pair':<9}{budget:>4} questions  recall {recall:.3f}")
    return curves


def plot(curves: Curves, path: Path) -> None:
    pyplot = importlib.import_module("matplotlib.pyplot")
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "goldsmith"})
    figure, panels = pyplot.subplots(1, len(curves), sharey=True, figsize=(10, 3.2), layout="tight")
    for panel, (name, methods) in zip(panels, curves.items(), strict=True):
        for method, recalls in methods.items():
            panel.plot(BUDGETS, recalls, marker=".", label=method)
        panel.set(title=name.title(), xlabel="Questions", ylim=(0, 1))
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("Recall")
    panels[-1].legend(loc="lower right")
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--plot", type=Path, help="draw the curves in this file")
    arguments = parser.parse_args()
    if arguments.plot and not find_spec("matplotlib"):
        sys.exit("--plot needs matplotlib: pip install --editable '.[plots]'")
    curves = measure(Rig(arguments.data, arguments.judges))
    if arguments.plot:
        plot(curves, arguments.plot)


if __name__ == "__main__":
    main()
