"""A program or a style mends a slip, never spreads one, and undoes no approval."""

import pytest

from tests.kernel.edits.reviewing import Review, changes

ANN, JO = "Annabel Harrington Westwood", "Josephine Wellington Eastman"


@pytest.mark.parametrize("slip", ["Brookklyn", "Broklyn", "Brooklyyn"])
def test_a_program_is_suggested_away_from_a_slip(slip):
    review = Review(["Brooklyn"] * 9 + [slip], strategy="programs")
    assert changes(review.column.propose()) == {(slip, "Brooklyn")}


@pytest.mark.parametrize("strategy", ["auto", "programs"])
@pytest.mark.parametrize("blank", ["N/A", "unknown", "?"])
def test_no_program_puts_a_placeholder_in_place_of_a_value(strategy, blank):
    review = Review(["5 Mill Road", blank, blank], ["Oxted", blank, blank], strategy=strategy)
    review.answer_all()
    assert [values[0] for values in review.clusters()] == ["5 Mill Road", "Oxted"]


@pytest.mark.parametrize("strategy", ["auto", "programs"])
@pytest.mark.parametrize("blank", ["N/A", "Not provided", "MISSING", "keine Angabe"])
def test_no_question_names_a_placeholder_and_a_value(strategy, blank):
    clusters = [["5 Mill Road", blank, blank]] * 3 + [["Oxted", "Oxted", blank]] * 3
    review = Review(*clusters, strategy=strategy, placeholders=["Keine Angabe"])
    assert not any('"' in asked.question for asked in review.answer_all())
    assert [values[0] for values in review.clusters()] == ["5 Mill Road"] * 3 + ["Oxted"] * 3
    review = Review(*clusters, strategy=strategy, placeholders=["Keine Angabe"])
    assert review.members(f'program exactly "{blank}" -> "Oxted"') == {(blank, "Oxted")}


def test_evidence_leaves_a_member_out_and_does_not_turn_it():
    review = Review([f"{ANN} Smyth"] + [f"{ANN} Smith"] * 5, [f"{JO} Smyth"] * 5 + [f"{JO} Smith"])
    assert review.members('program exactly "Smyth" -> "Smith"') == {
        (f"{ANN} Smyth", f"{ANN} Smith")
    }


def test_a_program_whose_new_pairs_all_go_the_wrong_way_is_not_asked_again():
    clusters = [f"{ANN} Smyth"] + [f"{ANN} Smith"] * 5, [f"{JO} Smyth"] * 5 + [f"{JO} Smith"]
    review = Review(*clusters, strategy="programs")
    review.approve('program exactly "Smyth" -> "Smith"')
    assert all(len(proposal.members) for proposal in review.answer_all())
    assert review.clusters()[0] == [f"{ANN} Smith"] * 6
    assert review.clusters()[1].count(f"{JO} Smyth") >= 5


@pytest.mark.parametrize(
    "rule",
    [
        'program exactly "South" -> "S"',
        'style program exactly "South" -> "S"',
        'style words "south" "S"',
    ],
)
def test_no_member_takes_back_an_approval(rule):
    review = Review(
        ["5 S ELMWOOD", "5 South Elmwood", "5 S Elmwood 2"], ["7 South Oakwood", "7 S Oakwood 1"]
    )
    review.approve("edit case")
    review.approve("edit initial")
    assert review.clusters()[0][:2] == ["5 South Elmwood"] * 2
    assert review.members(rule) == {("7 South Oakwood", "7 S Oakwood")}


@pytest.mark.parametrize("strategy", ["auto", "programs"])
def test_a_review_of_values_like_placeholders_ends_and_loses_none(strategy):
    alike = {"Messing": "MISSING", "Miss": "Missing", "Kunde": "Kunde fragen"}
    clusters = [[value, *[blank] * 4] for value, blank in [*alike.items(), ("-", "K.A.x")]] * 2
    review = Review(*clusters, strategy=strategy, placeholders=["k.A.x", "Kunde fragen"])
    review.answer_all()
    assert [values[0] for values in review.clusters()[:3]] == list(alike)
