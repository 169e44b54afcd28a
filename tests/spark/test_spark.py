"""Spark gives what the library gives."""

import datetime
import decimal
import os
import re
import signal
import sys
from collections import Counter
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyspark.errors import AnalysisException
from pyspark.sql import functions as f
from pyspark.sql.pandas.types import from_arrow_schema

import goldsmith.spark
from goldsmith import ModelError, State, StateError
from goldsmith.records.sampling import is_drawn, threshold
from goldsmith.spark.applying import by_cluster
from goldsmith.spark.sampling import to_arrow
from tests.masters.nights import World, reviewed
from tests.test_docs import EXAMPLE, ROOT

ROWS = sorted(World(3, size=200).rows(), key=lambda row: (row["source"], row["id"]))


@pytest.fixture(scope="module")
def model():
    return reviewed(ROWS)


def frame_of(spark, rows):
    """From rows or an Arrow table, in a way that Spark 3.5 has too."""
    table = rows if isinstance(rows, pa.Table) else pa.Table.from_pylist(rows)
    return spark.createDataFrame(table.to_pylist(), from_arrow_schema(table.schema))


def bag(table):
    table = table if isinstance(table, pa.Table) else to_arrow(table)
    return table.schema.names, Counter(map(repr, table.to_pylist()))


def test_any_partitioning_gives_the_librarys_result(spark, model):
    frame, wanted = frame_of(spark, ROWS), model.apply(ROWS)
    assert wanted.cells_changed
    assert bag(goldsmith.spark.consolidate(frame.repartition(5), model)) == bag(wanted.golden)
    assert bag(goldsmith.spark.standardize(frame.coalesce(1), model)) == bag(wanted.standardized)
    assert bag(goldsmith.spark.lineage(frame.repartition("city"), model)) == bag(wanted.lineage)
    with pytest.raises(ModelError, match="'city'"):
        goldsmith.spark.consolidate(frame.drop("city"), model)


def test_typed_columns_keep_their_types(spark):
    values = {
        "a.b": decimal.Decimal("1.10"),
        "seen": datetime.datetime(9999, 12, 31, tzinfo=datetime.UTC),
        "on": False,
        "share": 0.1,
        "tags": ["x"],
    }
    rows = [
        {"cluster_id": 7, "source": "s", "id": n, "day": datetime.date(2020, 1, n), "count": n}
        | values
        for n in (1, 2)
    ]
    frame = frame_of(spark, rows)
    with goldsmith.local() as client:
        session = client.create_session(
            goldsmith.spark.sample(frame, "cluster_id"),
            cluster_column="cluster_id",
            id_column="id",
            source_column="source",
            survivorship={"day": ["all_distinct"]},
        )
        session.set_golden_value("7", "count", "12")
        model = goldsmith.Model.from_bytes(session.export_model())
    days = [row["day"] for row in rows]
    golden = to_arrow(goldsmith.spark.consolidate(frame, model)).to_pylist()
    assert golden == [{"cluster_id": 7, "day": days, "count": 12} | values]
    assert bag(goldsmith.spark.standardize(frame, model)) == bag(frame)


def test_an_id_that_repeats_in_another_task_is_refused(spark, model):
    twins = [ROWS[0] | {"cluster_id": "one"}, ROWS[0] | {"cluster_id": "other"}]
    frame = frame_of(spark, ROWS[1:] + twins)
    with pytest.raises(Exception, match="repeated within a source"):
        goldsmith.spark.consolidate(frame, model)


def test_an_instant_is_spelled_alike_in_every_zone(spark):
    seen = datetime.datetime(2024, 3, 1, 12, tzinfo=datetime.UTC)
    rows = [{"cluster_id": "1", "source": "s", "id": "1", "seen": seen}]
    model, frame = reviewed(rows), frame_of(spark, rows)
    try:
        for zone in "GMT+8", "Europe/Oslo":
            spark.conf.set("spark.sql.session.timeZone", zone)
            lineage = goldsmith.spark.lineage(frame, model)
            assert bag(lineage) == bag(model.apply(rows).lineage)
            assert to_arrow(goldsmith.spark.consolidate(frame, model))["seen"].to_pylist() == [seen]
    finally:
        spark.conf.set("spark.sql.session.timeZone", "UTC")


