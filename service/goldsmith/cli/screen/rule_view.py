"""The steward's own rule: where, what and with what. Its preview is then the question."""

from collections.abc import Sequence
from functools import partial

from rich.text import Text

from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.pages import Prompt
from goldsmith.cli.screen.view import Key, View, plain, wrapped


class RuleView(View):
    def __init__(self, desk: Desk, column: str, find: str = "") -> None:
        self._desk = desk
        self._column = column
        self._find = find

    def draw(self, width: int, height: int) -> list[Text]:
        advice = (
            "Replace a whole value, or a word inside values, throughout the column. "
            "You see every change before it is made."
        )
        title = Text.assemble(("Your own rule for ", "bold"), plain(self._column, "bold cyan"))
        return [title, Text(), *wrapped(Text(advice), width)]

    def bindings(self) -> Sequence[Key]:
        return [
            Key("v", "a value", partial(self._ask, "value")),
            Key("w", "a word", partial(self._ask, "word")),
            Key("right", "next column", self._turn),
            Key("escape", "back", self._desk.back),
            Key("q", "", self._desk.back),
        ]

    def move(self, move: str) -> None:
        """There is nothing to move through."""

    def _turn(self) -> None:
        if columns := self._desk.status.standardized_columns:
            place = columns.index(self._column) + 1 if self._column in columns else 0
            self._column = columns[place % len(columns)]

    def _ask(self, sort: str) -> None:
        desk, column = self._desk, self._column

        def ask_result(find: str) -> None:
            self._find = find
            offer = partial(desk.own_rule, column, find, word=sort == "word")
            hint = "An empty line drops the word." if sort == "word" else ""
            desk.open(Prompt(desk, f'Replace "{find}" with', hint, "", offer, verb="preview"))

        title, hint = f"The {sort} to replace in {column}", "Letter for letter, with its case."
        desk.open(Prompt(desk, title, hint, self._find, ask_result, verb="next"))
