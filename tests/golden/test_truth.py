"""What truth discovery learns from made-up records, what it says of it, and how to overrule it."""

import random

import pytest

from goldsmith.records.errors import RefusedError
from goldsmith.records.survivorship import Assumption, Guess
from tests.golden.choosing import choose, golden_of, results_of

SOURCED = ("cluster", "source", "value")
ADDRESSES = ("cluster", "street", "suite")


def spread(counts):
    return [value for value, count in counts.items() for _ in range(count)]


def assuming(kind, *values, columns=()):
    return {"assumptions": (Assumption(Guess(kind), columns, values),)}


def found(results, kind):
    return [finding.values for finding in results.findings if finding.kind == kind]


def word(rng):
    return "".join(rng.choices("bcdfghjklmnpqrstvwxz", k=9))


@pytest.mark.parametrize(
    ("counts", "golden"),
    [
        ({"Insured": 3, "Not insured": 2}, "Insured"),
        ({"Dakota": 3, "North Dakota": 2}, "Dakota"),
        ({"Bo Hart": 4, "Bo Hartley": 1}, "Bo Hart"),
        ({"Grade B+": 2, "Grade B-": 2, "Grade C": 3}, "Grade C"),
        ({"3 Elm Rd Flat 8": 2, "8 Elm Rd Flat 3": 2, "Ivy House": 3}, "Ivy House"),
        ({"7:40 PM": 2, "19:40": 1, "7:40pm": 1, "7:55 PM": 3}, "7:40 PM"),
        ({"4.5": 3, "4.50": 2, "6.1": 4}, "4.5"),
        ({"#REF!": 3, "not provided": 2, "60601": 1}, "60601"),
        ({"Zo&euml; Hart": 2, "Zoë Hart": 1}, "Zoë Hart"),
        ({"ZoÃ« Hart": 1, "Zoë Hart": 1}, "Zoë Hart"),
        ({"60601.0": 1, "60601": 1}, "60601"),
    ],
)
def test_forms_of_one_value_pool_and_different_values_do_not(counts, golden):
    assert choose(spread(counts)) == golden


def test_lineage_names_what_was_pooled_and_what_was_no_value():
    rows = [("c", v) for v in spread({"7:40 PM": 2, "19:40": 1, "#N/A": 4, "7:55 PM": 2})]
    why = results_of(rows).why("value", 0)
    assert (why.pooled, why.placeholders) == (("19:40",), ("#N/A",))
    assert 'same value: "19:40"' in why.reason
    assert 'as blank: "#N/A"' in why.reason
    assert "in 2 of 5 records" in why.reason


@pytest.mark.parametrize(
    ("copies", "outcome"), [(1, "The only value."), (2, "All 2 records with a value agree.")]
)
def test_a_placeholder_is_no_rival_in_the_reason(copies, outcome):
    rows = [("c", v) for v in spread({"Boston": copies, "N/A": 1})]
    assert results_of(rows).why("value", 0).reason == f'{outcome} Counted as blank: "N/A".'


def test_an_exact_column_pools_nothing():
    values = spread({"ab-1": 2, "AB-1": 2, "zz-9": 3})
    assert (choose(values).lower(), choose(values, **assuming("exact"))) == ("ab-1", "zz-9")


def test_a_placeholder_is_learned_from_its_column():
    rows = [(str(n), value) for n in range(8) for value in (f"6060{n}", "ausstehend", "ausstehend")]
    rows += [(str(n), f"601{n}") for n in range(10, 40)]
    results = results_of(rows)
    assert found(results, "placeholder") == [("ausstehend",)]
    assert golden_of(results)["3"] == "60603"
    assert golden_of(results_of(rows, **assuming("real", "ausstehend")))["3"] == "ausstehend"


def test_a_code_that_looks_like_a_placeholder_is_real_among_its_kind():
    values = ["NA", "NA", "BW"]
    assert (choose(values), choose(values, **assuming("placeholder", "NA"))) == ("NA", "BW")


def copied():
    """Four sources repeat one that is wrong in a third of the clusters. Three are on their own."""
    rng, rows, truth = random.Random(1), [], {}
    for cluster in map(str, range(150)):
        right = truth[cluster] = word(rng)
        said = word(rng) if rng.random() < 1 / 3 else right
        rows += [(cluster, f"mirror{n}", said) for n in range(4)]
        rows += [
            (cluster, f"own{n}", word(rng) if rng.random() < 0.05 else right) for n in range(3)
        ]
    return rows, truth


def share_right(results, truth):
    return sum(truth[name] == value for name, value in golden_of(results).items()) / len(truth)


