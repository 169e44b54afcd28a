"""A group's members, in the packed form that the kernel reads and the log stores."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import compress
from typing import NamedTuple

from goldsmith.kernel import memory
from goldsmith.kernel.errors import KernelError

# The layout is part of the stored format; docs/kernel.md sets it out.
_HEADER = struct.Struct("<3I")  # members, need sets, integers in the need sets
_ROW = struct.Struct("<5I")  # cluster, need set, and where `before` starts, ends and `after` ends
_SIZE = struct.Struct("<I")  # of a need set, which its verdicts follow
_UNPACKED_BYTES = 400


class Member(NamedTuple):
    """One rewrite of a whole value in one cluster."""

    cluster: int
    before: str
    after: str
    needs: frozenset[int] = frozenset()


class Members:
    """Members in sample order: the first few are a fair sample of them all."""

    __slots__ = ("_count", "_set_count", "_set_starts", "_sets_start", "_text_start", "packed")

    def __init__(self, packed: bytes) -> None:
        if len(packed) < _HEADER.size:
            raise KernelError("the packed members are cut short")
        self.packed = packed
        count, sets, integers = _HEADER.unpack_from(packed)
        self._count: int = count
        self._set_count: int = sets
        self._sets_start: int = _HEADER.size + count * _ROW.size
        self._text_start: int = self._sets_start + integers * 4
        self._set_starts: tuple[int, ...] = ()  # found when a member is first looked up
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
        integers = _integers(need_sets)
        header = _HEADER.pack(len(rows), len(need_sets), len(integers) // _SIZE.size)
        return cls(b"".join([header, *rows, integers, text]))

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, position: int) -> Member:
        offset = _HEADER.size + range(self._count)[position] * _ROW.size
        row = _ROW.unpack_from(self.packed, offset)
        return self._member(row, self._needs(row[1]))

    def __iter__(self) -> Iterator[Member]:
        need_sets = list(map(self._needs, range(self._set_count)))
        return (self._member(row, need_sets[row[1]]) for row in self._rows())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Members) and self.packed == other.packed

    def __hash__(self) -> int:
        return hash(self.packed)

    def pair(self, position: int) -> tuple[str, str]:
        """The `before` and `after` of one member."""
        return self._pair(_ROW.unpack_from(self.packed, _HEADER.size + position * _ROW.size))

    @property
    def layout(self) -> tuple[memoryview, memoryview]:
        """Its rows and its texts."""
        whole = memoryview(self.packed)
        return whole[_HEADER.size : self._sets_start], whole[self._text_start :]

    @property
    def clusters(self) -> list[int]:
        return self.layout[0].cast("I")[:: _ROW.size // 4].tolist()

    def sifted(
        self, dropped: Set[int], clusters: Mapping[int, int], more: Sequence[Member]
    ) -> Members:
        """Without some positions or their texts, with `more` at the end, and renumbered."""
        if more:
            kept = (member for position, member in enumerate(self) if position not in dropped)
            return Members.of(m._replace(cluster=clusters[m.cluster]) for m in (*kept, *more))
        rows, text, old = [], bytearray(), self.layout[1]
        for position, (cluster, needs, start, middle, end) in enumerate(self._rows()):
            if position not in dropped:
                at = len(text) - start
                text += old[start:end]
                rows.append(_ROW.pack(clusters[cluster], needs, start + at, middle + at, end + at))
        header = _HEADER.pack(len(rows), *_HEADER.unpack_from(self.packed)[1:])
        need_sets = self.packed[self._sets_start : self._text_start]
        return Members(b"".join([header, *rows, need_sets, text]))

    def shifted(self, by: int) -> Members:
        """For a log in which the verdicts that they need come so many entries later."""
        need_sets = map(self._needs, range(self._set_count))
        integers = _integers({verdict + by for verdict in needs} for needs in need_sets)
        before, after = self.packed[: self._sets_start], self.packed[self._text_start :]
        return Members(before + integers + after)

    @property
    def unpacked_bytes(self) -> int:
        """About what they take as objects, with an index of them."""
        return _UNPACKED_BYTES * self._count + 2 * len(self.packed)

    def rewrites(self, chosen: Iterable[object]) -> list[tuple[int, str, str]]:
        """The cluster, `before` and `after` of the members whose place in `chosen` is true.

        Several times as quick as iterating.
        """
        memory.ask(self.unpacked_bytes)
        text = self.packed[self._text_start :]
        return [
            (cluster, text[start:middle].decode(), text[middle:end].decode())
            for cluster, _, start, middle, end in compress(self._rows(), chosen)
        ]

    def needing(self, verdicts: Set[int]) -> bytes:
        """The bitmap of the members that rely on any of these verdicts."""
        bitmap = bytearray((self._count + 7) // 8)
        relies = [not self._needs(each).isdisjoint(verdicts) for each in range(self._set_count)]
        if any(relies):
            for position, row in enumerate(self._rows()):
                bitmap[position >> 3] |= relies[row[1]] << (position & 7)
        return bytes(bitmap)

    def _rows(self) -> Iterator[tuple[int, ...]]:
        return _ROW.iter_unpack(memoryview(self.packed)[_HEADER.size : self._sets_start])

    def _member(self, row: tuple[int, ...], needs: frozenset[int]) -> Member:
        return Member(row[0], *self._pair(row), needs)

    def _pair(self, row: tuple[int, ...]) -> tuple[str, str]:
        _, _, start, middle, end = row
        base = self._text_start
        before = self.packed[base + start : base + middle].decode()
        return before, self.packed[base + middle : base + end].decode()

    def _needs(self, need_set: int) -> frozenset[int]:
        """Not kept, since a log holds every group that was ever offered."""
        if not self._set_starts:
            starts = [self._sets_start]
            for _ in range(self._set_count):
                starts.append(starts[-1] + 4 + 4 * _SIZE.unpack_from(self.packed, starts[-1])[0])
            self._set_starts = tuple(starts)
        start, end = self._set_starts[need_set : need_set + 2]
        return frozenset(struct.unpack_from(f"<{(end - start) // 4 - 1}I", self.packed, start + 4))


def _integers(need_sets: Iterable[Set[int]]) -> bytes:
    return b"".join(_SIZE.pack(n) for needs in need_sets for n in (len(needs), *sorted(needs)))
