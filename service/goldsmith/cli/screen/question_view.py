"""The view beneath all others: the group to decide, or why there is none."""

from collections.abc import Callable, Sequence
from functools import partial

from rich.text import Text

from goldsmith.cli.screen import wording
from goldsmith.cli.screen.cluster_view import ClusterView
from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.history_view import HistoryView, undo_last
from goldsmith.cli.screen.pages import Page
from goldsmith.cli.screen.question import Question
from goldsmith.cli.screen.values import ADDED, REMOVED, marked, unusual_characters
from goldsmith.cli.screen.view import Key, View, apart, padded, plain, wrapped
from goldsmith.wording import counted
from goldsmith_client import Member

_HELP = (
    ("y", "Approve: every member that is not left out is applied as shown"),
    ("n", "Reject: nothing changes, and the question is not asked again"),
    ("s", "Skip: ask it last, or leave it to another reviewer"),
    ("r", "Reverse the direction; y then approves it that way"),
    ("↑ ↓", "Move among the members, also with j and k"),
    ("PgUp PgDn", "Page through them, also with b and Space; Home, End"),
    ("x X", "Leave this member out or put it back; X does so in every cluster"),
    ("w", "Show this member and the description whole"),
    ("Enter", "Open this member's cluster, to flag it or set a golden value"),
    ("h", "House style: offer your last approval to the whole column"),
    ("u", "Undo your last verdict"),
    ("v", "List all verdicts, to undo an earlier one"),
    ("q", "Quit, and write the outputs"),
    ("Ctrl-C", "Quit without writing. Either way, every verdict is kept"),
    ("", ""),
    ("· \\xa0 …", "A space that matters; a hidden character; text left out"),
)
_GUTTER = 4  # the pointer, and the mark of a member left out
_ARROW = Text(" → ", "dim")


