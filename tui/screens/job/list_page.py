"""Pages that are a list of things to look at."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from procedures.common.text import Text, Words
from procedures.model.findings import Finding
from procedures.model.steps import FixedStep
from tui.screens.job.entry import enter
from tui.screens.job.page import JobPage, Pager
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import ReasonDialog
from tui.toolkit.listing import Listing, scroll_marks
from tui.toolkit.theme import Tone

_DEPARTURE_REASONS = (
    Text("现场条件所限，已告知客户", "Site conditions; the customer was told"),
    Text("应客户要求", "At the customer's request"),
    Text("已确认示值稳定", "The indication was confirmed steady"),
    Text("读数事后由仪器存储或纸质记录转录", "Copied afterwards from the instrument or from paper"),
)


@dataclass(frozen=True)
class ListRow:
    words: Words
    tone: Tone
    run: Callable[[], object] | None = None
    """What Enter does. A row without it is a heading."""


class ListPage(JobPage):
    """Wrapped rows under headings, of which Enter opens one."""

    def __init__(self, screen: Pager) -> None:
        super().__init__(screen)
        self._listing, self._scroll = Listing(), Listing()

    def rows(self, canvas: Canvas) -> list[ListRow]:
        raise NotImplementedError

    def _choices(self) -> list[Callable[[], object]]:
        return [row.run for row in self.rows(Canvas(60, 0, self.desk.language)) if row.run]

    def arrive(self, path: str = "") -> None:
        self._listing.index = 0

    def take(self, key: str) -> bool:
        if key == "enter" and (choices := self._choices()):
            choices[min(self._listing.index, len(choices) - 1)]()
            return True
        return key in ("up", "down", "home", "end") and self._listing.take(
            key, len(self._choices())
        )

    def draw(self, canvas: Canvas) -> None:
        rows = self.rows(canvas.region(3, 0))
        choices = [row for row in rows if row.run]
        self._listing.index = min(self._listing.index, max(len(choices) - 1, 0))
        current = choices[self._listing.index] if choices else None
        lines = [(row, line) for row in rows for line in canvas.wrap(row.words, canvas.width - 3)]
        mine = [n for n, (row, _) in enumerate(lines) if row is current] or [0]
        # Scroll to the row's end and then to its heading, so that all of it shows.
        last = len(lines) if choices[-1:] == [current] else mine[-1]
        for line_number in (last, mine[0] if self._listing.index else 0):
            self._scroll.index = line_number
            shown = self._scroll.window(len(lines), canvas.height)
        for y, n in enumerate(shown):
            row, line = lines[n]
            if row is current:
                canvas.put(
                    0, y, ("▶ " if n == mine[0] else "  ") + line, "cursor", canvas.width - 1
                )
            else:
                canvas.put(2 if row.run else 0, y, line, row.tone)
        scroll_marks(canvas, shown, len(lines))

    def section(self, title: Text, rows: Sequence[ListRow]) -> list[ListRow]:
        return [ListRow(title, "accent"), *rows] if rows else []

    def jump(self, finding: Finding) -> ListRow:
        return ListRow(finding.message, "warning", partial(self.screen.remedy, finding.path))

    def drifted(self) -> list[ListRow]:
        compare = partial(self.screen.visit, FixedStep.EARLIER)
        return [
            ListRow(drift.message, "warning", compare)
            for drift in self.screen.drifts()
            if drift.significant
        ]

    def departures(self) -> list[ListRow]:
        return [
            ListRow(
                found.message + " — " + (reason or Text("! 请填写原因", "! give a reason")),
                "plain" if reason else "warning",
                partial(self._ask_reason, found),
            )
            for found, reason in self.job.evaluation.departures
        ]

    def _ask_reason(self, finding: Finding) -> None:
        def record(reason: str) -> None:
            enter(
                self.desk,
                self.file,
                {finding.departure: reason},
                {"kind": "keyboard"},
                lambda: None,
            )

        self.job.require_draft()
        self.desk.show(ReasonDialog(self.desk, finding.message, _DEPARTURE_REASONS, record))
