"""A group's distinct rewrites, and what each does to its value."""

from array import array
from collections.abc import Iterator
from enum import IntEnum
from operator import sub
from typing import NamedTuple

from goldsmith.kernel import memory
from goldsmith.kernel._native import ffi, lib
from goldsmith.kernel.calls import raise_for, text_in
from goldsmith.kernel.members import Members


class Trait(IntEnum):
    """`column/rewrites.h` explains them."""

    CHANGES_NUMBER = lib.GS_CHANGES_NUMBER
    REPLACES_WHOLE = lib.GS_REPLACES_WHOLE
    CHANGES_FIRST_LETTER = lib.GS_CHANGES_FIRST_LETTER
    CHANGES_SHORT_WORD = lib.GS_CHANGES_SHORT_WORD
    CHANGES_FIRST_WORD = lib.GS_CHANGES_FIRST_WORD
    CHANGES_SEVERAL_WORDS = lib.GS_CHANGES_SEVERAL_WORDS
    SHORTENS = lib.GS_SHORTENS
    LENGTHENS = lib.GS_LENGTHENS
    CHANGES_OTHER_WORDS = lib.GS_CHANGES_OTHER_WORDS
    CHANGES_LETTERS = lib.GS_CHANGES_LETTERS


class Rewrite(NamedTuple):
    """The members that have one `before` and one `after`. Its id is the position of the first."""

    before: str
    after: str
    positions: list[int]

    @property
    def id(self) -> int:
        return self.positions[0]


class Rewrites:
    """The most frequent first, and otherwise in the members' own fair order."""

    def __init__(self, members: Members) -> None:
        self.members = members
        rows, texts = members.layout
        memory.ask(len(texts) + 10 * len(members))
        self._positions, self._starts = (array("I", [0]) * (len(members) + 1) for _ in range(2))
        self._lines = bytearray(len(texts) + 2 * len(members))
        numbers = (ffi.from_buffer("uint32_t[]", each) for each in (self._positions, self._starts))
        self._found = ffi.new("gs_rewrites *", (0, *numbers, ffi.from_buffer(self._lines)))
        raise_for(lib.gs_list_rewrites(text_in(rows), text_in(texts), self._found))

    def __len__(self) -> int:
        return int(self._found.count)

    def __getitem__(self, place: int) -> Rewrite:
        positions = self._positions[self._starts[place] : self._starts[place + 1]].tolist()
        return Rewrite(*self.members.pair(positions[0]), positions)

    def __iter__(self) -> Iterator[Rewrite]:
        return map(self.__getitem__, range(len(self)))

    @property
    def sizes(self) -> Iterator[int]:
        """How many members each has."""
        return map(sub, self._starts[1 : len(self) + 1], self._starts)

    @property
    def lines(self) -> str:
        """A line for each `before` and each `after`, in turn."""
        return str(memoryview(self._lines)[: self._found.lines_size], "utf-8")

    def traits(self, words: bytes) -> "array[int]":
        """For each, a bit for each `Trait`. `words` are the lines, less case and punctuation."""
        traits = array("H", [0]) * len(self)
        found = ffi.from_buffer("uint16_t[]", traits)
        raise_for(lib.gs_find_rewrite_traits(self._found, text_in(words), found))
        return traits
