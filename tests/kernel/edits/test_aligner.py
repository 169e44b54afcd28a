"""The aligner alone, against a naive twin that knows only how to undo the edits it is told of."""

import random
import re
import shlex
import unicodedata
from collections import Counter

import pytest

from goldsmith.kernel import explain

WORDS = [
    *("Mary", "Jonathan", "Müller", "Boulevard", "Quarterly", "Oak", "Xavier", "Иванов"),
    *("Review", "Street", "Kowalski", "Fourteen", "Ζωή", "Hill", "417", "23", "9"),
]
ORDER = {"rotate", "reorder", "layout"}
SPACING = {"punctuation", "separators", "run-together", "joined-digits"}
WORDED = {"clip", "initial", "contract", "misspelling", "swap", "number-word", "other-aside"}
OMITTED = {"drop", "aside", "tail", "number-suffix"}


def plain(text):
    decomposed = unicodedata.normalize("NFD", text)
    return "".join(c for c in decomposed if not unicodedata.combining(c))


def vary(rng, words):
    words, at = list(words), rng.randrange(len(words))
    word = words[at]
    match rng.randrange(9) if word.isalpha() else rng.choice([0, 1]):
        case 0:
            words.insert(rng.randrange(len(words)), words.pop(at))
        case 1 if len(words) > 2:
            del words[at]
        case 2:
            words[at] = word.upper()
        case 3:
            words[at] = plain(word)
        case 4 if len(word) > 4:
            words[at] = word[:3]
        case 5 if len(word) > 5:
            words[at] = word[:2] + word[3] + word[2] + word[4:]
        case 6:
            words[at] = word + rng.choice(",;")
        case 7 if len(word) > 4:
            words[at] = word[0] + word[2] + word[-1]
        case 8:
            words[at] = rng.choice([other for other in WORDS if other not in words])
    return words


def pairs(seed, count=1500):
    rng = random.Random(seed)
    for _ in range(count):
        one = other = rng.sample(WORDS, rng.randint(2, 5))
        for _ in range(rng.randint(1, 3)):
            other = vary(rng, other)
        if one != other and len({plain(w).casefold()[:3] for w in other}) == len(other):
            yield " ".join(one), " ".join(other)


def edits(first, second):
    lines = map(shlex.split, explain(first, second))
    return [(kind, int(to), poorer, better) for kind, to, poorer, better in lines]


def what_is_left(value, side, found):
    """The value's words, less all that the edits speak of."""
    kinds = {kind for kind, *_ in found}
    named = Counter()
    for kind, to, poorer, better in found:
        if kind in WORDED | OMITTED:
            named.update((better if to == side else poorer).split())
    words = [w for w in re.findall(r"\w+", value) if plain(w).casefold() not in named]
    words = [word.casefold() for word in words] if "case" in kinds else words
    words = list(map(plain, words)) if "accents" in kinds else words
    return sorted(words) if kinds & ORDER else words


@pytest.mark.parametrize("seed", range(3))
def test_the_edits_explain_the_whole_difference(seed):
    explained = 0
    for first, second in pairs(seed):
        found = edits(first, second)
        kinds = {kind for kind, *_ in found}
        # A part, an acronym and glued words name no words that the twin could take out.
        if not found or kinds & {"part", "acronym", "run-together", "joined-digits"}:
            continue
        explained += 1
        assert what_is_left(first, 0, found) == what_is_left(second, 1, found), (first, second)
        if not kinds & (SPACING | ORDER | WORDED | OMITTED):
            assert re.sub(r"\w+", "", first) == re.sub(r"\w+", "", second)
    assert explained > 800


@pytest.mark.parametrize("seed", range(3))
def test_the_edits_do_not_depend_on_which_value_comes_first(seed):
    for first, second in pairs(seed):
        mirrored = [(kind, [1, 0, 2][to], *texts) for kind, to, *texts in edits(second, first)]
        assert sorted(edits(first, second)) == sorted(mirrored), (first, second)
