"""Master ids on Spark, by the queries that DuckDB runs on one machine."""

import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as f
from pyspark.sql.pandas.types import from_arrow_schema
from pyspark.sql.types import ArrayType, StructType

from goldsmith.engine.model import Model
from goldsmith.engine.result import Result
from goldsmith.masters import state as stored
from goldsmith.masters.assigning import ID_COLUMN, Terms, assign, check_names
from goldsmith.masters.digests import digests
from goldsmith.masters.following import PREFERENCE, first_come
from goldsmith.masters.guards import MaxDelete
from goldsmith.masters.run import Keys, cluster_numbers, fingerprints_in
from goldsmith.records.labels import source_is_named
from goldsmith.spark.applying import apply, golden_schema, need_ids, typed_golden
from goldsmith.spark.keys import column

_FIT_CACHED = "spark.sql.optimizer.canChangeCachedPlanOutputPartitioning"
_MEMBER = (
    StructType().add("source", "string").add("record_id", "string").add("fingerprint", "binary")
)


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
    max_delete: MaxDelete = None,
    trust_ids: bool = False,
    scratch: str | None = None,
) -> Night:
    """Golden records with master ids, and what has changed since the run that left `state`.

    The arguments are those of `goldsmith.State.advance`. Where Spark cannot cache, `scratch` names
    a folder for the tables that are read several times. They hold values until `unpersist`.
    """
    need_ids(model, "master ids")
    check_names(frame.columns, changes=True)
    if state is None:
        state = frame.sparkSession.createDataFrame([], from_arrow_schema(stored.SCHEMA))
    stored.check_columns(state.columns, "this frame")
    if "fingerprint" not in state.columns:
        state = state.withColumn("fingerprint", f.lit(None).cast("binary"))
    terms = Terms(
        partial=partial,
        source_is_named=source_is_named(model.labels),
        max_delete=max_delete,
        trust_ids=trust_ids,
    )
    db = _Database(frame.sparkSession, scratch)
    try:
        return _advance(db, frame, model, state, terms, deleted)
    except BaseException:
        db.close()
        raise


def _advance(
    db: "_Database",
    frame: DataFrame,
    model: Model,
    state: DataFrame,
    terms: Terms,
    deleted: DataFrame | None,
) -> Night:
    keys = Keys(model.source_column, model.id_column, model.cluster_column)
    source_type = frame.schema[keys.source].dataType if keys.source else "string"
    schema = (
        StructType()
        .add("golden", golden_schema(frame, model))
        .add("digest", "string")
        .add("members", ArrayType(_MEMBER))
    )
    # A cluster's id may be null, so it is known by one of its records. No other cluster has that.
    clusters = apply(frame, model, lambda r, records: _with_members(r, records, keys), schema)
    known = db.store(clusters.withColumn("cluster", f.to_json(f.col("members")[0])))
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
        terms,
        gone,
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
    names = pa.table([sources, texts[keys.id], fingerprints_in(result)], _MEMBER.names).take(order)
    ends = pc.run_end_encode(numbers.take(order)).run_ends
    offsets = pa.concat_arrays([pa.array([0], ends.type), ends])
    members = pa.ListArray.from_arrays(offsets, names.to_struct_array().combine_chunks())
    values = typed_golden(result, records).to_struct_array()
    return pa.table({"golden": values, "digest": digests(golden, keys.cluster), "members": members})


class _Database:
    """Temporary views, as `assign` needs them."""

    def __init__(self, spark: SparkSession, scratch: str | None) -> None:
        self._spark, self._scratch = spark, scratch
        self._views: list[str] = []
        self._written: list[str] = []

    def keep(self, frame: DataFrame) -> str:
        self._views.append(name := f"goldsmith_{uuid.uuid4().hex}")
        frame.createTempView(name)
        return name

    def store(self, frame: DataFrame) -> str:
        """Not by a local checkpoint, which would be lost with its executor."""
        if self._scratch:
            self._written.append(path := f"{self._scratch}/goldsmith-{uuid.uuid4().hex}")
            frame.write.parquet(path)
            return self.keep(self._spark.read.schema(frame.schema).parquet(path))
        # Serverless compute has no cache, and works it out anew.
        with suppress(PySparkException), self._fitting_partitions():
            frame = frame.persist()
        return self.keep(frame)

    @contextmanager
    def _fitting_partitions(self) -> Iterator[None]:
        """Or Spark gives a cached table 200 partitions however small it is, and each a task."""
        settings = self._spark.conf
        with ExitStack() as undo:
            with suppress(PySparkException):  # where it may not be set
                if settings.get(_FIT_CACHED, None) is None:
                    settings.set(_FIT_CACHED, "true")
                    undo.callback(settings.unset, _FIT_CACHED)
            yield

    def frame(self, query: str, **tables: str) -> DataFrame:
        return self._spark.sql(query.format(**tables))

    def view(self, query: str, **tables: str) -> str:
        return self.keep(self.frame(query, **tables))

    def table(self, query: str, **tables: str) -> str:
        return self.store(self.frame(query, **tables))

    def rows(self, query: str, **tables: str) -> list[tuple[Any, ...]]:
        return list(map(tuple, self.frame(query, **tables).collect()))

    def row(self, query: str, **tables: str) -> tuple[Any, ...]:
        return self.rows(query, **tables)[0]

    def pair_in_turn(self, overlaps: str) -> str:
        """In one task, since each pair depends on those before it. There are few."""
        query = f"select /*+ repartition(1) */ * from {{overlaps}} sort by {PREFERENCE}"
        in_turn = self.frame(query, overlaps=overlaps)
        return self.store(in_turn.mapInArrow(first_come, in_turn.schema))

    def close(self) -> None:
        while self._views:
            self._spark.catalog.dropTempView(self._views.pop())  # which also unpersists it
        while self._written:  # Spark can empty a folder on any file system, but not remove one.
            self._spark.range(0).write.mode("overwrite").parquet(self._written.pop())
