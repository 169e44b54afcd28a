"""The state of a review, and each step that changes it.

A verdict goes to the service at once and nothing is kept back, so the process may die at any time.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from goldsmith.cli.screen import wording
from goldsmith.cli.screen.question import Draft, Question
from goldsmith.cli.screen.view import View
from goldsmith.records.survivorship import CHANGED_AT
from goldsmith_client import (
    Cluster,
    ConflictError,
    DeadlineError,
    Effect,
    GoldenChange,
    GoldsmithError,
    Group,
    Member,
    Session,
    UnavailableError,
    Verdict,
)


class _LeavingError(Exception):
    """Ends a search that nobody is waiting for any more."""


class Desk:
    def __init__(self, session: Session, title: str) -> None:
        self.session = session
        self.title = title
        self.status = session.status()
        """As of the start, and then of each end of the questions."""
        self.disagreeing: dict[str, int] = {}
        """How many clusters still disagree in each column, at the end of the questions."""
        self.progress = session.progress()
        self.column: str | None = None
        """The one column to ask about, if the steward has chosen one."""
        self.question: Question | None = None
        self.previewed = 0
        """The last group that the steward asked for, and may leave with no verdict."""
        self.finished = False
        self.trouble = ""
        """Why the review cannot go on just now."""
        self.flagged: dict[int, int] = {}
        """From each flag set at this desk to its cluster's index."""
        self.views: list[View] = []
        """Those that are open over the question, the topmost last."""
        self.notice = ""
        self.lost_choice = ""
        """A key that did not count, and would have changed what a yes applies."""
        self.working = ""
        self.leaving = False
        self.turn = 0
        """Changes around each step. A key counts only in the turn that was on the screen."""
        self.on_change: Callable[[], None] = lambda: None
        self._drafts: dict[tuple[str | None, str | None], Draft] = {}  # by column and question

    @property
    def value_columns(self) -> list[str]:
        status = self.status
        roles = status.cluster_column, status.id_column, status.source_column
        return [column for column in status.columns if column not in (*roles, CHANGED_AT)]

    def attempt(self, action: Callable[[], object]) -> None:
        """Whatever the service says to it, the review survives."""
        try:
            action()
        except _LeavingError:
            pass
        except (UnavailableError, DeadlineError) as error:
            self.views, self.trouble = [], str(error)
        except GoldsmithError as error:
            if self.question is None and not self.finished:
                self.views, self.trouble = [], str(error)
            else:
                self.notice = f"That did not work: {error}"
        self.on_change()

    def open(self, view: View) -> None:
        self.views = [*self.views, view]

    def back(self) -> None:
        self.views = self.views[:-1]
        if self.views:
            self.views[-1].resume()

    def leave(self) -> None:
        self.leaving = True

    def hand_back(self) -> None:
        """Free the open question for whoever comes next. If that fails, it is shared in the end."""
        if self.question and not self.trouble:
            with suppress(GoldsmithError):
                self.session.release()

    def advance(self) -> None:
        """Show the reviewer's group. If that is the same one as before, their choices stand."""
        if self.leaving:
            return
        with self.step("Looking for the next question"):
            group = self.session.next_group(
                0, column=self.column, scope="any", on_searching=self._searching
            )
            self.progress = self.session.progress()
            if group is None:
                self.status = self.session.status()
                self.disagreeing = {
                    name: self.session.search(column=name, only="disagreeing", limit=1).total
                    for name, progress in self.status.progress.items()
                    if progress.clusters_in_disagreement  # which counts placeholders too
                }
            self._show(group)

    def review(self, column: str | None) -> None:
        """Ask about this column alone, or about all."""
        if column is not None and column not in self.status.standardized_columns:
            self.notice = f"This session does not standardize {column}."
            return
        with self.step("Looking for the next question"):
            self.session.release()
            self.column, self.question, self.views = column, None, []
            self.advance()

    def refresh(self) -> None:
        """Learn the effect of the steward's choices. No key has to wait for it."""
        if self.question and not (self.trouble or self.leaving):
            try:
                self.question.refresh()
            except ConflictError:
                self.question.effect = Effect()
                self.notice = "Someone else has answered this group. Any answer moves on."

    def approve(self, question: Question) -> None:
        if lost := self.lost_choice:
            self.lost_choice = ""
            self.notice = (
                f"Not approved yet: your {lost} did not count. Check the list, then press y."
            )
        elif len(question.left_out) == question.group.rewrite_count:
            self.notice = "Every member is left out. Put one back with x, or reject with n."
        else:
            self._decide(lambda: self.session.approve(question.group, **question.choices))

    def reject(self, question: Question) -> None:
        self._decide(lambda: self.session.reject(question.group))

    def skip(self, question: Question) -> None:
        self._decide(lambda: self.session.skip(question.group))

    def withdraw(self, question: Question) -> None:
        """Leave a preview with no verdict."""
        with self.step("Going back"):
            self.session.release(question.group)
            self.question = None
            self.advance()

    def history(self) -> list[Verdict]:
        with self.step("Reading the verdicts"):
            return list(self.session.verdicts())[::-1]

    def cluster(self, key: Member | Cluster | GoldenChange) -> Cluster:
        with self.step("Reading the cluster"):
            return self.session.cluster(key)

    def undo(self, verdict: Verdict) -> list[Verdict]:
        """Returns the later approvals that relied on it."""
        with self.step("Undoing"):
            dependants = self.session.undo(verdict, release=True).dependents
            self.notice = f"Undone. {wording.summary(verdict)}"
            if verdict.group_id is not None:
                self.question, self.finished = None, False
            elif verdict.kind == "flag":
                self.flagged = {k: v for k, v in self.flagged.items() if k != verdict.id}
            self.advance()
            return list(map(self.session.verdict, dependants))

    def spread(self) -> None:
        """Offer the reviewer's last approval to the rest of its column."""
        with self.step("Looking through the column"):
            if (approval := self.session.progress().last_approval) is None:
                self.notice = "Approve a question first. Then h extends it to its whole column."
            elif group := self.session.house_style(approval, 0):
                self._preview(group)
            else:
                self.notice = (
                    "No other value would change, so no rule for the whole column was added. "
                    + wording.summary(approval)
                )

    def own_rule(self, column: str, find: str, replacement: str, *, word: bool) -> None:
        with self.step("Looking through the column"):
            if group := self.session.own_rule(column, find, replacement, word=word, examples=0):
                self._preview(group)
            else:
                sort = "word" if word else "value"
                self.notice = (
                    f'That rule matches nothing: no {sort} "{find}" in {column} can change.'
                )

    def next_form(self, question: Question) -> None:
        """Offer the column in the next of its standard forms that would change anything."""
        offered, names = question.group, [form.name for form in question.group.forms]
        if offered.form not in names or len(names) == 1:
            self.notice = "This question has no other form."
            return
        place = names.index(offered.form) + 1
        with self.step("Looking through the column"):
            for name in names[place:] + names[:place]:
                if group := self.session.standard_form(offered.column, name, examples=0):
                    self._show(group)
                    return

    def flag(self, cluster: Cluster, note: str) -> None:
        with self.step("Saving"):
            verdict = self.session.flag(cluster, note)
            self.notice = wording.outcome(verdict)
            self.flagged = self.flagged | {verdict.id: cluster.index}
            self._outdate()

    def set_golden_value(self, cluster: Cluster, column: str, value: str | None) -> None:
        with self.step("Saving"):
            try:
                verdict = self.session.set_golden_value(
                    cluster, column, value, seen_revision=cluster.revision
                )
            except ConflictError as error:
                self.notice = f"Not saved. {error}"
            else:
                self.notice = wording.outcome(verdict)
            self._outdate()

    def _outdate(self) -> None:
        if self.question:
            self.question.effect = None

    def _decide(self, send: Callable[[], Verdict]) -> None:
        with self.step("Saving"):
            try:
                verdict = send()
                self.notice = wording.outcome(verdict)
                if verdict.kind != "skip":
                    self._drafts.pop((verdict.column, verdict.question), None)
            except ConflictError as error:
                if error.reason != "GROUP_DECIDED":
                    raise
                self.notice = (
                    "That group was already answered, or has lapsed, so your key changed nothing."
                )
            self.question, self.lost_choice = None, ""
            self.advance()

    def _preview(self, group: Group) -> None:
        self.views = []
        self._show(group)
        self.previewed = group.id

    def _show(self, group: Group | None) -> None:
        if group is None:
            self.question = None
        elif self.question is None or self.question.group.id != group.id:
            draft = self._drafts.setdefault((group.column, group.question), Draft())
            self.question = Question(self.session, group, draft)
        else:
            self._outdate()
        self.finished, self.trouble = group is None, ""

    def _searching(self, seconds: float) -> None:
        if self.leaving:
            raise _LeavingError
        self.working = f"Looking for the next question ({seconds:.0f} s)"
        self.on_change()

    @contextmanager
    def step(self, working: str) -> Iterator[None]:
        """Keys that are pressed before its result is on the screen do not count."""
        outer, self.working = self.working, working
        self.turn += 1
        self.on_change()
        try:
            yield
        finally:
            self.turn += 1
            self.working = outer
