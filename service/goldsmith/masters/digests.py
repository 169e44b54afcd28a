"""What the state keeps of a golden record, to tell whether it has changed."""

from hashlib import sha256
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.kernel.engine import cells_of
from goldsmith.records.arrays import text
from goldsmith.records.arrow_text import json_lists


def digests(golden: Any, cluster_column: str) -> Any:
    """Of each row's values, whatever the order of the columns. A null leaves no trace.

    So a new column changes only the golden records that have a value in it.
    """
    nothing = text("")
    parts = [pa.repeat(nothing, len(golden))]
    for name in sorted(set(golden.schema.names) - {cluster_column}):
        values = golden[name]
        if pa.types.is_list(values.type):  # as files hold it
            values = json_lists(values.combine_chunks())
        values = values.cast(pa.string())
        lengths = pc.binary_length(values).cast(pa.string())
        label = text(f"{len(name.encode())}:{name}")
        parts.append(
            pc.fill_null(pc.binary_join_element_wise(label, lengths, values, text(":")), nothing)
        )
    rows = pc.binary_join_element_wise(*parts, nothing).cast(pa.binary()).to_pylist()
    return cells_of([sha256(row).hexdigest()[:32] for row in rows])
