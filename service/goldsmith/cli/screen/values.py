"""A value as a steward should see it: changes marked, nothing invisible, cut around the change."""

import os
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from goldsmith.unseen import Spans, changed_places, unseen_places

REMOVED = "bold underline red"
ADDED = "bold underline green"

_ELLIPSIS = "…"
_SPACE = "·"
_MOST_NAMED = 3


class _Run(NamedTuple):
    glyphs: Sequence[str]
    changed: bool


def colourless() -> bool:
    return bool(os.environ.get("NO_COLOR"))


def marked(
    value: str, spans: Spans = (), style: str = "", *, twin: str = "", width: int | None = None
) -> Text:
    """`twin` is the value that it is compared with. The result is at most `width` cells wide."""
    if not value:
        return Text("(empty)", "dim italic")
    runs = _runs(value, spans, twin)
    if width is None:
        return _text(runs, style)
    # Unchanged stretches give way first: find the most context that fits.
    least, most = 0, width
    while least < most:
        context = (least + most + 1) // 2
        if _text(_cut(runs, context, width), style).cell_len <= width:
            least = context
        else:
            most = context - 1
    text = _text(_cut(runs, least, width), style)
    text.truncate(max(width, 1), overflow="ellipsis")
    return text


def unusual_characters(before: str, after: str) -> str:
    """Names what only one side has, if that is a few characters from beyond printable ASCII."""
    only = sorted(c for c in set(before) ^ set(after) if not " " <= c <= "~")
    if len(only) > _MOST_NAMED:
        return ""
    return ", ".join(f"U+{ord(c):04X} {unicodedata.name(c, 'control').lower()}" for c in only)


@lru_cache(maxsize=256)
def _runs(value: str, spans: Spans, twin: str) -> tuple[_Run, ...]:
    changed = changed_places(value, spans)
    unseen = unseen_places(value, changed, twin)
    runs = [
        _Run(
            [_sign(value[place]) if unseen[place] else value[place] for place in places], is_changed
        )
        for is_changed, places in groupby(range(len(value)), changed.__getitem__)
    ]
    if twin and not spans:
        # Only the twin has a span. An empty run marks the place, so that both are cut around it.
        place = next((n for n, c in enumerate(value) if twin[n : n + 1] != c), len(value))
        glyphs = list(runs[0].glyphs)
        runs = [_Run(glyphs[:place], False), _Run([], True), _Run(glyphs[place:], False)]
    return tuple(runs)


def _sign(character: str) -> str:
    return _SPACE if character == " " else ascii(character)[1:-1]


def _cut(runs: Sequence[_Run], context: int, width: int) -> list[_Run]:
    """Keeps `context` glyphs on each side of a change, and little that `width` would not show."""
    if len(runs) == 1:
        return [_Run(runs[0].glyphs[: 4 * width], runs[0].changed)]
    kept = []
    for number, (glyphs, changed) in enumerate(runs[: width + 1]):
        head = context if number > 0 else 0
        tail = context if number < len(runs) - 1 else 0
        if changed:
            glyphs = glyphs[: 4 * width]
        elif len(glyphs) > head + tail + cell_len(_ELLIPSIS):
            glyphs = [*glyphs[:head], _ELLIPSIS, *glyphs[len(glyphs) - tail :]]
        kept.append(_Run(glyphs, changed))
    return kept


def _text(runs: Sequence[_Run], style: str) -> Text:
    pattern = "[{}]" if colourless() else "{}"
    text = Text()
    for glyphs, changed in runs:
        shown = "".join(glyphs)
        text.append(
            pattern.format(shown) if changed and shown else shown, style if changed else None
        )
    return text
