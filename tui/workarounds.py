"""Textual 8.2's drivers, less the faults that would lose or misplace a reading.

Each piece names the upstream report that it answers, and can go when that is fixed. Nothing else
in fieldcal touches Textual's private names.
"""

import codecs
import os
import re
import select
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from threading import Event, Thread
from time import monotonic
from typing import Any

from textual import events
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.driver import Driver
from textual.geometry import Size
from textual.message import Message

from tui import clipboard
from tui.keystream import ESC, Keystream, Token

_POLL = 0.05  # Seconds.
_MAY_GO_ON, _PASTE_GAP = 32, 0.02  # A read of so many characters may go on within these seconds.
_BACKLOG = 20  # Writes.
_LONGEST_SEQUENCE = 32  # Textual's parser types out any that is longer.
# Requests for the kitty keyboard protocol, which garbles input methods, and which the Windows
# driver makes whatever TEXTUAL_DISABLE_KITTY_KEY says (Textual pull 6207); and for sizes in band,
# after which the mouse is reported in pixels.
_UNWANTED = re.compile(r"\x1b\[(?:>\d+u|<u|\?2048\$p)")
_KITTY_ASCII = re.compile(r"\x1b\[(\d{2,3})(?:;1|;129)?u")  # Bare, or under NumLock.
_SEVERAL_VALUES = re.compile(r"[^\0-\x1f\x7f]*(?:[\t\r\n]+[^\0-\x1f\x7f]+)+[\t\r\n]*")


class AtOnce(events.Paste):
    """Values that came together: a paste, or else keys that had queued up.

    Windows 10's console puts no brackets around a paste (microsoft/terminal pull 15155).
    """


def messages(read: Callable[[float], str], stopped: Callable[[], bool]) -> Iterator[Message]:
    """Textual types out a sequence that is split or unknown (issue 4816). It gets whole ones."""
    stream = Keystream()
    while not stopped():
        text = read(_POLL)
        while len(text) >= _MAY_GO_ON and ESC not in text and (more := read(_PASTE_GAP)):
            text += more
        tokens = stream.feed(text, monotonic())
        # After a loss of focus Textual would keep a paste from the one widget.
        tokens = [token for token in tokens if token.text not in ("\x1b[I", "\x1b[O")]
        for token in tokens:
            yield from _messages(token, alone=len(tokens) == 1)


def _messages(token: Token, *, alone: bool) -> Iterator[Message]:
    match token:
        case ("garbled", _):
            yield events.Key("garbled", None)
        case ("paste", text):
            yield events.Paste(text.replace("\0", ""))
        case ("text", text) if alone and _SEVERAL_VALUES.fullmatch(text):
            yield events.Paste(text) if clipboard.holds(text) else AtOnce(text)
        case ("text", text):
            for character in text:
                yield from [events.Key("escape", ESC)] if character == ESC else _parsed(character)
        case (_, text) if (code := _KITTY_ASCII.fullmatch(text)) and 32 <= int(code[1]) < 127:
            yield from _parsed(chr(int(code[1])))  # Textual would give a sign no character.
        case (_, text) if len(text) <= _LONGEST_SEQUENCE and text.count(ESC) == 1:
            # Only the kitty protocol and the keypad send characters so. Textual reads in others.
            types = text.endswith("u") or text[1] == "O"
            with suppress(ValueError, OverflowError):
                for message in _parsed(text):
                    if types or not getattr(message, "is_printable", False):
                        yield message


def _parsed(whole: str) -> Iterator[Message]:
    for message in XTermParser().feed(whole):
        # Here, and not on the screen's thread: another program may be slow to give it up.
        if isinstance(message, events.Key) and message.key == "ctrl+v":
            yield events.Paste(text) if (text := clipboard.read()) else message
        else:
            yield message


