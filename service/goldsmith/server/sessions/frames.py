"""The frame around all that a session stores: a version, and packed fields, compressed."""

import struct
import zlib
from collections.abc import Mapping
from typing import TypeVar

import msgspec
from isal import isal_zlib  # writes ordinary zlib streams, several times as fast

from goldsmith.packing import DamagedError, NewerError, pack, unpack

FORMAT_VERSION = 1

_MAGIC = b"GSMF"
_PREFIX = struct.Struct("<4sH")
_LEVEL = 1

_T = TypeVar("_T")


def encode(kind: str, value: object) -> bytes:
    body = pack(kind, value, msgspec.json.encode)
    return _PREFIX.pack(_MAGIC, FORMAT_VERSION) + isal_zlib.compress(body, _LEVEL)


def decode(frame: bytes, kinds: Mapping[str, type[_T]]) -> _T:
    try:
        magic, version = _PREFIX.unpack_from(frame)
        if magic != _MAGIC:
            raise DamagedError
        if version > FORMAT_VERSION:
            raise NewerError(f"format {version}")
        body = zlib.decompress(memoryview(frame)[_PREFIX.size :])
    except (struct.error, zlib.error):
        raise DamagedError from None
    return unpack(body, kinds)
