"""What a log says, up to some revision: its groups, who holds them, and which verdicts stand."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

from goldsmith.kernel import Members, Proposal
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.review import bitmaps
from goldsmith.review.entries import (
    Decision,
    Entry,
    Erasure,
    Flag,
    Hold,
    Offer,
    Override,
    Release,
    Retirement,
    Undo,
    Verdict,
)
from goldsmith.review.rulings import Group, Ruling

__all__ = ["Group", "Ledger", "Ruling"]

_Kind = TypeVar("_Kind", bound=Entry)


class Ledger:
    """A pure function of the entries added to it. It never calls a kernel column."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries: list[Entry] = []
        self.undone: dict[int, int] = {}  # an entry's number -> that of its undo
        self.erased_at = 0  # the number of the latest erasure
        self.rulings: dict[int, Ruling] = {}
        self.trail: list[int] = []  # the ids of all verdicts, overrides and flags, undone or not
        # Those that stand, by id and in log order. Of several overrides of a value, the last wins.
        self.overrides: dict[int, Override] = {}
        self.flags: dict[int, Flag] = {}
        self.on_sources: dict[int, Ruling] = {}  # approvals and rejections, in no column's standing
        self.holders: dict[int, set[str]] = {}  # of each open group, oldest first
        self._decided_by: dict[int, int] = {}
        self._standing: dict[str, dict[int, Ruling]] = {}
        self._skips: dict[int, Ruling] = {}
        self._requests: dict[str, int] = {}
        for entry in entries:
            self.add(entry)

    @property
    def revision(self) -> int:
        return len(self.entries)

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        number = self.revision
        if entry.stamp.request_id:
            self._requests[entry.stamp.request_id] = number
        if isinstance(entry, Verdict | Override | Flag):
            self.trail.append(number)
        match entry:
            case Offer():
                self._open(number, entry)
            case Hold():
                self.holders[entry.group].add(entry.stamp.reviewer)
            case Release():
                for group_id in entry.groups:
                    self.holders[group_id].discard(entry.stamp.reviewer)
            case Retirement():
                del self.holders[entry.group]
            case Verdict():
                self._decide(Ruling(number, entry, self.group(entry.group)))
            case Override(erased=False):
                self.overrides[number] = entry
            case Flag(erased=False):
                self.flags[number] = entry
            case Undo():
                self._take_back(entry.target, number)
            case Erasure():
                self.erased_at = number
                for target in entry.voided:
                    self._take_back(target, number)

    def entry(self, number: int, kind: type[_Kind]) -> _Kind | None:
        entry = self.entries[number - 1] if 1 <= number <= self.revision else None
        return entry if isinstance(entry, kind) else None

    def group(self, group_id: int) -> Group:
        offer = self.entry(group_id, Offer)
        if offer is None:
            raise RefusedError(Reason.GROUP_NOT_FOUND, f"this session has no group {group_id}")
        return Group(group_id, offer)

    def open_group(self, group_id: int) -> Group:
        """The group, if it can still take a verdict."""
        group = self.group(group_id)
        if group_id in self._decided_by:
            reviewer = self.rulings[self._decided_by[group_id]].verdict.stamp.reviewer
            by = f" of {reviewer!r}" if reviewer else ""
            raise RefusedError(
                Reason.GROUP_DECIDED,
                f"group {group_id} was decided by verdict {self._decided_by[group_id]}{by}; "
                "ask for the next group",
            )
        if group_id not in self.holders:
            raise RefusedError(
                Reason.GROUP_DECIDED,
                f"group {group_id} was retired after later verdicts; ask for the next group",
            )
        return group

    def open_groups(self, columns: Sequence[str]) -> list[Group]:
        groups = map(self.group, self.holders)
        return [group for group in groups if group.offer.column in columns]

    def ruling(self, verdict_id: int) -> Ruling:
        if verdict_id not in self.rulings:
            raise RefusedError(
                Reason.VERDICT_NOT_FOUND, f"this session has no verdict {verdict_id}"
            )
        return self.rulings[verdict_id]

    def ruling_on(self, group_id: int) -> Ruling | None:
        """The approval or rejection that closed a group, undone or not."""
        return self.rulings.get(self._decided_by.get(group_id, 0))

    def standing(self, column: str) -> list[Ruling]:
        """The column's approvals and rejections that were not undone, in log order."""
        return list(self._standing.get(column, {}).values())

    def preferences(self, before: float = math.inf) -> list[Offer]:
        """The questions on sources that stand approved, by verdicts before this one."""
        approvals = (r for r in self.on_sources.values() if r.verdict.decision is Decision.APPROVE)
        return [ruling.group.offer for ruling in approvals if ruling.id < before]

    def questions_answered(self) -> int:
        """The standing approvals and rejections that came from reviewers."""
        return sum(
            not ruling.verdict.stamp.from_rule
            for standing in (self.on_sources, *self._standing.values())
            for ruling in standing.values()
        )

    def void(self, ruling: Ruling) -> bytes:
        """The members of its group that need an undone verdict."""
        if not any(number < ruling.id for number in self.undone):
            return b""
        return ruling.needing(set(self.undone))

    def in_force(self, ruling: Ruling) -> bytes:
        """The members that an approval applied, less those that need an undone verdict."""
        return bitmaps.without(ruling.verdict.applied, self.void(ruling))

    def changes(self, ruling: Ruling) -> tuple[Members, bytes, bool]:
        """The same with its corrections, as `Ruling.changes` gives them."""
        return ruling.changes(self.void(ruling))

    def dependants(self, ruling: Ruling) -> tuple[int, ...]:
        """The standing approvals that would lose a member if this verdict were undone."""
        return tuple(
            later.id
            for later in self.standing(ruling.group.offer.column)
            if later.id > ruling.id
            and later.verdict.decision is Decision.APPROVE
            and bitmaps.overlap(
                bitmaps.without(later.effective, self.void(later)), later.needing({ruling.id})
            )
        )

    def was_relied_on(self, undone: int) -> bool:
        """Whether later approvals lost members when this verdict was undone."""
        undo = self.entry(self.undone[undone], Undo)
        return bool(undo and undo.dependants)

    def skipped(self, reviewer: str) -> list[tuple[str, str]]:
        """The columns and questions that a reviewer put last, the longest waiting first."""
        latest = {
            _question(skip.group): skip.id
            for skip in self._skips.values()
            if skip.verdict.stamp.reviewer == reviewer
        }
        return sorted(latest, key=latest.__getitem__)

    def reversed_in_vain(self, column: str, proposal: Proposal) -> bool:
        """Whether this very group was approved reversed since the last undo, and none could apply.

        Such a verdict changes nothing, so a search finds the same group again.
        """
        last_undo = max(self.undone.values(), default=0)
        return any(
            ruling.id > last_undo
            and ruling.verdict.reverse
            and ruling.lapsed == ruling.group.size
            and ruling.group.offer.question == proposal.question
            and _rewrites(ruling.group.offer.members) == _rewrites(proposal.members)
            for ruling in self.standing(column)
        )

    def latest_offer(self, column: str) -> Offer | None:
        """The column's latest group that came of a search."""
        offers = (
            entry
            for entry in reversed(self.entries)
            if isinstance(entry, Offer)
            and not (entry.stamp.from_rule or entry.is_house_style or entry.sources)
        )
        return next((offer for offer in offers if offer.column == column), None)

    def awaits(self, reviewer: str, group_id: int, since: int) -> bool:
        """Whether the reviewer has held this group without a break since that revision."""
        return reviewer in self.holders.get(group_id, ()) and not any(
            entry.stamp.reviewer == reviewer and group_id in _let_go(entry)
            for entry in self.entries[since:]
        )

    def answer_to(self, request_id: str) -> int | None:
        """The number of the entry that this request wrote, if it came before."""
        return self._requests.get(request_id)

    def _open(self, number: int, offer: Offer) -> None:
        # A question is open once at most: its new group replaces the one left by a skip.
        for group in self.open_groups([offer.column]):
            if group.offer.question == offer.question and not self.holders[group.id]:
                del self.holders[group.id]
        self.holders[number] = {offer.stamp.reviewer}

    def _decide(self, ruling: Ruling) -> None:
        group = ruling.group
        self.rulings[ruling.id] = ruling
        if ruling.verdict.decision is Decision.SKIP:
            self.holders[group.id].discard(ruling.verdict.stamp.reviewer)
            self._skips[ruling.id] = ruling
            return
        del self.holders[group.id]
        self._decided_by[group.id] = ruling.id
        column = group.offer.column
        standing = self.on_sources if group.offer.sources else self._standing.setdefault(column, {})
        standing[ruling.id] = ruling
        self._skips = {
            number: skip
            for number, skip in self._skips.items()
            if _question(skip.group) != _question(group)
        }

    def _take_back(self, target: int, undo: int) -> None:
        self.undone[target] = undo
        self.overrides.pop(target, None)
        self.flags.pop(target, None)
        for standing in (self._skips, self.on_sources, *self._standing.values()):
            standing.pop(target, None)


def _let_go(entry: Entry) -> tuple[int, ...]:
    if isinstance(entry, Verdict):
        return (entry.group,)
    return entry.groups if isinstance(entry, Release) else ()


def _rewrites(members: Members) -> set[tuple[int, str, str]]:
    return {(member.cluster, member.before, member.after) for member in members}


def _question(group: Group) -> tuple[str, str]:
    return group.offer.column, group.offer.question
