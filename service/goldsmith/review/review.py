"""The rules of a review: what a request should add to the log.

Nothing here changes the ledger. A method gives either its answer or the entry that must be logged
first; the caller stores that entry, adds it to the ledger, and asks again. Since each request
has an id, asking again finds the entry and gives the answer. A client's retry takes the same path.
"""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import TypeVar

from goldsmith.ahead import side_by_side
from goldsmith.engine.result import Result
from goldsmith.kernel import Proposal, RuleError, Stop, sort_of
from goldsmith.records.errors import Reason, RefusedError, list_names, reused
from goldsmith.records.table import Value
from goldsmith.review import approving, choosing, sources
from goldsmith.review.approving import Choices
from goldsmith.review.choosing import Scope
from goldsmith.review.columns import ReviewedColumn
from goldsmith.review.entries import (
    Decision,
    Flag,
    Hold,
    Offer,
    Override,
    Release,
    Retirement,
    Stamp,
    Undo,
    Verdict,
)
from goldsmith.review.exclusions import records_apart
from goldsmith.review.inputs import THREADS, SessionTable
from goldsmith.review.ledger import Group, Ledger, Ruling
from goldsmith.review.open_columns import OpenColumns
from goldsmith.review.results import result_of

_ROOM_TO_SEARCH = 100  # times the size of a column: ample for its first search

Dependants = tuple[int, ...]
_Mark = TypeVar("_Mark", Override, Flag)


class Finished(Enum):
    """Why there is no next group."""

    NOTHING_LEFT = auto()
    BUDGET_SPENT = auto()


