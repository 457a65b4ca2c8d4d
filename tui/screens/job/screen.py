"""One job: the list of its pages at the left, and the current page beside it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from procedures.common.errors import Refused
from procedures.common.text import Text, Words
from procedures.model.steps import FixedStep
from storage.disk.errors import NotSaved
from storage.jobs import editing
from storage.jobs.acts import Entered, Returned
from storage.jobs.job import STATES
from storage.jobs.jobfile import JobFile
from storage.lab import bindings, earlier
from storage.lab.drift import Drift, drifts
from storage.records import CursorPlace
from tui.desk import Desk, DeskScreen
from tui.screens.job import more_actions
from tui.screens.job.earlier_page import EarlierPage
from tui.screens.job.grid_page import GridPage
from tui.screens.job.identity_page import IdentityPage
from tui.screens.job.page import JobPage
from tui.screens.job.results_page import ResultsPage
from tui.screens.job.review_page import ReviewPage
from tui.screens.job.standards_page import StandardsPage
from tui.screens.job.step_page import StepPage
from tui.screens.shared import panels
from tui.toolkit.action import Action
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import Option, Picker
from tui.toolkit.editor import UNFINISHED
from tui.toolkit.screen import Landing
from tui.toolkit.theme import Tone

_SIDEBAR = 15
# A page has no less room in a large window than in the smallest.
_PAGE_COLUMNS, _PAGE_LINES = 64, 24
_NARROWEST_PANEL, _WIDEST_PANEL = 36, 70
_MARKS: dict[str, Tone] = {"✓": "panel_good", "!": "panel_warning"}
_PLACES_KEPT = 200


class JobScreen(DeskScreen):
    def __init__(self, desk: Desk, file: JobFile) -> None:
        super().__init__(desk)
        self.file = file
        self._known: dict[str, JobPage] = {}
        self._earlier: tuple[object, list[earlier.Calibration]] = (None, [])
        self._plot = panels.PlotPanel()
        self.page = self.pages[0]
        self._resume()

    @property
    def pages(self) -> list[JobPage]:
        """Made once each; a plan may gain or lose steps when its counts change."""
        plan, known = self.file.job.plan, self._known
        if not known:
            fixed = (
                IdentityPage(self, plan.identity),
                StandardsPage(self),
                ResultsPage(self),
                EarlierPage(self),
                ReviewPage(self),
            )
            known.update((page.key, page) for page in fixed)
        for step in plan.all_steps:
            if step.key not in known:
                known[step.key] = (GridPage if step.table else StepPage)(self, step)
        compared = [FixedStep.EARLIER] if self._history() else []
        first, *rest = (step.key for step in plan.all_steps)
        return [
            known[key]
            for key in (
                first,
                FixedStep.STANDARDS,
                *rest,
                FixedStep.RESULTS,
                *compared,
                FixedStep.REVIEW,
            )
        ]

    def _history(self) -> list[earlier.Calibration]:
        job = self.file.job
        if self._earlier[0] != (instrument := earlier.identity(job)):
            self._earlier = (instrument, earlier.of(self.desk.workspace, job))
        return self._earlier[1]

    def drifts(self) -> list[Drift]:
        history = self._history()
        return drifts(self.file.job.evaluation, history) if history else []

    def title(self) -> Words:
        job = self.file.job
        names = (job.values.get(path, "") for path in ("instrument.serial", "customer.name"))
        return f"{job.id}  " + job.plan.procedure.instrument + "  " + "  ".join(names)

    def status(self) -> tuple[Words, Tone]:
        job = self.file.job
        if self.file.unsaved:
            return Text("! 未保存 {n} 条", "! {n} NOT SAVED").format(
                n=len(self.file.unsaved)
            ), "alarm"
        if job.state != "draft":
            return STATES[job.state], "key"
        if job.handed_away_from(self.desk.workspace.station):
            return Text("已移交 ", "handed to ") + job.handed_to, "key"
        return Text("已保存 ", "saved ") + f"{job.entries[-1].time:%H:%M:%S}", "bar"

    def help(self) -> Sequence[Text]:
        return [
            Text(
                "输入数值后按 Enter，光标按规范的读数顺序前进。"
                "可带单位（-6.1kPa），也可粘贴一行、一列或一整块。",
                "Type a value and press Enter; the cursor follows the specification's order. "
                "A unit may follow (-6.1kPa). A row, a column or a block can be pasted.",
            ),
            Text(
                "只用小键盘：Enter 确定，/ 清除或撤销，* 计时，+ 取数或确认可疑读数。"
                "方向键移动，Del 清空一格。",
                "On the keypad alone: Enter enters, / clears or undoes, * starts a wait, "
                "+ captures, or confirms a doubted reading. Arrows move, and Del empties a cell.",
            ),
            Text(
                "左栏：✓ 已完成，· 进行中，- 不校准，! 有问题待处理（Ctrl+K）。"
                "结果前的 ! 表示超出参考值，仅供参考。",
                "At the left, ✓ is done, · begun, - left out and ! held up (Ctrl+K). "
                "A ! marks a result outside the reference, which is no verdict.",
            ),
        ]

    def actions(self) -> list[Action]:
        return [
            *self.page.actions(),
            Action(("pagedown",), Text("下一步", "Step"), partial(self._turn, 1), True, False),
            Action(
                ("pageup",), Text("上一步", "Previous step"), partial(self._turn, -1), False, False
            ),
            Action(("ctrl+z", "/"), Text("撤销", "Undo"), self._undo, on_bar=True),
            Action(
                ("ctrl+k",),
                Text("处理影响结果的问题", "Mend what stops a result"),
                partial(self.page.settle, self._mend),
            ),
            Action(
                ("ctrl+r",), Text("查看结果", "Results"), partial(self.visit, FixedStep.RESULTS)
            ),
            Action(
                ("ctrl+e",),
                Text("导出记录和证书", "Export the record and certificate"),
                self.export,
            ),
            Action(
                ("ctrl+n",),
                Text("下一台器具", "Next instrument at this site"),
                partial(self.page.settle, partial(self.desk.go.new_job, self.file.job.id)),
            ),
            Action(
                ("ctrl+s",),
                Text("审核与签名", "Review and sign"),
                partial(self.visit, FixedStep.REVIEW),
            ),
            Action(
                ("ctrl+w",),
                Text("更换操作人员", "Who is at work"),
                self.desk.go.who_is_at_work,
            ),
            *more_actions.actions(self),
            Action(("ctrl+d",), Text("设备与串口", "Devices and ports"), self._devices),
            Action(("escape",), Text("返回", "Back"), self.close, on_bar=True),
        ]

    def take(self, key: str) -> bool:
        return self.page.take(key)

    def paste(self, text: str) -> None:
        self.page.paste(text)

    def if_pasted(self, text: str) -> Landing:
        return self.page.if_pasted(text)

    def tick(self) -> bool:
        return self.page.tick() | self._plot.tick()

    def _devices(self) -> None:
        plan = self.file.job.plan
        cell = plan.cells.get(self.page.place())
        self.desk.go.devices(plan, bindings.key_of(cell) if cell else None)

    def export(self) -> None:
        self.page.settle(partial(self.desk.go.export, self.file.job.id))

    @property
    def is_open(self) -> bool:
        return self in self.desk.screens

    def go(self, page: JobPage, path: str = "") -> None:
        self.page = page
        page.arrive(path)

    def onward(self, *, pending: bool = False) -> None:
        pages = self.pages
        later = [page for page in pages[pages.index(self.page) + 1 :] if not page.aside]
        self.go(next((page for page in later if page.mark() not in "-" + "✓" * pending), pages[-1]))

    def jump(self, path: str) -> None:
        if any(cell.path == path for cell in self.file.job.evaluation.as_found_cells):
            more_actions.correct_as_found(self, path)
        elif page := next((page for page in self.pages if page.holds(path)), None):
            self.go(page, path)

    def remedy(self, path: str) -> None:
        """From a standard's details, come back afterwards."""
        page, place, standards = self.page, self.page.place(), self._known[FixedStep.STANDARDS]
        if isinstance(standards, StandardsPage) and standards.holds(path):
            standards.remedy(path, partial(self.go, page, place))
        else:
            self.jump(path)

    def _mend(self) -> None:
        evaluation = self.file.job.evaluation
        blocking = (found for found in evaluation.findings if found.blocks)
        found = self.page.hindrances() or list(dict.fromkeys([*evaluation.hindrances, *blocking]))
        if len(found) > 1:
            options = [
                Option(f.message, partial(self.remedy, f.path), "", f.message) for f in found
            ]
            self.desk.show(Picker(self.desk, Text("先处理哪一项？", "Which first?"), options))
        elif found:
            self.remedy(found[0].path)
        else:
            self.desk.tell(Text("目前没有影响结果的问题。", "Nothing stops a result so far."))

    def visit(self, key: str) -> None:
        self.page.settle(partial(self.go, self._known[key]))

    def _turn(self, by: int) -> None:
        pages = self.pages
        self.visit(pages[min(max(pages.index(self.page) + by, 0), len(pages) - 1)].key)

    def _undo(self) -> None:
        if self.page.typed():
            self.page.arrive(self.page.place())
            return
        before = self.file.job.plan.cells
        cells = [before[path] for path in editing.undo(self.file) if path in before]
        if cells:
            self.jump(cells[0].path)
        what = cells[0].label + " " + cells[0].shown if len(cells) == 1 else ""
        self.desk.tell(Text("已撤销 ", "Undone ") + what, "accent")

    def _resume(self) -> None:
        """Go to where the job was left, or else, as after a crash, to just after its last entry."""
        job = self.file.job
        left = self.desk.workspace.places.get(job.id)
        if left and left["head"] == job.head and self._known.get(left["page"]) in self.pages:
            self.go(self._known[left["page"]], left["path"])
            return
        if job.state != "draft" or (isinstance(job.entries[-1].act, Returned)):
            self.go(self._known[FixedStep.REVIEW])
            return
        last = job.events(Entered)[-1].act
        typed = last.source["kind"] not in ("sheet", "program")
        recent = [page for page in self.pages if typed and any(map(page.holds, last.values))]
        gaps = job.evaluation.gaps()
        due = [page for page in self.pages if gaps and page.holds(gaps[0].path)]
        if recent and recent[0].mark() != "✓":
            self.go(recent[0])
        elif due:
            self.go(due[0])
        else:
            self.go(self._known[FixedStep.RESULTS])

    def leaving(self) -> None:
        if self.page.typed():
            raise Refused(UNFINISHED)
        job, places = self.file.job, self.desk.workspace.places
        forgotten = dict.fromkeys(list(places.all())[:-_PLACES_KEPT])
        with suppress(NotSaved):
            place: CursorPlace = {
                "head": job.head,
                "page": self.page.key,
                "path": self.page.place(),
            }
            places.update({**forgotten, job.id: place})

    def close(self) -> None:
        self.leaving()
        self.desk.jobs.release(self.file)
        self.desk.close(self)

    def draw(self, canvas: Canvas) -> None:
        pages = self.pages
        if self.page not in pages:
            self.go(pages[0])
        side = _SIDEBAR + 2 * (canvas.width >= 100)
        self._draw_sidebar(canvas.region(0, 0, side), pages)
        self.page.draw(self._draw_panels(canvas.region(side + 1, 0)))

    def _draw_panels(self, canvas: Canvas) -> Canvas:
        """Returns what is left for the page."""
        beside = min(canvas.width - _PAGE_COLUMNS - 1, _WIDEST_PANEL)
        if beside < _NARROWEST_PANEL:
            return canvas
        job, step = self.file.job, self.page.step if isinstance(self.page, StepPage) else None
        page, plotted = (
            canvas.region(0, 0, canvas.width - beside - 1),
            panels.plotted_step(job, step),
        )
        if isinstance(self.page, ResultsPage | EarlierPage):  # These list the results themselves.
            page = canvas
        else:
            panels.draw_results(canvas.region(page.width + 1, 0), job, step)
        if plotted is None or page.height - _PAGE_LINES < panels.LEAST_LINES:
            return page
        self._plot.draw(page.region(0, _PAGE_LINES), job, plotted)
        return page.region(0, 0, height=_PAGE_LINES)

    def _draw_sidebar(self, canvas: Canvas, pages: Sequence[JobPage]) -> None:
        canvas.fill("panel")
        # A finger needs more than a line.
        pitch = 2 if canvas.height >= 2 * len(pages) + 12 else 1
        for n, page in enumerate(pages):
            y, mark = n * pitch + pitch - 1, page.mark()
            if page is self.page:
                canvas.put(0, y, "▶ " + page.title, "cursor", canvas.width)
            else:
                canvas.put(0, y, mark, _MARKS.get(mark, "panel"))
                canvas.put(2, y, page.title, "panel_faint" if page.aside else "panel")
            for line in range(y - pitch + 1, y + 1):
                canvas.on_tap(line, partial(self._tap, page))

    def _tap(self, page: JobPage) -> None:
        if self.page.typed():
            raise Refused(UNFINISHED)
        self.go(page)
