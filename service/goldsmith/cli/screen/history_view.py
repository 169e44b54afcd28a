"""The session's verdicts, any of which can be undone."""

from collections.abc import Sequence

from rich.text import Text

from goldsmith.cli.screen import wording
from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.pages import Page
from goldsmith.cli.screen.view import Cursor, Key, View, apart, plain
from goldsmith.wording import counted
from goldsmith_client import Verdict


class HistoryView(View):
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._verdicts = [verdict for verdict in desk.history() if not verdict.undone]
        self._cursor = Cursor()

    def draw(self, width: int, height: int) -> list[Text]:
        count = len(self._verdicts)
        lines = [Text(f"{counted(count, 'verdict')}, newest first", "bold"), Text()]
        for place in self._cursor.in_sight(count, height - len(lines)):
            verdict = self._verdicts[place]
            who = ", ".join(filter(None, [verdict.reviewer[:16], "rule book" * verdict.from_rule]))
            line = Text.assemble(self._cursor.pointer(place), _line(verdict))
            lines.append(apart(line, plain(who, "dim"), width))
        return lines

    def bindings(self) -> Sequence[Key]:
        back = self._desk.back
        leaving = [Key("escape", "back", back), Key("q", "", back), Key("v", "", back)]
        return [Key("u", "undo this one", self._undo), *leaving] if self._verdicts else leaving

    def move(self, move: str) -> None:
        self._cursor.move(move, len(self._verdicts))

    def _undo(self) -> None:
        undo(self._desk, self._verdicts[self._cursor.place])


def undo_last(desk: Desk) -> None:
    if last := desk.session.progress().last_verdict:
        undo(desk, last)
    else:
        desk.notice = "You have no verdict to undo."


def undo(desk: Desk, verdict: Verdict) -> None:
    dependants = desk.undo(verdict)
    desk.views = []
    if dependants:
        title = f"{counted(len(dependants), 'later approval')} relied on #{verdict.id}"
        effect = Text("Each stands, less the members that needed it. Those can be asked again.")
        desk.open(Page(desk, title, [effect, Text(), *map(_line, dependants)]))


def _line(verdict: Verdict) -> Text:
    return Text.assemble((f"#{verdict.id:<4} ", "dim"), plain(wording.summary(verdict)))