class QuestionView(View):
    def __init__(self, desk: Desk) -> None:
        self._desk = desk

    def draw(self, width: int, height: int) -> list[Text]:
        desk, question = self._desk, self._desk.question
        if desk.trouble:
            advice = (
                "Every verdict that was confirmed is saved. One that was on its way may not be: "
                "if so, its group is shown again."
            )
            return [
                Text("The service is not answering as it should", "bold red"),
                Text(),
                *wrapped(plain(desk.trouble), width, 6),
                Text(),
                *wrapped(Text(advice), width),
            ]
        if question is None:
            return self._ending() if desk.finished else []
        heading = _heading(question, width)
        return [*heading, *self._members(question, width, height - len(heading))]

    def bindings(self) -> Sequence[Key]:
        desk, question = self._desk, self._desk.question
        quitting = Key("q", "quit", desk.leave)
        if desk.trouble:
            return [Key("enter", "try again", desk.advance), quitting]
        always = [
            Key("u", "undo", partial(undo_last, desk)),
            Key("h", "house style", desk.spread),
            Key("v", "verdicts", lambda: desk.open(HistoryView(desk))),
            Key("?", "help", self._help),
            quitting,
        ]
        if question is None and desk.finished:
            return [*always, Key("enter", "look again", desk.advance)]
        # Between groups these stay on the bar, so that it does not jump.
        on_question: Sequence[tuple[str, str, Callable[[Question], None]]] = (
            ("y", "approve", desk.approve),
            ("n", "reject", desk.reject),
            ("s", "skip", desk.skip),
            ("r", "reverse", _reverse),
            ("x", "leave out", Question.toggle),
            ("X", "", self._toggle_alike),
            ("enter", "cluster", self._open_cluster),
            ("w", "whole", self._show_whole),
        )
        return [
            *(
                Key(name, label, partial(action, question) if question else desk.advance)
                for name, label, action in on_question
            ),
            *always,
        ]

    def move(self, move: str) -> None:
        if (question := self._desk.question) is None or self._desk.trouble:
            return
        cursor, size = question.cursor, question.group.size
        wanted = min(cursor.target(move, size) + cursor.page, size)
        if move == "end" and wanted > question.fetched:
            with self._desk.step("Reading the members"):
                question.fetch(wanted)
        elif wanted > question.fetched:
            question.fetch(wanted)
        cursor.move(move, question.fetched)

    def _ending(self) -> list[Text]:
        status = self._desk.status
        budget = status.question_budget
        spent = budget is not None and status.questions_answered >= budget
        differing = [
            plain(f"  {column}: {counted(progress.clusters_in_disagreement, 'cluster')}")
            for column, progress in status.progress.items()
            if progress.clusters_in_disagreement
        ]
        if differing:
            reason = "Where values still differ, the golden value is chosen among them:"
            differing = [Text(), Text(reason), *differing]
        title = "The question budget is spent." if spent else "Nothing is left to ask."
        return [Text(title, "bold green"), Text("Press q to finish."), *differing]

    def _members(self, question: Question, width: int, height: int) -> list[Text]:
        """Side by side if the examples fit, and otherwise one above the other."""
        room = width - _GUTTER
        half = (room - _ARROW.cell_len) // 2
        longest = max(
            side.cell_len
            for member in question.group.examples or [question.member(0)]
            for side in _sides(member)
        )
        beside = longest <= half
        rows = height - 1 if beside else height // 3
        sight = question.cursor.in_sight(question.fetched, rows)
        lines = []
        for place in sight:
            member = question.member(place)
            before, after = _sides(member, half if beside else room)
            mark = Text("  ")
            if member.cluster_index in self._desk.flagged.values():
                mark = Text("⚑ ", "yellow")
            elif member.member_id in question.left_out:
                mark = Text("✗ ", "bold red")
            if mark.plain.strip():
                before, after = Text(before.plain, "dim"), Text(after.plain, "dim strike")
            lead = Text.assemble(question.cursor.pointer(place), mark)
            if beside:
                column = padded(before, max(longest, before.cell_len))
                lines.append(Text.assemble(lead, column, _ARROW, after))
            else:
                lines += [Text.assemble(lead, before), Text.assemble(" ", _ARROW, after), Text()]
        lines = lines[: height - 1]
        return [*lines, *[Text()] * (height - 1 - len(lines)), _position(question, sight, width)]

    def _toggle_alike(self, question: Question) -> None:
        with self._desk.step("Reading the members"):
            question.toggle(alike=True)

    def _open_cluster(self, question: Question) -> None:
        member = question.member(question.cursor.place)
        self._desk.open(ClusterView(self._desk, member, question.group.column))

    def _show_whole(self, question: Question) -> None:
        member = question.member(question.cursor.place)
        before, after = _sides(member)
        lines = [plain(question.group.description)]
        for label, text in (
            ("Before", before),
            ("After", after),
            ("In a rule book", plain(question.group.question)),
        ):
            lines += [Text(), Text(label, "cyan"), text]
        title = (
            f"Member {question.cursor.place + 1:,}, in {wording.cluster_name(member.cluster_id)}"
        )
        self._desk.open(Page(self._desk, title, lines))

    def _help(self) -> None:
        lines = [Text.assemble((f"{keys:>10}  ", "bold cyan"), effect) for keys, effect in _HELP]
        self._desk.open(Page(self._desk, "Keys", lines))


def _reverse(question: Question) -> None:
    question.reversed = not question.reversed


def _sides(member: Member, width: int | None = None) -> tuple[Text, Text]:
    return (
        marked(member.before, member.before_spans, REMOVED, twin=member.after, width=width),
        marked(member.after, member.after_spans, ADDED, twin=member.before, width=width),
    )


def _heading(question: Question, width: int) -> list[Text]:
    group = question.group
    facts = Text.assemble(
        plain(group.column, "cyan"), (f"  {counted(group.size, 'member')}", "dim")
    )
    if question.left_out:
        facts.append(f"  {len(question.left_out):,} left out", "red")
    if group.scope == "column":
        facts.append("  house style, for the whole column", "yellow")
    description = plain(group.description, "bold")
    if question.reversed:
        description = Text.assemble(("The reverse of: ", "bold yellow"), description)
    return [*wrapped(description, width, 3), facts, Text()]


def _position(question: Question, sight: range, width: int) -> Text:
    member, size = question.member(question.cursor.place), question.group.size
    where = [
        wording.cluster_name(member.cluster_id),
        unusual_characters(member.before, member.after),
    ]
    more = "  ↓ more" if sight.stop < size else ""
    place = Text(f"{question.cursor.place + 1:,} of {size:,}{more}", "dim")
    return apart(plain(": ".join(filter(None, where)), "dim"), place, width)
