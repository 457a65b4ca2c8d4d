"""A real console for input. Wine's interprets no escapes, so output goes to an emulator."""

import ctypes
import msvcrt
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from io import FileIO
from threading import Event, Lock

import pyte
from textual.drivers import win32

from tui.app import FieldcalApp

NUM_LOCK, CAPS_LOCK, SHIFT = 0x20, 0x80, 0x10


@cache
def _own_console():
    """One for the life of the process: its input, its output, and the input's handle."""
    win32.KERNEL32.FreeConsole()
    assert win32.KERNEL32.AllocConsole()
    keys, out = FileIO("CONIN$", "r+"), FileIO("CONOUT$", "r+")
    return keys, out, ctypes.c_void_p(msvcrt.get_osfhandle(keys.fileno()))


class Console:
    encoding = "utf-8"

    def __init__(self, monkeypatch):
        self._screen, self._lock = pyte.Screen(80, 24), Lock()
        self._stream, self.written = pyte.Stream(self._screen), ""
        self.open = Event()
        """Clear it to block all output, as a selection does."""
        self.open.set()
        self._keys, self._out, self._handle = _own_console()
        win32.KERNEL32.FlushConsoleInputBuffer(self._handle)
        win32.KERNEL32.SetStdHandle(win32.STD_INPUT_HANDLE, self._handle)
        monkeypatch.setattr(sys, "__stdin__", self._keys)
        monkeypatch.setattr(sys, "__stdout__", self)
        self._apps = []

        def on_ready(app):
            self._apps.append(app)

        monkeypatch.setattr(FieldcalApp, "on_ready", on_ready, raising=False)
        monkeypatch.setenv("COLUMNS", "80")
        monkeypatch.setenv("LINES", "24")

    def fileno(self):
        return self._out.fileno()

    def isatty(self):
        return True

    def flush(self):
        pass

    def write(self, text):
        self.open.wait()
        with self._lock:
            self.written += text
            self._stream.feed(text)

    @property
    def mode(self):
        return win32.get_console_mode(self._keys)

    @property
    def text(self):
        with self._lock:
            rows = (self._screen.buffer[y] for y in range(24))
            return "\n".join("".join(row[x].data for x in range(80)) for row in rows)

    def inject(self, text, state=0):
        """All at once and with no virtual key, as a paste or an input method's text comes."""
        data = text.replace("\n", "\r").encode("utf-16-le", "surrogatepass")
        units = [chr(int.from_bytes(data[n : n + 2], "little")) for n in range(0, len(data), 2)]
        records = (win32.INPUT_RECORD * (2 * len(units)))()
        for n, record in enumerate(records):
            record.EventType, key = 1, record.Event.KeyEvent
            key.bKeyDown, key.wRepeatCount, key.dwControlKeyState = n % 2 == 0, 1, state
            key.uChar.UnicodeChar = units[n // 2]
        count = ctypes.byref(ctypes.c_ulong())
        assert win32.KERNEL32.WriteConsoleInputW(self._handle, records, len(records), count)

    def type(self, text, state=NUM_LOCK):
        """Each key once the app has read the last."""
        waiting = ctypes.c_ulong()

        def taken():
            win32.KERNEL32.GetNumberOfConsoleInputEvents(self._handle, ctypes.byref(waiting))
            return not waiting.value

        for character in text:
            self.inject(character, state)
            self.until(taken)

    def until(self, condition, pause=0.002):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, self.text
            time.sleep(pause)

    def expect(self, words):
        self.until(lambda: words in self.text)

    def drive(self, app, person):
        """Run the app in this thread and the person in another, who quits it in any case."""

        def stop():
            self.until(lambda: self._apps)
            self._apps[0].stop()

        def act():
            try:
                person()
            finally:
                self.open.set()
                stop()

        with ThreadPoolExecutor(1) as pool:
            acting = pool.submit(act)
            app()
            acting.result()
