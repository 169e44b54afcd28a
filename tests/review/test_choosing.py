"""The choice of column, and of what to ask at all."""

import random
from itertools import permutations

import pytest

from goldsmith.records.survivorship import Assumption, Guess, Survivorship
from goldsmith.review.inputs import Chunk
from goldsmith.review.review import Finished
from tests.review.samples import Desk

CLUSTERS = 240
WORDS = ["".join(letters) * 2 for letters in permutations("abcdefghijklmnop", 4)]


def two_columns():
    """`busy` has a question for each swapped word. `dirty` always differs, but in form only here
    and there."""
    swaps = [(one * 5, other * 6) for one, other in zip("bcdfgh", "jklmnp", strict=True)]
    rng, busy, dirty = random.Random(1), [], []
    for n in range(CLUSTERS):
        busy += [f"Acme {word} Tools {n}" for word in swaps[n % 6]]
        dirty += ["Elm  Road", "Elm Road"] if n < 4 else rng.sample(WORDS, 2)
    ids = [f"c{n // 2}" for n in range(2 * CLUSTERS)]
    return Desk(Chunk(len(ids), {"cluster": ids, "busy": busy, "dirty": dirty}))


def test_a_dirty_column_gets_its_turn_though_its_question_is_worth_less():
    desk, asked = two_columns(), []
    for _ in range(5):
        group = desk.next()
        asked.append((group.offer.column, group.size))
        desk.approve(group)

    assert asked == [("busy", 40)] * 3 + [("dirty", 4), ("busy", 40)]


@pytest.mark.parametrize(
    ("settings", "asked"),
    [
        ({}, True),
        ({"blank_markers": ("ohne",)}, False),
        ({"assumptions": (Assumption(Guess.PLACEHOLDER, ("value",), ("ohne",)),)}, False),
    ],
)
def test_no_question_trades_a_value_for_a_stated_placeholder(settings, asked):
    clusters = [["Linden 5", "ohne", "ohne"]] * 3
    desk = Desk(clusters, strategy="programs", survivorship=Survivorship(**settings))
    assert (desk.next() is not Finished.NOTHING_LEFT) == asked
