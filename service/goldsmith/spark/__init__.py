"""A model on Spark DataFrames (docs/nightly.md). Every executor needs Goldsmith installed."""

try:
    import pyspark  # noqa: F401
except ImportError as error:
    raise ImportError("goldsmith.spark needs Spark: pip install 'goldsmith[spark]'") from error

from goldsmith.spark.applying import consolidate, lineage, standardize
from goldsmith.spark.masters import Night, advance
from goldsmith.spark.sampling import sample

__all__ = ["Night", "advance", "consolidate", "lineage", "sample", "standardize"]