def test_sources_that_share_mistakes_share_a_vote():
    rows, truth = copied()
    results = results_of(rows, columns=SOURCED)
    mirrors = tuple(f"mirror{n}" for n in range(4))
    assert found(results, "copies") == [mirrors]
    assert share_right(results, truth) > 0.97
    assert any(mirrors in results.why("value", cluster).copiers for cluster in range(150))
    assert share_right(results_of(rows, columns=SOURCED, **assuming("independent")), truth) < 0.8


def test_copiers_can_be_named():
    rows = [("c", s, "Oxted") for s in "abc"] + [("c", s, "Quince Mill") for s in "de"]
    named = results_of(rows, columns=SOURCED, **assuming("copies", *"abc"))
    assert golden_of(results_of(rows, columns=SOURCED)) == {"c": "Oxted"}
    assert golden_of(named) == {"c": "Quince Mill"}


def test_a_source_that_is_mostly_right_wins_a_tie_but_does_not_outvote_two():
    rng, rows = random.Random(2), []
    for cluster in map(str, range(60)):
        right = word(rng)
        rows += [(cluster, source, right) for source in ("good", "fair", "fine")]
        rows += [(cluster, source, word(rng)) for source in ("poor", "worse")]
    rows += [("z", "good", "Oxted"), ("z", "poor", "Bath"), ("z", "worse", "Bath")]
    rows += [("x", "good", "Oxted"), ("x", "poor", "Bath"), ("y", "good", "Bath")]
    golden = golden_of(results_of([*rows, ("y", "poor", "Oxted")], columns=SOURCED))
    assert (golden["x"], golden["y"], golden["z"]) == ("Oxted", "Bath", "Bath")


def test_near_measurements_support_one_another():
    rows = [(str(n), str(n + gap)) for n in range(20, 90, 3) for gap in (0, 0, 1)]
    rows += [("x", value) for value in ("50", "51", "51", "52", "50", "88", "88", "88")]
    results = results_of(rows)
    assert found(results, "measure")
    assert golden_of(results)["x"] == "51"
    assert golden_of(results_of(rows, **assuming("code")))["x"] == "88"


def test_prices_that_mostly_agree_to_the_cent_are_no_measurements():
    rows = [(str(n), f"{n}.50") for n in range(100, 900, 20) for _ in range(4)]
    rows += [(str(n), f"{n + 1}.00") for n in range(100, 900, 40)]
    assert not found(results_of(rows), "measure")


def test_where_lists_are_cut_short_the_fuller_one_wins_if_two_state_it():
    rng, rows = random.Random(3), []
    for cluster in map(str, range(20)):
        first, second = f"{word(rng)} {word(rng)}", f"{word(rng)} {word(rng)}"
        rows += [(cluster, v) for v in spread({f"{first}; {second}": 3, first: 1})]
    rows += [("x", v) for v in spread({"Ida Voss": 3, "Ida Voss; Max Thorn": 2})]
    rows += [("y", v) for v in spread({"Ida Voss": 3, "Ida Voss; Max Thorn": 1})]
    golden = golden_of(results_of(rows))
    assert (golden["x"], golden["y"]) == ("Ida Voss; Max Thorn", "Ida Voss")
    assert golden_of(results_of(rows, **assuming("complete")))["x"] == "Ida Voss"


def test_a_suite_is_kept_with_its_street():
    rng, rows = random.Random(4), []
    for n in range(20):
        rows += [(str(n), f"{n} {word(rng)} Road", f"S{100 + n}")] * 3
        rows += [(str(n), f"{n + 50} {word(rng)} Lane", f"U{777 - n}")] * 2
    rows += [("x", "4 Quince Road", None)] * 3 + [("x", "91 Harbour Lane", "U500")] * 2
    results = results_of(rows, columns=ADDRESSES)
    assert found(results, "together") == [("street",)]
    assert golden_of(results, "suite")["x"] is None
    assert "golden street" in results.why("suite", 20).reason
    apart = results_of(rows, columns=ADDRESSES, **assuming("apart"))
    assert golden_of(apart, "suite")["x"] == "U500"


def test_names_in_each_others_columns_are_not_doubled():
    rows = [("c", "Ida", "Voss"), ("c", "Voss", "Ida")]
    golden = (
        results_of(rows, columns=("cluster", "first", "last"))
        .golden.drop_columns("cluster")
        .to_pydict()
    )
    assert {*golden["first"], *golden["last"]} == {"Ida", "Voss"}


def test_an_ambiguous_number_that_decides_needs_a_setting():
    rows = [("c", "2.400"), ("c", "730")]
    with pytest.raises(RefusedError, match="two ways"):
        results_of(rows, "largest")
    told = results_of(rows, "largest", **assuming("decimal_comma"))
    assert (golden_of(told)["c"], found(told, "ambiguous_number")) == ("2.400", [])
