"""What a steward decided outlasts the matcher."""

import pytest

from goldsmith import Model
from goldsmith_client import ConflictError, InvalidInputError, NotFoundError
from tests.hub.samples import counts, customers, model_of, names, record


def with_clusters(**by_id):
    """The customers, with other cluster ids for some, as in `web7="x"`."""
    return [r | {"cluster": by_id.get(r["source"] + r["id"], r["cluster"])} for r in customers()]


def phone(entity):
    return entity.golden["phone"], [problem.column for problem in entity.problems]


def test_a_split_holds_and_newcomers_join_the_rest(hub):
    ann = hub.find("7")
    alone = hub.split(ann.master_id, ann.records[:1])
    assert names(alone) == [("crm", "1")]
    assert hub.history(alone.master_id)[0].cause == "split"

    tonight = with_clusters(crm1="x", shop1="x", web7="x")
    hub.sync([*tonight, record("x", "app", "0", "Ann Lee")])
    assert names(hub.get(alone.master_id)) == [("crm", "1")]
    assert names(hub.get(ann.master_id)) == [("app", "0"), ("shop", "1"), ("web", "7")]


def test_in_a_tie_the_records_that_were_not_named_keep_the_id(hub):
    bo = hub.find("2", "crm")
    hub.split(bo.master_id, bo.records[:1])
    assert names(hub.get(bo.master_id)) == [("shop", "2")]


def test_a_record_that_was_split_off_can_be_matched_with_others(hub):
    hub.split(hub.find("7").master_id, ["7"])
    hub.sync(with_clusters(web7="c"))
    assert names(hub.find("7")) == [("crm", "3"), ("web", "7")]


def test_a_split_is_remembered_through_a_night_without_the_record(hub):
    hub.split(hub.find("7").master_id, ["7"])
    hub.delete(["7"])
    hub.sync(customers())
    assert names(hub.find("7")) == [("web", "7")]


def test_a_merge_holds_and_takes_in_newcomers_to_either_cluster(hub):
    bo, cy = hub.find("2", "crm"), hub.find("3")
    assert hub.merge([cy.master_id, bo.master_id]).master_id == bo.master_id
    last = hub.history(cy.master_id)[-1]
    assert (last.kind, last.cause, last.merged_into) == ("merged", "merge", bo.master_id)

    assert counts(hub.sync(with_clusters(crm2="x", shop2="y", crm3="z"))) == (0, 0, 0, 0)
    (entity,) = hub.upsert([record("z", "app", "1", "Cy Young")])
    assert (entity.master_id, len(entity.records)) == (bo.master_id, 4)


def test_the_later_of_a_split_and_a_merge_holds(hub):
    ann = hub.find("7")
    alone = hub.split(ann.master_id, ["7"])
    assert names(hub.merge([ann.master_id, alone.master_id])) == names(ann)
    assert names(hub.split(ann.master_id, ["7"])) == [("web", "7")]


def test_a_split_leaves_together_those_that_only_its_records_joined(hub):
    both = hub.merge([hub.find("3").master_id, hub.find("2", "crm").master_id])
    hub.upsert([record("b", "app", "b"), record("c", "app", "c")])
    hub.split(both.master_id, both.records)
    assert names(hub.find("b")) == [("app", "b"), ("app", "c")]


def test_an_override_holds_until_it_is_cleared(hub):
    ann = hub.find("7")
    assert phone(hub.set_golden_value(ann.master_id, "phone", "555-0142")) == ("555-0142", [])
    hub.sync(with_clusters(crm1="x", shop1="x", web7="x"))
    explained = hub.get(ann.master_id, lineage=True)
    assert phone(explained) == ("555-0142", [])
    assert explained.lineage["phone"].reason == "Set by a steward."
    assert explained.overrides["phone"].by == "ann"

    assert hub.set_golden_value(ann.master_id, "phone", None).golden["phone"] is None
    assert hub.clear_golden_value(ann.master_id, "phone").golden == ann.golden
    assert [c.cause for c in hub.history(ann.master_id)] == ["records", *["override"] * 3]


def test_an_override_goes_with_the_record_whose_value_was_picked(hub):
    ann = hub.set_golden_value(hub.find("7").master_id, "phone", "555-0199")
    hub.sync(with_clusters(web7="b"))
    assert phone(hub.get(ann.master_id)) == ("555-0101", [])
    assert phone(hub.find("2", "crm")) == ("555-0199", [])

    hub.delete(["7"])
    assert phone(hub.find("2", "crm")) == ("555-0102", [])
    assert phone(hub.get(ann.master_id)) == ("555-0101", ["phone"])


def test_a_typed_override_stays_with_most_of_its_records_and_is_in_doubt(hub):
    ann = hub.set_golden_value(hub.find("7").master_id, "phone", "555-0142")
    assert phone(hub.split(ann.master_id, ["7"])) == ("555-0199", [])
    assert phone(hub.get(ann.master_id)) == ("555-0142", ["phone"])
    assert [e.master_id for e in hub.entities(problems=True)] == [ann.master_id]

    assert phone(hub.set_golden_value(ann.master_id, "phone", "555-0142")) == ("555-0142", [])


def test_an_override_of_records_that_part_evenly_is_in_doubt_in_both(hub):
    hub.set_golden_value(hub.find("2", "crm").master_id, "phone", "212-867-5309")
    hub.sync(with_clusters(shop2="x"))
    assert phone(hub.find("2", "crm")) == ("212-867-5309", ["phone"])
    assert phone(hub.find("2", "shop")) == (None, ["phone"])

    hub.delete(["2"], source="crm")
    assert phone(hub.find("2", "shop")) == ("212-867-5309", [])


