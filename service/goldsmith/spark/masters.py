"""Master ids on Spark, by the queries that DuckDB runs on one machine."""

import uuid
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as f
from pyspark.sql.pandas.types import from_arrow_schema
from pyspark.sql.types import StructType

from goldsmith.engine.model import Model
from goldsmith.engine.result import Result
from goldsmith.masters import state as stored
from goldsmith.masters.assigning import ID_COLUMN, PREFERENCE, assign, check_names, first_come
from goldsmith.masters.digests import digests
from goldsmith.masters.run import Keys, cluster_numbers
from goldsmith.spark.applying import apply, golden_schema, need_ids, typed_golden
from goldsmith.spark.keys import column


@dataclass(frozen=True, kw_only=True)
class Night:
    """As `goldsmith.Night`, with DataFrames. They read the last state, so never overwrite that."""

    golden: DataFrame
    crosswalk: DataFrame
    changes: DataFrame
    state: DataFrame
    warnings: list[str]
    _database: "_Database" = field(repr=False)

    def unpersist(self) -> None:
        """Once they are written: frees what the four share."""
        self._database.close()


def advance(
    frame: DataFrame,
    model: Model,
    state: DataFrame | None = None,
    *,
    partial: bool = False,
    deleted: DataFrame | None = None,
) -> Night:
    """Golden records with master ids, and what has changed since the run that left `state`."""
    need_ids(model, "master ids")
    check_names(frame.columns, changes=True)
    if state is None:
        state = frame.sparkSession.createDataFrame([], from_arrow_schema(stored.SCHEMA))
    stored.check_columns(state.columns, "this frame")
    db = _Database(frame.sparkSession)
    try:
        return _advance(db, frame, model, state, partial, deleted)
    except BaseException:
        db.close()
        raise


def _advance(
    db: "_Database",
    frame: DataFrame,
    model: Model,
    state: DataFrame,
    partial: bool,
    deleted: DataFrame | None,
) -> Night:
    keys = Keys(model.source_column, model.id_column, model.cluster_column)
    source_type = frame.schema[keys.source].dataType if keys.source else "string"
    schema = (
        StructType()
        .add("golden", golden_schema(frame, model))
        .add("digest", "string")
        .add("members", StructType.fromDDL("array<struct<source string, record_id string>>"))
    )
    # A cluster's id may be null, so it is known by one of its records. No other cluster has that.
    clusters = apply(frame, model, lambda r, records: _with_members(r, records, keys), schema)
    known = db.keep(clusters.withColumn("cluster", f.to_json(f.col("members")[0])).persist())
    members = db.view("select cluster, inline(members) from {known}", known=known)
    gone = None
    if deleted is not None:
        source = column(keys.source) if keys.source else f.lit(None)
        names = (
            source.cast("string").alias("source"),
            column(keys.id or "").cast("string").alias("record_id"),
        )
        gone = db.keep(deleted.select(*names))
    assigned = assign(
        db,
        members,
        db.view("select cluster, digest from {known}", known=known),
        db.keep(state.select(*stored.SCHEMA.names)),
        partial=partial,
        deleted=gone,
    )
    live = db.frame(
        "select golden, members, master_id, change from {known} join {ids} using (cluster)",
        known=known,
        ids=assigned.clusters,
    )
    changed = live.where("change is not null").select(
        ID_COLUMN, "change", f.lit(None).cast("string").alias("merged_into"), "golden.*"
    )
    retired = db.frame("select * from {retired}", retired=assigned.retired)
    records = live.select("golden", ID_COLUMN, f.inline("members"))
    crosswalk = [
        *([f.col("source").cast(source_type).alias(keys.source)] if keys.source else []),
        f.col("record_id").cast(frame.schema[keys.id or ""].dataType).alias(keys.id or ""),
        f.col("golden").getField(keys.cluster).alias(keys.cluster),
    ]
    return Night(
        golden=live.select("golden.*", ID_COLUMN),
        crosswalk=records.select(*crosswalk, ID_COLUMN),
        changes=changed.unionByName(retired, allowMissingColumns=True),
        state=db.frame("select * from {state}", state=assigned.state),
        warnings=assigned.warnings,
        _database=db,
    )


def _with_members(result: Result, records: Any, keys: Keys) -> Any:
    """A row for each cluster: its golden record, the digest of that, and its records' names."""
    golden, texts = result.golden, result.standardized
    numbers = cluster_numbers(golden[keys.cluster], texts[keys.cluster])
    order = pc.sort_indices(numbers)
    sources = texts[keys.source] if keys.source else pa.nulls(len(texts), pa.string())
    names = pa.table([sources, texts[keys.id]], ["source", "record_id"]).take(order)
    ends = pc.run_end_encode(numbers.take(order)).run_ends
    offsets = pa.concat_arrays([pa.array([0], ends.type), ends])
    members = pa.ListArray.from_arrays(offsets, names.to_struct_array().combine_chunks())
    values = typed_golden(result, records).to_struct_array()
    return pa.table({"golden": values, "digest": digests(golden, keys.cluster), "members": members})


class _Database:
    """Temporary views, as `assign` needs them."""

    def __init__(self, spark: SparkSession) -> None:
        self._spark = spark
        self._views: list[str] = []

    def keep(self, frame: DataFrame) -> str:
        self._views.append(name := f"goldsmith_{uuid.uuid4().hex}")
        frame.createTempView(name)
        return name

    def frame(self, query: str, **tables: str) -> DataFrame:
        return self._spark.sql(query.format(**tables))

    def view(self, query: str, **tables: str) -> str:
        return self.keep(self.frame(query, **tables))

    def table(self, query: str, **tables: str) -> str:
        # Not a local checkpoint, which would be lost with its executor.
        return self.keep(self.frame(query, **tables).persist())

    def row(self, query: str, **tables: str) -> tuple[Any, ...]:
        return tuple(self.frame(query, **tables).collect()[0])

    def pair_in_turn(self, overlaps: str) -> str:
        """In one task, since each pair depends on those before it. There are few."""
        query = f"select /*+ repartition(1) */ * from {{overlaps}} sort by {PREFERENCE}"
        in_turn = self.frame(query, overlaps=overlaps)
        return self.keep(in_turn.mapInArrow(first_come, in_turn.schema).persist())

    def close(self) -> None:
        while self._views:
            self._spark.catalog.dropTempView(self._views.pop())  # which also unpersists it