class SteadyDriver(Driver):
    """Writing never waits.

    Textual's writer takes 30 writes and then stops the app, series and all, for as long as the
    console blocks (no report; see `MAX_QUEUED_WRITES` in its `_writer_thread.py`).
    """

    def __init__(self, app: App[Any], **options: Any) -> None:
        super().__init__(app, **options)
        self._unwritten: SimpleQueue[str | None] = SimpleQueue()
        self._writer = Thread(target=self._write_out, name="screen", daemon=True)
        self._writer.start()

    @property
    def is_blocked(self) -> bool:
        return self._unwritten.qsize() > _BACKLOG

    def write(self, data: str) -> None:
        if not _UNWANTED.fullmatch(data):
            self._unwritten.put(data)

    def _write_out(self) -> None:
        while (data := self._unwritten.get()) is not None and (console := sys.__stdout__):
            with suppress(OSError):  # The window has gone. What is left to save still matters.
                console.write(data)
                console.flush()

    def close(self) -> None:
        self._unwritten.put(None)
        self._writer.join(timeout=1)
        super().close()

    def pass_on(self, read: Callable[[float], str], stop: Event) -> None:
        try:
            for message in messages(read, stop.is_set):
                self.process_message(message)
        except (EOFError, OSError):
            self._loop.call_soon_threadsafe(self._app.exit)
        except Exception as error:  # Textual would go on deaf, or end as if all were well.
            self._loop.call_soon_threadsafe(self._app._handle_exception, error)


if sys.platform == "win32":
    import ctypes

    from textual.drivers import win32
    from textual.drivers.windows_driver import WindowsDriver

    _KEY, _RESIZE, _ALT = 0x1, 0x4, 0x12

    class _Console(SteadyDriver, WindowsDriver):
        def start_application_mode(self) -> None:
            monitor = partial(Thread, target=self._listen, name="keys")
            win32.EventMonitor = lambda *_: monitor()  # type: ignore[misc, assignment]
            super().start_application_mode()
            # QuickEdit lets a click block all output. It is changed only by a mode that has the
            # extended flags, which Textual's lacks (no report; see Microsoft's SetConsoleMode).
            mode = win32.ENABLE_VIRTUAL_TERMINAL_INPUT | win32.ENABLE_WINDOW_INPUT
            win32.set_console_mode(sys.__stdin__, mode | win32.ENABLE_EXTENDED_FLAGS)  # type: ignore[arg-type]

        def _listen(self) -> None:
            self._decode = codecs.getincrementaldecoder("utf-16-le")("replace").decode
            self._records = (win32.INPUT_RECORD * 4096)()
            self.pass_on(self._read, self.exit_event)

        def _read(self, timeout: float) -> str:
            """Textual drops an input method's text under NumLock or Shift (issue 6667)."""
            console, count, text = win32.GetStdHandle(win32.STD_INPUT_HANDLE), ctypes.c_ulong(), ""
            if win32.wait_for_handles([console], round(timeout * 1000)) is None:
                return ""
            room = (self._records, len(self._records), ctypes.byref(count))
            if not win32.KERNEL32.ReadConsoleInputW(ctypes.c_void_p(console), *room):
                raise EOFError
            for record in self._records[: count.value]:
                key, size = record.Event.KeyEvent, record.Event.WindowBufferSizeEvent.dwSize
                # A character that is typed by its code comes as Alt is let go.
                if record.EventType == _KEY and (key.bKeyDown or key.wVirtualKeyCode == _ALT):
                    text += key.uChar.UnicodeChar.strip("\0") * max(key.wRepeatCount, 1)
                elif record.EventType == _RESIZE:
                    self.process_message(events.Resize(Size(size.X, size.Y), Size(size.X, size.Y)))
            return self._decode(text.encode("utf-16-le", "surrogatepass"))

else:
    from textual.drivers.linux_driver import LinuxDriver

    class _Console(SteadyDriver, LinuxDriver):
        def run_input_thread(self) -> None:
            """A byte that is not UTF-8 would end the app (issue 6456)."""
            decode = codecs.getincrementaldecoder("utf-8")("replace").decode

            def read(timeout: float) -> str:
                if not select.select([self.fileno], [], [], timeout)[0]:
                    return ""
                if not (data := os.read(self.fileno, 1 << 16)):
                    raise EOFError
                return decode(data)

            self.pass_on(read, self.exit_event)


class SteadyApp(App[None], inherit_bindings=False):
    def get_driver_class(self) -> type[Driver]:
        return _Console

    @property
    def is_blocked(self) -> bool:
        """Whether the terminal has stopped taking output."""
        return isinstance(self._driver, SteadyDriver) and self._driver.is_blocked

    def run_or_raise(self) -> None:
        """`run` returns as usual after an error (seen in issue 6456)."""
        self.run()
        if self._exception or self.return_code:
            raise self._exception or RuntimeError(f"Textual ended with {self.return_code}")

    def _print_error_renderables(self) -> None:
        """Textual's traceback would show local variables, and one may be a PIN."""
