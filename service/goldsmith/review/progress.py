"""How far a review has come, and which verdicts a reviewer would mean by "the last"."""

from dataclasses import dataclass

from goldsmith.review.entries import Decision
from goldsmith.review.ledger import Ledger
from goldsmith.review.review import Review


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
    columns = [
        column.progress(ledger) for column in review.columns.values() if column.has_begun(ledger)
    ]
    estimates = [column.joins_left for column in columns if column.joins_left is not None]
    answered = ledger.questions_answered()
    return Progress(
        revision=ledger.revision,
        questions_answered=answered,
        questions_left=None if budget is None else max(budget - answered, 0),
        cells_changed=sum(column.cells_changed for column in columns),
        values_joined=sum(
            ruling.applied
            for name in review.columns
            for ruling in ledger.standing(name)
            if not ruling.group.offer.is_house_style
        ),
        values_left=sum(estimates) if estimates else None,
    )


def last_verdict(ledger: Ledger, reviewer: str, *, spreadable: bool = False) -> int | None:
    """The reviewer's latest that stands. With `spreadable`, their latest within clusters."""
    for number in reversed(ledger.trail):
        stamp, ruling = ledger.entries[number - 1].stamp, ledger.rulings.get(number)
        if stamp.reviewer != reviewer or stamp.from_rule or number in ledger.undone:
            continue
        if not spreadable or (
            ruling
            and ruling.verdict.decision is Decision.APPROVE
            and not ruling.group.offer.is_house_style
        ):
            return number
    return None