class Review:
    """One session's records, ledger and kernel columns. It takes one call at a time."""

    def __init__(self, table: SessionTable, open_columns: OpenColumns | None = None) -> None:
        self.table = table
        self.ledger = Ledger()
        self._open = open_columns or OpenColumns()
        self.columns = {
            name: ReviewedColumn(table, name, self._open) for name in table.standardized
        }
        self.last_result: Result | None = None
        self._on_sources = sources.Search()

    def result(self) -> Result:
        """As the ledger stands."""
        if self.last_result is None or self.last_result.revision != self.ledger.revision:
            self.last_result = result_of(self.table, self.ledger, self.last_result)
        return self.last_result

    def close(self) -> None:
        for column in self.columns.values():
            column.close()

    def next_group(
        self,
        stamp: Stamp,
        column: str | None = None,
        budget: int | None = None,
        stop: Stop | None = None,
        scope: Scope = Scope.CLUSTER,
    ) -> Group | Finished | Offer | Hold | Retirement:
        """The group that the reviewer holds, else the best free one, else a share in another's."""
        ledger = self.ledger
        columns = self._columns_asked_for(column, scope)
        if given := self._given_before(stamp):
            return given

        taken = [group for group in ledger.open_groups(columns) if ledger.holders[group.id]]
        held = [group for group in taken if scope.covers(group.offer)]
        for group in sorted(held, key=lambda group: not group.offer.was_requested):
            if stamp.reviewer in ledger.holders[group.id]:
                return self._retirement(group, stamp) or group

        skipped = ledger.skipped(stamp.reviewer)
        awaited = [g for g in held if (g.offer.column, g.offer.question) not in skipped]
        within_budget = self._within_budget(budget)
        if within_budget and (free := self._best_free(stamp, columns, scope, taken, awaited, stop)):
            return free
        if not held:
            return Finished.NOTHING_LEFT if within_budget else Finished.BUDGET_SPENT
        group = min(awaited or held, key=lambda group: len(ledger.holders[group.id]))
        return self._retirement(group, stamp) or Hold(stamp=stamp, group=group.id)

    def decide(
        self, stamp: Stamp, group_id: int, decision: Decision, choices: Choices | None = None
    ) -> Ruling | Verdict:
        """Check the group's members again, and work out which of them apply."""
        choices = choices or Choices()
        if decision is not Decision.APPROVE and not choices.are_plain:
            raise RefusedError(
                Reason.INVALID_REQUEST,
                "only an approval can be reversed, exclude members or correct rewrites",
            )
        number = self.ledger.answer_to(stamp.request_id)
        first = self.ledger.rulings.get(number or 0)
        if number and (first is None or first.group.id != group_id):
            raise reused(stamp.request_id)
        group = first.group if first else self.ledger.open_group(group_id)
        verdict = replace(approving.as_asked(stamp, group, choices), decision=decision)
        if first:
            if not approving.asks_the_same(first.verdict, verdict):
                raise reused(stamp.request_id)
            return first
        if decision is not Decision.APPROVE:
            return verdict
        if group.offer.sources:
            return sources.Trial.of(self.result(), group, verdict).checked(group, verdict)
        name = group.offer.column
        with self.columns[name].at(self.ledger) as column:
            verdict = approving.checked(column, group, verdict).verdict
        if not verdict.excluded:
            return verdict
        apart = records_apart(self.table, self.result().values[name], Ruling(0, verdict, group))
        return replace(verdict, apart=apart)

    def release(self, stamp: Stamp, group_id: int | None = None) -> int | Release:
        """Let go of one group, or of all that the reviewer holds. The answer is the revision."""
        if (number := self.ledger.answer_to(stamp.request_id)) is not None:
            first = self.ledger.entry(number, Release)
            if first is None or (group_id and first.groups != (group_id,)):
                raise reused(stamp.request_id)
            return number
        if group_id:
            self.ledger.group(group_id)
        held = tuple(
            held
            for held, holders in self.ledger.holders.items()
            if stamp.reviewer in holders and group_id in (None, held)
        )
        return Release(stamp=stamp, groups=held) if held else self.ledger.revision

    def own_rule(self, stamp: Stamp, column: str, question: str) -> Group | Finished | Offer | Hold:
        """A steward's exact rule, offered to its whole column."""
        self._columns_asked_for(column)
        if given := self._given_before(stamp):
            if (given.offer.column, given.offer.question) != (column, question):
                raise reused(stamp.request_id)
            return given
        try:
            proposal = self.columns[column].match(self.ledger, question, None)
        except RuleError as error:
            raise RefusedError(Reason.INVALID_REQUEST, str(error)) from None
        if not len(proposal.members):
            return Finished.NOTHING_LEFT
        return self._offer(stamp, column, proposal)

    def house_style(self, stamp: Stamp, verdict_id: int) -> Group | Finished | Offer | Hold:
        """An approved change, offered to the rest of its column."""
        if given := self._given_before(stamp):
            if given.offer.style_of != verdict_id:
                raise reused(stamp.request_id)
            return given
        ruling = self._approval(verdict_id)
        offer, applied = ruling.group.offer, self.ledger.in_force(ruling)
        try:
            with self.columns[offer.column].at(self.ledger) as column:
                style = column.spread(
                    offer.question, offer.members, applied, ruling.verdict.reverse
                )
        except RuleError as error:
            raise RefusedError(
                Reason.NO_HOUSE_STYLE, f"verdict {verdict_id} cannot become house style: {error}"
            ) from None
        if not len(style.members):
            return Finished.NOTHING_LEFT
        return self._offer(stamp, offer.column, style, style_of=verdict_id)

    def undo(self, stamp: Stamp, verdict_id: int) -> Dependants | Undo:
        if (number := self.ledger.answer_to(stamp.request_id)) is not None:
            first = self.ledger.entry(number, Undo)
            if first is None or first.target != verdict_id:
                raise reused(stamp.request_id)
            return first.dependants
        return Undo(stamp=stamp, target=verdict_id, dependants=self.dependants(verdict_id))

    def dependants(self, verdict_id: int) -> Dependants:
        """The approvals that would lose members if this verdict were undone."""
        if verdict_id in self.ledger.undone:
            raise RefusedError(Reason.VERDICT_UNDONE, f"verdict {verdict_id} is already undone")
        if verdict_id in self.ledger.overrides or verdict_id in self.ledger.flags:
            return ()
        return self.ledger.dependants(self.ledger.ruling(verdict_id))

    def override(
        self,
        stamp: Stamp,
        record: int,
        column: str,
        value: Value,
        seen: int | None = None,
        for_record: bool = False,
    ) -> int | Override:
        """`seen` is the revision at which the steward saw the value."""
        if column not in self.table.value_columns:
            raise RefusedError(
                Reason.UNKNOWN_COLUMN,
                f"the golden records have no column {column!r}; "
                f"they have {list_names(self.table.value_columns)}",
            )
        if seen is not None and self.ledger.answer_to(stamp.request_id) is None:
            self._check_not_overtaken(self.table.clusters[record], column, seen)
        return self._once(
            Override(stamp=stamp, record=record, column=column, value=value, for_record=for_record)
        )

    def flag(self, stamp: Stamp, record: int, note: str) -> int | Flag:
        return self._once(Flag(stamp=stamp, record=record, note=note))

    def _check_not_overtaken(self, cluster: int, column: str, seen: int) -> None:
        for entry in self.ledger.entries[seen:]:
            undone = isinstance(entry, Undo)
            subject = self.ledger.entries[entry.target - 1] if isinstance(entry, Undo) else entry
            if isinstance(subject, Override) and (
                (self.table.clusters[subject.record], subject.column) == (cluster, column)
            ):
                who = repr(entry.stamp.reviewer) if entry.stamp.reviewer else "someone"
                raise RefusedError(
                    Reason.OVERTAKEN,
                    f"{who} {'undid an override of' if undone else 'set'} this golden value after "
                    f"revision {seen}; look at it again",
                )

    def _given_before(self, stamp: Stamp) -> Group | None:
        number = self.ledger.answer_to(stamp.request_id)
        if number is None:
            return None
        hold = self.ledger.entry(number, Hold)
        if hold is None and self.ledger.entry(number, Offer) is None:
            raise reused(stamp.request_id)
        return self.ledger.group(hold.group if hold else number)

    def _approval(self, verdict_id: int) -> Ruling:
        ledger = self.ledger
        if verdict_id in ledger.undone:
            raise RefusedError(Reason.VERDICT_UNDONE, f"verdict {verdict_id} has been undone")
        if verdict_id not in ledger.overrides and verdict_id not in ledger.flags:
            ruling = ledger.ruling(verdict_id)
            if ruling.verdict.decision is Decision.APPROVE and not ruling.group.offer.sources:
                return ruling
        raise RefusedError(
            Reason.NO_HOUSE_STYLE,
            f"verdict {verdict_id} cannot become house style: it is not an approval of a rewrite",
        )

    def _once(self, entry: _Mark) -> int | _Mark:
        """The entry or, if its request has been logged, its number."""
        number = self.ledger.answer_to(entry.stamp.request_id)
        if number is None:
            return entry
        if replace(self.ledger.entries[number - 1], stamp=entry.stamp) != entry:
            raise reused(entry.stamp.request_id)
        return number

    def _columns_asked_for(self, column: str | None, scope: Scope = Scope.CLUSTER) -> Sequence[str]:
        """Any golden value may be asked about, standardized or not."""
        golden = self.table.value_columns if scope in (Scope.GOLDEN, Scope.ANY) else ()
        if column is None:
            return golden or self.table.standardized
        if column in golden:
            return [column]
        if column not in self.columns:
            raise RefusedError(
                Reason.UNKNOWN_COLUMN,
                f"this session does not standardize a column {column!r}; "
                f"it standardizes {list_names(self.table.standardized)}",
            )
        return [column]

    def _within_budget(self, budget: int | None) -> bool:
        """Held groups count as asked, so that several reviewers cannot overspend together."""
        if budget is None:
            budget = self.table.spec.question_budget
        held = sum(map(bool, self.ledger.holders.values()))
        return budget is None or self.ledger.questions_answered() + held < budget

    def _retirement(self, group: Group, stamp: Stamp) -> Retirement | None:
        if group.offer.sources:
            if sources.Trial(self.result(), sources.preference_of(group.offer)).members():
                return None
        else:
            with self.columns[group.offer.column].at(self.ledger) as column:
                if column.check(group.offer.members, question=group.offer.question).count:
                    return None
        # The request id is kept for the entry that answers the request.
        return Retirement(stamp=replace(stamp, request_id=""), group=group.id)

    def _best_free(
        self,
        stamp: Stamp,
        columns: Sequence[str],
        scope: Scope,
        held: list[Group],
        awaited: list[Group],
        stop: Stop | None,
    ) -> Offer | Hold | Retirement | None:
        """The `awaited` groups are others', who may never come back. So no question may do their
        work for them, and a share in one comes before what the reviewer has skipped."""
        pending: dict[str, list[Offer]] = {}
        for group in awaited:
            if not group.offer.sources:
                pending.setdefault(group.offer.column, []).append(group.offer)
        taken = {(group.offer.column, group.offer.question) for group in held}
        skipped = [
            (column, question)
            for column, question in self.ledger.skipped(stamp.reviewer)
            if column in columns and (column, question) not in taken
        ]

        def search(column: str, allowing: str | None = None) -> Proposal | None:
            if scope is Scope.GOLDEN or column not in self.columns:
                return None
            passed = [q for c, q in (*taken, *skipped) if c == column and q != allowing]
            passed = list(filter(sort_of, passed))
            reviewed, theirs = self.columns[column], pending.get(column, ())
            return choosing.search(reviewed, column, self.ledger, scope, passed, theirs, stop)

        proposals = side_by_side(search, columns, self._threads_for(columns))
        found = {column: each for column, each in zip(columns, proposals, strict=True) if each}
        if scope in (Scope.GOLDEN, Scope.ANY) and self.table.sources is not None:
            to_beat = max((proposal.gain for proposal in found.values()), default=None)
            passed, free = {*taken, *skipped}, [name for name in columns if name not in pending]
            if asked := self._on_sources.best(self.result(), self.ledger, free, passed, to_beat):
                return self._new_or_held(sources.offer_of(stamp, *asked))
        if found:
            best = choosing.next_column(found, self.columns, self.ledger)
            return self._offer(stamp, best, found[best])
        if awaited:
            return None
        for column, question in skipped:
            if sort_of(question) and (proposal := search(column, allowing=question)):
                return self._offer(stamp, column, proposal)
            # A search need not find these again, so the group is taken up as it was left.
            for group in self.ledger.open_groups([column]):
                offer = group.offer
                if (
                    (offer.is_house_style or offer.sources)
                    and offer.question == question
                    and scope.covers(offer)
                ):
                    return self._retirement(group, stamp) or Hold(stamp=stamp, group=group.id)
        return None

    def _threads_for(self, columns: Sequence[str]) -> int:
        """As a rule only one column has news, and the others remember their last search."""
        new = [
            name for name in columns if name in self.columns and not self.columns[name].has_searched
        ]
        if len(new) < 2:
            return 1
        size = max(self.table.columns[name].nbytes for name in new)
        return THREADS if self._open.has_room(THREADS * _ROOM_TO_SEARCH * size) else 1

    def _offer(
        self, stamp: Stamp, column: str, proposal: Proposal, style_of: int = 0
    ) -> Offer | Hold:
        offer = Offer(
            stamp=stamp,
            column=column,
            question=proposal.question,
            description="",
            members=proposal.members,
            quotes_value=proposal.quotes_value,
            joins_left=proposal.joins_left,
            style_of=style_of,
        )
        return self._new_or_held(offer)

    def _new_or_held(self, offer: Offer) -> Offer | Hold:
        asked = offer.question, offer.members, offer.style_of
        for group in self.ledger.open_groups([offer.column]):
            if (group.offer.question, group.offer.members, group.offer.style_of) == asked:
                return Hold(stamp=offer.stamp, group=group.id)
        return offer
