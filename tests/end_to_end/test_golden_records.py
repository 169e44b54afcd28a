"""Survivorship, lineage and the steward's word, through a real server. The records are made up."""

import random

import grpc
import pytest

from goldsmith_client import InvalidInputError, NotFoundError, SurvivorshipRule, v1
from goldsmith_client.v1 import service_pb2_grpc
from tests.review.samples import MIXED, NAMES
from tests.rpc.uploads import upload


def rows_of(clusters):
    return [{"c": f"c{n}", "value": v} for n, values in enumerate(clusters) for v in values]


def create(client, rows, **options):
    return client.create_session(rows, cluster_column="c", **options)


def test_the_largest_price_is_found_as_a_number(client):
    """dedupe 274"""
    rows = rows_of([["9", "10", "100", "ask"]])
    session = create(client, rows, columns=[], survivorship={"value": "largest"})
    assert session.cluster("c0").golden == {"value": "100"}
    (unreadable,) = session.summary().unreadable
    assert (unreadable.column, unreadable.rule, unreadable.count) == ("value", "largest", 1)


@pytest.mark.parametrize("kind", [0, 99])
def test_the_server_refuses_an_unknown_rule_at_creation(shared_server, client, kind):
    parts = upload(NAMES, "unknown-rule", survivorship={"default_rules": [{"kind": kind}]})
    with grpc.insecure_channel(shared_server.address) as channel:
        stub = service_pb2_grpc.ConsolidationServiceStub(channel)
        with pytest.raises(grpc.RpcError, match=r"is unknown.*largest") as refusal:
            stub.CreateSession(iter(parts))
    assert refusal.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    with pytest.raises(InvalidInputError, match="date_column"):
        create(client, rows_of(NAMES), default_survivorship="most_recent")


def test_the_default_is_stored_with_the_rules_and_outlasts_a_restart(server):
    newest = {"kind": v1.SURVIVORSHIP_KIND_MOST_RECENT, "date_column": "value", "day_first": False}
    given = {"chains": [{"columns": ["value"], "rules": [newest]}], "blank_markers": ["?"]}
    with grpc.insecure_channel(server.address) as channel:
        stub = service_pb2_grpc.ConsolidationServiceStub(channel)
        stub.CreateSession(iter(upload(NAMES, survivorship=given)))
        server.kill()
        server.start()
        found = stub.GetSession(v1.GetSessionRequest(session_id="s"), wait_for_ready=True)
    default = [{"kind": v1.SURVIVORSHIP_KIND_TRUTH_DISCOVERY}]
    assert found.session.spec.survivorship == v1.Survivorship(**given, default_rules=default)


def test_a_profile_has_all_interests_and_the_newest_city(client):
    """Zingg 826"""
    rows = [
        {"c": "p", "seen": "5 Jan 2023", "city": "Avon", "likes": "golf"},
        {"c": "p", "seen": "2021-12-30", "city": "Springfield", "likes": "chess"},
    ]
    rules = {"likes": "all_distinct", "city": SurvivorshipRule("most_recent", date_column="seen")}
    session = create(client, rows, survivorship=rules)
    (profile,) = session.consolidate(lineage=True)
    assert (profile.golden["likes"], profile.golden["city"]) == (["chess", "golf"], "Avon")
    city, likes = profile.lineage["city"], profile.lineage["likes"]
    assert (city.rule, city.record_positions) == ("most_recent", (0,))
    assert city.losers == {"Springfield": 1}
    assert (likes.rule, likes.record_positions, likes.losers) == ("all_distinct", (0, 1), {})
    assert session.cluster("p") == profile
    session.set_golden_value("p", "likes", "go")
    assert session.cluster("p").golden["likes"] == ["go"]


def test_shuffled_rows_and_renamed_clusters_give_the_same_groups_and_golden_values(client):
    """Zingg 132"""

    def outcome(rows):
        session, asked = create(client, rows), []
        for _ in range(2):
            group = session.next_group()
            asked.append([(member.before, member.after) for member in group.examples])
            session.approve(group)
        return asked, {c.id.strip("x"): c.golden for c in session.consolidate()}

    rows = rows_of(MIXED)
    shuffled = [{**row, "c": f"x{row['c']}"} for row in random.Random(1).sample(rows, len(rows))]
    assert outcome(shuffled) == outcome(rows)


def test_a_changed_cell_names_its_verdict(client):
    session = create(client, rows_of(NAMES))
    verdict = session.approve(session.next_group())
    cluster = session.cluster("c0")
    (change,) = (record.changes["value"] for record in cluster.records if record.changes)
    assert change.verdict_ids == (verdict.id,)
    assert {change.original, cluster.golden["value"]} == set(NAMES[0])
    assert cluster.lineage["value"].record_positions == (0, 1)


def test_the_latest_override_that_stands_is_golden(client):
    session = create(client, rows_of([["a", "a", "b"], ["z"]]))
    first = session.set_golden_value("c0", "value", "b")
    second = session.set_golden_value("c0", "value", None)
    assert [cluster.golden["value"] for cluster in session.consolidate()] == [None, "z"]
    session.undo(second)
    cluster = session.cluster("c0")
    why = cluster.lineage["value"]
    assert (cluster.golden["value"], why.rule, why.override_id) == ("b", None, first.id)
    assert (why.confidence, why.record_positions, why.losers) == (1, (2,), {"a": 2})
    assert next(iter(session.consolidate(revision=0))).golden == {"value": "a"}


def test_flagged_clusters_come_first_and_then_the_most_doubtful(client):
    session = create(client, rows_of([["a"], NAMES[0], ["x", "y"], ["Ann", "Bo", "Cy"]]))
    flag = session.flag("c1", "two people")
    listed = list(session.consolidate(doubtful_first=True, limit=3))
    assert [(cluster.id, cluster.flags) for cluster in listed] == [
        ("c1", {flag.id: "two people"}),
        ("c3", None),
        ("c2", None),
    ]
    assert [cluster.doubt for cluster in listed] == pytest.approx([1, 2 / 3, 1 / 2])
    assert [record.values["value"] for record in listed[1].records] == ["Ann", "Bo", "Cy"]
    session.undo(flag)
    assert (session.cluster("c1").flags, session.cluster("c1").doubt) == (None, pytest.approx(0))
    with pytest.raises(NotFoundError):
        session.cluster("c9")


def test_source_weights_are_reported(client):
    claims = {"a": "right", "b": "right", "c": "wrong"}
    rows = [{"c": n, "s": s, "value": value} for n in range(8) for s, value in claims.items()]
    weights = create(client, rows, source_column="s").summary().source_weights
    assert weights == {"value": pytest.approx({"a": 0.9, "b": 0.9, "c": 0.1}, abs=0.1)}
