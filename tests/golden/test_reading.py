"""The kernel's reading of dates and numbers, as the rules on them show it."""

import pytest

from goldsmith.records.survivorship import Kind, SurvivorshipRule
from tests.golden.choosing import choose
from tests.golden.first_release.test_reading import SPELLINGS

NEWEST = SurvivorshipRule(Kind.MOST_RECENT, date_column="value")
OLDEST = SurvivorshipRule(Kind.OLDEST, date_column="value")
MOMENTS = [(text, moment) for moment, texts in SPELLINGS.items() for text in texts.split("|")]
MOMENTS += [
    ("2020-03-25 06:30:00 PST", "2020-03-25T14:30"),
    ("2020-03-25 10:30 EDT", "2020-03-25T14:30"),
    ("2020-03-25 23:30 JST", "2020-03-25T14:30"),
    ("٢٠٢٠-٠٣-٢٥", "2020-03-25"),
    ("२५/०३/२०२०", "2020-03-25"),
]


@pytest.mark.parametrize(("text", "moment"), MOMENTS)
def test_a_date_is_read_however_it_is_spelled(text, moment):
    for rule in (NEWEST, OLDEST):
        assert choose([text, moment, "soon"], rule, "all_distinct") == sorted({text, moment})


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("007", "7"),
        ("1E5", "100000"),
        ("$1,234.50", "1234.5"),
        ("12 %", "12"),
        ("(4)", "-4"),
        ("３４０．２５", "340.25"),
        ("٣٤٠", "340"),
        ("1.234,5 €", "1234,5"),
    ],
)
def test_a_number_is_read_however_it_is_spelled(text, number):
    for rule in ("largest", "smallest"):
        assert choose([text, number, "ask"], rule, "all_distinct") == sorted({text, number})


def test_long_numbers_are_compared_exactly():
    assert choose(["9007199254740993", "9007199254740992"], "largest") == "9007199254740993"


def test_the_oldest_is_the_other_end_from_the_newest():
    days = ["17/06/2015", "2 Feb 2011", "2019-08-30"]
    assert (choose(days, OLDEST), choose(days, NEWEST)) == ("2 Feb 2011", "2019-08-30")
