"""From a steward's choices on a group to the verdict that says which members apply."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from goldsmith import kernel
from goldsmith.kernel import Fate
from goldsmith.kernel.rewrites import Rewrites
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.review import bitmaps
from goldsmith.review.correcting import Corrector, followings_of
from goldsmith.review.entries import Correction, Decision, Stamp, Verdict
from goldsmith.review.ledger import Group


@dataclass(frozen=True)
class Choices:
    """How an approval departs from a plain yes."""

    reverse: bool = False
    exclude: Collection[int] = ()
    exclude_rewrites: Collection[int] = ()
    # From a rewrite's id to its typed result, or to None to turn it round.
    corrections: Mapping[int, str | None] = field(default_factory=dict)

    @property
    def are_plain(self) -> bool:
        return not (self.reverse or self.exclude or self.exclude_rewrites or self.corrections)


def as_asked(stamp: Stamp, group: Group, choices: Choices) -> Verdict:
    """An approval that names the excluded and corrected members, and as yet applies none."""
    for position in choices.exclude:
        if not 0 <= position < group.size:
            raise _invalid(
                f"group {group.id} has no member {position}: it has {group.size}, from 0"
            )
    left_out = set(choices.exclude)
    corrections = []
    if choices.exclude_rewrites or choices.corrections:
        known = {rewrite.id: rewrite for rewrite in Rewrites(group.offer.members)}
        if unknown := {*choices.exclude_rewrites, *choices.corrections} - known.keys():
            raise _invalid(f"group {group.id} has no rewrite {min(unknown)}")
        if both := choices.corrections.keys() & set(choices.exclude_rewrites):
            raise _invalid(f"rewrite {min(both)} is both left out and corrected")
        left_out.update(*(known[each].positions for each in choices.exclude_rewrites))
        for rewrite_id, result in sorted(choices.corrections.items()):
            before, after, positions = known[rewrite_id]
            if choices.reverse:
                before, after = after, before
            if result is not None and not result.strip():
                raise _invalid(f"the result of rewrite {rewrite_id} is blank")
            if result != after and (named := set(positions) - left_out):
                members = bitmaps.of(named, group.size)
                corrections.append(Correction(members, None if result == before else result))
    return Verdict(
        stamp=stamp,
        group=group.id,
        decision=Decision.APPROVE,
        reverse=choices.reverse,
        excluded=bitmaps.of(left_out, group.size) if left_out else b"",
        corrections=tuple(corrections),
    )


def asks_the_same(first: Verdict, second: Verdict) -> bool:
    def asked(verdict: Verdict) -> object:
        corrections = [(each.members, each.result) for each in verdict.corrections]
        return verdict.group, verdict.decision, verdict.reverse, verdict.excluded, corrections

    return asked(first) == asked(second)


class Checked(NamedTuple):
    verdict: Verdict
    lapses: dict[int, Fate]
    """Why each member that was chosen does not apply, by its position."""


def checked(column: kernel.Column, group: Group, verdict: Verdict) -> Checked:
    """The same approval, with the members that apply to the column as it stands."""
    offer = group.offer
    corrector = Corrector(group, verdict)
    check = column.check(offer.members, corrector.untouched, verdict.reverse, offer.question)
    verdict = as_checked(verdict, check)
    lapses = dict(check.lapses)
    if verdict.corrections:
        verdict = corrector.applied_beside(verdict, column)
        lapses |= corrector.lapses
    return Checked(verdict, lapses)


def as_checked(verdict: Verdict, check: kernel.Check) -> Verdict:
    return replace(
        verdict,
        applied=check.valid,
        followings=followings_of(check.leaders),
        cells_changed=check.cells,
    )


def _invalid(message: str) -> RefusedError:
    return RefusedError(Reason.INVALID_REQUEST, message)
