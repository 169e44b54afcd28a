"""A model reads typed values as its session did, whoever applies it."""

import datetime
from decimal import Decimal
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import goldsmith
from goldsmith.cli import main
from goldsmith.jobs.intake import read_input
from goldsmith.jobs.listener import Listener
from goldsmith.jobs.options import InputOptions
from goldsmith.jobs.uploading import Upload
from goldsmith.records.spelling import spelled
from goldsmith_client._values import to_text

NOON = datetime.datetime(2024, 1, 2, 12)
TABLE = pa.table(
    {
        "cluster": [1, 1, 2, 2],
        "id": [1, 2, 3, 4],
        "name": ["Lee, Mary", "Mary Lee", "Chen, Wei", "Wei Chen"],
        "vip": [True, True, False, None],
        "score": [1.0, 1.0, 2.5, None],
        "price": [Decimal("1.10")] * 4,
        "seen": [NOON, NOON, NOON.replace(microsecond=50), None],
    }
)


@pytest.mark.parametrize(
    "values",
    [
        *(TABLE[name] for name in TABLE.schema.names),
        *(TABLE["seen"].cast(pa.timestamp("us", zone)) for zone in ("UTC", "Asia/Tokyo")),
        pa.array([0, 1, 1000], pa.timestamp("ns")),
        pa.array([datetime.datetime.min, datetime.datetime.max, None]),
        pa.array([datetime.date.min, datetime.date.max]),
        pa.array([0.0, -0.0, 1e15, 1e-5, float("nan"), float("inf")]),
        pa.array([0.1], pa.float32()),
        pa.array([[1], None]),
        pa.array([b"a"]),
        pa.nulls(2),
    ],
)
def test_arrow_is_spelled_as_the_client_would(values):
    assert spelled(values).to_pylist() == list(map(to_text, values.to_pylist()))


def test_python_values_are_spelled_as_the_client_would():
    tokyo = datetime.timezone(datetime.timedelta(hours=9))
    values = [None, "", 0, False, 1.0, float("nan"), b"a", ["é", NOON], {"a": 1}, (1,), NOON]
    values += [NOON.replace(tzinfo=tokyo), pd.NA, pd.NaT, pd.Series([1, 2]).to_numpy()]
    assert spelled(values).to_pylist() == list(map(to_text, values))


@pytest.mark.parametrize("reviewed_from", ["the file", "Python"])
def test_library_server_and_command_see_the_same_text(tmp_path, monkeypatch, capsys, reviewed_from):
    monkeypatch.chdir(tmp_path)
    pq.write_table(TABLE, "in.parquet")
    given = InputOptions(file=Path("in.parquet"))
    with goldsmith.local() as client, read_input(given, Listener()) as file:
        if reviewed_from == "the file":
            session = Upload(file, Listener()).create_session(client)
        else:
            session = client.create_session(
                TABLE, cluster_column="cluster", id_column="id", columns=["name"]
            )
        session.approve(session.next_group())
        data = session.export_model()
        wanted = session.golden_table("arrow")
        served = client.publish_model("typed", data)
        for records in TABLE, TABLE.to_pylist():
            golden = [{"cluster": each.id, **each.golden} for each in served.consolidate(records)]
            assert golden == wanted.to_pylist()
    model = goldsmith.Model.from_bytes(data)
    model.save("model")

    for records in TABLE, TABLE.to_pylist(), pl.from_arrow(TABLE), pd.read_parquet("in.parquet"):
        assert model.apply(records).golden.equals(wanted)
    goldsmith.State().advance(model.apply(TABLE)).state.save("state")
    flags = "--model model --state state --out out.parquet --standardized all.parquet"
    assert main(["consolidate", "in.parquet", *flags.split()]) == 0

    assert "0 created, 0 updated" in capsys.readouterr().err
    assert pq.read_table("all.parquet").drop(["name"]).equals(TABLE.drop(["name"]))
    golden = pq.read_table("out.parquet").drop(["master_id", "name"])
    assert golden.equals(TABLE.drop(["id", "name"]).take([0, 2]))


def test_text_in_the_clients_spelling_finds_a_parquet_models_override(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pq.write_table(table := TABLE.drop(["id"]), "in.parquet")  # so that keys are of the values
    with (
        goldsmith.local() as client,
        read_input(InputOptions(file=Path("in.parquet")), Listener()) as file,
    ):
        session = Upload(file, Listener()).create_session(client)
        session.set_golden_value("1", "name", "May Lee")
        Path("model").write_bytes(data := session.export_model())
        texts = pa.table({name: spelled(table[name]) for name in table.schema.names})
        [answer] = client.publish_model("typed", data).consolidate_arrow(texts)
    assert answer.golden["name"][0].as_py() == "May Lee"
    assert goldsmith.Model.load("model").apply(texts).golden.equals(answer.golden)

    Path("in.csv").write_text(
        given := texts.to_pandas().to_csv(index=False) + "3,Al,true,1,1.10,\n"
    )
    flags = "--model model --out out.csv --standardized all.csv"
    assert main(["consolidate", "in.csv", *flags.split()]) == 0
    assert Path("out.csv").read_text("utf-8-sig").splitlines()[1].startswith("1,May Lee,True,1.0,")
    assert Path("all.csv").read_text("utf-8-sig") == given
