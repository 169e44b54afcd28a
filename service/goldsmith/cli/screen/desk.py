"""The state of a review, and each step that changes it.

A verdict goes to the service at once and nothing is kept back, so the process may die at any time.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from goldsmith.cli.screen import wording
from goldsmith.cli.screen.question import Question
from goldsmith.cli.screen.view import View
from goldsmith_client import (
    Cluster,
    ConflictError,
    DeadlineError,
    GoldsmithError,
    Group,
    Member,
    Session,
    UnavailableError,
    Verdict,
)

_EXAMPLES = 100  # fills a tall terminal


class _LeavingError(Exception):
    """Ends a search that nobody is waiting for any more."""


class Desk:
    def __init__(self, session: Session, title: str) -> None:
        self.session = session
        self.title = title
        self.status = session.status()
        self.joined = 0
        """How many values the standing approvals have joined, roughly."""
        self.question: Question | None = None
        self.finished = False
        self.trouble = ""
        """Why the review cannot go on just now."""
        self.flagged: dict[int, int] = {}
        """From each flag set at this desk to its cluster's index."""
        self.views: list[View] = []
        """Those that are open over the question, the topmost last."""
        self.notice = ""
        self.working = ""
        self.leaving = False
        self.turn = 0
        """Changes around each step. A key counts only in the turn that was on the screen."""
        self.on_change: Callable[[], None] = lambda: None
        self._beneath_style: Group | None = None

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

    def leave(self) -> None:
        self.leaving = True

    def advance(self) -> None:
        """Show the reviewer's group. If that is the same one as before, their choices stand."""
        if self.leaving:
            return
        with self.step("Looking for the next question"):
            group = self.session.next_group(_EXAMPLES, on_searching=self._searching)
            self.status = self.session.status()
            self.joined = sum(
                verdict.members_applied
                for verdict in self.session.verdicts()
                if verdict.scope == "cluster" and not verdict.undone
            )
            self._show(group)

    def approve(self, question: Question) -> None:
        group = question.group
        if len(question.left_out) == group.size:
            self.notice = "Every member is left out. Put one back with x, or reject with n."
            return
        self._decide(
            lambda: self.session.approve(
                group, reverse=question.reversed, exclude=sorted(question.left_out)
            )
        )

    def reject(self, question: Question) -> None:
        self._decide(lambda: self.session.reject(question.group))

    def skip(self, question: Question) -> None:
        self._decide(lambda: self.session.skip(question.group))

    def own_verdicts(self) -> list[Verdict]:
        """Those of this reviewer that stand, newest first."""
        return [
            verdict
            for verdict in self.history()
            if verdict.reviewer == self.session.reviewer
            and not (verdict.undone or verdict.from_rule)
        ]

    def history(self) -> list[Verdict]:
        with self.step("Reading the verdicts"):
            return list(self.session.verdicts())[::-1]

    def cluster(self, key: Member | Cluster) -> Cluster:
        with self.step("Reading the cluster"):
            return self.session.cluster(key)

    def undo(self, verdict: Verdict) -> list[Verdict]:
        """Returns the later approvals that relied on it."""
        with self.step("Undoing"):
            dependants = self.session.undo(verdict).dependents
            self.notice = f"Undone. {wording.summary(verdict)}"
            if verdict.group_id is not None:
                self._release()
            elif verdict.kind == "flag":
                self.flagged = {k: v for k, v in self.flagged.items() if k != verdict.id}
            self.advance()
            return [v for v in self.session.verdicts() if v.id in dependants] if dependants else []

    def spread(self) -> None:
        """Offer the reviewer's last approval to the rest of its column."""
        approvals = (v for v in self.own_verdicts() if v.kind == "approve" and v.scope == "cluster")
        if (approval := next(approvals, None)) is None:
            self.notice = "House style spreads your last approval, and you have none yet."
            return
        with self.step("Looking through the column"):
            if (group := self.session.house_style(approval, _EXAMPLES)) is None:
                self.notice = f"No other value would change. {wording.summary(approval)}"
                return
            if self.question and self.question.group.scope == "cluster":
                self._beneath_style = self.question.group
            self._show(group)

    def flag(self, cluster: Cluster, note: str) -> None:
        with self.step("Saving"):
            verdict = self.session.flag(cluster, note)
            self.notice = wording.outcome(verdict)
            self.flagged = self.flagged | {verdict.id: cluster.index}

    def set_golden_value(self, cluster: Cluster, column: str, value: str | None) -> None:
        with self.step("Saving"):
            self.notice = wording.outcome(self.session.set_golden_value(cluster, column, value))

    def _decide(self, send: Callable[[], Verdict]) -> None:
        with self.step("Saving"):
            try:
                self.notice = wording.outcome(send())
            except ConflictError as error:
                if error.reason != "GROUP_DECIDED":
                    raise
                self.notice = (
                    "That group was already answered, or has lapsed, so your key changed nothing."
                )
            self.question = None
            self.advance()

    def _release(self) -> None:
        """Let go of the groups in hand, so that an undone question can be the next one asked.

        Only a skip releases a group, and undoing the skip keeps its place in line.
        """
        held = [self._beneath_style, self.question.group if self.question else None]
        self.question, self.finished, self._beneath_style = None, False, None
        for group in filter(None, held):
            with suppress(ConflictError):  # it has a verdict, so is not held
                self.session.undo(self.session.skip(group))

    def _show(self, group: Group | None) -> None:
        if group is None:
            self.question = None
        elif self.question is None or self.question.group.id != group.id:
            question = Question(self.session, group)
            if not group.examples:
                question.fetch(1)
            self.question = question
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
