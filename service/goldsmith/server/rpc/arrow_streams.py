"""Arrow IPC streams to and from callers, whose bytes must never stand for more than they are."""

import struct
from typing import Any

import pyarrow as pa

from goldsmith.server.limits import Limits
from goldsmith.server.rpc.errors import invalid

# The numbers of two fields in Arrow's Message.fbs: Message.header and RecordBatch.compression.
_HEADER, _COMPRESSION = 2, 3


def write(table: Any) -> bytes:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())


def read(data: bytes, limits: Limits) -> Any:
    try:
        reader = pa.ipc.open_stream(data)
        _check_schema(reader.schema, limits)
        for message in pa.ipc.MessageReader.open_stream(data):
            if message.type == "record batch" and _is_compressed(message.metadata.to_pybytes()):
                raise invalid("the Arrow stream is compressed: write it with no compression")
        table = reader.read_all()
        table.validate()
        if table.nbytes > len(data):
            raise invalid("the Arrow stream's columns share their buffers")
        table.validate(full=True)  # the kernel trusts offsets, and text to be UTF-8
    except (pa.ArrowException, OSError, UnicodeError, struct.error):
        # Arrow's own message could quote a value.
        raise invalid("arrow is not a valid Arrow IPC stream") from None
    return table


def _check_schema(schema: Any, limits: Limits) -> None:
    if len(schema) > limits.max_columns:
        raise limits.past("max_columns", "the request")
    for field in schema:
        if not field.name:
            raise invalid("a column has no name")
        if field.type not in (pa.string(), pa.large_string()) and not pa.types.is_integer(
            field.type
        ):
            raise invalid(f"column {field.name!r} is of type {field.type}: cast it to string")


def _is_compressed(metadata: bytes) -> bool:
    """Arrow would inflate the batch to any size that it claims, and has no call that asks first."""

    def number(code: str, at: int) -> int:
        return int(struct.unpack_from(code, metadata, at)[0])

    def field(table: int, which: int) -> int:
        """Where a field of a FlatBuffers table is, or 0."""
        index, slot = table - number("<i", table), 4 + 2 * which
        offset = number("<H", index + slot) if slot < number("<H", index) else 0
        return table + offset if offset else 0

    header = field(number("<I", 0), _HEADER)
    return not header or bool(field(header + number("<I", header), _COMPRESSION))
