"""How the client reads the richer parts of the API, from messages written out in full."""

from goldsmith_client import GoldenLineage, SurvivorshipRule, Unreadable, v1
from goldsmith_client._clusters import read_clusters, read_summary
from goldsmith_client._survivorship import write_survivorship
from goldsmith_client._verdicts import read_verdict


def test_lists_lineage_doubts_and_flags_reach_their_own_clusters():
    chosen = {
        "rule": v1.SURVIVORSHIP_KIND_LONGEST,
        "confidence": 0.5,
        "record_positions": [3],
        "losers": [{"value": "Rm", "record_count": 2}],
    }
    batch = v1.ClusterBatch(
        ids={"texts": ["a", ""], "nulls": [1]},
        indexes=[8, 2],
        sizes=[3, 1],
        golden=[
            {"name": "tags", "values": {"texts": ["x", "y"]}, "list_sizes": [0, 2]},
            {
                "name": "city",
                "values": {"texts": ["Rome", "Oslo"]},
                "lineage": [chosen, {"override_verdict_id": 4}],
            },
        ],
        doubts=[0.75, 0],
        flags=[{"cluster_index": 2, "verdict_id": 5, "note": "two people"}],
    )
    one, other = read_clusters(batch)
    assert (one.id, one.golden) == ("a", {"tags": [], "city": "Rome"})
    assert (other.id, other.golden) == (None, {"tags": ["x", "y"], "city": "Oslo"})
    assert (one.doubt, one.flags, other.doubt, other.flags) == (0.75, None, 0, {5: "two people"})
    assert one.lineage["city"] == GoldenLineage(
        rule="longest", confidence=0.5, record_positions=(3,), losers={"Rm": 2}, override_id=None
    )
    assert (other.lineage["city"].rule, other.lineage["city"].override_id) == (None, 4)


def test_overrides_and_flags_keep_their_anchor():
    anchor = {"record": {"id": "7", "source": "shop"}, "cluster_id": "c"}
    override = read_verdict(v1.Verdict(override=anchor | {"column": "city", "value": ""}))
    flag = read_verdict(v1.Verdict(flag=anchor | {"note": "two people"}))
    assert (override.kind, override.column, override.value) == ("override", "city", "")
    assert (flag.kind, flag.note, flag.value) == ("flag", "two people", None)
    assert {(v.record_id, v.source, v.cluster_id) for v in (override, flag)} == {("7", "shop", "c")}


def test_the_summary_has_weights_and_unreadable_counts():
    summary = v1.Summary(
        source_weights=[{"column": "city", "weights": {"shop": 0.5}}],
        unreadable=[{"column": "seen", "rule": v1.SURVIVORSHIP_KIND_MOST_RECENT, "count": 2}],
    )
    read = read_summary(summary, revision=1, engine_version=1)
    assert read.source_weights == {"city": {"shop": 0.5}}
    assert read.unreadable == [Unreadable(column="seen", rule="most_recent", count=2)]


def test_a_tuple_of_columns_is_tied_and_a_lone_string_is_one_name():
    newest = SurvivorshipRule("most_recent", date_column="seen", day_first=False)
    written = write_survivorship({"name": "longest", ("city", "zip"): [newest]}, (), "N/A", ())
    recent = {"kind": v1.SURVIVORSHIP_KIND_MOST_RECENT, "date_column": "seen", "day_first": False}
    assert written == v1.Survivorship(
        chains=[
            {"columns": ["name"], "rules": [{"kind": v1.SURVIVORSHIP_KIND_LONGEST}]},
            {"columns": ["city", "zip"], "rules": [recent], "tied": True},
        ],
        blank_markers=["N/A"],
    )
