"""Forms in a dialog."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from procedures.common.errors import BadInput
from procedures.common.fields import Changes, Field, Need
from procedures.common.numbers import narrow
from procedures.common.pairs import Pairs
from procedures.common.text import Text, Words
from tui.toolkit.action import Action, signpost
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import confirm, dialog, dialog_width
from tui.toolkit.editor import Editor, How
from tui.toolkit.pairs import PairsDialog
from tui.toolkit.screen import Landing, Screen, Stack


class EditorDialog(Screen):
    """A frame around an editor whose values are stored as they are entered."""

    modal = True
    editor: Editor[Any]

    def __init__(self, stack: Stack, title: Words, lead: Words = "") -> None:
        super().__init__(stack)
        self._title, self._lead = title, lead

    def actions(self) -> list[Action]:
        return [
            signpost("enter", Text("下一项", "Next")),
            signpost("delete", Text("清空", "Clear")),
            Action(
                ("pagedown",),
                Text("完成", "Done"),
                partial(self.editor.settle, self.editor.finished),
                True,
            ),
            Action(("escape",), Text("返回", "Back"), self.close, on_bar=True),
        ]

    def take(self, key: str) -> bool:
        kind, typed = self.editor.cell.kind, self.editor.line.text.strip()
        if isinstance(kind, Pairs) and key == " " and not typed:
            self._table(kind)
        elif isinstance(kind, Pairs) and key == "enter" and typed and "=" not in narrow(typed):
            self._table(kind).begin_row(typed)
        else:
            return self.editor.take(key)
        return True

    def paste(self, text: str) -> None:
        if isinstance(kind := self.editor.cell.kind, Pairs) and Pairs.is_table(text):
            self._table(kind).paste(text)
        else:
            self.editor.paste(text)

    def if_pasted(self, text: str) -> Landing:
        is_table = isinstance(self.editor.cell.kind, Pairs) and "\t" in text
        return "elsewhere" if is_table else "nowhere"

    def _table(self, kind: Pairs) -> PairsDialog:
        self.editor.reset()
        self.stack.show(table := PairsDialog(self.editor, kind))
        return table

    def draw(self, canvas: Canvas) -> None:
        lead = canvas.wrap(self._lead, dialog_width(canvas)) if self._lead else []
        inside = dialog(canvas, self._title, len(lead) + len(self.editor.cells()) + 2)
        for y, line in enumerate(lead):
            inside.put(0, y, line, "faint")
        self.editor.draw(inside.region(0, len(lead)))


class _Draft(Editor[Field]):
    def __init__(self, stack: Stack, cells: Sequence[Field], finished: Callable[[], None]) -> None:
        super().__init__(stack)
        self._cells, self._finished = [replace(cell) for cell in cells], finished
        self.touched = False

    def cells(self) -> Sequence[Field]:
        return self._cells

    def store(self, changes: Changes, how: How, then: Callable[[], None]) -> None:
        for cell in (cell for cell in self._cells if cell.path in changes):
            cell.text, self.touched = changes[cell.path] or cell.default, True
        then()

    def finished(self) -> None:
        self._finished()


class Form(EditorDialog):
    """A form that is handed over whole. If `done` refuses it, it stays open with its values."""

    def __init__(
        self,
        stack: Stack,
        title: Words,
        cells: Sequence[Field],
        done: Callable[[Mapping[str, str]], object],
        lead: Words = "",
    ) -> None:
        super().__init__(stack, title, lead)
        self._done = done
        self.editor = self._draft = _Draft(stack, cells, self._submit)

    def actions(self) -> list[Action]:
        cancel = Action(("escape",), Text("取消", "Cancel"), self._cancel, on_bar=True)
        return [*super().actions()[:-1], cancel]

    def _cancel(self) -> None:
        if self._draft.touched and len(self.editor.cells()) > 2:
            question = Text("放弃已填写的内容？", "Drop what you have entered?")
            confirm(self.stack, question, Text("放弃", "Drop it"), self.close)
        else:
            self.close()

    def _submit(self) -> None:
        cells = self.editor.cells()
        for cell in cells:
            cell.text = cell.text or cell.offer
            if cell.text is None and cell.need is not Need.OPTIONAL:
                self.editor.go(cell)
                raise BadInput(
                    Text("请填写{label}。", "Fill in: {label}.").format(label=cell.label)
                )
        values = {cell.path: cell.text for cell in cells if cell.text is not None}
        # A PIN serves one try: it is neither shown again nor sent twice by a second Enter.
        if secrets := [cell for cell in cells if cell.kind.secret]:
            self.editor.go(secrets[0])
            for cell in secrets:
                cell.text = None
        self._done(values)
        self.close()
