"""What the benchmarks on real data share: their arguments, the data sets and the judges."""

import argparse
import importlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

from goldsmith_client import Client

STRATEGIES = ("auto", "programs")

Rows = list[dict[str, str]]
Pair = tuple[int, int, bool]  # two rows, and whether their values are variants
Judge = Callable[[str, str], bool]  # whether two values mean the same

_JUDGES_MODULES = ("harness", "quality", "speed")


class Dataset(Protocol):
    column: str
    source_column: str | None
    judge: Judge


class Rig:
    """The measuring code is imported from the JUDGES folder, so that there is one copy of it."""

    def __init__(self, data: Path, judges: Path) -> None:
        self.data = data
        self._judges = judges
        self._require(*(judges / f"{name}.py" for name in _JUDGES_MODULES))
        sys.path.insert(0, str(judges))
        sys.dont_write_bytecode = True
        self.harness, self.quality, self.speed = map(importlib.import_module, _JUDGES_MODULES)
        self.datasets: dict[str, Dataset] = self.harness.DATASETS
        self._require(*(data / f"{name}.csv" for name in self.datasets))

    def rows(self, name: str) -> Rows:
        rows: Rows = self.harness.read_rows(self.data / f"{name}.csv")
        return rows

    def labelled_pairs(self, name: str) -> list[Pair]:
        pairs: list[Pair] = self.quality.labelled_pairs(self._judges / "labels" / f"{name}.csv")
        return pairs

    def chosen(self, names: list[str] | None) -> list[str]:
        """The data sets that were asked for, or else all."""
        if unknown := set(names or ()) - self.datasets.keys():
            sys.exit(
                f"there is no data set {min(unknown)!r}: choose from {', '.join(self.datasets)}"
            )
        return names or list(self.datasets)

    @contextmanager
    def client(self, store: str | None = None) -> Iterator[Client]:
        """A client of a new server, on a temporary SQLite file unless a store is named."""
        with self.harness.server(store) as (address, _), Client(address) as client:
            yield client

    @staticmethod
    def _require(*paths: Path) -> None:
        for path in paths:
            if not path.is_file():
                sys.exit(
                    f"{path} is missing: see benchmarks/README.md for what DATA and JUDGES hold"
                )


def parser(description: str | None) -> argparse.ArgumentParser:
    """With the two folders that make a `Rig`."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, metavar="DATA", help="has a NAME.csv for each data set")
    parser.add_argument(
        "judges", type=Path, metavar="JUDGES", help="has the simulated reviewer and the scoring"
    )
    return parser


def positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
