"""`consolidate --state` and `--changes`."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from goldsmith.jobs import staging
from tests.masters.nights import rows

HEADER = "cluster_id,source,id,name\n"
MONDAY = HEADER + "1,crm,1,Ann\n2,crm,2,Bob\n1,web,1,Ann\n3,web,2,Cy\n,web,3,Di\n"
TUESDAY = HEADER + "9,crm,1,Ann\n9,web,1,Ann\n9,web,2,Cy\n8,crm,2,Rob\n7,web,4,Ed\n"


def test_ids_last_and_only_what_changed_is_listed(night):
    night(MONDAY, "--out golden.csv --crosswalk crosswalk.csv")
    ids = dict(rows("golden.csv", "name", "master_id"))
    assert rows("crosswalk.csv", "master_id") == [
        (ids[n],) for n in ["Ann", "Bob", "Ann", "Cy", "Di"]
    ]
    assert "1 created, 1 updated, 1 merged, 1 deleted" in night(TUESDAY)
    changes = {
        c: rest for c, *rest in rows("changes.csv", "change", "master_id", "merged_into", "name")
    }
    assert changes.pop("created")[1:] == ["", "Ed"]
    assert changes == {
        "updated": [ids["Bob"], "", "Rob"],
        "merged": [ids["Cy"], ids["Ann"], ""],
        "deleted": [ids["Di"], "", ""],
    }
    night(TUESDAY)
    assert rows("changes.csv") == []
    held = {value for column in pq.read_table("state").columns for value in column.to_pylist()}
    assert held.isdisjoint(["Ann", "Bob", "Rob", "Cy", "Di", "Ed"])


@pytest.mark.parametrize("fatal", ["golden.csv", "changes.csv", "state"])
def test_a_crash_repeats_the_night(night, monkeypatch, fatal):
    night(MONDAY)
    before, replace = Path("state").read_bytes(), staging._replace

    def crash(target, draft):
        if target.name == fatal:
            raise KeyboardInterrupt
        replace(target, draft)

    with monkeypatch.context() as patch:
        patch.setattr(staging, "_replace", crash)
        night(TUESDAY, "--out golden.csv --changes changes.csv", status=130)
    assert Path("state").read_bytes() == before
    assert "1 created, 1 updated, 1 merged, 1 deleted" in night(TUESDAY)


def test_a_partial_run_leaves_other_clusters_alone(night):
    night(MONDAY, "--save-model model")
    Path("gone.csv").write_text("ID,Source\n3,web\n")
    flags = "--model model --partial --deleted gone.csv"
    for given in flags, "--model model --partial":
        assert "had 1 record more" in night(HEADER + "5,crm,1,Ann\n", given, status=1)
    assert "0 created, 1 updated, 0 merged, 1 deleted" in night(HEADER + "5,crm,2,Rob\n", flags)


def test_deleted_records_that_the_state_never_had_are_told(night):
    night(MONDAY, "--save-model model")
    Path("gone.csv").write_text("id,source\n3.0,web\n")
    said = night(HEADER + "5,crm,2,Rob\n", "--model model --partial --deleted gone.csv")
    assert "lacks 1 deleted record, such as '3.0'" in said


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("cluster_id,name\n1,Ann\n", "", "needs record ids"),
        ("cluster_id,id,name\n1,1,Ann\n", "", "check the source column"),
        ("cluster_id,source,id,master_id\n1,crm,1,x\n", "", "rename it"),
        (MONDAY, "--deleted in.csv", "goes with --partial"),
        (MONDAY, "--partial", "--partial needs --model"),
        (MONDAY, "--partial --model model --relearn", "cannot go with --relearn"),
        (MONDAY, "--partial --model model --type name=street", "another --type"),
        (MONDAY, "--out state", "two outputs"),
    ],
)
def test_a_refusal_leaves_the_state_as_it_was(night, text, flags, cause):
    night(MONDAY, "--save-model model")
    before = Path("state").read_bytes()
    assert cause in night(text, flags, status=1)
    assert Path("state").read_bytes() == before


@pytest.mark.parametrize("flag", ["--out", "--standardized", "--changes", "--save-model"])
def test_no_output_replaces_the_state_of_another_job(night, flag):
    night(MONDAY, "--out golden.parquet")
    other = Path("state").rename("other.parquet")
    before = other.read_bytes()
    assert "only --state replaces" in night(MONDAY, f"{flag} other.parquet", status=1)
    assert other.read_bytes() == before
    other.rename("state")
    night(MONDAY, f"{flag} golden.parquet")


def test_a_state_that_cannot_be_trusted_is_refused(night):
    night(MONDAY)
    data, table = Path("state").read_bytes(), pq.read_table("state")
    for damaged in (b"", data[:-9], data[:60] + bytes(40) + data[100:]):
        Path("state").write_bytes(damaged)
        assert "damaged" in night(MONDAY, status=1)
    pq.write_table(table.set_column(0, "version", pa.array([3] * len(table))), "state")
    assert "format 3" in night(MONDAY, status=1)
    pq.write_table(table.select(["source"]), "state")
    assert "not a state" in night(MONDAY, status=1)
