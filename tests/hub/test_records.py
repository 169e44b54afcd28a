"""Records in, and entities and changes out."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from itertools import islice

import numpy as np
import pyarrow as pa
import pytest

from goldsmith import Model, State
from goldsmith.hub import listing
from goldsmith_client import ConflictError, InvalidInputError, LimitError, NotFoundError
from tests.hub.samples import counts, customers, model_of, names, record, replayed


def people(count):
    return [
        record(f"c{n}", "crm", str(n), f"Name {n}", f"555-{n:04}", f"Town {n}")
        for n in range(count)
    ]


def state_of(hub):
    return hub.status(), list(hub.entities()), list(hub.changes())


def test_a_sync_makes_entities_that_are_found_by_either_id(new_hub):
    hub = new_hub()
    assert counts(hub.sync(customers())) == (4, 0, 0, 0)

    ann = hub.find("7", source="web")
    assert ann.golden == {"name": "Ann Lee", "phone": "555-0101", "city": "Boston"}
    assert names(ann) == [("crm", "1"), ("shop", "1"), ("web", "7")]
    assert ann.records[2].values == {"name": "Ann Marie Lee", "phone": "555-0199", "city": None}
    assert ann.records[2].cluster_id == "a"
    assert hub.get(ann.master_id) == hub.find(7) == ann
    assert (hub.status().record_count, hub.status().entity_count) == (7, 4)


def test_a_night_that_only_renames_clusters_changes_nothing(hub):
    before = hub.find("1", "crm")
    renamed = [
        r | {"cluster": {"a": "b", "b": "c", "c": "a"}.get(r["cluster"])} for r in customers()
    ]
    assert counts(hub.sync(reversed(renamed))) == (0, 0, 0, 0)
    assert hub.get(before.master_id).records[0].changed == before.records[0].changed

    (joined,) = hub.upsert([record("b", "app", "1", "Ann Lee")])
    assert joined.master_id == before.master_id


def test_an_upsert_needs_only_the_record_that_changed(hub):
    ann, bo = hub.find("1", "crm"), hub.find("2", "crm")
    moved, left = hub.upsert([record("b", "web", "7", "Bo Chen", "555-0102")])
    assert (moved.master_id, len(moved.records)) == (bo.master_id, 3)
    assert (left.master_id, len(left.records)) == (ann.master_id, 2)


def test_an_empty_value_is_not_a_null(hub):
    hub.sync([r | {"city": r["city"] or ""} for r in customers()])
    assert hub.find("7").records[2].values["city"] == ""


def test_a_retired_id_answers_with_its_heir_until_all_have_gone(hub):
    cy, di, bo = hub.find("3"), hub.find("8"), hub.find("2", "crm")
    hub.upsert([customers()[6] | {"cluster": "c"}])
    hub.upsert([r | {"cluster": "b"} for r in customers()[5:]])
    assert hub.get(cy.master_id) == hub.get(di.master_id) == hub.get(bo.master_id)

    assert counts(hub.delete(hub.get(bo.master_id).records)) == (0, 0, 0, 1)
    with pytest.raises(NotFoundError, match="was deleted"):
        hub.get(di.master_id)
    assert [change.kind for change in hub.history(di.master_id)] == ["created", "merged"]


@pytest.mark.parametrize("lone", ["12", b"12", 12, np.int64(12)])
def test_one_id_need_not_come_in_a_list(new_hub, lone):
    hub = new_hub()
    hub.upsert([record(each, "app", each, "Ann") for each in ("12", "49", "50")])
    hub.delete(lone)
    assert [entity.records[0].id for entity in hub.entities()] == ["49", "50"]


def test_the_history_says_who_changed_what_and_through_which_record(hub):
    cy, then = hub.find("3"), datetime.now(UTC)
    hub.reviewer = "crm-feed"
    hub.upsert(customers()[5] | {"phone": "555-0777"})

    change = hub.history(cy.master_id)[-1]
    assert (change.kind, change.cause, change.by) == ("updated", "records", "crm-feed")
    assert (change.before["phone"], change.after["phone"]) == ("555-0103", "555-0777")
    assert (change.columns, change.records) == (["phone"], [("crm", "3")])
    assert hub.get(cy.master_id, as_of=then) == hub.find("3", as_of=then) == cy
    assert hub.get(cy.master_id, as_of=then.astimezone().replace(tzinfo=None)) == cy
    assert hub.get(cy.master_id, as_of=change.at).golden == change.after
    with pytest.raises(NotFoundError, match="had not been given out"):
        hub.get(cy.master_id, as_of=then - timedelta(days=1))


def test_lineage_says_why_each_value_won(hub):
    ann = hub.find("7", lineage=True)
    assert ann.lineage["phone"].reason == "The most frequent: in 2 of 3 records."
    assert ann.lineage["phone"].record_positions == (0, 1)
    assert ann.records[2].standardized == ann.records[2].values


def test_the_feed_can_be_resumed_and_followed(hub):
    first = list(hub.changes())
    assert [change.cursor for change in first] == [1, 2, 3, 4]
    assert list(hub.changes(after=2)) == first[2:]
    with pytest.raises(InvalidInputError, match="past this hub's latest"):
        list(hub.changes(after=5))

    following = hub.changes(after=3, follow=True)
    assert next(following) == first[3]
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(next, following)
        hub.delete(["8"])
        assert waiting.result(30).kind == "deleted"
    following.close()


def test_a_listing_is_of_one_moment_whatever_is_written_meanwhile(hub):
    before, pages = list(hub.entities()), hub.entities(page_size=1)
    first = list(islice(pages, 1))
    hub.sync([record("z", "crm", "9", "Zed"), customers()[3] | {"city": "Waco"}], max_delete="100%")
    assert first + list(pages) == before


@pytest.mark.parametrize(
    ("words", "found"),
    [
        ("marie LEE", 1),
        ("555-010", 4),
        ("muller", 1),
        ("null", 0),
        ("5_5", 0),
        ("MÜLLER", 1),
        ('"q"', 1),
        ("ann denver", 0),
    ],
)
def test_search_looks_in_every_record(hub, words, found, monkeypatch):
    monkeypatch.setattr(listing, "_SEARCHED_A_PAGE", 2)
    hub.upsert([record("m", "crm", "m", 'Jo "Q" Müller', None, "Ulm")])
    assert len(list(hub.entities(words))) == found


def test_a_repeated_request_counts_once(hub):
    for write in (
        lambda: hub.upsert([record("n", "crm", "9", "New")]),
        lambda: hub.delete(["8"]),
        lambda: hub.sync(customers()),
        lambda: hub.split(hub.find("1", "crm").master_id, ["7"]),
    ):
        hub.request_ids = repr(hub.status().revision).__str__
        first, after = write(), state_of(hub)
        assert write() == first
        assert state_of(hub) == after
        with pytest.raises(InvalidInputError, match="used for a different request"):
            hub.upsert(customers()[:1])


@pytest.mark.parametrize("how", ["sync", "upsert"])
@pytest.mark.parametrize(
    ("fault", "error", "words"),
    [
        ({"id": None}, InvalidInputError, "no value in the id column"),
        ({"id": ""}, InvalidInputError, "no value in the id column"),
        ({"id": "1", "source": "crm"}, InvalidInputError, "repeated within a source"),
        ({"fax": "1"}, InvalidInputError, "no column 'fax'"),
        ({"cluster": "9.78E+12"}, InvalidInputError, "looks rounded"),
        ({"id": "a\0b"}, InvalidInputError, "NUL"),
        ({"cluster": "x" * 1001}, LimitError, "1000 bytes"),
    ],
)
def test_a_refused_write_changes_nothing(hub, how, fault, error, words):
    before, records = state_of(hub), [r | {"city": "Elsewhere"} for r in customers()]
    records[-1] |= fault
    with pytest.raises(error, match=words):
        getattr(hub, how)(records)
    assert state_of(hub) == before


def test_what_does_not_exist_is_named(client, hub, model):
    before = state_of(hub)
    for call, error, words in (
        (lambda: client.hub("nope"), NotFoundError, "hub 'nope' does not exist"),
        (lambda: client.hub("no pe"), InvalidInputError, "a hub's name"),
        (lambda: client.create_hub(hub.name, model=model), ConflictError, "already exists"),
        (lambda: hub.get("m_1"), NotFoundError, "never had the master id 'm_1'"),
        (lambda: hub.history("m_1"), NotFoundError, "never had"),
        (lambda: hub.find("1"), InvalidInputError, "2 sources use"),
        (lambda: hub.find("3", "web"), NotFoundError, "only another source"),
        (lambda: hub.delete(["3", "99"]), NotFoundError, "item 1 of records"),
        (
            lambda: hub.upsert([{"cluster": "a", "source": "crm", "id": "1"}]),
            InvalidInputError,
            "lack",
        ),
        (lambda: hub.sync([]), InvalidInputError, "no records"),
        (lambda: hub.sync(customers(), max_delete="lots"), InvalidInputError, "count or a share"),
    ):
        with pytest.raises(error, match=words):
            call()
    assert state_of(hub) == before


def test_a_model_must_know_records_by_id(client, new_hub):
    with pytest.raises(InvalidInputError, match="no id column"):
        new_hub(model_of(client, id_column=None))


def test_a_sync_that_was_cut_short_is_refused_unless_it_is_meant(new_hub):
    hub = new_hub()
    hub.sync(people(50))
    with pytest.raises(ConflictError, match="would delete 6 of 50"):
        hub.sync(people(44))
    with pytest.raises(ConflictError, match="would merge 49 of 50"):
        hub.sync([person | {"cluster": "one"} for person in people(50)])
    assert counts(hub.sync(people(45))) == (0, 0, 0, 5)
    assert counts(hub.sync(people(5), max_delete="90%")) == (0, 0, 0, 40)


def test_row_numbers_that_change_hands_are_refused(new_hub):
    hub, records = new_hub(), people(50)
    hub.sync(records)
    before, shifted = state_of(hub), [r | {"id": str((n + 1) % 50)} for n, r in enumerate(records)]
    with pytest.raises(ConflictError, match="50 of 50 record ids keep under half"):
        hub.sync(shifted)
    assert state_of(hub) == before
    assert hub.sync(shifted, trust_ids=True).updated == 50


def test_a_hub_goes_on_from_a_state_as_the_next_night_would(new_hub, model, tmp_path):
    apply = Model.from_bytes(model).apply
    merged = [r | {"cluster": "c"} if r["id"] == "8" else r for r in customers()]
    first = State().advance(apply(customers()))
    state = first.state.advance(apply(merged)).state
    state.save(tmp_path / "state")
    tonight = [record("d", "web", "7", "Ann Marie Lee", "555-0199"), *merged[:2], *merged[3:]]

    hub = new_hub()
    hub.sync(tonight, state=tmp_path / "state")
    expected = state.advance(apply(tonight)).crosswalk.to_pylist()
    assert {(row["source"], row["id"]): row["master_id"] for row in expected} == {
        name: entity.master_id for entity in hub.entities() for name in names(entity)
    }
    for master_id in first.golden["master_id"].to_pylist():
        assert hub.get(master_id).master_id == state.successor(master_id)
    assert replayed(hub.changes()) == {e.master_id: e.golden for e in hub.entities()}
    assert hub.status().record_count == 7
    with pytest.raises(InvalidInputError, match="first sync"):
        hub.sync(tonight, state=tmp_path / "state")


def test_a_file_that_is_no_state_is_refused(new_hub, tmp_path):
    (tmp_path / "state").write_text("cluster,id\n")
    with pytest.raises(InvalidInputError, match=r"^the state is damaged"):
        new_hub().sync(customers(), state=tmp_path / "state")


def test_many_records_in_arrow_are_stored_as_a_few_are(new_hub):
    odd = ["tab\t", "line\n", "back\\slash", "\\N", 'quote"', "nul\0", "😀", ""]
    records = [
        r | {"city": odd[n % 8], "id": f"{odd[n % 5]}{n}"} for n, r in enumerate(people(400))
    ]
    hub = new_hub()
    hub.sync(pa.Table.from_pylist(records))
    records = [r | {"phone": r["phone"] + "9"} for r in records]
    assert hub.sync(pa.Table.from_pylist(records).to_reader(64)).updated == 400

    stored = {row["id"]: (row["phone"], row["city"]) for row in hub.records()}
    assert stored == {r["id"]: (r["phone"], r["city"]) for r in records}


def test_a_cluster_id_that_means_none_joins_nobody(new_hub):
    hub = new_hub()
    hub.sync(
        [record(cluster, "crm", str(n)) for n, cluster in enumerate(["", " ", "NA", "NA", "-1"])]
    )
    hub.upsert([record("-1", "crm", "9")])
    assert hub.status().entity_count == 6


def test_an_impossible_value_is_a_problem_until_it_is_mended(client, new_hub):
    hub = new_hub(model_of(client, types={"phone": "phone:US"}))
    hub.sync(
        [record("a", "crm", "1", "Ann", "banana"), record("b", "crm", "2", "Bo", "202-555-0148")]
    )
    (entity,) = hub.entities(problems=True)
    assert [(problem.column, problem.value) for problem in entity.problems] == [("phone", "banana")]
    assert hub.upsert([record("a", "crm", "1", "Ann", "202-555-0149")])[0].problems == []


def test_a_few_rows_that_shift_are_refused_but_not_values_that_many_share(new_hub):
    hub, records = new_hub(), people(50)
    hub.sync(records)
    with pytest.raises(ConflictError, match="9 record ids now have the values that other ids had"):
        hub.sync(
            records[:40]
            + [r | {"id": str(int(r["id"]) - 1)} for r in records[41:]]
            + [record("n", "crm", "49", "New")]
        )

    hub = new_hub()
    for night in 0, 1:
        run = hub.sync(
            [
                record(n, "crm", n, "Shop", "555", ["open", "shut"][(n + night) % 2])
                for n in range(20)
            ]
        )
    assert run.updated == 20
