"""One shuffle brings each cluster to one task, where the engine takes slices of whole clusters."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as f
from pyspark.sql.types import ArrayType, StringType, StructField, StructType

from goldsmith.engine.lineage import SCHEMA as LINEAGE
from goldsmith.engine.model import Model
from goldsmith.engine.result import Result
from goldsmith.jobs.grouping import cut_between_clusters
from goldsmith.model.contents import ModelError
from goldsmith.records.arrays import taken
from goldsmith.records.errors import Reason
from goldsmith.records.spelling import as_given, parquet_types
from goldsmith.spark.keys import cluster_key, column, record_hash

# From a result, and the typed records that it was made of, to a table.
Shape = Callable[[Result, Any], Any]


def consolidate(frame: DataFrame, model: Model) -> DataFrame:
    """A golden record for each cluster: its id, then its values, in the frame's own types."""
    _check_ids(frame, model)
    return apply(frame, model, typed_golden, golden_schema(frame, model))


def standardize(frame: DataFrame, model: Model) -> DataFrame:
    """The frame's records with their standardized values, in no particular order."""
    _check_ids(frame, model)
    fields = [StructField(field.name, field.dataType) for field in frame.schema]
    return apply(frame, model, _standardized, StructType(fields))


def lineage(frame: DataFrame, model: Model) -> DataFrame:
    """A row for each golden value and for each changed cell, as `--lineage` writes them."""
    need_ids(model, "lineage")
    _check_ids(frame, model)
    types = (f"`{name}` {'double' if name == 'confidence' else 'string'}" for name in LINEAGE.names)
    return apply(frame, model, lambda result, _: result.lineage, ", ".join(types))


def need_ids(model: Model, purpose: str) -> None:
    if model.id_column is None:
        raise ModelError(
            Reason.INVALID_REQUEST,
            f"records need ids for {purpose}, and this model was made with no id column",
        )


def _check_ids(frame: DataFrame, model: Model) -> None:
    """A task sees only its own clusters, so ids that repeat in two would pass it. This runs now."""
    if (id_column := model.id_column) is None:
        return
    _dry_run(frame, model)
    names = list(model.contents.spec.naming_columns)

    def repeats(records: DataFrame) -> bool:
        keys = [f.coalesce(column(name).cast("string"), f.lit("")).cast("binary") for name in names]
        named = records.where(cluster_key(records, id_column).isNotNull())
        return bool(named.groupBy(*keys).count().where("count > 1").take(1))

    # The first look is cheap, but also counts rows that are no records, such as Senzing's.
    if repeats(frame):
        schema = StructType([StructField(name, StringType()) for name in names])
        if repeats(apply(frame, model, lambda r, _: r.standardized.select(names), schema)):
            raise ModelError(
                Reason.DUPLICATE_RECORD_ID,
                f"a record id is repeated within a source, in column {id_column!r}",
            )


def golden_schema(frame: DataFrame, model: Model) -> StructType:
    fields = []
    for name in _dry_run(frame, model).golden.schema.names:
        type_ = frame.schema[name].dataType
        fields.append(StructField(name, ArrayType(type_) if name in model.list_columns else type_))
    return StructType(fields)


def typed_golden(result: Result, records: Any) -> Any:
    golden = result.golden
    arrays = [_typed(golden[name], result, records, name) for name in golden.schema.names]
    return pa.table(arrays, golden.schema.names)


def by_cluster(frame: DataFrame, model: Model) -> DataFrame:
    """With the cluster's key as a last column. Records that have none are spread evenly."""
    key = cluster_key(frame, model.cluster_column)
    names = list(filter(None, (model.source_column, model.id_column)))
    spread = f.when(key.isNull(), record_hash(names if model.id_column else frame.columns))
    ordered = frame.repartition(key, spread).sortWithinPartitions(key, *map(column, names))
    # By position, since `mapInArrow` cannot take a name that has a dot.
    return ordered.select("*", key).toDF(*(f"c{n}" for n in range(len(frame.columns) + 1)))


def apply(frame: DataFrame, model: Model, shape: Shape, schema: StructType | str) -> DataFrame:
    _dry_run(frame, model)
    data, names = model.to_bytes(), frame.columns

    def task(batches: Iterator[Any]) -> Iterator[Any]:
        for keyed in cut_between_clusters(filter(len, batches), len(names)):
            records = pa.table(keyed.columns[:-1], names)
            # Spark gives each core a task of its own.
            result = _loaded(data).apply(records, threads=1)
            if (count := result.table.record_count) < len(records):
                [records] = taken([records], result.table.numbering.positions(range(count)))
            yield from shape(result, records).to_batches()

    return by_cluster(frame, model).mapInArrow(task, schema)


@lru_cache(maxsize=2)
def _loaded(data: bytes) -> Model:
    """A worker is used again for the next task."""
    return Model.from_bytes(data)


def _dry_run(frame: DataFrame, model: Model) -> Result:
    """So that a missing column is refused now, and not by every task."""
    return model.apply(pa.table([pa.nulls(0, pa.string()) for _ in frame.columns], frame.columns))


def _standardized(result: Result, records: Any) -> Any:
    arrays = [
        _typed(result.standardized[name], result, records, name)
        if name in result.columns
        else records[name]
        for name in records.schema.names
    ]
    return pa.table(arrays, records.schema.names)


def _typed(texts: Any, result: Result, records: Any, name: str) -> Any:
    given = records[name]
    is_text = given.type in (pa.string(), pa.large_string()) and not pa.types.is_list(texts.type)
    if is_text and name not in parquet_types(result.table.spec.labels):
        return texts.cast(given.type)
    try:
        return as_given(texts, result.table.columns[name], given)
    except pa.ArrowException:
        raise ModelError(
            Reason.INVALID_REQUEST,
            f"the model gives {name!r} a value that is no {given.type}: cast it to string",
        ) from None
