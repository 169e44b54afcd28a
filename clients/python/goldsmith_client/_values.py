"""Python values to text, and runs of text to and from the wire."""

import json
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any

from goldsmith_client import v1

_MISSING_IN_PANDAS = frozenset({"NAType", "NaTType"})


def to_text(value: object) -> str | None:
    """Only None and the missing markers of data frames are null: 0, False and "" are values."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bytes | bytearray):
        return value.decode()
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    if type(value).__name__ in _MISSING_IN_PANDAS:
        return None
    if isinstance(value, datetime) and value.utcoffset():  # An instant has one spelling.
        return str(value.astimezone(UTC))
    if getattr(value, "ndim", 0) and hasattr(value, "tolist"):
        return to_text(value.tolist())  # str() would abridge a long array.
    return None if value != value else str(value)  # NaN alone differs from itself.


def one_or_many(given: Any) -> Iterable[Any]:
    """A lone text is one item, not a run of letters or bytes."""
    is_one = isinstance(given, str | bytes | bytearray) or not isinstance(given, Iterable)
    return [given] if is_one else given


def pack(values: Sequence[Any], into: v1.Values) -> None:
    if set(map(type, values)) != {str}:
        texts = list(map(to_text, values))
        into.nulls.extend([index for index, text in enumerate(texts) if text is None])
        values = ["" if text is None else text for text in texts]
    into.texts.extend(values)


def unpack(values: v1.Values) -> list[str | None]:
    texts: list[str | None] = list(values.texts[:])  # A slice is far quicker than iteration.
    for index in values.nulls[:]:
        texts[index] = None
    return texts


def optional(message: Any, field: str) -> Any:
    return getattr(message, field) if message.HasField(field) else None


def enum_names(enum: Any) -> dict[Any, str]:
    """By number, in lower case and without the prefix. The unspecified one is left out."""
    prefix = enum.Name(0).removesuffix("UNSPECIFIED")
    return {number: name.removeprefix(prefix).lower() for name, number in enum.items() if number}
