"""What leaving members out teaches a rule that reaches the whole column.

If `9 St Louis Ave` is left out of `St` to `Street`, the rule that is handed on leaves alone any
value with `St Louis`, and any with `St` after a number, unless the steward approved one.
Where the records' words must not be told, `St Louis` is widened to `St *`.
"""

import re
from collections.abc import Iterator

from goldsmith.kernel import Sort, changed_spans, parts_of, sort_of
from goldsmith.model.rulebook import exact
from goldsmith.review import bitmaps
from goldsmith.review.rulings import Ruling
from goldsmith.review.wording.asked import Word, words_of

_Phrase = tuple[str, ...]
_ANY_NUMBER = "9"
_ANY_WORD = "*"
_QUOTED = re.compile(exact.QUOTATION)


def narrowed(ruling: Ruling) -> str:
    """The ruling's question, with the phrases that only its left-out members have."""
    offer, verdict = ruling.group.offer, ruling.verdict
    reaches_column = sort_of(offer.question) in (Sort.STYLE, Sort.EXACT)
    if not (reaches_column and bitmaps.count(verdict.excluded)) or verdict.reverse:
        return offer.question
    approved: set[_Phrase] = set()
    for value in {
        before for _, before, _ in offer.members.rewrites(bitmaps.flags(verdict.applied))
    }:
        keys = tuple(map(_key, words_of(value)))
        approved.update(keys[at : at + size] for at in range(len(keys)) for size in (1, 2))
    left_out = {each[1:] for each in offer.members.rewrites(bitmaps.flags(verdict.excluded))}
    phrases = {
        tuple(map(_key, phrase)): " ".join(
            _ANY_NUMBER if w.text.isdigit() else w.text for w in phrase
        )
        for before, after in sorted(left_out)
        for phrase in _telling_phrases(before, after, approved)
    }
    if not phrases:
        return offer.question
    opening = "" if parts_of(offer.question).one("provisos") else " unless"
    return " ".join([offer.question + opening, *map(exact.quoted, sorted(phrases.values()))])


def widened(question: str) -> str | None:
    """With any word in the place of each that only a phrase names, so that it leaves more alone.

    None if it would leave everything alone.
    """
    provisos = parts_of(question).one("provisos") if sort_of(question) else ""
    if not (phrases := _QUOTED.findall(provisos)):
        return question
    rule = question.removesuffix(provisos)
    own = {_ANY_NUMBER, *map(_key, words_of(" ".join(_QUOTED.findall(rule))))}
    wider = [[w.text if _key(w) in own else _ANY_WORD for w in words_of(p)] for p in phrases]
    if any(set(words) <= {_ANY_WORD, _ANY_NUMBER} for words in wider):
        return None
    texts = iter(exact.quoted(" ".join(words)) for words in wider)
    return rule + _QUOTED.sub(lambda _: next(texts), provisos)


def _telling_phrases(before: str, after: str, approved: set[_Phrase]) -> Iterator[list[Word]]:
    """The shortest around a changed word that no approved value has."""
    words, changed = words_of(before), changed_spans(before, after)[0]
    places = [
        at
        for at, word in enumerate(words)
        if not word.text.isdigit()
        and any(start < word.span[1] and word.span[0] < end for start, end in changed)
    ]

    def unseen(starts: list[int], size: int) -> list[list[Word]]:
        phrases = (words[at : at + size] for at in starts if 0 <= at <= len(words) - size)
        return [phrase for phrase in phrases if tuple(map(_key, phrase)) not in approved]

    # A whole value is kept as an exclusion, and needs no phrase.
    if alone := unseen(places if len(words) > 1 else [], 1):
        yield max(alone, key=lambda phrase: len(phrase[0].text))
    elif len(words) > 2:
        leading = unseen([at - 1 for at in places], 2)
        after_number = [phrase for phrase in leading if phrase[0].text.isdigit()]
        yield from (after_number[:1] + unseen(places, 2)[:1]) or leading[:1]


def _key(word: Word) -> str:
    return _ANY_NUMBER if word.text.isdigit() else word.plain
