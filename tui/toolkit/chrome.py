"""What surrounds every screen: the title bar, the notice and the key bar."""

from collections.abc import Sequence

from procedures.common.text import Text, Words
from tui.toolkit.action import Action
from tui.toolkit.canvas import Canvas
from tui.toolkit.screen import Screen
from tui.toolkit.theme import Tone

_LEAST = (60, 16)
_NOTICE_LINES = 4


def draw(
    canvas: Canvas,
    screens: Sequence[Screen],
    actions: Sequence[Action],
    notice: tuple[Words, Tone] | None,
) -> None:
    if canvas.width < _LEAST[0] or canvas.height < _LEAST[1]:
        canvas.paragraph(0, Text("窗口太小，请放大到 80×24。", "Enlarge the window to 80×24."))
        return
    base = max(n for n, screen in enumerate(screens) if not screen.modal)
    _title_bar(canvas, screens[base])
    lines = canvas.wrap(notice[0], canvas.width - 2)[:_NOTICE_LINES] if notice else []
    # The screen makes room for a long notice, so the notice never covers the entry it is about.
    body = canvas.region(0, 1, height=canvas.height - 2 - max(len(lines), 1))
    for screen in screens[base:]:
        screen.draw(body)
    for y, line in enumerate(lines, canvas.height - 1 - len(lines)):
        canvas.put(0, y, " " + line, notice[1] if notice else "plain", canvas.width)
    _key_bar(canvas.region(0, canvas.height - 1), [a for a in actions if a.on_bar])


def _title_bar(canvas: Canvas, screen: Screen) -> None:
    status, tone = screen.status()
    right = canvas.measure(status) + 2
    canvas.put(0, 0, " " + screen.title(), "bar", canvas.width - right)
    canvas.put(canvas.width - right, 0, status, tone, right, "centre")


def _key_bar(canvas: Canvas, actions: list[Action]) -> None:
    def needed() -> int:
        return sum(canvas.measure(a.key_name) + canvas.measure(a.label) + 3 for a in actions) - 1

    # The last two lead to all the others, so they are the ones to stay.
    while needed() > canvas.width and len(actions) > 2:
        del actions[-3]
    canvas.fill("bar")
    x = 1
    for action in actions:
        x = canvas.put(x, 0, action.key_name, "key")
        x = canvas.put(x + 1, 0, action.label, "bar") + 2
