"""A kernel column that is kept in step with the ledger."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from goldsmith import kernel
from goldsmith.review.entries import Decision, Entry
from goldsmith.review.exclusions import banned_pairs
from goldsmith.review.inputs import SessionTable
from goldsmith.review.ledger import Ledger, Ruling

# Threads for a column's first search. More gain little, and would crowd out other sessions.
_MOST_THREADS = 4


@dataclass(frozen=True)
class ColumnProgress:
    column: str
    groups_approved: int
    groups_rejected: int
    cells_changed: int
    clusters_in_disagreement: int
    joins_left: int | None
    abridged: bool


class ReviewedColumn:
    """Builds its kernel column on first use, and tells it of verdicts only when it is needed.

    The kernel column is a cache of the ledger: after any failure it is dropped and built again.
    """

    def __init__(self, table: SessionTable, name: str) -> None:
        self._table = table
        self._name = name
        self._column: kernel.Column | None = None
        # With the entries themselves, since a rule book runs on a ledger that may never be stored.
        self._told: list[tuple[int, Entry]] = []
        # Saves searching every column again after a verdict on one of them.
        self._last_search: tuple[frozenset[str], kernel.Proposal | None] | None = None
        self.has_unsaved_work = False
        # As of the last build, checkpoint or restore, since asking the kernel walks the column.
        self.memory_bytes = 0

    @contextmanager
    def at(self, ledger: Ledger) -> Iterator[kernel.Column]:
        """The kernel column, knowing exactly the verdicts that stand in this ledger."""
        try:
            yield self._catch_up(ledger)
        except (kernel.Stopped, kernel.RuleError, kernel.CheckpointError):
            raise
        except BaseException:
            self.close()
            raise

    def propose(
        self, ledger: Ledger, passing_over: Sequence[str], stop: kernel.Stop | None
    ) -> kernel.Proposal | None:
        with self.at(ledger) as column:
            key = frozenset(passing_over)
            if self._last_search is None or self._last_search[0] != key:
                self._last_search = key, column.propose(sorted(key), stop)
                self.has_unsaved_work = True
            return self._last_search[1]

    def match(self, ledger: Ledger, question: str, stop: kernel.Stop | None) -> kernel.Proposal:
        with self.at(ledger) as column:
            proposal = column.match(question, stop)
        self.has_unsaved_work = True
        return proposal

    def has_begun(self, ledger: Ledger) -> bool:
        """Whether it has any progress to tell, which is known without building it."""
        return bool(self._column or ledger.standing(self._name) or ledger.latest_offer(self._name))

    def progress(self, ledger: Ledger) -> ColumnProgress:
        with self.at(ledger) as column:
            progress = column.progress()
        decisions = [ruling.verdict.decision for ruling in ledger.standing(self._name)]
        if self._last_search is None:
            offer = ledger.latest_offer(self._name)
            joins_left = offer.joins_left if offer else None
        else:
            proposal = self._last_search[1]
            joins_left = proposal.joins_left if proposal else 0
        return ColumnProgress(
            column=self._name,
            groups_approved=decisions.count(Decision.APPROVE),
            groups_rejected=decisions.count(Decision.REJECT),
            cells_changed=progress.cells_changed,
            clusters_in_disagreement=progress.clusters_in_disagreement,
            joins_left=joins_left,
            abridged=progress.abridged,
        )

    def checkpoint(self, ledger: Ledger) -> bytes:
        with self.at(ledger) as column:
            self.memory_bytes = column.progress().memory_bytes
            return column.checkpoint()

    def restore(self, ledger: Ledger, checkpoint: bytes) -> None:
        """Take up a checkpoint made at this ledger's revision. Raises CheckpointError."""
        with self.at(ledger) as column:
            column.restore(checkpoint)
            self.memory_bytes = column.progress().memory_bytes

    def close(self) -> None:
        if self._column is not None:
            self._column.close()
        self._column, self._told, self._last_search = None, [], None
        self.has_unsaved_work, self.memory_bytes = False, 0

    def _catch_up(self, ledger: Ledger) -> kernel.Column:
        if self._column is None:
            table = self._table
            self._column = kernel.Column(
                table.clusters,
                table.columns[self._name],
                strategy=table.spec.strategy,
                threads=_threads(),
            )
            self._tell_exclusions(self._column)
            self.memory_bytes = self._column.progress().memory_bytes
        numbers = sorted([*(ruling.id for ruling in ledger.standing(self._name)), *ledger.flags])
        standing = [(number, ledger.entries[number - 1]) for number in numbers]
        if standing != self._told:
            self._last_search = None
            if standing[: len(self._told)] != self._told:
                self._column.reset()
                self._tell_exclusions(self._column)
                self._told = []
            for number in numbers[len(self._told) :]:
                if number in ledger.flags:
                    self._column.freeze(self._table.clusters[ledger.flags[number].record])
                else:
                    _tell(self._column, ledger.ruling(number), ledger, self._table)
            self._told = standing
        return self._column

    def _tell_exclusions(self, column: kernel.Column) -> None:
        """Those of the rule book, which hold before anything in the log."""
        for exclusion in self._table.rules.exclusions:
            if exclusion.column == self._name:
                column.exclude(*exclusion.pair)


def _threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def _tell(column: kernel.Column, ruling: Ruling, ledger: Ledger, table: SessionTable) -> None:
    offer, verdict = ruling.group.offer, ruling.verdict
    if verdict.decision is Decision.REJECT:
        column.reject(offer.question, offer.members)
        return
    column.approve(ruling.id, offer.question, *ledger.changes(ruling))
    for pair in banned_pairs(table, ruling):
        column.exclude(*pair)
