"""A steward's own rules, in the kernel."""

from array import array

import pytest

from goldsmith.kernel import Column, RuleError, check_rule


def column_of(*clusters):
    numbers = array("I", [n for n, values in enumerate(clusters) for _ in values])
    return Column(numbers, [value for values in clusters for value in values])


def approve(column, rule, verdict=1):
    members = column.match(rule).members
    check = column.check(members, question=rule)
    assert check.count == len(members)
    column.approve(verdict, rule, members, check.valid)
    return column.values()


@pytest.mark.parametrize(
    ("word", "result", "before", "after"),
    [
        ("st", "Street", "st 41st Stone St st, st.", "Street 41st Stone St Street, Street."),
        ("s", "South", "John's s O’s", "John's South O’s"),
        ("5", "five", "5 3.5 5,000 15 5.", "five 3.5 5,000 15 five."),
        ("Inc.", "", "Acme Inc. Ltd Inc.", "Acme Ltd"),
        ("The", "", "The The Band", "Band"),
        ("The", "", "The", "The"),
        ("&", "and", "A & B", "A and B"),
        ("a", "a a", "a a", "a a a a"),
        ("e", "E", "e\u0301 e", "e\u0301 E"),
        ("ул", "улица", "ул Тулы", "улица Тулы"),
        ("(株)", "株式会社", "東京(株)", "東京株式会社"),
        ("京", "亰", "東京都", "東亰都"),
    ],
)
def test_a_word_is_replaced_whole_and_letter_for_letter(word, result, before, after):
    assert approve(column_of([before]), f'replace word "{word}" with "{result}"') == [after]


def test_a_value_is_replaced_whatever_else_its_cluster_holds():
    column = column_of(["J. Smith", "John Smith", "Jane Smith"], ["J. Smith"], ["J. Smith Jr"])
    assert approve(column, 'replace value "J. Smith" with "John Smith"') == [
        *("John Smith", "John Smith", "Jane Smith"),
        *("John Smith", "J. Smith Jr"),
    ]


def test_a_pair_is_replaced_only_where_its_values_meet():
    column = column_of(["a", "b"], ["a"], ["b"], ["a", "c"], ["b", "c"])
    assert "".join(approve(column, 'replace pair "a" "b" with "c"')) == "ccabccbc"


def test_a_rule_can_bring_back_a_spelling_and_then_relies_on_the_earlier_verdict():
    column, back = column_of(["a"]), 'replace value "b" with "a"'
    approve(column, 'replace value "a" with "b"', verdict=7)
    assert column.match(back).members[0].needs == {7}
    assert approve(column, back, verdict=9) == ["a"]
    assert column.progress().cells_changed == 0


def test_flags_and_exclusions_hold():
    column = column_of(["x a"], ["y a"], ["y a"])
    column.exclude("x b", "x a")
    column.freeze(1)
    assert approve(column, 'replace word "a" with "b"') == ["x a", "y a", "y b"]


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ('replace "a" with "b"', "`value`, `word` or `pair`"),
        ('replace pair "a" with "b"', "two texts"),
        ('replace value "a" "b"', "`with`"),
        ('replace value "a" with "b" now', "`with`"),
        ('replace word "" with "b"', "is blank"),
        ('replace value "a" with " "', "blank marker"),
    ],
)
def test_a_damaged_rule_is_refused_by_its_cause(rule, cause):
    with pytest.raises(RuleError, match=cause):
        check_rule(rule)
