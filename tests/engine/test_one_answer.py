"""A session, its model, a session from that model, the command line and the server agree."""

import csv
import random
from pathlib import Path

import pytest
from pyarrow import parquet

import goldsmith
from benchmarks.models import review_with_every_control
from goldsmith.cli import main
from goldsmith.model import contents
from goldsmith_client import Assumption, InvalidInputError
from tests.engine import samples
from tests.engine.test_promises import SURVIVORSHIPS

OUTPUTS = {
    "--lineage": "lineage.csv",
    "--crosswalk": "crosswalk.csv",
    "--report": "report.html",
    "--save-rules": "saved.rules",
    "--save-model": "saved.model",
}
VALUES = ("name", "address", "year", "note")


def drawn(rng, clusters=40):
    """A CSV file cannot tell an empty cell from a null."""
    rows = samples.records(rng, clusters)
    return [{name: value or None for name, value in row.items()} for row in rows]


def answer(golden, records):
    """Each cluster's golden values, and each record's standardized ones."""
    return [[[row[name] or None for name in VALUES] for row in rows] for rows in (golden, records)]


def of_session(session):
    tables = session.golden_table("arrow"), session.standardized_table("arrow")
    return answer(*(table.to_pylist() for table in tables))


def of_model(data, rows):
    result = goldsmith.Model.from_bytes(data).apply(rows)
    return answer(result.golden.to_pylist(), result.standardized.to_pylist())


def of_server(client, data, rows):
    clusters = list(client.publish_model("one-answer", data).consolidate(rows))
    records = sorted((r for c in clusters for r in c.records), key=lambda record: record.position)
    return answer([cluster.golden for cluster in clusters], [record.values for record in records])


def of_command(data, rows, flags):
    with Path("in.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    Path("in.model").write_bytes(data)
    command = "consolidate in.csv --model in.model --out out.parquet --standardized all.parquet"
    assert main([*command.split(), *(part for f in flags for part in (f, OUTPUTS[f]))]) == 0
    return answer(*(parquet.read_table(f"{name}.parquet").to_pylist() for name in ("out", "all")))


@pytest.mark.parametrize("seed", range(4))
def test_every_way_to_the_engine_gives_one_answer(client, tmp_path, monkeypatch, seed):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GOLDSMITH_SERVER", raising=False)
    rng = random.Random(seed)
    rows, others = drawn(rng), drawn(rng, 10)
    session = samples.start(
        client,
        rows,
        strategy=["auto", "auto", "programs"][seed % 3],
        id_column=["id", None][seed % 2],
        survivorship=rng.choice(SURVIVORSHIPS),
    )
    for _ in range(2):  # The second review goes on from the first one's model.
        review_with_every_control(session, rng, 12)
        wanted, data = of_session(session), session.export_model()
        flags = [flag for flag in OUTPUTS if rng.random() < 0.5]

        assert of_model(data, rows) == wanted
        assert of_server(client, data, rows) == wanted
        assert of_command(data, rows, flags) == wanted, flags
        assert of_session(client.create_session(others, model=data)) == of_model(data, others)
        session = client.create_session(rows, model=data)
        assert of_session(session) == wanted


@pytest.mark.parametrize("id_column", ["id", None])
def test_a_model_that_is_updated_on_a_few_clusters_keeps_what_it_knew(client, id_column):
    rng = random.Random(1)
    rows = drawn(rng, 80)
    session = samples.start(client, rows, id_column=id_column)
    review_with_every_control(session, rng, 40)
    few = [row | {"extra": "x"} for row in rows if row["cluster"] in ("c1", "c2", "c3")]
    assert session.export_model().exceptions

    updated = client.create_session(few, model=session.export_model()).export_model()

    assert of_model(updated, [row | {"extra": None} for row in rows]) == of_session(session)


def towns(trusted, count):
    """`trusted` is right where the two disagree, as a third source shows."""
    wrong = "web" if trusted == "crm" else "crm"
    rows = [
        (f"c{n}", source, f"{town} {n}")
        for n in range(count)
        for source, town in ((trusted, "Oxted"), ("post", "Oxted"), (wrong, "Dover"))
    ]
    rows += [("tie", "crm", "Bath"), ("tie", "web", "Hull")]
    return [dict(zip(("cluster", "source", "town"), row, strict=True)) for row in rows]


def test_learning_again_is_asked_for_and_says_what_it_changed(client):
    roles = {"cluster_column": "cluster", "source_column": "source"}
    data = client.create_session(towns("crm", 30), **roles).export_model()

    kept = client.create_session(towns("web", 30), model=data)
    again = client.create_session(towns("web", 30), model=data, relearn=True)

    assert (kept.cluster("tie").golden["town"], kept.relearned) == ("Bath", None)
    assert (again.cluster("tie").golden["town"], again.relearned) == ("Hull", 1)
    with pytest.raises(InvalidInputError, match="relearn needs a model"):
        client.create_session(towns("web", 1), **roles, relearn=True)


def test_settings_add_to_the_models_and_reviewers_keep_their_names(client):
    def cluster(name, *values):
        return [{"cluster": name, "a": value, "b": value, "c": value} for value in values]

    rows = cluster("1", "Lee, Mary", "Mary Lee") + cluster("2", "zz", "zz", "yy", "yy", "x")
    first = client.create_session(
        rows,
        cluster_column="cluster",
        blank_markers=["zz"],
        survivorship={"a": "all_distinct", "b": "all_distinct"},
        assumptions=[Assumption("placeholder", values=["x", "w"])],
    )
    ada = client.session(first.id, reviewer="ada")
    ada.approve(ada.next_group(column="a"))
    ada.set_golden_value("1", "c", "M. Lee")
    ada.flag("1", "Mary's twin")

    second = client.create_session(
        rows,
        model=first.export_model(),
        blank_markers=["yy"],
        survivorship={"b": "shortest"},
        assumptions=[Assumption("real", values=["x"])],
    )

    assert second.cluster("2").golden == {"a": ["x"], "b": "x", "c": "x"}
    assert [verdict.reviewer for verdict in second.verdicts()] == ["ada"] * 3


def test_a_reversed_edit_is_never_applied_forwards(client):
    def cluster(name, *values):
        return [{"cluster": name, "firm": value} for value in values]

    rows = cluster("1", *["Harper Systems"] * 2, "Harpre Systems")
    session = client.create_session(rows, cluster_column="cluster")
    session.approve(session.next_group(), reverse=True)
    firms = session.standardized_table("arrow")["firm"].to_pylist()
    new = cluster("2", *["Quince Foods"] * 2, "Quinec Foods")

    later = client.create_session(rows + new, model=session.export_model())

    assert firms == ["Harpre Systems"] * 3
    got = later.standardized_table("arrow")["firm"].to_pylist()
    assert got == firms + [row["firm"] for row in new]


def test_learning_again_from_the_same_records_learns_the_same(client):
    with (Path(__file__).parents[2] / "examples" / "customers.csv").open() as file:
        records = list(csv.DictReader(file))
    roles = {"cluster_column": "cluster_id", "source_column": "source_dataset"}
    session = client.create_session(records, id_column="unique_id", **roles)
    for _ in range(4):
        session.approve(session.next_group())
    data = session.export_model()

    again = client.create_session(records, model=data, relearn=True).export_model()

    def profiles(model):
        return {name: plan.profile for name, plan in contents.read(model).plans.items()}

    assert profiles(again) == profiles(data) != {}