def test_records_with_no_cluster_id_do_not_pile_up(spark, model):
    rows = [row | {"cluster_id": [None, ""][n % 2]} for n, row in enumerate(ROWS)]
    tasks = by_cluster(frame_of(spark, rows), model).select(f.spark_partition_id()).collect()
    assert max(Counter(tasks).values()) < 0.6 * len(rows)


def test_the_sample_has_the_clusters_that_review_would_draw(spark):
    drawn = goldsmith.spark.sample(frame_of(spark, ROWS), "cluster_id", records=100, seed=4)
    below = threshold(100 / len(ROWS))
    wanted = [row for row in ROWS if row["cluster_id"] and is_drawn(row["cluster_id"], 4, below)]
    assert 50 < len(wanted) < 150
    assert sorted(r["id"] for r in drawn.to_pylist() if r["cluster_id"]) == sorted(
        r["id"] for r in wanted
    )


def test_master_ids_are_the_librarys(spark, model, tmp_path, monkeypatch):
    world = World(5)
    first = State().advance(model.apply(world.rows()))
    touched, gone = world.pass_a_day()
    second = first.state.advance(model.apply(rows := world.rows()))
    settings = spark.sql("set").collect()
    night = goldsmith.spark.advance(
        frame_of(spark, rows), model, frame_of(spark, first.state.table.drop_columns("fingerprint"))
    )
    assert spark.sql("set").collect() == settings
    assert bag(night.golden) == bag(second.golden)
    assert bag(night.crosswalk) == bag(second.crosswalk)
    assert bag(night.changes) == bag(second.changes)
    assert bag(night.state) == bag(second.state.table)
    night.unpersist()

    touched, gone = world.pass_a_day()
    third = second.state.advance(
        model.apply(rows := world.rows(touched)), partial=True, deleted=gone
    )

    def refuse(*_):
        raise AnalysisException("PERSIST TABLE is not supported on serverless compute")

    monkeypatch.setattr(type(frame_of(spark, rows)), "persist", refuse)
    night = goldsmith.spark.advance(
        frame_of(spark, rows),
        model,
        frame_of(spark, second.state.table),
        partial=True,
        deleted=frame_of(spark, gone),
        scratch=str(tmp_path),
    )
    assert bag(night.state) == bag(third.state.table)
    night.unpersist()
    assert sum(pq.read_metadata(part).num_rows for part in tmp_path.rglob("*.parquet")) == 0
    with pytest.raises(StateError, match=r"delete (\d+) of \1 master ids"):
        goldsmith.spark.advance(
            frame_of(spark, rows).limit(0), model, frame_of(spark, third.state.table)
        )
    assert not spark.catalog.listTables()


@pytest.mark.skipif(sys.platform != "linux", reason="finds the executor in /proc")
def test_a_job_outlives_an_executor(spark, model, tmp_path):
    def kill_once(batches):
        """After some golden records have come out of the engine."""
        for batch in batches:
            yield batch
            try:
                (tmp_path / "killed").mkdir()
            except FileExistsError:
                continue
            # This worker's parent is Python's daemon, and that one's is the executor.
            status = Path(f"/proc/{os.getppid()}/status").read_text()
            executor = int(re.search(r"PPid:\s*(\d+)", status)[1])
            assert b"ExecutorBackend" in Path(f"/proc/{executor}/cmdline").read_bytes()
            (tmp_path / "killed" / str(executor)).touch()
            os.kill(executor, signal.SIGKILL)

    golden = goldsmith.spark.consolidate(frame_of(spark, ROWS).repartition(3), model)
    assert bag(golden.mapInArrow(kill_once, golden.schema)) == bag(model.apply(ROWS).golden)
    assert len(list((tmp_path / "killed").iterdir())) == 1


def test_the_manuals_example(spark, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"spark": spark}
    for example in EXAMPLE.finditer((ROOT / "docs/guide-data-engineer.md").read_text("utf-8")):
        # Spark's own folder is the one that it was started in.
        exec(re.sub(r'(?<=parquet\(")', f"{tmp_path}/", example["code"]), namespace)
    assert pq.read_table("changes-2").num_rows == 0
    assert set(State.load("state-2").table["run"].to_pylist()) == {1, 2}
