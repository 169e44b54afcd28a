"""What the option `flags` adds to a table: which clusters need a second look."""

from collections.abc import Collection
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.engine import lineage
from goldsmith.engine.result import Result
from goldsmith.formats.names import free_name
from goldsmith.records.arrays import replaced, viewed
from goldsmith.records.column_types import ColumnType


class Marks:
    def __init__(self, taken: Collection[str]) -> None:
        """`taken` are the names of the records' own columns."""
        self.columns = [free_name(name, taken) for name in ("flags", "doubt", "lowest_confidence")]
        self.types = dict.fromkeys(self.columns[1:], ColumnType("figure"))
        self.schema = pa.schema(
            zip(self.columns, (pa.string(), pa.float64(), pa.float64()), strict=True)
        )

    def of(self, result: Result) -> Any:
        """A row for each cluster. A flag with no note reads "flagged"."""
        count, flags = result.table.cluster_count, result.marks.flags
        notes = {c: "; ".join(flag.note or "flagged" for flag in own) for c, own in flags.items()}
        confidences = [lineage.confidences(result, name) for name in result.values]
        return pa.table(
            [
                replaced(pa.nulls(count, pa.string()), notes),
                lineage.rounded(viewed(result.doubts(), "d")),
                pc.min_element_wise(pa.nulls(count, pa.float64()), *confidences),
            ],
            schema=self.schema,
        )


def beside(one: Any, other: Any) -> Any:
    return pa.table([*one.columns, *other.columns], [*one.schema.names, *other.schema.names])
