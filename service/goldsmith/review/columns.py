"""A kernel column that is kept in step with the ledger."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass

from goldsmith import kernel
from goldsmith.engine.model import cores
from goldsmith.review.entries import Decision, Entry, Undo
from goldsmith.review.exclusions import banned_pairs
from goldsmith.review.inputs import SessionTable
from goldsmith.review.ledger import Ledger, Ruling
from goldsmith.review.open_columns import OpenColumns
from goldsmith.review.opening import opened

# Threads for a column's first search. More gain little, and would crowd out other sessions.
_MOST_THREADS = 4
# What a new kernel column may take before it first asks for more.
_UNASKED_BYTES = 4 << 20

_Standing = list[tuple[int, Entry]]


@dataclass(frozen=True)
class ColumnProgress:
    column: str
    groups_approved: int
    groups_rejected: int
    cells_changed: int
    clusters_in_disagreement: int
    joins_left: int | None
    abridged: bool


@dataclass(frozen=True)
class _StyleSearch:
    told: _Standing
    passing_over: frozenset[str]
    found: kernel.Proposal | None
    rival_gain: float

    def rules_out(self, rival_gain: float) -> bool:
        """A search reads the whole column, so a style that was far behind is not sought again
        until the questions on clusters are worth half of what they were."""
        gain = self.found.gain if self.found else 0
        return rival_gain > max(2 * gain, self.rival_gain / 2)


class ReviewedColumn:
    """Builds its kernel column on first use, and tells it of verdicts only when it is needed.

    The kernel column is a cache of the ledger: after any failure it is dropped and built again.
    When it is put away to save memory, its last answers are kept, and serve until the next verdict.
    """

    def __init__(self, table: SessionTable, name: str, others: OpenColumns | None = None) -> None:
        self._others = others or OpenColumns()
        self._table = table
        self._name = name
        self._column: kernel.Column | None = None
        # With the entries themselves, since a rule book runs on a ledger that may never be stored.
        self._told: _Standing = []
        self._followed: tuple[Ledger, int] | None = None  # whose they are, and as of which revision
        # Saves searching every column again after a verdict on one of them.
        self._last_search: tuple[frozenset[str], kernel.Proposal | None] | None = None
        self._last_style: _StyleSearch | None = None
        self._last_progress: kernel.Progress | None = None
        self.has_unsaved_work = False
        # As of the last build, first search, checkpoint or restore: asking walks the column.
        self.memory_bytes = 0

    @contextmanager
    def at(self, ledger: Ledger) -> Iterator[kernel.Column]:
        """The kernel column, knowing exactly the verdicts that stand in this ledger."""
        try:
            with self._others.using(self, id(self._table)), self._room():
                yield self._catch_up(ledger)
        except (kernel.Stopped, kernel.RuleError, kernel.CheckpointError):
            raise
        except BaseException:
            self.close()
            raise

    def propose(
        self, ledger: Ledger, passing_over: Sequence[str], stop: kernel.Stop | None
    ) -> kernel.Proposal | None:
        key, last = frozenset(passing_over), self._last_search
        if last and last[0] == key and self._standing(ledger) == self._told:
            return last[1]
        with self.at(ledger) as column:
            proposal = column.propose(sorted(key), stop)
            if not self.has_unsaved_work:
                self.memory_bytes = column.progress().memory_bytes
            self._last_search, self.has_unsaved_work = (key, proposal), True
        return proposal

    def propose_style(
        self,
        ledger: Ledger,
        passing_over: Sequence[str],
        rival_gain: float,
        stop: kernel.Stop | None,
    ) -> kernel.Proposal | None:
        """The best house style, if it is worth more than the rival question."""
        key, last, standing = frozenset(passing_over), self._last_style, self._standing(ledger)
        if last and (last.passing_over != key or last.told != standing[: len(last.told)]):
            last = None
        if last is None or last.told != standing:
            if last and last.rules_out(rival_gain):
                return None
            with self.at(ledger) as column:
                found = column.propose_style(sorted(key), stop)
                last = self._last_style = _StyleSearch(standing, key, found, rival_gain)
        return last.found if last.found and last.found.gain > rival_gain else None

    def match(self, ledger: Ledger, question: str, stop: kernel.Stop | None) -> kernel.Proposal:
        with self.at(ledger) as column:
            proposal = column.match(question, stop)
            self.has_unsaved_work = True
        return proposal

    @property
    def has_searched(self) -> bool:
        return self._last_search is not None or self._last_style is not None

    def has_begun(self, ledger: Ledger) -> bool:
        """Whether it has any progress to tell, which is known without building it."""
        return bool(
            self._last_progress
            or self._column
            or ledger.standing(self._name)
            or ledger.latest_offer(self._name)
        )

    def progress(self, ledger: Ledger) -> ColumnProgress:
        progress = self._last_progress
        if progress is None or self._standing(ledger) != self._told:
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
        self._others.close(self)
        self._last_style = None
        self._told, self._last_search, self._last_progress = [], None, None

    def put_away(self) -> None:
        """For `OpenColumns`, which sees that nobody is using the kernel column."""
        if self._column is not None:
            with suppress(MemoryError, kernel.KernelError):  # a broken column has none
                self._last_progress = self._column.progress()
            self._column.close()
        self._column, self.has_unsaved_work, self.memory_bytes = None, False, 0

    def _room(self) -> AbstractContextManager[None]:
        size = 0 if self._column else _UNASKED_BYTES
        return self._others.room(size, f"the column {self._name!r}")

    def _standing(self, ledger: Ledger) -> _Standing:
        numbers = sorted([*(ruling.id for ruling in ledger.standing(self._name)), *ledger.flags])
        return [(number, ledger.entries[number - 1]) for number in numbers]

    def _catch_up(self, ledger: Ledger) -> kernel.Column:
        if self._column is not None and (news := self._news(ledger)) is not None:
            return self._tell_all(self._column, ledger, news)
        standing = self._standing(ledger)
        search = self._last_search if standing == self._told else None
        if self._column is None:
            self._told, self._last_progress = [], None
            threads, profile = min(cores(), _MOST_THREADS), self._table.column_profile(self._name)
            self._column = opened(self._table, self._name, threads, profile)
            self._tell_exclusions(self._column)
            self.memory_bytes = self._column.progress().memory_bytes
        if standing[: len(self._told)] != self._told:
            self._column.reset()
            self._tell_exclusions(self._column)
            self._told = []
        self._tell_all(self._column, ledger, standing[len(self._told) :])
        self._last_search = search
        return self._column

    def _news(self, ledger: Ledger) -> _Standing | None:
        """What was added to the ledger since the last call, unless all must be read again."""
        if self._followed is None or self._followed[0] is not ledger:
            return None
        news: _Standing = []
        for number, entry in enumerate(ledger.entries[self._followed[1] :], self._followed[1] + 1):
            if isinstance(entry, Undo):
                return None
            if number in ledger.flags or self._is_own(ledger.rulings.get(number)):
                news.append((number, entry))
        return news

    def _is_own(self, ruling: Ruling | None) -> bool:
        if ruling is None or ruling.verdict.decision is Decision.SKIP:
            return False
        return ruling.group.offer.column == self._name and not ruling.group.offer.sources

    def _tell_all(self, column: kernel.Column, ledger: Ledger, news: _Standing) -> kernel.Column:
        for number, entry in news:
            self._last_search = None
            if number in ledger.flags:
                column.freeze(self._table.clusters[ledger.flags[number].record])
            else:
                _tell(column, ledger.ruling(number), ledger, self._table)
            self._told.append((number, entry))
        self._followed = ledger, ledger.revision
        return column

    def _tell_exclusions(self, column: kernel.Column) -> None:
        """Those of the rule book, which hold before anything in the log."""
        for exclusion in self._table.rules.exclusions:
            if exclusion.column == self._name:
                column.exclude(*exclusion.pair)


def _tell(column: kernel.Column, ruling: Ruling, ledger: Ledger, table: SessionTable) -> None:
    offer, verdict = ruling.group.offer, ruling.verdict
    if verdict.decision is Decision.REJECT:
        column.reject(offer.question, offer.members)
        return
    column.approve(ruling.id, offer.question, *ledger.changes(ruling))
    for cluster, value in ruling.typed(ledger.void(ruling)):
        column.make_final(cluster, value)
    for pair in banned_pairs(table, ruling):
        column.exclude(*pair)
