"""A group's effect is what its approval then does, however it is counted."""

import random

import pytest

from goldsmith.records.survivorship import (
    DEFAULT_RULES,
    Assumption,
    Chain,
    Guess,
    Kind,
    Survivorship,
    SurvivorshipRule,
)
from goldsmith.review import effects
from goldsmith.review.entries import Override, Stamp
from goldsmith.review.inputs import Chunk
from tests.engine import samples
from tests.review.samples import Desk

NEWEST = (SurvivorshipRule(Kind.MOST_RECENT, date_column="year"),)
SETTINGS = [
    {},
    {"chains": (Chain(("name", "address"), DEFAULT_RULES, tied=True),)},
    {"chains": (Chain(("address",), NEWEST),)},
    {"chains": (Chain(("name",), (SurvivorshipRule(Kind.ALL_DISTINCT),)),)},
    {"assumptions": (Assumption(Guess.TOGETHER, ("address", "year")),)},
]


@pytest.mark.parametrize("settings", SETTINGS)
def test_the_golden_changes_are_counted_exactly(settings):
    rows = samples.records(random.Random(3), 150)
    desk = Desk(
        Chunk(len(rows), {name: [row[name] for row in rows] for name in rows[0]}),
        id_column="id",
        source_column="source",
        survivorship=Survivorship(default_rules=DEFAULT_RULES, **settings),
    )
    for record in range(0, 60, 3):
        desk.ledger.add(Override(stamp=Stamp(), record=record, column="name", value="X"))
    total = 0
    for _ in range(8):
        group, before = desk.next(), desk.review.result()
        effect = effects.of_plain_yes(desk.review, group)
        desk.approve(group)

        changes = before.golden_changes(desk.review.result())
        assert effect.golden_changes == sum(map(len, changes.values()))
        assert all(each.cluster_index in changes[each.column] for each in effect.examples)
        total += effect.golden_changes
    assert total > 20
