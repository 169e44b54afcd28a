"""Which records of a DataFrame belong together."""

from collections.abc import Iterable

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as f
from pyspark.sql.types import DoubleType, FloatType


def column(name: str) -> Column:
    """By its very name, in which a dot means nothing."""
    return f.col("`" + name.replace("`", "``") + "`")


def cluster_key(frame: DataFrame, name: str) -> Column:
    """The cluster id as bytes, which no collation can equate. Null for a record that has none."""
    key = column(name).cast("string").cast("binary")
    present = f.length(key) > 0
    if isinstance(frame.schema[name].dataType, DoubleType | FloatType):
        present &= ~f.isnan(column(name))
    return f.when(present, key)


def record_hash(names: Iterable[str]) -> Column:
    """Of the record's own values, so that a task which runs again sends it the same way."""
    return f.xxhash64(*(column(name).cast("string") for name in names))
