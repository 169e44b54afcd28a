"""Which keys count. No key answers a group that was not shown, and none is lost in silence.

A key that does not count is named on the screen. If it would have changed what a yes applies, as
`x` does, the next yes is held back too, since the steward may have pressed it without looking.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.frame import key_name
from goldsmith.cli.screen.pages import Prompt
from goldsmith.cli.screen.view import MOVES, View, as_move

# They change only what is on the screen, so several may come at once: `jxjx` on a slow line.
_CHOICES = frozenset("xXtr")
_AMENDMENTS = _CHOICES | {"e"}
_NAMED_AT_MOST = 6


class Press(NamedTuple):
    """What the terminal read in one piece."""

    keys: Sequence[str]
    turn: int | None
    """The desk's turn that was in sight. None if none had been for long enough."""
    pasted: bool = False
    """The terminal marked it as a paste, and `keys` is its text."""


def act(desk: Desk, top_view: Callable[[], View], press: Press) -> None:
    if press.pasted:
        view = top_view()
        if isinstance(view, Prompt) and press.turn == desk.turn:
            view.insert("".join(press.keys).rstrip("\r\n"))
        else:
            desk.notice = "Pasted text is ignored here. Press one key at a time."
        return
    for place, key in enumerate(press.keys):
        view, rest = top_view(), press.keys[place:]
        typing = isinstance(view, Prompt)
        if press.turn != desk.turn:
            if key in MOVES or (as_move(key) and not typing):
                view.press(key)
            elif list(press.keys) == ["q"] and not desk.views:
                desk.leave()
            else:
                _ignore(desk, rest, "Too soon for what is on the screen, and so ignored:")
                return
        elif typing or as_move(key):
            view.press(key)
        elif len(press.keys) > 1 and not all(k in _CHOICES or as_move(k) for k in rest):
            # A paste looks like this where the terminal does not mark it.
            _ignore(desk, rest, "Pasted text is ignored, and so are keys that come together:")
            return
        else:
            desk.notice = ""
            if not view.press(key):
                _ignore(desk, [key], "No such key here:")
            elif key == desk.lost_choice:
                desk.lost_choice = ""  # The steward saw the notice, and has pressed it again.


def _ignore(desk: Desk, keys: Sequence[str], cause: str) -> None:
    more = " …" if len(keys) > _NAMED_AT_MOST else ""
    desk.notice = f"{cause} {' '.join(map(key_name, keys[:_NAMED_AT_MOST]))}{more}"
    if lost := [key for key in keys if key in _AMENDMENTS]:
        desk.lost_choice = lost[0]
