"""The view beneath all others: the group to decide, or why there is none."""

from collections.abc import Callable, Sequence
from functools import partial

from rich.text import Text

from goldsmith.cli.screen import rewrite_list, search_view
from goldsmith.cli.screen.cluster_view import ClusterView
from goldsmith.cli.screen.columns_view import ColumnsView
from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.history_view import HistoryView, undo_last
from goldsmith.cli.screen.pages import Page, Prompt
from goldsmith.cli.screen.question import Question
from goldsmith.cli.screen.rule_view import RuleView
from goldsmith.cli.screen.values import marked
from goldsmith.cli.screen.view import Key, View, plain, wrapped
from goldsmith.wording import cluster_name, counted
from goldsmith_client import Effect

_HELP = (
    ("y", "Approve: every member that is not left out is applied as shown"),
    ("n", "Reject: nothing changes, and the question is not asked again"),
    ("s", "Skip: ask it last, or leave it to another reviewer"),
    ("r", "Reverse the whole group; y then approves it that way"),
    ("↑ ↓", "Move among the rewrites, also with j and k"),
    ("PgUp PgDn", "Page through them, also with b and Space; Home, End"),
    ("x", "Leave this rewrite out for good, or put it back"),
    ("t", "Swap the two sides of this rewrite, or swap them back"),
    ("e", "Edit this rewrite's result: both its values become what you type"),
    ("g", "Show golden values that a yes would change"),
    ("w", "Show this rewrite and the description whole"),
    ("Enter", "Open one of its clusters, to flag it or set a golden value"),
    ("a", "List all the clusters that have its value"),
    ("/", "Find clusters, or list them by confidence, doubt, flag or change"),
    ("c", "Profile the columns, and choose one to review"),
    ("o", "Your own rule: replace a value or a word throughout a column"),
    ("f", "Where a column is to be written in one form: see the next form"),
    ("h", "House style: preview your last approval on its whole column"),
    ("u", "Undo your last verdict"),
    ("v", "List all verdicts, to undo an earlier one"),
    ("q", "Quit, and write the outputs"),
    ("Ctrl-C", "Quit without writing. Either way, every verdict is kept"),
    ("", ""),
    ("! ✗ ↔ ✎ ⚑", "Unusual in its group; left out; swapped; edited; flagged"),
    ("↳ ∅", "It follows an edited, swapped or reversed one; it cannot apply"),
    ("· \\xa0 …", "A space that matters; a hidden character; text left out"),
)
_ROOMY = 12  # lines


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
        heading = _heading(question, width, height)
        room = height - len(heading)
        return [*heading, *rewrite_list.draw(question, desk.flagged.values(), width, room)]

    def bindings(self) -> Sequence[Key]:
        desk, question = self._desk, self._desk.question
        quitting = Key("q", "quit", desk.leave)
        if desk.trouble:
            return [Key("enter", "try again", desk.advance), quitting]
        always = [
            Key("u", "undo", partial(undo_last, desk)),
            Key("/", "search", partial(search_view.ask, desk)),
            Key("c", "columns", lambda: desk.open(ColumnsView(desk))),
            Key("o", "own rule", self._own_rule),
            Key("h", "house style", desk.spread),
            Key("v", "verdicts", lambda: desk.open(HistoryView(desk))),
            Key("?", "help", self._help),
            quitting,
        ]
        if question is None and desk.finished:
            return [*always, Key("enter", "look again", desk.advance)]
        previewing = question is not None and question.group.id == desk.previewed
        has_forms = question is not None and len(question.group.forms) > 1
        # Between groups these stay on the bar, so that it does not jump.
        on_question: Sequence[tuple[str, str, Callable[[Question], None]]] = (
            ("y", "approve", desk.approve),
            ("n", "reject", desk.reject),
            ("s", "skip", desk.skip),
            ("escape", "cancel" if previewing else "", desk.withdraw if previewing else _stay),
            ("x", "leave out", Question.leave_out),
            ("X", "", Question.leave_out),
            ("t", "swap", Question.turn),
            ("e", "edit", self._type_result),
            ("r", "reverse all", Question.reverse),
            ("f", "other form" if has_forms else "", desk.next_form),
            ("enter", "cluster", self._open_cluster),
            ("a", "", self._list_clusters),
            ("g", "", self._show_golden),
            ("w", "whole", self._show_whole),
        )
        if question and question.group.scope == "golden":
            on_question = [
                (name, "", self._refuse) if name in ("t", "e", "r") else (name, label, action)
                for name, label, action in on_question
            ]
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
        cursor, count = question.cursor, question.group.rewrite_count
        question.fetch(cursor.target(move, count) + cursor.page + 1)
        cursor.move(move, count)

    def _ending(self) -> list[Text]:
        status = self._desk.status
        budget = status.question_budget
        spent = budget is not None and status.questions_answered >= budget
        differing = [
            plain(f"  {column}: {counted(clusters, 'cluster')}")
            for column, clusters in self._desk.disagreeing.items()
            if clusters
        ]
        if differing:
            reason = "Where values still differ, the golden value is chosen among them:"
            differing = [Text(), Text(reason), *differing]
        title = "The question budget is spent." if spent else "Nothing is left to ask."
        if (column := self._desk.column) is not None and not spent:
            title = f"Nothing is left to ask about {column}."
            return [plain(title, "bold green"), Text("Press c for another column, or q to finish.")]
        return [Text(title, "bold green"), Text("Press q to finish."), *differing]

    def _own_rule(self) -> None:
        desk = self._desk
        if not desk.status.standardized_columns:
            desk.notice = "This session standardizes no column."
            return
        column = desk.question.group.column if desk.question else desk.column
        desk.open(RuleView(desk, column or desk.status.standardized_columns[0]))

    def _refuse(self, _: Question) -> None:
        self._desk.notice = "Leave out a golden value with x, or open its cluster to set another."

    def _type_result(self, question: Question) -> None:
        rewrite = question.chosen
        (before, _), (result, _) = rewrite_list.ends(question, rewrite)
        title = f'The result for "{before}"'
        whose = "It" if question.group.scope == "column" else "Its variant changes too. It"
        hint = f"{whose} takes effect when you approve. An empty line puts the offer back."
        self._desk.open(Prompt(self._desk, title, hint, result, question.type_result, verb="keep"))

    def _open_cluster(self, question: Question) -> None:
        member = rewrite_list.example_of(question.chosen)
        self._desk.open(ClusterView(self._desk, member, question.group.column))

    def _list_clusters(self, question: Question) -> None:
        value, column = question.chosen.before, question.group.column
        self._desk.open(search_view.SearchView(self._desk, value, column, exact=True))

    def _show_golden(self, question: Question) -> None:
        question.refresh()
        effect = question.effect or Effect()
        lines = []
        for change in effect.golden_examples:
            lines += [
                Text(),
                plain(f"{change.column} of {cluster_name(change.cluster_id)}", "cyan"),
                Text.assemble("   ", marked(change.before, twin=change.after)),
                Text.assemble(rewrite_list.ARROW, marked(change.after, twin=change.before)),
            ]
        title = f"A yes changes {counted(effect.golden_changes, 'golden value')}"
        if effect.golden_changes > len(effect.golden_examples):
            title += ", such as"
        self._desk.open(Page(self._desk, title, lines))

    def _show_whole(self, question: Question) -> None:
        before, after = rewrite_list.sides(question, question.chosen)
        lines = [plain(question.group.title, "bold"), plain(question.group.description)]
        for label, text in (
            ("Before", before),
            ("After", after),
            ("In a rule book", plain(question.group.question)),
        ):
            lines += [Text(), Text(label, "cyan"), text]
        members = counted(question.chosen.members, "member")
        title = f"Rewrite {question.cursor.place + 1:,}, with {members}"
        self._desk.open(Page(self._desk, title, lines))

    def _help(self) -> None:
        lines = [Text.assemble((f"{keys:>10}  ", "bold cyan"), effect) for keys, effect in _HELP]
        self._desk.open(Page(self._desk, "Keys", lines))


