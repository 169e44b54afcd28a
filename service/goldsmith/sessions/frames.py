"""Dataclasses as bytes: the one encoding of all that a session stores (docs/storage-format.md).

Fields become JSON, guided by their annotations, and binary fields follow it as attachments.
A field at its default is left out, so a release that adds one still writes what earlier releases
read until the field is used. A field or kind that is not known here is refused, never skipped.
"""

import json
import struct
import zlib
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from isal import isal_zlib  # writes ordinary zlib streams, several times as fast

from goldsmith.kernel import Members

FORMAT_VERSION = 1

_MAGIC = b"GSMF"
_PREFIX = struct.Struct("<4sH")
_JSON_SIZE = struct.Struct("<Q")
_LEVEL = 1

_T = TypeVar("_T")


class DamagedFrameError(Exception):
    """The bytes are not a frame, or not the one that was written."""


class NewerFrameError(Exception):
    """A later release wrote the frame. The message says what gave that away."""


def encode(kind: str, value: object) -> bytes:
    attachments = bytearray()
    document = {"kind": kind, "fields": _flatten(value, attachments)}
    text = json.dumps(document, separators=(",", ":")).encode()
    body = b"".join((_JSON_SIZE.pack(len(text)), text, attachments))
    return _PREFIX.pack(_MAGIC, FORMAT_VERSION) + isal_zlib.compress(body, _LEVEL)


def decode(frame: bytes, kinds: Mapping[str, type[_T]]) -> _T:
    try:
        magic, version = _PREFIX.unpack_from(frame)
        if magic != _MAGIC:
            raise DamagedFrameError
        if version > FORMAT_VERSION:
            raise NewerFrameError(f"format {version}")
        body = zlib.decompress(memoryview(frame)[_PREFIX.size :])
        end = _JSON_SIZE.size + _JSON_SIZE.unpack_from(body)[0]
        document = json.loads(body[_JSON_SIZE.size : end])
        if document["kind"] not in kinds:
            raise NewerFrameError(f"the kind {document['kind']!r}")
        value: _T = _revive(kinds[document["kind"]], document["fields"], memoryview(body)[end:])
    except (struct.error, zlib.error, ValueError, TypeError, KeyError):
        # The cause could quote a record's value.
        raise DamagedFrameError from None
    return value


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


def _revive(hint: Any, flat: Any, attachments: memoryview) -> Any:
    if flat is None:
        return None
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is UnionType:
        (present,) = (argument for argument in arguments if argument is not NoneType)
        return _revive(present, flat, attachments)
    if origin is tuple:
        return tuple(_revive(arguments[0], item, attachments) for item in flat)
    if origin is dict:
        return {key: _revive(arguments[1], item, attachments) for key, item in flat.items()}
    if hint in (bytes, Members):
        start, size = flat
        return hint(bytes(attachments[start : start + size]))
    if isinstance(hint, type) and issubclass(hint, Enum):
        if flat not in [member.value for member in hint]:
            raise NewerFrameError(f"the {hint.__name__.lower()} {flat!r}")
        return hint(flat)
    if isinstance(hint, type) and is_dataclass(hint):
        hints = _hints(hint)
        if unknown := flat.keys() - hints.keys():
            raise NewerFrameError(f"the field {min(unknown)!r}")
        return hint(**{name: _revive(hints[name], flat[name], attachments) for name in flat})
    return flat


_hints = cache(get_type_hints)
