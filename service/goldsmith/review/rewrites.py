"""A group as a steward reads it: its distinct rewrites, and which of them stand out."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from heapq import nlargest
from itertools import repeat
from typing import NamedTuple, TypeVar

from goldsmith.kernel import Members

_Key = TypeVar("_Key")
_Change = tuple[frozenset[str], frozenset[str]]  # the words that go, and those that come

_NO_CHANGE: _Change = frozenset(), frozenset()
_MOST_MARKED = 10
_RARE_SHARE = 0.1  # of a group's members
_USUAL_SHARE = 0.6
_SHORT_WORD = 3  # characters
_DIGIT = re.compile(r"\d")
_PUNCTUATION = re.compile(r"[^\w\s]+")

# In the order of `_traits`. A trait counts against a rewrite only in a group where it is rare.
_REASONS = (
    "changes a number",
    "replaces the whole value",
    "changes a first letter",
    "changes a very short word",
    "changes the first word",
    "changes several words",
    "shortens the value",
    "lengthens the value",
    "changes other words than most",
    "changes more than case, spacing and punctuation",
)


class Rewrite(NamedTuple):
    """The members that have one `before` and one `after`. Its id is the position of the first."""

    before: str
    after: str
    positions: list[int]

    @property
    def id(self) -> int:
        return self.positions[0]


def distinct(members: Members) -> list[Rewrite]:
    """The most frequent first, and otherwise in the members' own fair order."""
    positions: dict[tuple[str, str], list[int]] = {}
    for position, (_, before, after) in enumerate(members.rewrites(repeat(True))):
        positions.setdefault((before, after), []).append(position)
    ranked = sorted(positions.items(), key=lambda item: -len(item[1]))
    return [Rewrite(before, after, places) for (before, after), places in ranked]


def unusual(rewrites: Sequence[Rewrite]) -> dict[int, str]:
    """From id to reason, the most unusual first.

    Among a thousand that turn `St` into `Street` at the end, `St Paul` to `Street Paul` "changes
    the first word". Among misspellings, `Apt 12` to `Apt 21` "changes a number".
    """
    sizes = [len(rewrite.positions) for rewrite in rewrites]
    total = sum(sizes)
    if len(rewrites) < 2 or total * _RARE_SHARE < 1:
        return {}
    words = [_words(rewrite.before) for rewrite in rewrites]
    changes = list(map(_changed_words, words, (_words(rewrite.after) for rewrite in rewrites)))
    usual, count = _weighed(changes, sizes).most_common(1)[0]
    traits = list(
        map(
            _traits,
            rewrites,
            words,
            changes,
            repeat(usual if count >= total * _USUAL_SHARE else None),
        )
    )
    kinds = _weighed(traits, sizes)
    shares = [
        sum(size for kind, size in kinds.items() if kind[trait]) / total
        for trait in range(len(_REASONS))
    ]
    rare = {
        kind: [trait for trait, has in enumerate(kind) if has and shares[trait] <= _RARE_SHARE]
        for kind in kinds
    }
    surprise = {kind: -sum(math.log(shares[trait]) for trait in rare[kind]) for kind in kinds}
    places = (place for place, kind in enumerate(traits) if rare[kind])
    marked = nlargest(_MOST_MARKED, places, key=lambda place: surprise[traits[place]])
    return {rewrites[place].id: _REASONS[rare[traits[place]][0]] for place in marked}


def unusual_early(rewrites: Sequence[Rewrite], marks: dict[int, str]) -> list[Rewrite]:
    """The most frequent, which shows what the group is about, then the marked, then the rest."""
    places = {rewrite_id: place for place, rewrite_id in enumerate(marks)}
    return [*rewrites[:1], *sorted(rewrites[1:], key=lambda r: places.get(r.id, len(places)))]


def _words(value: str) -> list[str]:
    return _PUNCTUATION.sub("", value.lower()).split()


def _changed_words(old: list[str], new: list[str]) -> _Change:
    """None between `N. V.` and `NV`."""
    if "".join(old) == "".join(new):
        return _NO_CHANGE
    return frozenset(old).difference(new), frozenset(new).difference(old)


def _traits(
    rewrite: Rewrite, words: list[str], change: _Change, usual: _Change | None
) -> tuple[bool, ...]:
    before, after, _ = rewrite
    gone, come = change
    old, new = "".join(gone), "".join(come)
    swaps_one = len(gone) == len(come) == 1
    return (
        _DIGIT.findall(before) != _DIGIT.findall(after),
        len(gone) == len(words) and bool(come),
        swaps_one and old[0] != new[0],
        swaps_one and len(old) <= _SHORT_WORD,
        not gone.isdisjoint(words[:1]),
        len(gone) > 1 or len(come) > 1,
        len(new) < len(old),
        len(new) > len(old),
        usual not in (None, change, _NO_CHANGE),
        change is not _NO_CHANGE,
    )


def _weighed(keys: Iterable[_Key], sizes: Iterable[int]) -> Counter[_Key]:
    weights: dict[_Key, int] = {}
    for key, size in zip(keys, sizes, strict=True):
        weights[key] = weights.get(key, 0) + size
    return Counter(weights)
