"""A page that is a grid of readings, with its countdown and its results."""

from collections.abc import Callable
from functools import cached_property, partial

from procedures.common.errors import BadInput, Refused
from procedures.common.fields import Changes, Need
from procedures.common.text import COLON, COMMA, Text, Words
from procedures.evaluation import slips
from procedures.model.cells import Cell
from procedures.model.results import Item
from procedures.model.steps import Step, Table
from storage.jobs import editing
from storage.jobs.acts import Source
from storage.jobs.series import can_run
from tui.capture.open_jobs import remaining
from tui.screens.job import step_table
from tui.screens.job.entry import REMEDY, enter
from tui.screens.job.page import Pager
from tui.screens.job.results_page import result_summary
from tui.screens.job.series_control import SeriesControl
from tui.screens.job.step_page import StepEditor, StepPage
from tui.screens.shared.result_table import outcomes, result_table
from tui.toolkit import grid
from tui.toolkit.action import Action
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import confirm
from tui.toolkit.screen import Landing
from tui.toolkit.scroll import wrapped
from tui.toolkit.theme import Tone

_RESULT_LINES = 4


class GridEditor(StepEditor):
    """The cursor follows the order of the readings, and never passes an empty cell unasked."""

    page: "GridPage"
    is_grid = True
    _filling = False

    def along_with(self, changes: Changes) -> Changes:
        self._filling = self.cell.text is None
        table = self.page.timetable
        stamps = table.stamps(changes, self.desk.workspace.clock()) if table else {}
        return {**stamps, **self.page.presets(changes)}

    def doubt(self, text: str) -> Text | None:
        """On paper a row begins with its setting, and so may somebody's typing."""
        presets = self.page.step.presets
        for preset in (p for p in presets if text == p.offer and self.cell not in presets):
            return Text(
                "{label}已预设为 {x}，此格填读数。",
                "{label} is preset to {x}; this is the reading.",
            ).format(label=preset.label, x=text)
        return super().doubt(text)

    def advance(self) -> None:
        cells = list(self.cells())
        index = cells.index(self.cell)
        empty = [cell for cell in cells[index:] + cells[:index] if cell.text is None]
        if due := [cell for cell in empty if cell.need is not Need.OPTIONAL]:
            self.go(due[0])
        elif self._filling and not self.page.aside:
            self.finished()
        elif index + 1 < len(cells):
            self.go(cells[index + 1])

    def skip(self) -> None:
        cell, cells = self.cell, list(self.cells())
        if cell.text is None and cell.need is not Need.OPTIONAL:
            raise BadInput(
                Text(
                    "请输入此格的值；用方向键可以跳过。",
                    "Type this value, or move on with an arrow.",
                )
            )
        if not (self.page.step.begun or self.page.aside):
            raise BadInput(
                Text("请输入读数；不做此项按 PgDn。", "Type the reading, or PgDn to pass.")
            )
        if cell.text is None or cell is cells[-1]:
            self.finished()
        else:
            self.go(cells[cells.index(cell) + 1])

    def move(self, key: str) -> None:
        if key == "shift+tab":
            super().move(key)
        else:
            self.go(grid.neighbour(self.page.places, self.cell, key))


