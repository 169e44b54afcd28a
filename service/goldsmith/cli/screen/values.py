"""A value as a steward should see it: changes marked, nothing invisible, cut around the change."""

import os
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from goldsmith.wording import printable

Spans = tuple[tuple[int, int], ...]

REMOVED = "bold underline red"
ADDED = "bold underline green"

_ELLIPSIS = "…"
_SPACE = "·"
# Each has letters that cannot be told from Latin ones.
_LOOK_ALIKE_SCRIPTS = ("CYRILLIC", "GREEK")
_BLANK_NAMES = ("FILLER", "PATTERN BLANK", "GRAPHEME JOINER")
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
    changed = [False] * len(value)
    for start, end in spans:
        changed[start:end] = [True] * (end - start)
    only_composition = value != twin and unicodedata.normalize(
        "NFC", value
    ) == unicodedata.normalize("NFC", twin)
    only_spacing = "".join(value.split()) == "".join(twin.split())
    runs = []
    for is_changed, group in groupby(range(len(value)), changed.__getitem__):
        places = list(group)
        glyphs = [
            _glyph(
                value,
                place,
                changed=is_changed,
                show_space=is_changed and only_spacing,
                show_mark=only_composition or place == places[0],
            )
            for place in places
        ]
        runs.append(_Run(glyphs, is_changed))
    if twin and not spans:
        # Only the twin has a span. An empty run marks the place, so that both are cut around it.
        place = next((n for n, c in enumerate(value) if twin[n : n + 1] != c), len(value))
        glyphs = list(runs[0].glyphs)
        runs = [_Run(glyphs[:place], False), _Run([], True), _Run(glyphs[place:], False)]
    return tuple(runs)


def _glyph(value: str, place: int, *, changed: bool, show_space: bool, show_mark: bool) -> str:
    character = value[place]
    neighbours = value[max(place - 1, 0) : place] + value[place + 1 : place + 2]
    if character == " ":
        return _SPACE if show_space or len(neighbours) < 2 or " " in neighbours else " "
    if (safe := printable(character)) != character or character.isascii():
        return safe
    if character.isspace() or unicodedata.name(character, "").endswith(_BLANK_NAMES):
        hidden = True
    elif unicodedata.category(character).startswith("M"):
        hidden = show_mark or "VARIATION SELECTOR" in unicodedata.name(character, "")
    else:
        hidden = changed and _poses_as_latin(character, neighbours)
    return ascii(character)[1:-1] if hidden else character


def _poses_as_latin(character: str, neighbours: str) -> bool:
    return unicodedata.name(character, "").startswith(_LOOK_ALIKE_SCRIPTS) and any(
        neighbour.isascii() and neighbour.isalpha() for neighbour in neighbours
    )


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
