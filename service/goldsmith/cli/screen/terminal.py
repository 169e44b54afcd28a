"""Runs a desk on the terminal.

The terminal's thread draws and reads keys. The desk's thread acts on them in order, so the screen
stays alive through a long search. Each key carries the turn that the steward had in sight when they
pressed it, by which `keys` decides whether it counts.
"""

import asyncio
import signal
import threading
from queue import SimpleQueue

from prompt_toolkit import ANSI, Application
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout import FormattedTextControl, Layout, Window
from prompt_toolkit.output import ColorDepth
from rich.console import Console

from goldsmith.cli.console import say
from goldsmith.cli.screen import frame, keys
from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.question_view import QuestionView
from goldsmith.cli.screen.values import colourless
from goldsmith.cli.screen.view import MOVES, View, as_move

# Nobody reads a group faster than this, and a key that is held down repeats faster.
_SECONDS_TO_SEE = 0.25
_NAMES = {"c-m": "enter", "c-j": "enter", "c-h": "backspace", "c-i": "right", "s-tab": "left"}
_NAMED_KEYS = ("escape", "left", "right", "delete", "c-u", *_NAMES, *MOVES)


class Terminal:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._question = QuestionView(desk)
        self._presses: SimpleQueue[keys.Press | None] = SimpleQueue()
        self._drawn: int | None = None
        self._timed: int | None = None
        self._seen: int | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._burst: list[str] = []
        self._failure: BaseException | None = None
        self._worker = threading.Thread(target=self._work, name="goldsmith-desk", daemon=True)
        self._console = Console(force_terminal=True, color_system="standard", soft_wrap=True)
        self._application: Application[None] = Application(
            Layout(Window(FormattedTextControl(self._draw, show_cursor=False))),
            key_bindings=self._bindings(),
            full_screen=True,
            color_depth=ColorDepth.MONOCHROME if colourless() else ColorDepth.ANSI_COLORS_ONLY,
            after_render=lambda _: self._rendered(),
        )
        self._application.ttimeoutlen = 0.1  # how long Esc waits to become an arrow key
        desk.on_change = self._application.invalidate

    def run(self) -> None:
        """Until the steward quits. Ctrl-C, SIGTERM and a closed terminal are KeyboardInterrupt."""
        try:
            self._application.run(pre_run=self._start, set_exception_handler=False)
        except EOFError:
            raise KeyboardInterrupt from None
        finally:
            self._desk.leave()
            self._presses.put(None)
            if self._worker.is_alive():
                self._worker.join(1)
            if self._worker.is_alive():
                say("Waiting for the service to answer. Ctrl-C stops waiting.")
                self._worker.join()
        if self._failure:
            raise self._failure

    @property
    def _view(self) -> View:
        views = self._desk.views
        return views[-1] if views else self._question

    def _start(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._loop.add_signal_handler(signal.SIGTERM, self._exit, KeyboardInterrupt())
        self._loop.set_exception_handler(
            lambda _, context: self._exit(context.get("exception") or OSError(context["message"]))
        )
        self._worker.start()

    def _exit(self, error: BaseException | None = None) -> None:
        if self._application.is_running and not self._application.is_done:
            if error:
                self._application.exit(exception=error)
            else:
                self._application.exit()

    def _draw(self) -> ANSI:
        desk = self._desk
        height, width = self._application.output.get_size()
        # The turn is read first, so that what is drawn is never older than it.
        turn = desk.turn
        self._drawn = turn if frame.fits(width, height) and not desk.working else None
        listening = self._drawn is not None and self._seen == turn
        with self._console.capture() as capture:
            for line in frame.draw(desk, self._view, width, height, listening=listening):
                self._console.print(line)
        return ANSI(capture.get().removesuffix("\n"))

    def _rendered(self) -> None:
        if self._drawn != self._timed:
            self._restart_timer()

    def _restart_timer(self) -> None:
        """A timer and not a clock: the loop reads waiting keys before it runs a timer, so however
        long the process was stalled, keys from before the drawing are not taken for answers."""
        if self._timer:
            self._timer.cancel()
        self._seen, self._timed = None, self._drawn
        self._timer = self._loop.call_later(_SECONDS_TO_SEE, self._listen)

    def _listen(self) -> None:
        self._seen = self._timed
        self._application.invalidate()

    def _bindings(self) -> KeyBindings:
        bindings = KeyBindings()
        for key in (Keys.Any, Keys.BracketedPaste, *_NAMED_KEYS):
            bindings.add(key, eager=True)(self._read)
        for key in (Keys.ControlC, Keys.SIGINT):
            bindings.add(key, eager=True)(lambda _: self._exit(KeyboardInterrupt()))
        bindings.add(Keys.ControlZ, eager=True)(lambda event: event.app.suspend_to_background())
        bindings.add(Keys.ControlL, eager=True)(lambda event: event.app.renderer.clear())
        return bindings

    def _read(self, event: KeyPressEvent) -> None:
        key = event.key_sequence[0].key
        name = _NAMES.get(key.value, key.value) if isinstance(key, Keys) else key
        if key == Keys.BracketedPaste:
            self._flush()
            self._presses.put(keys.Press(event.data, self._seen, pasted=True))
        else:
            self._burst.append(name)
            if not event.key_processor.input_queue:
                self._flush()
            else:  # What is waiting may be for another binding, or only half a key.
                self._loop.call_soon(self._flush)
        if self._seen is None and not as_move(name):
            self._restart_timer()

    def _flush(self) -> None:
        burst, self._burst = self._burst, []
        if burst == ["q"] and self._seen is None and not self._desk.views:
            self._exit()
        elif burst:
            self._presses.put(keys.Press(burst, self._seen))

    def _work(self) -> None:
        desk = self._desk
        try:
            desk.attempt(desk.advance)
            desk.attempt(desk.refresh)
            # After Ctrl-C too: a verdict that was given is still sent.
            while (press := self._presses.get()) is not None:
                desk.attempt(lambda: keys.act(desk, lambda: self._view, press))
                if self._presses.empty():
                    desk.attempt(desk.refresh)
                if desk.leaving:
                    self._exit_soon()
            desk.hand_back()
        except BaseException as error:
            self._failure = error
            self._exit_soon()

    def _exit_soon(self) -> None:
        if self._application.is_running:
            self._loop.call_soon_threadsafe(self._exit)
