"""A group's members, in the packed form that the kernel reads and the log stores."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator, Set
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from goldsmith.kernel.errors import KernelError

# The layout is part of the stored format; docs/kernel.md sets it out.
_HEADER = struct.Struct("<3I")  # members, need sets, integers in the need sets
_ROW = struct.Struct("<5I")  # cluster, need set, and where `before` starts, ends and `after` ends


class Member(NamedTuple):
    """One rewrite of a whole value in one cluster."""

    cluster: int
    before: str
    after: str
    needs: frozenset[int] = frozenset()


class Members:
    """Members in sample order: the first few are a fair sample of them all."""

    def __init__(self, packed: bytes) -> None:
        if len(packed) < _HEADER.size:
            raise KernelError("the packed members are cut short")
        self.packed = packed
        count, sets, integers = _HEADER.unpack_from(packed)
        self._count: int = count
        self._set_count: int = sets
        self._sets_start: int = _HEADER.size + count * _ROW.size
        self._text_start: int = self._sets_start + integers * 4
        if len(packed) < self._text_start:
            raise KernelError("the packed members are cut short")

    @classmethod
    def of(cls, members: Iterable[Member]) -> Members:
        need_sets: dict[frozenset[int], int] = {}
        rows, text = [], bytearray()
        for cluster, before, after, needs in members:
            start = len(text)
            text += before.encode()
            middle = len(text)
            text += after.encode()
            need_set = need_sets.setdefault(needs, len(need_sets))
            rows.append(_ROW.pack(cluster, need_set, start, middle, len(text)))
        integers = [n for needs in need_sets for n in (len(needs), *sorted(needs))]
        header = _HEADER.pack(len(rows), len(need_sets), len(integers))
        return cls(b"".join([header, *rows, struct.pack(f"<{len(integers)}I", *integers), text]))

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, position: int) -> Member:
        offset = _HEADER.size + range(self._count)[position] * _ROW.size
        return self._member(_ROW.unpack_from(self.packed, offset))

    def __iter__(self) -> Iterator[Member]:
        return map(self._member, self._rows())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Members) and self.packed == other.packed

    def __hash__(self) -> int:
        return hash(self.packed)

    def rewrites(self, chosen: Iterable[object]) -> list[tuple[int, str, str]]:
        """The cluster, `before` and `after` of the members whose place in `chosen` is true.

        Several times as quick as iterating.
        """
        text = self.packed[self._text_start :]
        return [
            (cluster, text[start:middle].decode(), text[middle:end].decode())
            for cluster, _, start, middle, end in compress(self._rows(), chosen)
        ]

    def needing(self, verdicts: Set[int]) -> bytes:
        """The bitmap of the members that rely on any of these verdicts."""
        bitmap = bytearray((self._count + 7) // 8)
        relies = [not needs.isdisjoint(verdicts) for needs in self._need_sets]
        if any(relies):
            for position, row in enumerate(self._rows()):
                bitmap[position >> 3] |= relies[row[1]] << (position & 7)
        return bytes(bitmap)

    def _rows(self) -> Iterator[tuple[int, ...]]:
        return _ROW.iter_unpack(memoryview(self.packed)[_HEADER.size : self._sets_start])

    def _member(self, row: tuple[int, ...]) -> Member:
        cluster, need_set, start, middle, end = row
        base = self._text_start
        before = self.packed[base + start : base + middle].decode()
        after = self.packed[base + middle : base + end].decode()
        return Member(cluster, before, after, self._need_sets[need_set])

    @cached_property
    def _need_sets(self) -> list[frozenset[int]]:
        count = (self._text_start - self._sets_start) // 4
        integers = struct.unpack_from(f"<{count}I", self.packed, self._sets_start)
        need_sets, at = [], 0
        for _ in range(self._set_count):
            end = at + 1 + integers[at]
            need_sets.append(frozenset(integers[at + 1 : end]))
            at = end
        return need_sets
