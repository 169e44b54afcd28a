"""The library, a session and a served model meet the same checks."""

import pytest

import goldsmith
from goldsmith.kernel.engine import cells_of
from goldsmith.records import checks, piles
from goldsmith.records.errors import RefusedError
from goldsmith.records.spec import Spec
from goldsmith_client import InvalidInputError

CLUSTER = "RESOLVED_ENTITY_ID"


def rows(*cells):
    return [dict(zip((CLUSTER, "RELATED_ENTITY_ID", "id", "name"), c, strict=True)) for c in cells]


@pytest.fixture
def ways(client):
    """Each gives the golden names of some records."""
    options = {"cluster_column": CLUSTER, "id_column": "id", "blank_markers": ["N/A"]}
    data = client.create_session(rows(("1", "0", "1", "Al")), **options).export_model()
    served = client.publish_model("checks", data)

    def names(clusters):
        return [cluster.golden["name"] for cluster in clusters]

    return (
        lambda records: names(client.create_session(records, **options).consolidate()),
        lambda records: names(served.consolidate(records)),
        lambda records: goldsmith.Model.from_bytes(data).apply(records).golden["name"].to_pylist(),
    )


def test_an_entitys_neighbours_are_not_its_records(ways):
    records = rows(("1", "2", "b", "Bo"), ("1", "0", "a", "Al"), ("1", "3", "c", "Bo"))
    records += rows(("2", None, "b", "Bo"))
    assert [way(records) for way in ways] == [["Al", "Bo"]] * 3


def test_records_keep_their_positions_where_neighbours_are_left_out(client):
    records = rows(("1", "2", "b", "Bo"), ("1", "0", "a", "Al"))
    [cluster] = client.create_session(records, cluster_column=CLUSTER).consolidate()
    assert [record.position for record in cluster.records] == [1]


@pytest.mark.parametrize("blank", [None, "", " \t", " n/a"])
def test_a_blank_cluster_id_joins_nothing(ways, blank):
    records = rows((blank, "0", "a", "Al"), (blank, "0", "b", "Bo"))
    assert [way(records) for way in ways] == [["Al", "Bo"]] * 3


def test_a_repeated_record_id_is_refused(ways):
    for way in ways:
        with pytest.raises((InvalidInputError, goldsmith.ModelError), match="positions 0 and 1"):
            way(rows(("1", "0", "a", "Al"), ("2", "0", "a", "Bo")))


def test_ids_are_compared_across_batches_and_missing_ones_are_not_repeats(monkeypatch):
    monkeypatch.setattr(piles, "AT_ONCE", 8)
    ids = checks.RecordIds(Spec(cluster_column="cluster", id_column="id"))
    ids.add({"id": cells_of([*map(str, range(50)), None, "", None])})
    ids.check()
    ids.add({"id": cells_of(["x", "17"])})
    with pytest.raises(RefusedError, match="positions 17 and 54"):
        ids.check()
