"""An editable line of text."""

from tui.toolkit.canvas import Canvas
from tui.toolkit.theme import Tone

_LONGEST = 2000


class LineEdit:
    def __init__(self) -> None:
        self.text = ""
        self.caret = 0

    def set(self, text: str) -> None:
        self.text, self.caret = text, len(text)

    def insert(self, text: str) -> None:
        text = " ".join(text.strip("\r\n").splitlines()).replace("\t", " ")[:_LONGEST]
        self.text = self.text[: self.caret] + text + self.text[self.caret :]
        self.caret += len(text)

    def take(self, key: str) -> bool:
        """Characters always; editing keys only while there is something to edit."""
        if len(key) == 1:
            self.insert(key)
            return True
        if not self.text:
            return False
        match key:
            case "backspace":
                start = max(self.caret - 1, 0)
                self.text, self.caret = self.text[:start] + self.text[self.caret :], start
            case "delete":
                self.text = self.text[: self.caret] + self.text[self.caret + 1 :]
            case "left" | "right":
                self.caret = min(max(self.caret + (1 if key == "right" else -1), 0), len(self.text))
            case "home" | "end":
                self.caret = 0 if key == "home" else len(self.text)
            case "escape" | "ctrl+u":
                self.set("")
            case _:
                return False
        return True

    def draw(self, canvas: Canvas, tone: Tone = "strong", *, secret: bool = False) -> None:
        """Fill a one-line region, scrolled so that the caret shows."""
        text = "*" * len(self.text) if secret else self.text
        start = max(self.caret - canvas.width, 0)
        while start < self.caret and canvas.measure(text[start : self.caret]) >= canvas.width:
            start += 1
        canvas.put(0, 0, text[start:], tone, canvas.width)
        x = canvas.measure(text[start : self.caret])
        under = text[self.caret : self.caret + 1]
        canvas.put(
            x, 0, under or "_", ("plain" if tone == "cursor" else "cursor") if under else tone
        )
        canvas.place_caret(x, 0)