def _stay(question: Question) -> None:
    """Esc is pressed once too often on the way back, and means no harm."""


def _heading(question: Question, width: int, height: int) -> list[Text]:
    group = question.group
    size = counted(group.size, "member")
    if group.rewrite_count < group.size:
        size += f" in {counted(group.rewrite_count, 'rewrite')}"
    facts = Text.assemble(plain(group.column, "cyan"), (f"  {size}", "dim"))
    if left_out := sum(rewrite.members for rewrite in question.left_out):
        facts.append(f"  {left_out:,} left out", "red")
    if corrected := len(question.corrections):
        facts.append(f"  {counted(corrected, 'correction')}", "cyan")
    if group.question.startswith("replace "):
        facts.append("  your own rule, for the whole column", "yellow")
    elif group.scope == "golden":
        facts.append("  golden values only", "yellow")
    elif group.form:
        place = [form.name for form in group.forms].index(group.form) + 1
        facts.append(f"  the whole column, in form {place} of {len(group.forms)}", "yellow")
    elif group.scope == "column":
        facts.append("  house style, for the whole column", "yellow")
    else:
        facts.append("  only where a cluster disagrees", "dim")
    title = plain(group.title, "bold")
    if question.draft.reversed:
        title = Text.assemble(("The reverse of: ", "bold yellow"), title)
    if height < _ROOMY:
        return [*wrapped(title, width, 2), facts, _effect(question.effect)]
    return [*wrapped(title, width, 3), facts, _effect(question.effect), Text()]


def _effect(effect: Effect | None) -> Text:
    if effect is None:
        return Text("A yes changes …", "dim")
    cells, golden = effect.cells_changed, effect.golden_changes
    line = Text(f"A yes changes {counted(cells, 'cell')} and {counted(golden, 'golden value')}")
    if effect.members_lapsing:
        line.append(f"; {counted(effect.members_lapsing, 'member')} cannot apply", "red")
    return line + Text("  (g shows them)", "dim") if golden else line
