"""`goldsmith hub` and `goldsmith diff`. Every record is made up."""

import csv
import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import goldsmith
from goldsmith.cli import main
from tests.cli.terminals import Terminal

SAMPLE = Path(__file__).parents[2] / "examples" / "customers.csv"
LINES = SAMPLE.read_text().splitlines(keepends=True)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Gives what the command printed, or, if it `fails`, its complaint."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    shutil.copy(SAMPLE, tmp_path)

    def command(words, fails=False):
        status, printed = main(words.split()), capsys.readouterr()
        assert status == fails, printed.err
        return printed.err if fails else printed.out

    return command


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def values(path):
    keys = ("cluster_id", "master_id")
    return sorted([value for name, value in row.items() if name not in keys] for row in rows(path))


def counts(printed):
    return [json.loads(printed)[kind] for kind in ("created", "updated", "merged", "deleted")]


def test_from_a_file_to_a_hub_and_back(run):
    run("consolidate customers.csv --out plain.csv")
    assert counts(run("hub sync c customers.csv --json")) == [len(rows("plain.csv")), 0, 0, 0]
    run("hub export c --out golden.csv --crosswalk crosswalk.parquet --problems problems.csv")
    assert values("golden.csv") == values("plain.csv")
    first = pq.read_table("crosswalk.parquet").to_pylist()[0]
    master_id = first.pop("master_id")
    assert first == {"source_dataset": "billing", "unique_id": "102", "cluster_id": "1"}

    # The next night's file has other names for two columns.
    header = LINES[0].replace("phone", "PHONE").replace("address", "street")
    Path("next.csv").write_text(header + "".join(LINES[1:]).replace("555-0148", "555-0999"))
    assert "--match" in run("hub sync c next.csv", fails=True)
    assert counts(run("hub sync c next.csv --match address=street --json")) == [0, 1, 0, 0]
    (change,) = map(
        json.loads, run(f"hub changes c --after {len(rows('plain.csv'))} --json").splitlines()
    )
    assert (change["master_id"], change["after"]["phone"][-4:]) == (master_id, "0999")
    created, updated = run(f"hub history c {master_id}").splitlines()
    assert "  created by " in created and ': name "' in created
    assert "  updated by " in updated and " (records changed: billing/102, shop/101" in updated
    assert '): phone from "' in updated

    assert run(f"hub get c {master_id}") == run("hub find c 101 --source shop")
    assert "555-0999" in run("hub search c lindqvist")
    then = json.loads(run("hub changes c --json").splitlines()[0])["at"]
    assert json.loads(run(f"hub find c 101 --as-of {then} --json"))["golden"] == change["before"]
    assert "never had" in run("hub get c m_1", fails=True)

    run("hub erase c 101 102")
    assert "Lindqvist" not in run("hub changes c")
    assert "c_golden" in run("hub show c")
    run("hub delete c")
    assert json.loads(run("hub list --json")) == []


def test_a_hub_keeps_the_master_ids_of_a_state(run):
    Path("customers.csv").write_text(
        LINES[0].replace("source_dataset", "source") + "".join(LINES[1:])
    )
    run("consolidate customers.csv --state state --crosswalk nightly.csv --save-model model")
    run("hub sync c customers.csv --model model --state state")
    run("hub export c --crosswalk crosswalk.csv")
    assert {(r["unique_id"], r["master_id"]) for r in rows("crosswalk.csv")} == {
        (r["unique_id"], r["master_id"]) for r in rows("nightly.csv")
    }


def test_a_sync_is_guarded(run):
    run("hub sync c customers.csv")
    before = run("hub changes c")
    Path("short.csv").write_text("".join(LINES[:9]))
    assert "--max-delete" in run("hub sync c short.csv", fails=True)
    Path("wide.csv").write_text("".join(f"{line.rstrip()},fax\n" for line in LINES))
    assert "--ignore fax" in run("hub sync c wide.csv", fails=True)
    run("hub sync c wide.csv --ignore fax")
    assert run("hub changes c") == before
    assert counts(run("hub sync c short.csv --max-delete 100% --json"))[3] > 3


def test_a_first_sync_that_fails_leaves_no_hub(run):
    Path("bare.csv").write_text("cluster,name\n1,Ann\n1,Anne\n")
    assert "--id-column" in run("hub sync c bare.csv", fails=True)
    assert "the state is damaged" in run("hub sync c customers.csv --state bare.csv", fails=True)
    assert json.loads(run("hub list --json")) == []


