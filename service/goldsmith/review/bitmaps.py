"""Sets of a group's members, as the kernel and the log hold them.

Bit i stands for member i, least significant bit first.
"""

from collections.abc import Iterable
from functools import reduce
from itertools import compress
from operator import or_

_BIT_OF_DIGIT = bytes.maketrans(b"01", b"\0\1")


def of(positions: Iterable[int], size: int) -> bytes:
    bitmap = bytearray((size + 7) // 8)
    for position in positions:
        bitmap[position // 8] |= 1 << position % 8
    return bytes(bitmap)


def full(size: int) -> bytes:
    return ((1 << size) - 1).to_bytes((size + 7) // 8, "little")


def without(bitmap: bytes, other: bytes) -> bytes:
    return (_number(bitmap) & ~_number(other)).to_bytes(len(bitmap), "little")


def union(*bitmaps: bytes) -> bytes:
    united = reduce(or_, map(_number, bitmaps), 0)
    return united.to_bytes(max(map(len, bitmaps), default=0), "little")


def overlap(bitmap: bytes, other: bytes) -> bool:
    return bool(_number(bitmap) & _number(other))


def count(bitmap: bytes) -> int:
    return _number(bitmap).bit_count()


def has(bitmap: bytes, position: int) -> bool:
    return position // 8 < len(bitmap) and bool(bitmap[position // 8] >> position % 8 & 1)


def flags(bitmap: bytes) -> bytes:
    """One byte a member, 0 or 1, up to the last that is set: a selector for `compress`."""
    return f"{_number(bitmap):b}".encode()[::-1].translate(_BIT_OF_DIGIT)


def positions(bitmap: bytes) -> list[int]:
    selector = flags(bitmap)
    return list(compress(range(len(selector)), selector))


def _number(bitmap: bytes) -> int:
    return int.from_bytes(bitmap, "little")
