"""The sample of a DataFrame that a steward reviews."""

from typing import Any

from pyspark.sql import DataFrame
from pyspark.sql import functions as f

from goldsmith.records.sampling import SAMPLE_RECORDS, threshold
from goldsmith.spark.keys import cluster_key, record_hash


def sample(
    frame: DataFrame, cluster_column: str, *, records: int = SAMPLE_RECORDS, seed: int = 0
) -> Any:
    """Whole clusters with about this many records, as an Arrow table for `create_session`.

    The same clusters are drawn, in the same order, however the frame is partitioned.
    """
    if cluster_column not in frame.columns:
        raise ValueError(f"the frame has no column {cluster_column!r}")
    alone = record_hash(frame.columns)
    key = f.coalesce(cluster_key(frame, cluster_column).cast("string"), alone.cast("string"))
    draw = f.sha2(f.concat(f.lit(f"{seed}\0"), key), 256)
    drawn = frame.where(draw < threshold(records / max(frame.count(), 1)))
    return drawn.orderBy(key, alone).toArrow()
