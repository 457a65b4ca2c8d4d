"""The real program in a real pseudo-terminal, with an emulated screen to read."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import pyte

FIELDCAL = str(Path(sys.executable).with_name("fieldcal"))
ESCAPES = {"<esc>": "\x1b", "<backspace>": "\x7f", "<pagedown>": "\x1b[6~", "\n": "\r"}


class Terminal:
    def __init__(self, *command, size=(80, 24), env=None):
        self.fd, far = pty.openpty()
        fcntl.ioctl(far, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        self.screen, self.written = pyte.Screen(*size), b""
        self._stream = pyte.ByteStream(self.screen)
        inherited = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            [str(part) for part in command],
            stdin=far,
            stdout=far,
            stderr=far,
            env=inherited | {"TERM": "xterm-256color"} | (env or {}),
            start_new_session=True,
        )
        os.close(far)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        os.close(self.fd)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def quit(self):
        """Press Ctrl+Q. Returns the exit status."""
        self.send("\x11")
        return self.ended()

    def hang_up(self):
        """As when the window is closed."""
        with Path(os.devnull).open("rb") as nothing:
            os.dup2(nothing.fileno(), self.fd)

    def ended(self):
        while self.read(20):
            pass
        return self.process.wait(20)

    def send(self, script):
        for name, escape in ESCAPES.items():
            script = script.replace(name, escape)
        os.write(self.fd, script.encode())

    def read(self, timeout):
        """Take in what the program has written. Returns it; empty if there was nothing."""
        if not select.select([self.fd], [], [], timeout)[0]:
            return b""
        try:
            data = os.read(self.fd, 1 << 16)
        except OSError:
            return b""
        self._stream.feed(data)
        self.written += data
        return data

    @property
    def text(self):
        rows = (self.screen.buffer[y] for y in range(self.screen.lines))
        return "\n".join("".join(row[x].data for x in range(self.screen.columns)) for row in rows)

    def expect(self, wanted, timeout=30):
        deadline = time.monotonic() + timeout
        while wanted not in self.text:
            alive = self.read(0.05) or self.process.poll() is None
            if not alive or time.monotonic() > deadline:
                raise AssertionError(f"{wanted!r} did not appear on:\n{self.text}")
