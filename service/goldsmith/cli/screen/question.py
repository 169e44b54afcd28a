"""The group on the screen, with what the steward has chosen so far."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from goldsmith.cli.screen.view import Cursor
from goldsmith_client import GoldsmithError, Group, Member, Session


class Question:
    def __init__(self, session: Session, group: Group) -> None:
        self.group = group
        self.reversed = False
        self.left_out: set[int] = set()
        self.cursor = Cursor()
        self._session = session
        self._members = _varied_first(group.examples)
        self._rest: Iterator[Member] | None = None

    @property
    def fetched(self) -> int:
        return len(self._members)

    def member(self, place: int) -> Member:
        """The way round that approval would apply it."""
        member = self._members[place]
        if not self.reversed:
            return member
        return replace(
            member,
            before=member.after,
            after=member.before,
            before_spans=member.after_spans,
            after_spans=member.before_spans,
        )

    def toggle(self, *, alike: bool = False) -> None:
        """Leave out the member at the cursor or put it back: with `alike`, in every cluster."""
        chosen = self._members[self.cursor.place]
        ids = {chosen.member_id}
        if alike:
            self.fetch(self.group.size)
            ids = {member.member_id for member in self._members if _pair(member) == _pair(chosen)}
        self.left_out = (
            self.left_out - ids if chosen.member_id in self.left_out else self.left_out | ids
        )

    def fetch(self, count: int) -> None:
        """Have at least the first `count` members at hand."""
        if self._rest is None:
            self._rest = islice(self._session.members(self.group), self.fetched, None)
        try:
            self._members += islice(self._rest, max(count - self.fetched, 0))
        except GoldsmithError:
            self._rest = None
            raise


def _pair(member: Member) -> tuple[str, str]:
    return member.before, member.after


def _varied_first(examples: list[Member]) -> list[Member]:
    """A screenful of one pair, repeated from many clusters, would hide the others."""
    met: Counter[tuple[str, str]] = Counter()

    def repeats(member: Member) -> int:
        met[_pair(member)] += 1
        return met[_pair(member)]

    return sorted(examples, key=repeats)
