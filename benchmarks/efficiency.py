"""The paper's figure 9: how long its three algorithms take to offer groups, side by side.

DATA holds CSV files with a `cluster_id` column. As in the paper, values are lower-cased and
each group is taken out unapplied. Times are CPU seconds in the kernel.
"""

import argparse
import csv
import statistics
import sys
import threading
import time
from array import array
from dataclasses import dataclass, field
from pathlib import Path

from goldsmith.kernel import Column, Stop, Stopped

ALGORITHMS = ("one-shot", "early-termination", "incremental")
PAPERS_SETS = ("authors.csv:author", "addresses.csv:address", "journals.csv:title")


@dataclass
class Run:
    waits: list[float] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    candidate_pairs: int = 0
    capped: bool = False


def read_column(path: Path, column: str) -> tuple["array[int]", list[str]]:
    numbers: dict[str, int] = {}
    clusters, values = array("I"), []
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.DictReader(file, restval="")
        if missing := {"cluster_id", column} - set(rows.fieldnames or ()):
            raise ValueError(f"no column {min(missing)!r}")
        for row in rows:
            clusters.append(numbers.setdefault(row["cluster_id"], len(numbers)))
            values.append(" ".join(row[column].lower().split()))
    return clusters, values


def measure(column: Column, groups: int, cap: float) -> Run:
    run, stop = Run(), Stop()
    timer = threading.Timer(cap, stop.set)
    timer.start()
    try:
        while len(run.waits) < groups:
            start = time.process_time()
            proposal = column.propose(stop=stop)
            if proposal is None:
                break
            run.waits.append(time.process_time() - start)
            run.questions.append(proposal.question)
            run.candidate_pairs = column.progress().candidate_pairs
            column.reject(proposal.question, proposal.members)
    except Stopped:
        run.capped = True
    finally:
        timer.cancel()
        column.close()
    return run


def summary(run: Run, cap: float) -> str:
    note = f"  (stopped after {cap:g} s)" if run.capped else ""
    if not run.waits:
        return f"no group{note}"
    first, *later = run.waits
    return (
        f"{run.candidate_pairs:>8,}{len(run.waits):>8}{first:>9.3f}"
        f"{statistics.median(later or [0]):>9.4f}{sum(run.waits):>9.3f}{note}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, metavar="DATA", help="the folder of CSV files")
    parser.add_argument("sets", nargs="*", default=PAPERS_SETS, metavar="FILE:COLUMN")
    parser.add_argument("--groups", type=int, default=100, help="how many to ask for (100)")
    parser.add_argument("--cap", type=float, default=60, help="seconds for each run (60)")
    options = parser.parse_args()
    print(f"{'':<34}{'pairs':>8}{'groups':>8}{'first':>9}{'median':>9}{'total':>9}")
    for spec in options.sets:
        name, _, heading = spec.partition(":")
        try:
            clusters, values = read_column(options.data / name, heading)
        except (OSError, ValueError, csv.Error) as error:
            sys.exit(f"{name}: {error}")
        runs = []
        for algorithm in ALGORITHMS:
            column = Column(clusters, values, strategy="programs", algorithm=algorithm)
            runs.append(measure(column, options.groups, options.cap))
            print(f"{name:<15}{algorithm:<19}{summary(runs[-1], options.cap)}", flush=True)
        if any(len(set(asked)) > 1 for asked in zip(*(r.questions for r in runs), strict=False)):
            sys.exit(f"{name}: the algorithms offered different groups")


if __name__ == "__main__":
    main()
