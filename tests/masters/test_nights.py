"""Ids follow records from night to night, and the changes are all that a copy needs."""

import pytest

from goldsmith import State, StateError
from tests.masters.nights import World, reviewed


@pytest.fixture(scope="module")
def model():
    return reviewed(World(0, size=200).rows())


def ids_of(night):
    return {(r["source"], r["id"]): r["master_id"] for r in night.crosswalk.to_pylist()}


def changes_of(night):
    rows = night.changes.drop_columns("cluster_id").to_pylist()
    return {row["master_id"]: row for row in rows}


def records(*clusters):
    return [
        {"cluster_id": str(number), "source": "s", "id": key, "name": "Ann Lee", "city": None}
        for number, cluster in enumerate(clusters)
        for key in cluster
    ]


def follow(model, *nights):
    state, found = State(), []
    for clusters in nights:
        night = state.advance(model.apply(records(*clusters.split())))
        state = night.state
        found.append({key: master for (_, key), master in ids_of(night).items()})
    return state, found


def test_a_tie_goes_to_the_older_id_and_then_to_the_least_record(model):
    state, [_, two, three, four] = follow(model, "z", "z a", "za", "a z")
    assert three["a"] == two["z"]
    assert four["a"] == two["z"]
    assert four["z"] not in two.values()
    assert state.successor(two["a"]) == two["z"]


def test_a_loser_takes_its_second_choice(model):
    _, [one, two] = follow(model, "abc defgh", "abcde fg h")
    assert (two["a"], two["f"]) == (one["a"], one["d"])
    _, [one, two] = follow(model, "abcd efg", "abcdef g")
    assert (two["a"], two["g"]) == (one["a"], one["e"])


def test_a_record_that_comes_back_gets_a_new_id(model):
    state, [one, _, three] = follow(model, "a b", "b", "a b")
    assert three["a"] != one["a"]
    assert state.successor(one["a"]) is None


def test_records_need_ids_of_their_own(model):
    with pytest.raises(StateError, match="1 of the records repeat"):
        State().advance(model.apply(records("a", "a")))
    with pytest.raises(StateError, match="full one"):
        State().advance(model.apply(records("a")), partial=True)
