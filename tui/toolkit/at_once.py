"""Values that arrive together, from a console that does not say whether they were pasted."""

import re
from collections.abc import Callable
from functools import partial

from procedures.common.errors import BadInput
from procedures.common.text import Text, excerpt
from tui.toolkit.action import Action
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import dialog, dialog_width
from tui.toolkit.screen import Screen, Stack


def keys_of(text: str) -> list[str]:
    names = {"\t": "tab", "\r": "enter", "\n": "enter", "\r\n": "enter"}
    return [names.get(key, key) for key in re.findall(r"\r\n|.", text, re.DOTALL)]


class PasteQuestion(Screen):
    """No digit, sign or Enter answers it, since more readings may be on their way."""

    modal = True

    def __init__(
        self, stack: Stack, text: str, paste: Callable[[], None], type_out: Callable[[], None]
    ) -> None:
        super().__init__(stack)
        self._values = text.split()
        self._answers = {
            "*": (Text("粘贴：保持行列", "Paste: keep its rows and columns"), paste),
            "/": (Text("键入：按光标顺序", "Type: in the cursor's order"), type_out),
            "escape": (Text("放弃", "Drop"), lambda: None),
        }

    def actions(self) -> list[Action]:
        return [
            Action((key,), label, partial(self._answer, run), on_bar=True)
            for key, (label, run) in self._answers.items()
        ]

    def _answer(self, run: Callable[[], None]) -> None:
        self.close()
        run()

    def take(self, key: str) -> bool:
        if key not in self._answers and (len(key) == 1 or key == "enter"):
            self.paste(key)
        return False

    def paste(self, text: str) -> None:
        raise BadInput(
            Text("刚才的输入未采用：请先按 *、/ 或 Esc。", "Not taken. Press *, / or Esc first.")
        )

    def draw(self, canvas: Canvas) -> None:
        lead = Text(
            "同时收到 {n} 个值：{values}\n按粘贴处理和按键入处理，它们会落在不同的格子里。",
            "{n} values came at once: {values}\nPasted and typed, they land in different cells.",
        ).format(n=len(self._values), values=excerpt("  ".join(self._values), 100))
        lines = canvas.wrap(lead, dialog_width(canvas))
        title = Text("是粘贴的吗？", "Was that pasted?")
        inside = dialog(canvas, title, len(lines) + 1 + len(self._answers))
        for y, line in enumerate(lines):
            inside.put(0, y, line)
        for y, action in enumerate(self.actions(), len(lines) + 1):
            inside.put(0, y, action.key_name, "accent")
            inside.put(5, y, action.label)
            inside.on_tap(y, action.run)
