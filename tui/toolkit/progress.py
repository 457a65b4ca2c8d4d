"""Long work, with a bar. The screen under it goes on ticking."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from procedures.common.errors import Refused
from procedures.common.text import Text, Words
from tui.toolkit.action import Action
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import TextPage, dialog
from tui.toolkit.screen import Screen, Stack

_Result = TypeVar("_Result")


class _Working(Screen):
    modal = True

    def __init__(self, stack: Stack, title: Words) -> None:
        super().__init__(stack)
        self._title, self._count = title, (0, 0)
        self._stopping = False

    def report(self, done: int, total: int) -> None:
        """Called by the work, in its own thread, at points where it is safe to stop."""
        self._count = (done, total)
        if self._stopping:
            raise Refused(Text("已中止。再次运行即可完成。", "Stopped. Run it again to finish."))

    def actions(self) -> list[Action]:
        return [Action(("escape",), Text("中止", "Stop"), self.leaving, on_bar=True)]

    def leaving(self) -> None:
        self._stopping = True

    def draw(self, canvas: Canvas) -> None:
        inside, (done, total) = dialog(canvas, self._title, 1), self._count
        if not total:
            inside.put(0, 0, Text("请稍候…", "One moment…"))
            return
        width = inside.width - 14
        inside.put(
            0, 0, "#" * (width * done // total) + "." * (width - width * done // total), "accent"
        )
        inside.put(width, 0, f"{done}/{total}", "plain", 14, "right")


def with_progress(
    stack: Stack,
    title: Words,
    work: Callable[[Callable[[int, int], object]], _Result],
    done: Callable[[_Result], object],
) -> None:
    screen = _Working(stack, title)

    def run() -> Callable[[], object]:
        try:
            return partial(done, work(screen.report))
        except Exception as error:
            return partial(failed, stack.explain(error))

    def failed(why: Text) -> None:
        stack.host.bell()
        stack.show(TextPage(stack, title, [("! " + why, "warning")]))

    def finish(outcome: Callable[[], object]) -> None:
        stack.close(screen)
        outcome()

    stack.show(screen)
    stack.background(run, finish)
