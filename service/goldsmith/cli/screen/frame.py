"""The whole screen: progress above the view, and the last notice and the keys below it."""

from rich.text import Text

from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.view import View, apart, plain, wrapped
from goldsmith.wording import counted

_SMALLEST = (40, 16)
_KEY_NAMES = {"enter": "Enter", "escape": "Esc", "right": "→", "c-u": "Ctrl-U"}


def fits(width: int, height: int) -> bool:
    return width >= _SMALLEST[0] and height >= _SMALLEST[1]


def draw(desk: Desk, view: View, width: int, height: int, *, listening: bool) -> list[Text]:
    """The keys are lit only while `listening`."""
    if not fits(width, height):
        return wrapped(Text("The review needs a window of {} by {}.".format(*_SMALLEST)), width)
    width -= 2
    above = [_title(desk, width), _progress(desk, width), Text()]
    news = plain(desk.notice, "yellow")
    if desk.working:
        news = Text.assemble(news, " " if news else "", (f"{desk.working}…", "dim"))
    below = [
        *wrapped(news, width, 2),
        Text("─" * width, "dim"),
        *_key_bar(view, width, listening),
    ]
    room = height - len(above) - len(below)
    body = view.draw(width, room)[:room]
    lines = [*above, *body, *[Text()] * (room - len(body)), *below]
    lines = [Text.assemble(" ", line) for line in lines]
    for line in lines:
        line.truncate(width + 1, overflow="ellipsis")
    return lines


def _title(desk: Desk, width: int) -> Text:
    name = Text.assemble(("Goldsmith  ", "bold yellow"), plain(desk.title))
    changed = sum(column.cells_changed for column in desk.status.progress.values())
    done = f"{desk.status.questions_answered:,} answered, {counted(changed, 'cell')} changed"
    return apart(name, Text(done), width)


def _progress(desk: Desk, width: int) -> Text:
    columns = desk.status.progress.values()
    estimates = [column.joins_left for column in columns if column.joins_left is not None]
    left = sum(estimates)
    if desk.finished and desk.status.question_budget is None:
        share, words = 1.0, "done"
    else:
        share = desk.joined / max(desk.joined + left, 1) if estimates else 0.0
        words = f"about {counted(left, 'value')} left to join" if estimates else ""
    if (budget := desk.status.question_budget) is not None:
        asked = desk.status.questions_answered
        words += f"{', ' if words else ''}{counted(max(budget - asked, 0), 'question')} in budget"
    length = max(width - max(len(words), 34) - 2, 0)
    filled = round(share * length)
    bar = Text.assemble(("━" * filled, "yellow"), ("─" * (length - filled), "dim"))
    return apart(bar, Text(words, "dim"), width)


def _key_bar(view: View, width: int, listening: bool) -> list[Text]:
    lines = [Text()]
    for key in view.bindings():
        if not key.label:
            continue
        name = _KEY_NAMES.get(key.name, key.name)
        entry = Text.assemble((name, "bold cyan" if listening else "dim"), f" {key.label}   ")
        if lines[-1].cell_len + entry.cell_len - 3 > width:
            lines.append(Text())
        lines[-1].append(entry)
    for line in lines:
        line.rstrip()
    return lines
