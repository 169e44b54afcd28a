"""`goldsmith review` in a real pseudo-terminal, with an emulator to read its screen."""

import time

import pexpect
import pyte

from tests.servers import GOLDSMITH, clean_environment

ENTER, ESCAPE, CTRL_C, CTRL_U = "\r", "\x1b", "\x03", "\x15"
DOWN = "\x1b[B"
_PATIENCE = 45


class Terminal:
    def __init__(self, directory, *words, **environment):
        inherited = {k: v for k, v in clean_environment().items() if k != "NO_COLOR"}
        settings = {"TERM": "xterm-256color", "PYTHONUTF8": "1"}
        self.screen = pyte.Screen(80, 24)
        self.output = b""
        self._stream = pyte.ByteStream(self.screen)
        self.process = pexpect.spawn(
            str(GOLDSMITH),
            ["review", *map(str, words)],
            cwd=directory,
            env=inherited | settings | environment,
            dimensions=(24, 80),
        )
        self.process.delaybeforesend = None

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display)

    def listening(self):
        """The key bar, on the last line, is lit when a key would count."""
        return self.screen.buffer[self.screen.lines - 1][1].bold

    def wait(self, *texts, listening=True):
        deadline = time.monotonic() + _PATIENCE
        while time.monotonic() < deadline:
            alive = self._read()
            shown = " ".join(self.text.split())
            if all(text in shown for text in texts) and (self.listening() or not listening):
                return self
            if not alive:
                break
        raise AssertionError(f"waited for {texts}, and the screen has:\n{self.text}")

    def send(self, keys):
        self.process.send(keys.encode())

    def press(self, key, *texts):
        """The texts must not all be on the screen already, or nothing would be waited for."""
        assert not all(text in " ".join(self.text.split()) for text in texts), self.text
        self.send(key)
        return self.wait(*texts)

    def resize(self, columns, lines):
        self.screen.resize(lines, columns)
        self.screen.reset()
        self.process.setwinsize(lines, columns)

    def finish(self, key=""):
        """Returns the exit status."""
        self.send(key)
        deadline = time.monotonic() + _PATIENCE
        while self._read():
            assert time.monotonic() < deadline, self.text
        return self.process.wait()

    def close(self):
        self.process.close(force=True)

    def _read(self):
        """Until the output pauses, so that a drawing is read whole. False at its end."""
        try:
            while True:
                data = self.process.read_nonblocking(1 << 16, timeout=0.03)
                self.output += data
                self._stream.feed(data)
        except pexpect.TIMEOUT:
            return True
        except pexpect.EOF:
            return False
