"""A visit's screen: each instrument's state, what is running, and what to do next."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Literal, NamedTuple

from procedures.common.errors import FieldcalError
from procedures.common.fields import Values, changed
from procedures.common.text import Text, Words
from procedures.model.procedure import Procedure
from storage.jobs.index import Summary
from storage.jobs.job import NEXT_SIGNER, SIGN_OFFS, Job
from storage.lab import carrying, visits
from storage.lab.visits import Instrument, Visit
from storage.reports import export
from tui.desk import Desk, DeskScreen
from tui.screens.shared import exporting, panels, visit_details
from tui.screens.shared.kinds import CHANGE_KIND, LIKE_THIS, WHICH_KIND, change_kind, kinds
from tui.screens.shared.withdrawing import VOID, void
from tui.screens.visit import choosing, details, leaving, taking_along
from tui.screens.visit.progress import Progress, progress_of
from tui.toolkit.action import Action, signpost
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import Option, Picker, confirm
from tui.toolkit.listing import Listing
from tui.toolkit.progress import with_progress
from tui.toolkit.search import NO_MATCH, SearchLine, finds
from tui.toolkit.table import Column, draw_list
from tui.toolkit.theme import Tone

_ROOMY, _RESULTS = 110, 68  # Columns.
_UNREADABLE = Progress("work", Text("无法读取", "unreadable"), "", "warning")
_SHEETS: dict[Literal["slip", "labels"], Text] = {
    "slip": Text("现场校准确认单", "The confirmation slip"),
    "labels": Text("全部标签（A4）", "All labels, on A4"),
}
_COLUMNS = (
    Column(align="right"),
    Column(Text("器具名称", "Instrument"), yields=True),
    Column(Text("型号规格", "Model"), yields=True),
    Column(Text("出厂编号", "Serial"), yields=True),
    Column(Text("任务编号", "Job")),
    Column(Text("状态", "State")),
    Column(Text("下一步", "Next"), yields=True),
)


class _Line(NamedTuple):
    row: Summary
    job: Job | None
    progress: Progress


def open_visit(desk: Desk, visit: Visit) -> None:
    """Back to its screen, if that is open under others."""
    for screen in desk.screens:
        if isinstance(screen, VisitScreen) and screen.visit == visit:
            while desk.screen is not screen:
                desk.screen.close()
            screen.resumed()
            return
    known = {"order": visit.order, "customer.name": visit.customer, "date": visit.day}
    desk.show(VisitScreen(desk, {path: text for path, text in known.items() if text}))


class VisitScreen(DeskScreen):
    def __init__(self, desk: Desk, shared: Values) -> None:
        super().__init__(desk)
        self.shared = shared
        """Its details. Until it has a job, they are kept nowhere else."""
        self._lines: list[_Line] = []
        self._plot = panels.PlotPanel()
        self._search, self._listing = SearchLine(), Listing(self._open, at_once=False)
        self.resumed()
        self._listing.index = self._next or 0

    @property
    def visit(self) -> Visit:
        return Visit.of(self.shared)

    @property
    def _jobs(self) -> list[Job]:
        return [line.job for line in self._lines if line.job]

    @property
    def _shown(self) -> list[_Line]:
        rows = (
            (one, f"{one.row.instrument} {one.row.model} {one.row.serial}") for one in self._lines
        )
        return [line for line, words in rows if finds(self._search.text, words)]

    @property
    def _selected(self) -> _Line | None:
        return next(iter(self._shown[self._listing.index :]), None)

    @property
    def _next(self) -> int | None:
        """The first that needs work, and is not just waiting."""
        running = {job.id for job, _, _ in self.desk.jobs.activity()}
        due = (n for n, one in enumerate(self._shown) if one.progress.stage == "work")
        return next((n for n in due if self._shown[n].row.id not in running), None)

    def _line(self, row: Summary, known: _Line | None) -> _Line:
        job = self.desk.jobs.latest(row.id)
        if known and known.job and known.job.head.startswith(job.head if job else row.head):
            return known._replace(row=row)
        try:
            job = self.desk.jobs.read(row.id)
        except FieldcalError:
            return _Line(row, None, _UNREADABLE)
        return _Line(row, job, progress_of(self.desk.workspace, job))

    def resumed(self) -> None:
        workspace, was = self.desk.workspace, self._selected
        rows = visits.rows_of(workspace, self.visit)
        moved = workspace.index.cached().get(was.row.id) if was else None
        if moved and moved.customer and moved not in rows and all(r.state != "draft" for r in rows):
            # Its details were corrected from inside a job.
            rows = visits.rows_of(workspace, Visit.of_row(moved))
        known = {line.row.id: line for line in self._lines}
        self._lines = [self._line(row, known.get(row.id)) for row in rows]
        at_work = workspace.staff.get(workspace.author.staff)
        self._roles = at_work["roles"] if at_work else ()
        self.shared = visits.details(self._jobs) or self.shared
        now = self._selected
        if was and now and now.job is not was.job and now.progress.stage != "work":
            self._listing.index = self._listing.index if self._next is None else self._next

    def tick(self) -> bool:
        before = [line.job for line in self._lines]
        self._lines = [self._line(one.row, one) if one.job else one for one in self._lines]
        return self._plot.tick() or before != [line.job for line in self._lines]

    def title(self) -> Words:
        return Text("委托单 ", "Visit ") + self.visit.title

    def help(self) -> Sequence[Text]:
        return [
            Text(
                "委托单是一次现场校准的全部器具。打开未开始的任务时，沿用本单已选的标准器、"
                "同一地点刚测的环境条件和同型号器具的设置。",
                "A visit is all the instruments of one order. A job that is not begun takes over "
                "its standards, recent ambient readings at that place, "
                "and the settings of the same model.",
            )
        ]

    def actions(self) -> list[Action]:
        go, line = self.desk.go, self._selected
        actions = [
            signpost("enter", Text("打开", "Open")),
            Action(("+",), Text("添加", "Add"), self.add, True),
            Action(("ctrl+s",), *self._sign_off(), True),
            Action(("ctrl+e",), Text("导出", "Export"), self._export, True),
            Action(
                ("ctrl+o",),
                details.DETAILS,
                partial(details.ask_details, self.desk, self.shared, self._correct_details),
            ),
            Action(
                ("ctrl+k",),
                taking_along.TITLE,
                partial(taking_along.ask, self.desk, lambda: self._jobs),
            ),
            Action(
                (),
                details.TRANSPORT,
                partial(details.ask_transport, self.desk, self.shared, self._correct),
            ),
        ]
        if line and line.job:
            actions.append(Action(("ctrl+n",), LIKE_THIS, partial(self._like, line.job)))
            actions.append(
                Action((), CHANGE_KIND, partial(change_kind, self.desk, line.job, self.resumed))
            )
        if line and line.job and line.job.state in NEXT_SIGNER:
            actions.append(Action(("delete",), VOID, partial(void, self.desk, line.job)))
        if drafts := [job for job in self._jobs if job.state == "draft"]:
            here = [job for job in drafts if visits.is_open(self.desk.workspace, job)]
            hand = (
                Text("移交给另一台电脑", "Hand over to another station")
                if here
                else Text("收回", "Take it back")
            )
            actions.append(Action((), hand, partial(go.hand_over, here or drafts)))
        return [
            *actions,
            Action(("ctrl+w",), Text("更换操作人员", "Who is at work"), go.who_is_at_work),
            Action(("ctrl+d",), Text("设备与串口", "Devices and ports"), go.devices),
            Action(("escape",), Text("返回", "Back"), self._leave, True, False),
        ]

    def _sign_off(self) -> tuple[Text, Callable[[], None]]:
        """The calibrator's page while there are drafts here, then the checker's or approver's."""
        jobs = [] if any(one.progress.stage != "done" for one in self._lines) else self._jobs
        for role, label in SIGN_OFFS.items():
            waiting = [job.id for job in jobs if NEXT_SIGNER.get(job.state) == role]
            if waiting and role in self._roles:
                return label, partial(self.desk.go.checking, role, waiting)
        return Text("离场检查", "Leaving"), self._before_leaving

    def _before_leaving(self) -> None:
        self.desk.show(leaving.Leaving(self.desk, self.visit, partial(self._write, "slip")))

    def take(self, key: str) -> bool:
        if key == "enter":
            self._open()
        elif self._search.take(key):
            self._listing.index = 0
        else:
            return self._listing.take(key, len(self._shown))
        return True

    def _open(self) -> None:
        if line := self._selected:
            self.desk.go.job_in_visit(line.row.id)
        elif not self._lines:
            self.add()

    def add(self) -> None:
        desk, line = self.desk, self._selected
        options = kinds(lambda procedure: self._begin(procedure, {}))
        if line and line.job:
            like = partial(self._like, line.job)
            options.append(Option(LIKE_THIS, like, line.row.model or line.row.instrument))
        listed = partial(choosing.from_list, desk, self._for_new)
        options += [
            Option(choosing.FROM_EARLIER, partial(choosing.from_earlier, desk, self._for_new)),
            Option(choosing.FROM_A_LIST, partial(choosing.read_list, desk, listed)),
        ]
        desk.show(Picker(desk, WHICH_KIND, options))

    @property
    def _for_new(self) -> Values:
        """A visit with an order may last for days. Nothing is calibrated in the past."""
        today, day = self.desk.workspace.clock().date().isoformat(), self.shared.get("date", "")
        return {**self.shared, "date": max(today, day) if self.visit.order and self._lines else day}

    def _like(self, job: Job) -> None:
        self._begin(job.plan.procedure, carrying.same_model(job))

    def _begin(self, procedure: Procedure, values: Values) -> None:
        instrument = Instrument(procedure.id, values)
        job = visits.add(self.desk.workspace, self._for_new, instrument, {"kind": "program"})
        self._search.set("")
        self.resumed()
        self._listing.index = len(self._lines) - 1
        self.desk.go.job_in_visit(job.id)

    def _correct_details(self, values: Values) -> None:
        self._correct({**dict.fromkeys(visits.DETAILS), **values})

    def _correct(self, values: Mapping[str, str | None]) -> None:
        changes = {path: text for path, text in values.items() if self.shared.get(path) != text}
        # What only some of its jobs have is given to the others.
        lacking = (p for p in values if any(p not in job.values for job in self._jobs))
        changes |= {path: values[path] for path in lacking}
        drafts = any(visits.is_open(self.desk.workspace, job) for job in self._jobs)

        def corrected() -> None:
            if drafts or not self._lines:
                self.shared = changed(self.shared, changes)
            self.resumed()

        visit_details.correct(self.desk, self._jobs, self.shared, changes, corrected)

    def _export(self) -> None:
        ids = [line.row.id for line in self._lines if line.row.state != "void"]
        options = [Option(label, partial(self._write, kind)) for kind, label in _SHEETS.items()]
        each = Text("各任务的原始记录和证书", "Each job's record and certificate")
        options.append(Option(each, partial(self.desk.go.export_many, ids)))
        if line := self._selected:
            one = Text("仅 {id} 的", "Those of {id} alone").format(id=line.row.id)
            options.append(Option(one, partial(self.desk.go.export, line.row.id), line.row.serial))
        self.desk.show(Picker(self.desk, Text("导出", "Export"), options))

    def _write(self, kind: Literal["slip", "labels"]) -> None:
        desk = self.desk
        # A slip that lacked an instrument would be false, so a damaged job stops it.
        jobs = [desk.jobs.read(row.id) for row in visits.rows_of(desk.workspace, self.visit)]
        write = partial(
            export.visit_sheet, desk.workspace, self.visit, jobs, exporting.filing(desk), kind
        )
        with_progress(desk, _SHEETS[kind], lambda _: [write()], partial(exporting.present, desk))

    def _leave(self) -> None:
        if self._lines:
            self.close()
        else:
            question = Text(
                "此委托单还没有器具，不会保存。", "With no instrument, this visit is not kept."
            )
            confirm(self.desk, question, Text("放弃", "Drop it"), self.close)

    def _advice(self) -> tuple[Words, Tone]:
        stages = {line.progress.stage for line in self._lines}
        today, day = self.desk.workspace.clock().date().isoformat(), self.shared.get("date", "")
        if not self._lines:
            return Text("按 + 添加器具。", "Press + to add an instrument."), "accent"
        if not self._shown:
            return NO_MATCH, "faint"
        if day != today and any(
            visits.is_open(self.desk.workspace, j)
            and not j.measured
            and j.plan.text("date") != today
            for j in self._jobs
        ):
            dated = Text(
                "校准日期为 {day}。如在今天校准，请按 Ctrl+O 更改。",
                "It is planned for {day}. To work on it today, change that with Ctrl+O.",
            )
            return dated.format(day=day), "warning"
        if (n := self._next) is not None:
            row = self._shown[n].row
            return Text("下一台：", "Next: ") + f"{row.instrument} {row.serial}", "accent"
        if "work" in stages:
            return Text(
                "等待计时或自动采集结束。", "Wait for the countdown or the series."
            ), "accent"
        if "sign" in stages:
            return Text(
                "读数已齐。按 Ctrl+S 离场检查并签名。", "All is read. Ctrl+S checks and signs."
            ), "accent"
        return Text(
            "按 Ctrl+E 导出确认单、标签或证书。", "Ctrl+E writes the slip, labels or certificates."
        ), "accent"

    def draw(self, canvas: Canvas) -> None:
        inside, shared = canvas.region(1, 0, canvas.width - 2), self.shared
        facts = (shared.get(path) for path in ("date", *visits.DETAILS[2:]))
        y = inside.region(0, 0, height=2).paragraph(0, "  ".join(filter(None, facts)), "faint")
        packed = taking_along.packing_list(self._jobs) or Text(
            "未选（Ctrl+K）", "none yet (Ctrl+K)"
        )
        foot = inside.wrap(Text("标准器：", "Standards: ") + packed, inside.width)[:3]
        table = canvas.region(0, min(y, 2), height=canvas.height - min(y, 2) - len(foot) - 2)
        lines, running = self._shown, {job.id: words for job, _, words in self.desk.jobs.activity()}

        def row(n: int) -> tuple[Sequence[Words], Tone]:
            summary, _, (_, state, coming, tone) = lines[n]
            roomy = canvas.width >= _ROOMY
            if summary.id in running:
                coming, tone = "» " + running[summary.id], "accent"
            cells = (summary.instrument, summary.model * roomy, summary.serial, summary.id * roomy)
            return [str(self._lines.index(lines[n]) + 1), *cells, state, coming], tone

        draw_list(table, self._listing, _COLUMNS, len(lines), row)
        spare = table.region(1, len(lines) + 2, canvas.width - 2)
        if (line := self._selected) and line.job and canvas.width >= _ROOMY:
            self._draw_job(spare, line.job)
        top = canvas.height - len(foot) - 2
        self._search.draw_labelled(inside.region(0, top))
        for offset, words in enumerate(foot, top + 1):
            inside.put(0, offset, words, "faint")
        inside.put(0, canvas.height - 1, *self._advice())

    def _draw_job(self, canvas: Canvas, job: Job) -> None:
        if canvas.height >= panels.LEAST_LINES:
            panels.draw_results(canvas.region(0, 0, _RESULTS), job)
            if step := panels.plotted_step(job):
                self._plot.draw(canvas.region(_RESULTS + 1, 0, height=24), job, step)
