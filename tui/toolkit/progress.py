"""Long work, with a bar. Series and countdowns go on behind it."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from procedures.common.errors import Refused
from procedures.common.text import Text, Words
from tui import crash_log
from tui.desk import Desk
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import Page, dialog
from tui.toolkit.screen import Action, Screen

_Result = TypeVar("_Result")


class _Working(Screen):
    modal = True

    def __init__(self, desk: Desk, title: Words) -> None:
        super().__init__(desk)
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
    desk: Desk,
    title: Words,
    work: Callable[[Callable[[int, int], object]], _Result],
    done: Callable[[_Result], object],
) -> None:
    screen = _Working(desk, title)

    def run() -> Callable[[], object]:
        try:
            return partial(done, work(screen.report))
        except Exception as error:
            return partial(failed, crash_log.explain(error))

    def failed(why: Text) -> None:
        desk.host.bell()
        desk.show(Page(desk, title, [("! " + why, "warning")]))

    def finish(outcome: Callable[[], object]) -> None:
        desk.close(screen)
        outcome()

    desk.show(screen)
    desk.background(run, finish)