class GridPage(StepPage):
    editor_type = GridEditor

    def __init__(self, screen: Pager, step: Step) -> None:
        super().__init__(screen, step)
        self._grid = grid.Grid()
        self._followed = 0
        self._looked: tuple[object, list[list[grid.Look]]] = (None, [])

    @property
    def table(self) -> Table:
        table = self.step.table
        assert table is not None
        return table

    @property
    def places(self) -> grid.Places[Cell]:
        """A table may also show a cell of another step, which is not typed here."""
        own = set(self.step.cells)
        return [
            [s if isinstance(s, Cell) and s in own else None for s in r] for r in self.table.rows
        ]

    @property
    def is_open(self) -> bool:
        return self.screen.is_open

    def presets(self, changes: Changes) -> Changes:
        """The usual settings, which the first reading confirms unless others were entered."""
        presets = self.step.presets
        if any(changes.get(c.path) for c in self.step.cells if c.quantity and c not in presets):
            return {cell.path: cell.offer for cell in presets if cell.path not in changes}
        return {}

    def done(self) -> None:
        summary = result_summary(self.step, self.job.evaluation.results)
        if not self.has_results and (stops := self.hindrances()):
            summary = "! " + self.title + COLON + stops[0].message + REMEDY, "warning"
        super().done()
        keys = {item.key for item in self.step.items}
        drifted = [d.message for d in self.screen.drifts() if d.significant and d.item.key in keys]
        if drifted and not self.job.evaluation.before:
            # Now, while the instrument is still on the bench and can be read again.
            self.desk.alarm(drifted[0])
        elif summary:
            self.desk.tell(*summary)

    def _plot(self) -> None:
        if (plot := self.job.evaluation.plot(self.step)) is None:
            raise Refused(
                Text("读数太少，还不能画曲线图。", "There are not enough readings to plot yet.")
            )
        self.desk.go.plot(plot)

    @cached_property
    def series(self) -> SeriesControl | None:
        """For a step that an instrument can take unattended."""
        return SeriesControl(self) if can_run(self.step) else None

    def capture_action(self) -> Action | None:
        return self.series.action() if self.series else super().capture_action()

    def actions(self) -> list[Action]:
        actions, table = super().actions(), self.timetable
        if self.step.plot:
            actions.append(Action(("ctrl+f",), Text("曲线图", "Plot"), self._plot))
        if table is None or self.job.state != "draft":
            return actions
        if table.start_wait(self.desk.workspace.clock()):
            wait = Action(("*",), Text("计时", "Start wait"), self._start_wait, on_bar=True)
            actions.insert(1, wait)
        if self.series and not self.series.running:
            actions.append(
                Action(
                    ("ctrl+g",),
                    Text("导入记录仪文件", "Import a logger file"),
                    partial(self.desk.go.log_import, self),
                )
            )
            if self.series.instrument and self.step.cells[0].channel:
                actions.append(
                    Action((), Text("测点与通道", "Positions and channels"), self.series.rewire)
                )
        return actions

    def _start_wait(self) -> None:
        """With an instrument at hand, the series follows the wait by itself."""
        if table := self.timetable:
            changes = table.start_wait(self.desk.workspace.clock())
            editing.enter(self.file, changes, {"kind": "keyboard"})
            if self.series and self.series.instrument:
                self.series.start(after=table.settling_time(0))

    def paste(self, text: str) -> None:
        if any(separator in text.strip() for separator in "\t\r\n"):
            found = grid.pasted(self.places, self.editor.cell, text)
            self.fill({cell.path: value for cell, value in found.items()}, {"kind": "paste"})
        else:
            super().paste(text)

    def if_pasted(self, text: str) -> Landing:
        cell, cells = self.editor.cell, list(self.editor.cells())
        try:
            pasted = list(grid.laid_over(self.places, cell, text))
        except BadInput:
            # Hardly anybody types Tab in a grid. As a paste, it is refused with the reason.
            return "elsewhere" if "\t" in text else "nowhere"
        typed = [cell, *(c for c in cells[cells.index(cell) + 1 :] if c.text is None)]
        return "as typed" if self.typed() or pasted == typed[: len(pasted)] else "elsewhere"

    def fill(
        self, changes: Changes, source: Source, then: Callable[[], None] = lambda: None
    ) -> None:
        """Enter many readings at once. Doubtful ones among them are shown first."""
        changes = {**changes, **self.presets(changes)}
        trial = self.job.plan.with_changes(changes)
        doubts = {
            cell.path: cell.label + COLON + why
            for cell, why in slips.suspects(trial.cells.values())
            if cell.path in changes
        }
        count = sum(bool(changes.get(cell.path)) for cell in self.step.cells if cell.quantity)

        def filled() -> None:
            then()
            self.arrive()
            self.desk.tell(Text("已填入 {n} 个读数。", "Entered {n} readings.").format(n=count))

        record = partial(enter, self.desk, self.file, changes, source, filled, list(doubts))
        if doubts:
            self.desk.host.bell()
            question = Text("\n", "\n").join(doubts.values())
            confirm(
                self.desk, question, Text("数值无误，填入", "They are right; enter them"), record
            )
        else:
            record()

    def status(self) -> list[tuple[Words, Tone]]:
        lines = self.series.status() if self.series else []
        if not (self.series and self.series.running):
            lines += self._countdown()
        return lines + super().status()

    def _countdown(self) -> list[tuple[Words, Tone]]:
        table, now = self.timetable, self.desk.workspace.clock()
        if table is None or self.job.state != "draft" or (number := table.next_round) is None:
            return []
        if countdown := table.countdown():
            due = now >= countdown.due
            return [
                (
                    ("! " if due else "» ") + remaining(countdown, now),
                    "warning" if due else "accent",
                )
            ]
        if wait := table.settling_time(number):
            start = Text("按 * 开始 {n} min 稳定计时", "Press * to time the {n} min wait")
            return [(start.format(n=f"{wait.total_seconds() / 60:g}"), "faint")]
        return []

    def tick(self) -> bool:
        # A cursor that was left on the round just taken moves with the series, so the next shows.
        if self.series and (table := self.timetable):
            rounds, number = table.timing.rounds, table.next_round or 0
            left = rounds[min(self._followed, len(rounds) - 1)][0] is self.editor.cell
            if self.series.running and number > self._followed and left and not self.typed():
                self.editor.go(rounds[number][0])
            self._followed = number
        return super().tick()

    def _results(self, canvas: Canvas) -> list[tuple[Words, Tone]]:
        step, results = self.step, self.job.evaluation.results
        in_table = [slot for row in self.table.rows for slot in row if isinstance(slot, Item)]
        apart = outcomes(self.job.evaluation, (i for i in step.items if i not in in_table))
        lines = wrapped(canvas, result_table(canvas, apart, headed=False), canvas.width)
        limits = dict.fromkeys(item.limit for item in step.items if item.reference)
        if limits and not lines:
            flagged = any(results[item.key].outside for item in in_table if item.key in results)
            lead = (
                Text("! 超出参考值 ", "! outside the reference ")
                if flagged
                else Text("参考值 ", "Reference ")
            )
            lines.append((lead + COMMA.join(limits), "warning" if flagged else "faint"))
        return lines[:_RESULT_LINES]

    def draw(self, canvas: Canvas) -> None:
        editor, y = self.editor, self.draw_top(canvas)
        cell = editor.cell
        foot = self.status_lines(canvas)
        results = self._results(canvas)
        room = canvas.height - y - 1 - len(foot)
        # A long grid needs its rows more than a reminder of the limits.
        if len(self.table.rows) + 3 > room and not any(
            i.key in self.job.evaluation.results for i in self.step.items
        ):
            results = []
        y += len(self.table.rows) + len(results) + 4 <= room
        area = canvas.region(0, y, height=canvas.height - y - 1 - len(foot) - len(results))
        y += self._grid.draw(
            area,
            self.table.columns,
            self._looks(),
            grid.position(self.table.rows, cell),
            lambda place: editor.draw_cell(place, cell, "right"),
            self._tap,
        )
        y += y + len(results) + len(foot) + 2 <= canvas.height
        for offset, (words, tone) in enumerate(results):
            canvas.put(0, y + offset, words, tone)
        for offset, (words, tone) in enumerate(foot, canvas.height - 1 - len(foot)):
            canvas.put(0, offset, words, tone)
        self._draw_entry(canvas.region(0, canvas.height - 1), cell)

    def _looks(self) -> list[list[grid.Look]]:
        if self._looked[0] is not (job := self.job):
            looks = step_table.looks(self.step, self.table, self.timetable, job.evaluation.results)
            self._looked = job, looks
        return self._looked[1]

    def _tap(self, row: int, column: int) -> None:
        if cell := self.places[row][column]:
            self.editor.tap(cell)

    def _draw_entry(self, canvas: Canvas, cell: Cell) -> None:
        """The cursor's cell by name, and what is typed in full: a cell may be too narrow for it."""
        x = canvas.put(0, 0, cell.label + COLON, "accent")
        if self.editor.line.text:
            canvas.put(x, 0, self.editor.line.text, "strong")
        else:
            canvas.put(x, 0, self.editor.hint() or cell.shown, "faint")
