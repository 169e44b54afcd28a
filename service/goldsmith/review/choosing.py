"""Which question comes next: one on clusters or on a whole column, and in which column."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto

from goldsmith.kernel import Members, Proposal, Sort, Stop, sort_of
from goldsmith.review.columns import ReviewedColumn
from goldsmith.review.entries import Decision, Offer
from goldsmith.review.ledger import Ledger

# A column is overdue after this many times the wait that its share of the disagreement suggests.
_PATIENCE = 1.5
# Its best question must still promise this much, or it has nothing worth a turn.
_LEAST_GAIN = 2
# A question that rewrites a whole column overlaps every other one, so the search has to give up.
_MOST_OVERLAPPING = 8
_SAMPLED = 64  # members, to tell whether a question overlaps others


class Scope(Enum):
    """The groups that a reviewer asks for."""

    CLUSTER = auto()
    COLUMN = auto()
    GOLDEN = auto()
    ANY = auto()

    def covers(self, offer: Offer) -> bool:
        """A style or rule that the reviewer asked for by name waits for them in any scope."""
        if offer.sources or self is Scope.GOLDEN:
            return self is Scope.ANY or (self is Scope.GOLDEN and bool(offer.sources))
        if self is Scope.CLUSTER:
            return bool(offer.style_of) or sort_of(offer.question) is not Sort.STYLE
        return self is Scope.ANY or offer.is_house_style


def search(
    column: ReviewedColumn,
    name: str,
    ledger: Ledger,
    scope: Scope,
    passing_over: Sequence[str],
    held: Sequence[Offer],
    stop: Stop | None,
) -> Proposal | None:
    """The column's best question in the scope that leaves the `held` ones their work.

    While someone holds "Write all street addresses like ...", narrower questions could rewrite the
    same values one by one. It would then never be answered, and a model would not learn it.
    """
    if any(offer.is_house_style for offer in held):  # The runner-up may be its very opposite.
        if scope is Scope.COLUMN:
            return None
        scope = Scope.CLUSTER
    passed = list(passing_over)
    for _ in range(_MOST_OVERLAPPING):
        best = _best(column, name, ledger, scope, passed, stop)
        if best is None or not (held and _overlaps(best.members, held)):
            return best
        passed.append(best.question)
    return None


def _overlaps(members: Members, others: Sequence[Offer]) -> bool:
    """Whether most of the values that it would rewrite are on either side of the others' rows."""
    sample = {members[position][:2] for position in range(min(len(members), _SAMPLED))}
    clusters = {cluster for cluster, _ in sample}
    theirs = {
        (cluster, value)
        for other in others
        for position, cluster in enumerate(other.members.clusters)
        if cluster in clusters
        for value in other.members.pair(position)
    }
    return 2 * len(sample & theirs) > len(sample)


def _best(
    column: ReviewedColumn,
    name: str,
    ledger: Ledger,
    scope: Scope,
    passing_over: Sequence[str],
    stop: Stop | None,
) -> Proposal | None:
    styles = [question for question in passing_over if sort_of(question) is Sort.STYLE]
    others = [question for question in passing_over if question not in styles]
    best = None
    while scope is not Scope.COLUMN and (best := column.propose(ledger, others, stop)):
        if not ledger.reversed_in_vain(name, best):
            break
        others.append(best.question)
    if scope is Scope.CLUSTER:
        return best
    return column.propose_style(ledger, styles, best.gain if best else 0, stop) or best


def next_column(
    found: Mapping[str, Proposal], columns: Mapping[str, ReviewedColumn], ledger: Ledger
) -> str:
    """The one whose question is worth most, unless a dirty one has been left waiting.

    A column with a quarter of the disagreement gets every seventh question at least. Each no in a
    row doubles its wait, since its clusters may differ in substance, which no question can mend.
    """
    if len(found) == 1:
        return next(iter(found))
    dirt = {name: columns[name].progress(ledger).clusters_in_disagreement for name in found}
    all_dirt = sum(dirt.values()) or 1
    asked = [
        ruling
        for number, ruling in ledger.rulings.items()
        if not ruling.verdict.stamp.from_rule and number not in ledger.undone
    ]

    def lateness(name: str) -> float:
        own = [at for at, ruling in enumerate(asked, 1) if ruling.group.offer.column == name]
        waited = len(asked) - (own[-1] if own else 0)
        patience = _PATIENCE
        while own and asked[own.pop() - 1].verdict.decision is not Decision.APPROVE:
            patience *= 2
        return waited * dirt[name] / all_dirt / patience

    best = min(found, key=lambda name: (-found[name].gain, name))
    worthy = [name for name in sorted(found) if found[name].gain >= _LEAST_GAIN]
    latest = max(worthy, key=lateness, default=best)
    return latest if lateness(latest) >= 1 else best