def overridden_model(client, *overrides):
    session = client.create_session(customers(), model=model_of(client))
    for override in overrides:
        session.set_golden_value(*override)
    return session.export_model()


@pytest.mark.parametrize(
    ("override", "moves"),
    [
        (("a", "phone", "555-0101"), {"shop1": "x"}),  # half, and both halves have the value
        (("b", "city", "Waco"), {"crm2": "x"}),  # half, and neither has
        (("a", "name", "Anne Marie Leigh"), {"web7": "x"}),  # a correction of one record
        (("a", "city", "Waco"), {"shop1": "x", "web7": "y"}),  # thirds
    ],
)
def test_an_override_goes_where_a_models_would(client, hub, override, moves):
    cluster, column, value = override
    first = next(each for each in customers() if each["cluster"] == cluster)
    hub.set_golden_value(hub.find(first["id"], first["source"]).master_id, column, value)
    tonight = with_clusters(**moves)
    # Newcomers outvote the override in each part, unless it holds there.
    tonight += [record(c, "app", c + n, "Al", "555-0777", "Rome") for c in "abxy" for n in "123"]
    hub.upsert(tonight)

    golden = Model.from_bytes(overridden_model(client, override)).apply(tonight).golden
    expected = {row["cluster"]: row[column] for row in golden.to_pylist()}
    assert {e.records[0].cluster_id: e.golden[column] for e in hub.entities()} == expected


@pytest.mark.parametrize("value", ["212-867-5309", None])
def test_an_override_that_came_with_the_model_can_be_cleared(client, new_hub, value):
    hub = new_hub(overridden_model(client, ("a", "phone", value)))
    hub.upsert(customers())
    ann = hub.find("7")
    assert phone(ann) == (value, [])
    assert phone(hub.clear_golden_value(ann.master_id, "phone")) == ("555-0101", [])
    assert hub.history(ann.master_id)[-1].cause == "override"
    assert hub.get(ann.master_id, lineage=True).lineage["phone"].reason != "Set by a steward."

    hub.use_model(overridden_model(client, ("a", "phone", value), ("c", "city", "Waco")))
    assert phone(hub.find("7")) == ("555-0101", [])
    hub.use_model(overridden_model(client, ("a", "phone", "212-867-5300")))
    assert phone(hub.find("7")) == ("212-867-5300", [])


def test_clearing_ends_the_doubt_on_a_models_override(client, new_hub):
    hub = new_hub(overridden_model(client, ("a", "phone", "212-867-5309")))
    hub.upsert(with_clusters(web7="x"))
    assert phone(alone := hub.find("7")) == ("555-0199", ["phone"])
    assert phone(hub.clear_golden_value(alone.master_id, "phone")) == ("555-0199", [])
    assert phone(hub.find("1", "crm")) == ("212-867-5309", [])


def test_an_override_that_every_source_has_left_is_in_doubt(hub):
    hub.set_golden_value(hub.find("7").master_id, "phone", "555-0101")
    moved = [r | {"phone": "555-0555"} for r in customers()[:2]]
    assert phone(hub.upsert(moved[:1])[0]) == ("555-0101", [])
    assert phone(hub.upsert(moved[1:])[0]) == ("555-0101", ["phone"])


def test_of_two_overrides_that_meet_the_later_holds_and_the_other_is_shown(hub):
    ids = [
        hub.set_golden_value(hub.find(n).master_id, "phone", f"555-0{n}00").master_id for n in "38"
    ]
    merged = hub.merge(ids)
    assert merged.golden["phone"] == "555-0800"
    assert [problem.value for problem in merged.problems] == ["555-0300"]


def test_an_override_changes_no_other_entity_and_tied_columns_follow_it(client, new_hub):
    hub = new_hub(model_of(client, survivorship={("name", "phone"): ["most_frequent"]}))
    cursor = hub.sync(customers()).cursor
    ann = hub.set_golden_value(hub.find("7").master_id, "name", "Ann Marie Lee")
    assert ann.golden["phone"] == "555-0199"
    assert [change.master_id for change in hub.changes(cursor)] == [ann.master_id]


def test_a_decision_that_cannot_be_made_is_refused(hub):
    ann = hub.find("7")
    hub.set_golden_value(ann.master_id, "city", "Salem", seen_revision=ann.revision)
    before = hub.status()
    for call, error, words in (
        (lambda: hub.set_golden_value(ann.master_id, "fax", "1"), InvalidInputError, "'fax'"),
        (lambda: hub.set_golden_value(ann.master_id, "id", "1"), InvalidInputError, "'id'"),
        (lambda: hub.set_golden_value("m_1", "city", "x"), NotFoundError, "never had"),
        (
            lambda: hub.set_golden_value(ann.master_id, "city", "x", seen_revision=ann.revision),
            ConflictError,
            "since",
        ),
        (lambda: hub.split(ann.master_id, ann.records), InvalidInputError, "these are all"),
        (lambda: hub.split(ann.master_id, []), InvalidInputError, "at least one"),
        (lambda: hub.split(ann.master_id, ["3"]), NotFoundError, "not in that entity"),
        (lambda: hub.merge([ann.master_id] * 2), InvalidInputError, "two master ids"),
        (lambda: hub.merge([ann.master_id, "m_1"]), NotFoundError, "never had"),
    ):
        with pytest.raises(error, match=words):
            call()
    assert hub.status() == before
