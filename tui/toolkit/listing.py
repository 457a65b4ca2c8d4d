"""A cursor in a list that may be longer than the screen."""

from collections.abc import Sequence

from procedures.common.text import Words
from tui.toolkit.canvas import Canvas
from tui.toolkit.theme import Tone


class Listing:
    def __init__(self) -> None:
        self.index = 0
        self._top = 0
        self._page = 10

    def take(self, key: str, count: int, *, paging: bool = True) -> bool:
        moves = {"up": -1, "down": 1, "home": -count, "end": count}
        if paging:
            moves |= {"pageup": -self._page, "pagedown": self._page}
        if key not in moves:
            return False
        self.index = max(min(self.index + moves[key], count - 1), 0)
        return True

    def window(self, count: int, height: int) -> range:
        """The rows to show, scrolled no more than needed to hold the cursor."""
        self._page = height = max(height, 1)
        self.index = max(min(self.index, count - 1), 0)
        self._top = min(max(self._top, self.index - height + 1), self.index, max(count - height, 0))
        return range(self._top, min(self._top + height, count))

    def draw(self, canvas: Canvas, rows: Sequence[tuple[Words, Words, Tone]]) -> None:
        """Rows of a label, an aside at the right, and a tone."""
        shown = self.window(len(rows), canvas.height)
        for y, n in enumerate(shown):
            label, aside, tone = rows[n]
            tone = "cursor" if n == self.index else tone
            right = min(canvas.measure(aside) + 2, canvas.width * 2 // 3)
            x = canvas.put(
                0, y, ("▶ " if n == self.index else "  ") + label, tone, canvas.width - right
            )
            canvas.put(x, y, aside + "  ", tone, right, "right")
        scroll_marks(canvas, shown, len(rows))


def scroll_marks(canvas: Canvas, shown: range, count: int) -> None:
    """Say at the right edge that there is more above or below."""
    if shown.start > 0:
        canvas.put(canvas.width - 1, 0, "↑", "accent")
    if shown.stop < count:
        canvas.put(canvas.width - 1, canvas.height - 1, "↓", "accent")
