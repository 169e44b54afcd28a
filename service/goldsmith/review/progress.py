"""How far a review has come, and which verdicts a reviewer would mean by "the last"."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from weakref import WeakKeyDictionary

import pyarrow as pa

from goldsmith.engine.result import Result
from goldsmith.records.arrays import numbers
from goldsmith.records.table import Table
from goldsmith.review.entries import Decision
from goldsmith.review.ledger import Ledger, Ruling
from goldsmith.review.review import Review

_SURPLUSES: WeakKeyDictionary[Table, dict[str, int]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Progress:
    revision: int
    questions_answered: int
    questions_left: int | None
    cells_changed: int
    values_joined: int
    values_left: int | None


def progress(review: Review) -> Progress:
    ledger, budget = review.ledger, review.table.spec.question_budget
    begun = {name: c.progress(ledger) for name, c in review.columns.items() if c.has_begun(ledger)}
    estimates = {name: c.joins_left for name, c in begun.items() if c.joins_left is not None}
    untouched = [name for name in review.columns if not ledger.standing(name)]
    if estimates and len(untouched) < len(review.columns):
        # Until a column has had an answer, any of its differing values may yet be joined.
        for name in untouched:
            if estimates.get(name) != 0:
                estimates[name] = max(estimates.get(name, 0), _surplus(review.table, name))
    answered = ledger.questions_answered()
    return Progress(
        revision=ledger.revision,
        questions_answered=answered,
        questions_left=None if budget is None else max(budget - answered, 0),
        cells_changed=sum(column.cells_changed for column in begun.values()),
        values_joined=sum(
            ruling.counts_without(ledger.void(ruling)).applied
            for name in review.columns
            for ruling in ledger.standing(name)
            if not ruling.group.offer.is_house_style
        ),
        values_left=sum(estimates.values()) if estimates else None,
    )


def after_undos(ledger: Ledger) -> list[Ruling]:
    """The standing approvals that came after an undone one in their column."""
    first: dict[str, int] = {}
    for ruling in filter(None, map(ledger.rulings.get, sorted(ledger.undone))):
        # An approval that changed no cell can still be one that later members rely on.
        if ruling.verdict.cells_changed or ledger.was_relied_on(ruling.id):
            first.setdefault(ruling.group.offer.column, ruling.id)
    later = (
        r for column, number in first.items() for r in ledger.standing(column) if r.id > number
    )
    return [
        ruling
        for ruling in later
        if ruling.verdict.cells_changed
        or (ruling.verdict.decision is Decision.APPROVE and any(ledger.void(ruling)))
    ]


def cells_left(result: Result, approvals: Sequence[Ruling]) -> dict[int, int]:
    """How many changed cells each of them still has a part in."""
    fired: Counter[int] = Counter()
    for name in {ruling.group.offer.column for ruling in approvals} & result.columns.keys():
        fired.update(chain.from_iterable(result.columns[name].lineage.values()))
    return {ruling.id: fired[ruling.id] for ruling in approvals}


def last_verdict(ledger: Ledger, reviewer: str, *, spreadable: bool = False) -> int | None:
    """The reviewer's latest that stands. With `spreadable`, their latest within clusters."""
    for number in reversed(ledger.trail):
        stamp, ruling = ledger.entries[number - 1].stamp, ledger.rulings.get(number)
        if stamp.reviewer != reviewer or stamp.from_rule or number in ledger.undone:
            continue
        if not spreadable or (
            ruling
            and ruling.verdict.decision is Decision.APPROVE
            and not (ruling.group.offer.is_house_style or ruling.group.offer.sources)
        ):
            return number
    return None


def _surplus(table: Table, column: str) -> int:
    """How many values would go, if each cluster came to have just one."""
    known = _SURPLUSES.setdefault(table, {})
    if column not in known:
        cells = pa.table({"cluster": numbers(table.clusters), "value": table.columns[column]})
        held = cells.drop_null().group_by(cells.column_names, use_threads=False).aggregate([])
        known[column] = len(held) - len(held["cluster"].unique())
    return known[column]
