"""Which of a group's rewrites stand out, for a steward who cannot read them all."""

import math
import re
from collections import Counter
from collections.abc import Collection
from heapq import nlargest
from itertools import chain, compress

from goldsmith.kernel import memory
from goldsmith.kernel.rewrites import Rewrites, Trait

_MOST_MARKED = 10
_RARE_SHARE = 0.1  # of a group's members
_ASCII_PUNCTUATION = bytes(byte for byte in range(128) if re.match(r"[^\w\s]", chr(byte)))
_OTHER_PUNCTUATION = re.compile(r"[^\0-\x7f\w\s]+")

# A trait counts against a rewrite only in a group where it is rare.
_REASONS = {
    Trait.CHANGES_NUMBER: "changes a number",
    Trait.REPLACES_WHOLE: "replaces the whole value",
    Trait.CHANGES_FIRST_LETTER: "changes a first letter",
    Trait.CHANGES_SHORT_WORD: "changes a very short word",
    Trait.CHANGES_FIRST_WORD: "changes the first word",
    Trait.CHANGES_SEVERAL_WORDS: "changes several words",
    Trait.SHORTENS: "shortens the value",
    Trait.LENGTHENS: "lengthens the value",
    Trait.CHANGES_OTHER_WORDS: "changes other words than most",
    Trait.CHANGES_LETTERS: "changes more than case, spacing and punctuation",
}


def unusual(rewrites: Rewrites) -> dict[int, str]:
    """From place to reason, the most unusual first.

    Among a thousand that turn `St` into `Street` at the end, `St Paul` to `Street Paul` "changes
    the first word". Among misspellings, `Apt 12` to `Apt 21` "changes a number".
    """
    total = len(rewrites.members)
    if len(rewrites) < 2 or total * _RARE_SHARE < 1:
        return {}
    memory.ask(4 * len(rewrites.members.packed))
    traits = rewrites.traits(_words(rewrites.lines))
    kinds: Counter[int] = Counter()
    for (kind, size), count in Counter(zip(traits, rewrites.sizes, strict=True)).items():
        kinds[kind] += size * count
    shares = {
        trait: sum(size for kind, size in kinds.items() if kind >> trait & 1) / total
        for trait in Trait
    }
    rare = {
        kind: [trait for trait in Trait if kind >> trait & 1 and shares[trait] <= _RARE_SHARE]
        for kind in kinds
    }
    surprise = {kind: -sum(math.log(shares[trait]) for trait in rare[kind]) for kind in kinds}
    places = compress(range(len(traits)), map(rare.__getitem__, traits))
    marked = nlargest(_MOST_MARKED, places, key=lambda place: surprise[traits[place]])
    return {place: _REASONS[rare[traits[place]][0]] for place in marked}


def unusual_early(count: int, marked: Collection[int]) -> list[int]:
    """Places: the most frequent, which shows what the group is about, the marked, and the rest."""
    places = range(count)
    return list(dict.fromkeys(chain(places[:1], marked, places)))


def _words(text: str) -> bytes:
    """In lower case, and without punctuation."""
    text = text.lower().replace("_", " ")
    if not text.isascii():
        text = _OTHER_PUNCTUATION.sub("", text)
    return text.encode().translate(None, _ASCII_PUNCTUATION)
