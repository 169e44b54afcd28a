"""Two small views: text to read, and a line to type."""

from collections.abc import Callable, Sequence

from rich.text import Text

from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.values import marked
from goldsmith.cli.screen.view import Cursor, Key, View, plain, wrapped


class Page(View):
    def __init__(self, desk: Desk, title: str, paragraphs: Sequence[Text]) -> None:
        self._desk = desk
        self._title = title
        self._paragraphs = paragraphs
        self._lines: list[Text] = []
        self._width = 0
        self._top = Cursor()

    def draw(self, width: int, height: int) -> list[Text]:
        if width != self._width:
            self._lines = [line for text in self._paragraphs for line in wrapped(text, width)]
            self._width = width
        self._top.page = room = max(height - 1, 1)
        top = max(min(self._top.place, len(self._lines) - room), 0)
        title = plain(self._title, "bold")
        if top + room < len(self._lines):
            title.append("  (↓ for more)", "not bold dim")
        return [title, *self._lines[top : top + room]]

    def bindings(self) -> Sequence[Key]:
        back = self._desk.back
        return [Key("escape", "back", back), *(Key(name, "", back) for name in ("enter", *"q?w"))]

    def move(self, move: str) -> None:
        self._top.move(move, len(self._lines) - self._top.page + 1)


class Prompt(View):
    def __init__(
        self,
        desk: Desk,
        title: str,
        hint: str,
        text: str,
        accept: Callable[[str], None],
        *,
        verb: str = "save",
    ) -> None:
        self._desk = desk
        self._title = title
        self._hint = hint
        self._accept = accept
        self._verb = verb
        self._halves = text, ""  # on each side of the caret

    def draw(self, width: int, height: int) -> list[Text]:
        left, right = self._halves
        caret = ((len(left), len(left) + 1),)
        line = marked(left + (right or "_"), caret, "reverse", width=width - 2)
        return [
            plain(self._title, "bold"),
            *wrapped(Text(self._hint, "dim"), width),
            Text(),
            Text.assemble(("> ", "bold cyan"), line),
        ]

    def bindings(self) -> Sequence[Key]:
        return [
            Key("enter", self._verb, self._save),
            Key("escape", "cancel", self._desk.back),
            Key("c-u", "clear", self._clear),
        ]

    def move(self, move: str) -> None:
        left, right = self._halves
        self._halves = {
            "left": (left[:-1], left[-1:] + right),
            "right": (left + right[:1], right[1:]),
            "home": ("", left + right),
            "end": (left + right, ""),
            "backspace": (left[:-1], right),
            "delete": (left, right[1:]),
        }.get(move, self._halves)

    def press(self, name: str) -> bool:
        if len(name) == 1:
            self.insert(name)
        else:
            self.move(name)
            super().press(name)
        return True

    def insert(self, text: str) -> None:
        # Bytes that are not UTF-8 arrive as lone surrogates, which no message can carry.
        left, right = self._halves
        self._halves = left + text.encode(errors="replace").decode(), right

    def _clear(self) -> None:
        self._halves = "", ""

    def _save(self) -> None:
        """If the service refuses it, the line stays open to be mended."""
        self._accept("".join(self._halves))
        self._desk.views = [view for view in self._desk.views if view is not self]
