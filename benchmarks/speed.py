"""How long a reviewer waits and what a session takes, on each data set and on larger copies of it.

Each figure is the median of several runs, each with a new server and 100 questions. The measuring
code scales times by a short CPU test, so that machines can be compared.
"""

import statistics
from dataclasses import astuple
from operator import truediv
from typing import NamedTuple

from benchmarks import rig
from benchmarks.rig import STRATEGIES, Rig


class Figures(NamedTuple):
    first_s: float
    median_ms: float
    worst_ms: float
    consolidate_s: float
    memory_mb: float


_HEADINGS = ("first s", "median ms", "worst ms", "results s", "memory MB")
_DECIMALS = (2, 1, 0, 2, 0)


def measure(bench: Rig, name: str, times: int, strategy: str, runs: int) -> tuple[int, Figures]:
    """The number of records, and the medians."""
    rows, dataset = bench.speed.enlarged(bench.rows(name), bench.datasets[name], times)
    timings = [astuple(bench.speed.measure(rows, dataset, strategy)) for _ in range(runs)]
    return len(rows), Figures(*map(statistics.median, zip(*timings, strict=True)))


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--datasets", nargs="+", help="default: all")
    parser.add_argument("--strategies", nargs="+", default=STRATEGIES, choices=STRATEGIES)
    parser.add_argument(
        "--times",
        type=int,
        nargs="+",
        default=[1],
        choices=range(1, 21),
        metavar="1..20",
        help="copies of each data set; later sizes are also given as multiples of the first",
    )
    parser.add_argument("--runs", type=rig.positive, default=3)
    options = parser.parse_args()
    bench = Rig(options.data, options.judges)
    names = bench.chosen(options.datasets)
    print(f"{'records':>29}" + "".join(f"{heading:>11}" for heading in _HEADINGS))
    for name in names:
        for strategy in options.strategies:
            first = None
            for times in options.times:
                records, figures = measure(bench, name, times, strategy, options.runs)
                cells = "".join(map("{:>11.{}f}".format, figures, _DECIMALS))
                print(f"{name:<10}{strategy:<9}{records:>10,}{cells}", flush=True)
                if first:
                    ratios = "".join(f"{ratio:>10.1f}x" for ratio in map(truediv, figures, first))
                    print(f"{'':<29}{ratios}", flush=True)
                first = first or figures


if __name__ == "__main__":
    main()
