"""What an approval would change, worked out from the clusters that it touches and no others."""

from dataclasses import dataclass

from goldsmith.review import approving
from goldsmith.review.approving import Choices
from goldsmith.review.entries import Stamp
from goldsmith.review.ledger import Group
from goldsmith.review.review import Review


@dataclass(frozen=True)
class GoldenChange:
    cluster_index: int
    column: str
    before: str
    after: str


@dataclass(frozen=True)
class Effect:
    cells_changed: int
    golden_changes: int
    examples: list[GoldenChange]


def of(review: Review, group: Group, choices: Choices | None = None) -> Effect:
    verdict = approving.as_asked(Stamp(), group, choices or Choices())
    with review.columns[group.offer.column].at(review.ledger) as column:
        verdict = approving.checked(column, group, verdict)
    return Effect(verdict.cells_changed, 0, [])
