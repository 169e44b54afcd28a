"""Dataclasses as bytes: the one encoding of sessions and models (docs/storage-format.md).

Fields become JSON, guided by their annotations, and binary fields follow it as attachments.
A field at its default is left out, so a release that adds one still writes what earlier releases
read until the field is used. A field or kind that is not known here is refused, never skipped.
"""

import json
import struct
from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from goldsmith.kernel import Members

_JSON_SIZE = struct.Struct("<Q")

_T = TypeVar("_T")


class DamagedError(Exception):
    """The bytes are not those that were written."""


class NewerError(Exception):
    """A later release wrote the bytes. The message says what gave that away."""


def _as_ascii(document: object) -> bytes:
    return json.dumps(document, separators=(",", ":")).encode()


def pack(kind: str, value: object, as_json: Callable[[object], bytes] = _as_ascii) -> bytes:
    attachments = bytearray()
    document = {"kind": kind, "fields": _flatten(value, attachments)}
    text = as_json(document)
    return b"".join((_JSON_SIZE.pack(len(text)), text, attachments))


def unpack(body: bytes, kinds: Mapping[str, type[_T]]) -> _T:
    try:
        end = _JSON_SIZE.size + _JSON_SIZE.unpack_from(body)[0]
        document = json.loads(body[_JSON_SIZE.size : end])
        if document["kind"] not in kinds:
            raise NewerError(f"the kind {document['kind']!r}")
        value: _T = _revive(kinds[document["kind"]], document["fields"], _Attachments(body, end))
    except (struct.error, ValueError, TypeError, KeyError, AttributeError, RecursionError):
        # The cause could quote a record's value.
        raise DamagedError from None
    return value


class _Attachments:
    """No more bytes are taken than there are, so what is read is no larger than its body."""

    def __init__(self, body: bytes, start: int) -> None:
        self._bytes = memoryview(body)[start:]
        self._left = len(self._bytes)

    def take(self, start: int, size: int) -> bytes:
        self._left -= size
        if min(start, size, self._left) < 0 or start + size > len(self._bytes):
            raise ValueError
        return bytes(self._bytes[start : start + size])


def _flatten(value: Any, attachments: bytearray) -> Any:
    """Lists are taken to be plain JSON already, which keeps the cells of a chunk out of Python."""
    if isinstance(value, Members):
        value = value.packed
    if isinstance(value, bytes):
        attachments += value
        return [len(attachments) - len(value), len(value)]
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, tuple):
        return [_flatten(item, attachments) for item in value]
    if isinstance(value, dict):
        return {key: _flatten(item, attachments) for key, item in value.items()}
    if is_dataclass(value):
        return {
            field.name: _flatten(item, attachments)
            for field in fields(value)
            for item in [getattr(value, field.name)]
            if field.default is MISSING or item != field.default
        }
    return value


def _revive(hint: Any, flat: Any, attachments: _Attachments) -> Any:
    if hint in (str, int, bool):
        if type(flat) is not hint:
            raise TypeError
        if hint is str:
            flat.encode()  # half a surrogate pair is no text
        return flat
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is UnionType:
        if flat is None:
            return None
        (present,) = (argument for argument in arguments if argument is not NoneType)
        return _revive(present, flat, attachments)
    if origin is tuple:
        return tuple(_revive(arguments[0], item, attachments) for item in flat)
    if origin is dict:
        return {key: _revive(arguments[1], item, attachments) for key, item in flat.items()}
    if hint in (bytes, Members):
        return hint(attachments.take(*flat))
    if isinstance(hint, type) and issubclass(hint, Enum):
        if flat not in [member.value for member in hint]:
            raise NewerError(f"the {hint.__name__.lower()} {flat!r}")
        return hint(flat)
    if isinstance(hint, type) and is_dataclass(hint):
        hints = _hints(hint)
        if unknown := flat.keys() - hints.keys():
            raise NewerError(f"the field {min(unknown)!r}")
        return hint(**{name: _revive(hints[name], flat[name], attachments) for name in flat})
    return flat


_hints = cache(get_type_hints)
