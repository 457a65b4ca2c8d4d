"""Starting and opening jobs."""

from collections.abc import Container
from contextlib import suppress
from functools import partial

from procedures import catalogue
from procedures.common.fields import Values
from procedures.common.text import COMMA, Text, Words
from procedures.model.procedure import Procedure
from storage.disk.errors import Damaged
from storage.jobs import editing
from storage.jobs.job import Job
from storage.lab import carrying, visits
from storage.lab.visits import PLANNED, Instrument, Visit
from tui.desk import Desk
from tui.screens.job.screen import JobScreen
from tui.screens.shared.kinds import LIKE_THIS, WHICH_KIND, kinds
from tui.screens.shared.visit_details import jobs_of
from tui.toolkit.dialogs import Option, Picker


def open_job(desk: Desk, job_id: str, path: str = "") -> None:
    for other in [s for s in desk.screens if isinstance(s, JobScreen)]:
        other.close()
    try:
        screen = JobScreen(desk, desk.jobs.show(job_id))
    except Damaged as error:
        desk.go.recovery(job_id, error.text)
        return
    desk.show(screen)
    if path:
        screen.jump(path)


def open_in_visit(desk: Desk, job_id: str) -> None:
    carried: Values | None = None
    with suppress(Damaged), desk.jobs.held(job_id) as file:
        if visits.is_open(desk.workspace, job := file.job) and not job.measured:
            others = jobs_of(desk, Visit.of(job.values))
            carried = carrying.from_the_visit(desk.workspace, job, others)
            editing.enter(file, carried, {"kind": "program"})
    open_job(desk, job_id)
    if carried is not None:
        _tell_carried(desk, file.job, carried)


def new_job(desk: Desk, like: str = "") -> None:
    site = desk.jobs.read(like) if like else None
    options = kinds(partial(_begin, desk, site, {}))
    start = len(options) if site else 0
    if site:
        # The cursor is on the first of these, so Enter alone goes on with the visit.
        for job in _planned(desk, site)[:1]:
            name = Instrument(job.procedure_id, job.values).title
            options.append(
                Option(
                    Text("本单的下一台", "The next in this visit"),
                    partial(open_in_visit, desk, job.id),
                    name,
                )
            )
        same = partial(_begin, desk, site, carrying.same_model(site), site.plan.procedure)
        options.append(Option(LIKE_THIS, same, site.plan.text("instrument.model")))
    else:
        options.append(
            Option(Text("一单多台：新建委托单…", "Several, as a visit…"), desk.go.new_visit)
        )
    desk.show(Picker(desk, WHICH_KIND, options, start=start))
    for problem in catalogue.problems():
        desk.alarm(problem)


def _planned(desk: Desk, site: Job) -> list[Job]:
    others = (job for job in jobs_of(desk, Visit.of(site.values)) if job.id != site.id)
    return [job for job in others if visits.is_open(desk.workspace, job) and not job.measured]


def _begin(desk: Desk, site: Job | None, own: Values, procedure: Procedure) -> None:
    workspace = desk.workspace
    if not workspace.author.staff:
        desk.go.who_is_at_work()
        return
    carried = dict(own)
    if site:
        others = (job for job in jobs_of(desk, Visit.of(site.values)) if job.state != "void")
        carried = carrying.same_site(workspace, site, procedure, others) | carried
    values = {"date": workspace.clock().date().isoformat(), **carried}
    job = workspace.new_job(procedure, values, {"kind": "program"}).job
    workspace.index.note(job)
    open_job(desk, job.id)
    _tell_carried(desk, job, carried)


def _tell_carried(desk: Desk, job: Job, carried: Container[str]) -> None:
    """Figures are given in full, since their pages may be passed over."""
    plan = job.plan
    names = (
        plan.cells[path] for path in ("customer.name", "order", "location", "instrument.model")
    )
    said: list[Words] = [cell.label for cell in names if cell.path in carried]
    figures = (cell for cell in (*plan.details, *plan.environment.cells) if cell.path in carried)
    said += [cell.label + " " + cell.shown_with_unit for cell in figures]
    said += [one.title for one in plan.standards if one.cells["name"].path in carried]
    for step in plan.steps:
        if any(cell.path in carried for cell in (*step.options, *step.cells)):
            said.append(Text("{step}的设置", "the settings of {step}").format(step=step.title))
    lines = [Text("已沿用：{x}。请核对。", "Carried over: {x}. Check them.")] if said else []
    if (serial := plan.text("instrument.serial")) and job.source("instrument.serial")[
        "kind"
    ] in PLANNED:
        lines.append(Text("请对照铭牌核对：{plate}", "Compare with its nameplate: {plate}"))
    if lines:
        plate = " ".join(filter(None, (plan.text("instrument.model"), serial)))
        desk.tell(Text("\n", "\n").join(lines).format(x=COMMA.join(said), plate=plate), "accent")
