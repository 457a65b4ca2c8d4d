"""The Textual app: the terminal, timers and workers behind the desk.

One widget takes every key and hands it on at once. Widgets that pass the focus along lose keys in
a burst, because Textual has queued those keys to the old widget before the focus moves.
"""

import gc
from collections.abc import Callable
from functools import partial
from typing import ClassVar

from rich.segment import Segment
from textual import events
from textual.app import ComposeResult
from textual.geometry import Offset, Region
from textual.strip import Strip
from textual.widget import Widget

from devices.awake import Wakefulness
from tui.desk import Desk
from tui.toolkit.canvas import Runs
from tui.toolkit.theme import styles
from tui.workarounds import AtOnce, SteadyApp

_TICK = 0.25
_REPEAT = 0.15  # Seconds. A key that comes again sooner is being held down.
_NOTCH = 3  # Lines for one notch of the wheel.
# Under the kitty keyboard protocol, these keypad keys arrive without a character.
_KEYPAD = {"decimal": ".", "subtract": "-", "add": "+", "multiply": "*", "divide": "/"}


def _collect_garbage() -> None:
    """Each entry leaves a whole plan behind. Left to itself, Python would collect during Enter."""
    young, _, passes = gc.get_count()
    if young > 10_000:
        gc.collect(2 if passes > 20 else 1)


class Display(Widget, can_focus=True, inherit_bindings=False):
    ALLOW_SELECT: ClassVar[bool] = False

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._rows: list[Runs] = []
        self._theme = desk.theme
        self._styles = styles(desk.theme)
        self._last_key, self._last_time = "", 0.0
        self._paint_due = False

    def on_key(self, event: events.Key) -> None:
        event.stop()
        event.prevent_default()
        key = event.character if event.character and event.is_printable else event.key
        # A line feed is Enter too, unless it is the second half of CR LF.
        if key != "ctrl+j" or self._last_key != "enter":
            held = key == self._last_key and event.time - self._last_time < _REPEAT
            self._desk.press("enter" if key == "ctrl+j" else _KEYPAD.get(key, key), held=held)
        self._last_key, self._last_time = key, event.time
        self.repaint()

    def on_paste(self, event: events.Paste) -> None:
        event.stop()
        self._desk.paste(event.text)
        self.repaint()

    def on_at_once(self, event: AtOnce) -> None:
        event.stop()
        self._desk.take_at_once(event.text)
        self._last_key = "enter" if event.text.endswith("\r") else ""
        self.repaint()

    def on_click(self, event: events.Click) -> None:
        event.stop()
        if event.button == 1:
            self._desk.tap(event.x, event.y, again=event.chain > 1)
            self.repaint()

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        event.stop()
        self._desk.wheel(event.x, event.y, _NOTCH)
        self.repaint()

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        event.stop()
        self._desk.wheel(event.x, event.y, -_NOTCH)
        self.repaint()

    def on_resize(self) -> None:
        self._rows = []
        self._paint()

    def repaint(self) -> None:
        """Paint once the keys that are already waiting have been taken."""
        if not self._paint_due:
            self._paint_due = self.call_later(self._paint)

    def _paint(self) -> None:
        self._paint_due = False
        canvas = self._desk.draw(*self.size)
        if self._theme != self._desk.theme:
            self._theme, self._styles, self._rows = self._desk.theme, styles(self._desk.theme), []
        before, self._rows = self._rows, list(canvas.rows())
        self.app.cursor_position = Offset(*canvas.caret)
        changed = [y for y, row in enumerate(self._rows) if y >= len(before) or row != before[y]]
        if changed:
            self.refresh(*(Region(0, y, canvas.width, 1) for y in changed))

    def render_line(self, y: int) -> Strip:
        if y >= len(self._rows):
            return Strip.blank(self.size.width, self._styles["plain"])
        segments = [Segment(text, self._styles[tone]) for text, tone in self._rows[y]]
        return Strip(segments, self.size.width)


class FieldcalApp(SteadyApp, inherit_bindings=False):
    TITLE = "fieldcal"
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._view = Display(desk)
        self._wakefulness = Wakefulness()
        self._stale = self._stopping = False
        desk.host = self

    def compose(self) -> ComposeResult:
        yield self._view

    def on_mount(self) -> None:
        self._view.focus()
        self.set_interval(_TICK, self._tick)

    def _tick(self) -> None:
        # A blocked terminal gets one picture when it is back, and not all that it has missed.
        self._stale |= self.desk.tick()
        if self._stale and not self.is_blocked:
            self._stale = False
            self._view.repaint()
        if self._stopping:
            self.exit()
        _collect_garbage()

    def stop(self) -> None:
        """Quit without a question. Any thread or signal handler may call this."""
        self._stopping = True

    def on_unmount(self) -> None:
        self.keep_awake(False)

    def keep_awake(self, wanted: bool) -> None:
        self._wakefulness.hold(wanted)

    def in_background(self, work: Callable[[], Callable[[], None]]) -> None:
        self.run_worker(partial(self._work, work), thread=True)

    def _work(self, work: Callable[[], Callable[[], None]]) -> None:
        finish = work()
        self.call_later(finish)
        self.call_later(self._view.repaint)
