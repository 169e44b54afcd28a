"""What every view has: lines to draw, and keys."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.console import Console
from rich.text import Text

from goldsmith.wording import printable

MOVES = frozenset({"up", "down", "pageup", "pagedown", "home", "end"})
_SYNONYMS = {"k": "up", "j": "down", "b": "pageup", " ": "pagedown"}
_MEASURER = Console()


class Key(NamedTuple):
    name: str
    label: str
    """For the key bar, which leaves out a key that has none."""
    action: Callable[[], object]


class Cursor:
    """A place in a list, and the part of the list that is in sight."""

    def __init__(self) -> None:
        self.place = 0
        self.page = 1
        self._top = 0

    def target(self, move: str, count: int) -> int:
        steps = {"up": -1, "down": 1, "pageup": -self.page, "pagedown": self.page}
        step = steps.get(move, count if move == "end" else -count)
        return max(0, min(self.place + step, count - 1))

    def move(self, move: str, count: int) -> None:
        target = self.target(move, count)
        if move in ("pageup", "pagedown"):
            self._top += target - self.place
        self.place = target

    def in_sight(self, count: int, room: int) -> range:
        self.page = max(room, 1)
        top = min(max(self._top, self.place - self.page + 1), self.place, count - self.page)
        self._top = max(top, 0)
        return range(self._top, min(self._top + self.page, count))

    def pointer(self, place: int) -> Text:
        return Text("▸ ", "bold cyan") if place == self.place else Text("  ")


class View(ABC):
    """Drawn on the terminal's thread while the desk's may be changing it, so a change must leave
    it fit to draw at every step."""

    @abstractmethod
    def draw(self, width: int, height: int) -> list[Text]: ...

    @abstractmethod
    def bindings(self) -> Sequence[Key]: ...

    @abstractmethod
    def move(self, move: str) -> None:
        """One of MOVES."""

    def resume(self) -> None:  # noqa: B027 (most views have nothing to read again)
        """The view above it has closed, and may have changed what it shows."""

    def press(self, name: str) -> bool:
        """False if the key means nothing here."""
        if move := as_move(name):
            self.move(move)
            return True
        key = next((key for key in self.bindings() if key.name == name), None)
        if key:
            key.action()
        return key is not None


def as_move(name: str) -> str | None:
    return name if name in MOVES else _SYNONYMS.get(name)


def plain(text: str, style: str = "") -> Text:
    """Text from outside, which must not act on the terminal."""
    return Text(printable(text), style)


def wrapped(text: Text, width: int, most: int | None = None) -> list[Text]:
    lines = list(text.wrap(_MEASURER, max(width, 1), overflow="fold"))
    if most is not None and len(lines) > most:
        del lines[most:]
        lines[-1].truncate(width - 1)
        lines[-1].append("…")
    return lines


def padded(text: Text, width: int) -> Text:
    text = text.copy()
    text.truncate(max(width, 1), overflow="ellipsis", pad=True)
    return text


def apart(left: Text, right: Text, width: int) -> Text:
    """One line with a text at each end. The left gives way."""
    return Text.assemble(padded(left, width - right.cell_len - 2), "  ", right)
