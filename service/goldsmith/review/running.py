"""The entries with which a rule book opens a session's log."""

from collections.abc import Sequence
from dataclasses import replace

from goldsmith.kernel import Members, RuleError, Stop
from goldsmith.review.entries import Decision, Entry, Flag, Offer, Override, Stamp, Verdict
from goldsmith.review.ledger import Ledger
from goldsmith.review.review import Review
from goldsmith.rulebook.anchors import Anchors
from goldsmith.rulebook.book import FOLLOW_UP, Action, Line, Rule

# Rules that were written by hand can undo each other's work for ever.
_MOST_REPEATS = 5


def run(review: Review, time_ms: int, stop: Stop | None = None) -> list[Entry]:
    """Leaves the review's own ledger alone, since the entries are not stored yet."""
    book, anchors = review.table.rules, Anchors(review.table)
    stamp = Stamp(time_ms=time_ms, from_rule=True)
    ledger = Ledger()
    for flag in book.flags:
        if (record := anchors.find(flag.anchor)) is not None:
            ledger.add(Flag(stamp=_signed(stamp, flag), record=record, note=flag.note))
    for name in review.columns:
        rules = [rule for rule in book.rules if rule.column == name]
        _ColumnRun(review, ledger, stamp, stop).run(rules)
    for line in book.overrides:
        if (record := anchors.find(line.anchor)) is not None:
            ledger.add(
                Override(
                    stamp=_signed(stamp, line), record=record, column=line.column, value=line.value
                )
            )
    return ledger.entries


def _signed(stamp: Stamp, line: Line) -> Stamp:
    """A verdict that is carried over keeps its reviewer and time."""
    if line.signature is None:
        return stamp
    return replace(stamp, reviewer=line.signature.reviewer, time_ms=line.signature.time_ms)


class _ColumnRun:
    def __init__(self, review: Review, ledger: Ledger, stamp: Stamp, stop: Stop | None) -> None:
        self._columns = review.columns
        self._ledger = ledger
        self._stamp = stamp
        self._stop = stop

    def run(self, rules: Sequence[Rule]) -> None:
        for rule in rules:
            self._log(*self._entries(rule))
        repeatable = _repeatable(rules)
        for _ in range(_MOST_REPEATS):
            revision = self._ledger.revision
            for rule in repeatable:
                offer, verdict = self._entries(rule)
                if verdict.cells_changed:
                    self._log(offer, verdict)
            if self._ledger.revision == revision:
                return

    def _log(self, offer: Offer, verdict: Verdict) -> None:
        self._ledger.add(offer)
        self._ledger.add(verdict)

    def _entries(self, rule: Rule) -> tuple[Offer, Verdict]:
        offer, group = self._offer(rule), self._ledger.revision + 1
        if rule.action is Action.REJECT:
            return offer, Verdict(
                stamp=_signed(self._stamp, rule), group=group, decision=Decision.REJECT
            )
        reverse = rule.action is Action.REVERSE
        with self._columns[rule.column].at(self._ledger) as column:
            check = column.check(offer.members, None, reverse, offer.question)
        return offer, Verdict(
            stamp=_signed(self._stamp, rule),
            group=group,
            decision=Decision.APPROVE,
            reverse=reverse,
            applied=check.valid,
            cells_changed=check.cells,
        )

    def _offer(self, rule: Rule) -> Offer:
        try:
            proposal = self._columns[rule.column].match(self._ledger, rule.question, self._stop)
        except RuleError as error:
            # The book is stored by now, so a refusal would lock the session for good.
            return Offer(
                stamp=self._stamp,
                column=rule.column,
                question=rule.question,
                description=f"This rule could not be run: {error}",
                members=Members.of([]),
                quotes_value=rule.quotes_value,
            )
        return Offer(
            stamp=self._stamp,
            column=rule.column,
            question=proposal.question,
            description=proposal.description,
            members=proposal.members,
            program=proposal.program,
            quotes_value=rule.quotes_value or proposal.quotes_value,
        )


def _repeatable(rules: Sequence[Rule]) -> list[Rule]:
    """The approvals to which later rules can bring members, which would then be asked about.

    For edits, the follow-up stands for them all. House style runs once: its result may match it.
    """
    latest = {rule.question: rule for rule in rules}
    approved = [rule for rule in latest.values() if rule.action is not Action.REJECT]
    repeatable = [rule for rule in approved if rule.question.startswith("program")]
    edit = next((rule for rule in approved if rule.question.startswith("edit")), None)
    if edit is not None:
        implied = Rule(column=edit.column, action=Action.APPROVE, question=FOLLOW_UP)
        follow_up = latest.get(FOLLOW_UP, implied)
        if follow_up.action is not Action.REJECT:
            repeatable.append(follow_up)
    return repeatable