def test_a_nightly_job_neither_switches_models_nor_switches_back(run):
    run("consolidate customers.csv --save-model old")
    run("consolidate customers.csv --save-model new --keep name=longest --out new.csv")
    run("hub sync c customers.csv --model old")
    assert "goldsmith hub compare c new" in run("hub sync c customers.csv --model new", fails=True)

    foreseen = json.loads(run("hub compare c new --json --out differences.csv"))
    assert foreseen["by_column"] == {"name": len(rows("differences.csv"))}
    assert counts(run("hub use c new --json"))[1] == foreseen["golden_records"] > 0
    run("hub sync c customers.csv --model old")
    run("hub export c --out golden.csv")
    assert values("golden.csv") == values("new.csv")
    assert counts(run("hub use c 1 --json"))[1] == foreseen["golden_records"]


def test_a_review_of_a_hub_gives_it_a_model_by_which_news_wins(run, tmp_path):
    run("hub sync c customers.csv")
    keep = "--keep", "phone=most_recent"
    terminal = Terminal(tmp_path, "--hub", "c", *keep, "--save-model", "new")
    try:
        assert terminal.wait("left to standardize").finish("q") == 0, terminal.text
    finally:
        terminal.close()
    run("hub use c new")

    for old, new in ("202-555-0148", "202-555-0111"), ("(202) 555-0148", "202-555-0122"):
        Path("customers.csv").write_text(Path("customers.csv").read_text().replace(old, new))
        run("hub sync c customers.csv")
        assert json.loads(run("hub find c 101 --json"))["golden"]["phone"] == new


def test_typed_values_are_the_same_from_a_file_and_from_a_program(run, tmp_path):
    seen = datetime(2024, 1, 2, tzinfo=UTC)
    records = [
        {"cluster_id": n, "id": n, "name": f"P {n}", "spend": n + 10.0, "vip": True, "seen": seen}
        for n in range(8)
    ]
    pq.write_table(table := pa.Table.from_pylist(records), "typed.parquet")
    run("hub sync c typed.parquet")
    with goldsmith.local(hub_store=f"sqlite:///{next(tmp_path.rglob('*hubs.db'))}") as client:
        hub = client.hub("c")
        hub.upsert([records[0], records[1] | {"spend": "unknown"}])
        assert [change.columns for change in hub.changes(after=8)] == [["spend"]]
        assert hub.sync(table).updated == 1
        rules = {"name": "longest"}
        review = client.create_session(
            hub.records(), model=hub.download_model(), survivorship=rules
        )
        assert hub.use_model(review.export_model()).updated == hub.sync(records).updated == 0
    assert counts(run("hub sync c typed.parquet --json")) == [0, 0, 0, 0]


def test_diff_counts_the_differences_by_column_and_cause(run):
    records = [
        {"cluster": number, "id": f"{number}{place}", "name": name, "city": city, "note": note}
        for number, (first, last) in enumerate([("Ann", "Lee"), ("Bo", "Chen"), ("Cy", "Young")])
        for place, (name, city, note) in enumerate(
            [
                (f"{last}, {first}", "Salem", "unset"),
                (f"{last}, {first}", "Salem", "unset"),
                (f"{first} {last}", "Salem North", "vip"),
            ]
        )
    ]
    Path("people.jsonl").write_text("".join(json.dumps(each) + "\n" for each in records))
    shape = {
        "cluster_column": "cluster",
        "id_column": "id",
        "default_survivorship": "most_frequent",
    }
    with goldsmith.local() as client:
        Path("old").write_bytes(client.create_session(records, **shape).export_model())
        session = client.create_session(
            records, survivorship={"city": "longest"}, blank_markers=["unset"], **shape
        )
        group = session.next_group(column="name")
        rule = group.description.partition(": ")[0]
        session.approve(group, reverse="," in group.examples[0].after)
        session.set_golden_value("2", "city", "Derry")
        Path("new").write_bytes(session.export_model())

    printed = run("diff old new people.jsonl --out differences.csv").splitlines()
    assert printed[0] == "9 golden values would change, in 3 clusters compared."
    assert {tuple(line.split(maxsplit=1)) for line in printed[1:]} == {
        ("3", "name"),
        ("3", f"new rule: {rule}"),
        ("3", "city"),
        ("2", "survivorship: longest, not most_frequent"),
        ("1", "an override"),
        ("3", "note"),
        ("3", "blank markers: unset"),
    }
    assert list(rows("differences.csv")[0].values())[:4] == ["0", "name", "Lee, Ann", "Ann Lee"]
    assert f"dropped rule: {rule}" in run("diff new old people.jsonl")
    assert run("diff new new people.jsonl").startswith("0 golden values")
    assert "is an input" in run("diff old new people.jsonl --out people.jsonl", fails=True)


def test_an_entitys_problems_are_lines_of_their_own(run):
    Path("in.csv").write_text(
        "cluster_id,id,mail\n1,1,ann@\n2,2,bo@example.com\n3,3,cy@example.com\n"
    )
    run("consolidate in.csv --type mail=email --save-model model")
    run("hub sync people in.csv --model model")
    assert '\n\nProblem in mail, "ann@"' in run("hub find people 1")
