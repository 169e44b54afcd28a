"""What each column holds, and the way to review one alone."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.text import Text

from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.rule_view import RuleView
from goldsmith.cli.screen.search_view import SearchView
from goldsmith.cli.screen.values import marked
from goldsmith.cli.screen.view import Cursor, Key, View, apart, plain
from goldsmith.wording import counted
from goldsmith_client import ColumnProfile

_FIGURES = ("filled", "distinct", "disagree", "changed", "odd")
_FIGURE_WIDTH = 10
_LEAST_NAME_WIDTH = 16


class ColumnsView(View):
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        with desk.step("Counting the values"):
            self._profiles = list(desk.session.column_profiles().values())
        self._cursor = Cursor()

    def draw(self, width: int, height: int) -> list[Text]:
        def row(lead: Text, figures: Sequence[str], style: str) -> Text:
            fitting = figures[: (width - _LEAST_NAME_WIDTH) // _FIGURE_WIDTH]
            return apart(lead, Text("".join(f.rjust(_FIGURE_WIDTH) for f in fitting), style), width)

        lines = [row(Text("Columns", "bold"), _FIGURES, "dim")]
        for place in self._cursor.in_sight(len(self._profiles), height - len(lines)):
            profile = self._profiles[place]
            name = plain(profile.column, "cyan" if profile.standardized else "dim")
            lines.append(row(self._cursor.pointer(place) + name, _figures(profile), ""))
        return lines

    def bindings(self) -> Sequence[Key]:
        desk = self._desk
        leaving = [Key("escape", "back", desk.back), Key("q", "", desk.back)]
        if not self._profiles:
            return leaving
        profile = self._profiles[self._cursor.place]
        return [
            Key("enter", "profile", lambda: desk.open(ProfileView(desk, profile))),
            Key("r", "review this column", lambda: desk.review(profile.column)),
            Key("a", "review all", lambda: desk.review(None)),
            Key("o", "own rule", lambda: desk.open(RuleView(desk, profile.column))),
            *leaving,
        ]

    def move(self, move: str) -> None:
        self._cursor.move(move, len(self._profiles))


class _Line(NamedTuple):
    kind: str
    cells: int
    value: str
    shape: str = ""


class ProfileView(View):
    def __init__(self, desk: Desk, profile: ColumnProfile) -> None:
        self._desk = desk
        self._profile = profile
        self._cursor = Cursor()
        self._lines = [
            *(_Line("misfit", cells, value) for value, cells in profile.misfits),
            *(_Line("placeholder", cells, value) for value, cells in profile.placeholders),
            *(_Line("common", cells, value) for value, cells in profile.values),
            *(_Line("shape", cells, example, shape) for shape, cells, example in profile.shapes),
        ]

    def draw(self, width: int, height: int) -> list[Text]:
        profile = self._profile
        facts = (
            f"{profile.real_filled:,} of {counted(profile.record_count, 'cell')} filled, "
            f"{counted(profile.real_distinct, 'value')}, "
            f"{counted(profile.real_disagreeing, 'cluster')} in disagreement"
        )
        if typed := self._desk.status.types.get(profile.column):
            facts += f"; {'guessed' if typed.guessed else 'given'} type {typed.name}"
        lines = [plain(profile.column, "bold cyan"), plain(facts, "dim"), Text()]
        for place in self._cursor.in_sight(len(self._lines), height - len(lines)):
            kind, cells, value, shape = self._lines[place]
            shown = marked(shape or value, width=width - 24)
            if shape:
                shown += plain(f"  as in {value}", "dim")
            label = Text(f"{kind:<12}", "dim" if kind in ("common", "shape") else "yellow")
            count = Text(f"{cells:>7,}×  ", "dim")
            lines.append(Text.assemble(self._cursor.pointer(place), label, count, shown))
        return lines

    def bindings(self) -> Sequence[Key]:
        desk, column = self._desk, self._profile.column
        value = self._lines[self._cursor.place].value if self._lines else ""
        # A very long value arrives cut short, and is then looked for by its words.
        whole = value.removesuffix("…")
        return [
            Key(
                "enter",
                "its clusters",
                lambda: desk.open(SearchView(desk, whole, column, exact=whole == value)),
            ),
            Key("o", "own rule", lambda: desk.open(RuleView(desk, column, value))),
            Key("r", "review this column", lambda: desk.review(column)),
            Key("escape", "back", desk.back),
            Key("q", "", desk.back),
        ]

    def move(self, move: str) -> None:
        self._cursor.move(move, len(self._lines))


def _figures(profile: ColumnProfile) -> list[str]:
    odd = profile.misfit_cells + profile.placeholder_cells
    real = profile.real_filled, profile.real_distinct, profile.real_disagreeing
    return [f"{count:,}" for count in (*real, profile.cells_changed, odd)]
