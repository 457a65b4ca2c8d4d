"""Starting and opening jobs."""

from functools import partial

from procedures import catalogue
from procedures.common.text import COMMA, Text
from procedures.model.procedure import JobPlan, Procedure
from storage.disk.errors import Damaged
from storage.jobs.job import Job
from storage.lab import suggestions
from tui.desk import Desk
from tui.screens.job.screen import JobScreen
from tui.toolkit.dialogs import Option, Picker


def open_job(desk: Desk, job_id: str) -> None:
    try:
        screen = JobScreen(desk, desk.jobs.open(job_id))
    except Damaged as error:
        desk.go.recovery(job_id, error.text)
        return
    for other in [s for s in desk.screens if isinstance(s, JobScreen)]:
        other.close()
    desk.show(screen)


def new_job(desk: Desk, like: str = "") -> None:
    site = desk.jobs.open(like).job if like else None
    options = [
        Option(procedure.instrument, partial(_begin, desk, procedure, site), procedure.code)
        for procedure in catalogue.installed().values()
    ]
    desk.show(Picker(desk, Text("校准哪种器具？", "What will you calibrate?"), options))
    for problem in catalogue.problems():
        desk.alarm(problem)


def _begin(desk: Desk, procedure: Procedure, site: Job | None) -> None:
    workspace = desk.workspace
    if not workspace.author.staff:
        desk.go.who_is_at_work()
        return
    values = {"date": workspace.clock().date().isoformat()}
    values |= suggestions.same_site(workspace, site, procedure) if site else {}
    job = workspace.new_job(procedure, values, {"kind": "program"}).job
    workspace.index.note(job)
    open_job(desk, job.id)
    if site and (carried := _carried(job.plan)):
        said = Text("已沿用：{x}。请核对。", "Carried over: {x}. Check them.")
        desk.tell(said.format(x=COMMA.join(carried)))


def _carried(plan: JobPlan) -> list[Text]:
    cells = (plan.cells["customer.name"], plan.cells["location"], *plan.environment.cells)
    chosen = [standard.title for standard in plan.standards if standard.chosen]
    return [cell.label for cell in cells if cell.text] + chosen
