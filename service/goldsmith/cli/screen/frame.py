"""The whole screen: progress above the view, and the last notice and the keys below it."""

from rich.text import Text

from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.view import View, apart, plain, wrapped
from goldsmith.wording import counted

_SMALLEST = (40, 16)
_KEY_NAMES = {"enter": "Enter", "escape": "Esc", "right": "→", "c-u": "Ctrl-U", " ": "Space"}
_MOST_KEY_LINES = 3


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
    only = "" if desk.column is None else f"{desk.column} only  "
    name = Text.assemble(("Goldsmith  ", "bold yellow"), plain(only, "cyan"), plain(desk.title))
    changed = counted(desk.progress.cells_changed, "cell")
    done = f"{desk.progress.questions_answered:,} answered, {changed} changed"
    return apart(name, Text(done), width)


def _progress(desk: Desk, width: int) -> Text:
    progress, share, parts = desk.progress, desk.progress.share, []
    if desk.finished and progress.questions_left is None and desk.column is None:
        share, parts = 1.0, ["done"]
    elif progress.values_left is not None:
        parts = [f"about {counted(progress.values_left, 'spelling')} left to standardize"]
    if progress.questions_left is not None:
        parts.append(f"{counted(progress.questions_left, 'question')} in budget")
    words = ", ".join(parts)
    length = max(width - max(len(words), 34) - 2, 0)
    filled = round(share * length)
    bar = Text.assemble(("━" * filled, "yellow"), ("─" * (length - filled), "dim"))
    return apart(bar, Text(words, "dim"), width)


def key_name(key: str) -> str:
    return _KEY_NAMES.get(key, key)


def _key_bar(view: View, width: int, listening: bool) -> list[Text]:
    """In a narrow window the later keys give way, but not the last two: help and the way out."""
    entries = [
        Text.assemble((key_name(key.name), "bold cyan" if listening else "dim"), f" {key.label}  ")
        for key in view.bindings()
        if key.label
    ]
    while len(lines := _flowed(entries, width)) > _MOST_KEY_LINES:
        del entries[-3]
    return lines


def _flowed(entries: list[Text], width: int) -> list[Text]:
    lines = [Text()]
    for entry in entries:
        if lines[-1].cell_len + entry.cell_len - 2 > width:
            lines.append(Text())
        lines[-1].append(entry)
    for line in lines:
        line.rstrip()
    return lines
