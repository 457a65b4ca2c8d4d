"""Commands on job sheets and jobs."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from procedures import catalogue
from procedures.common.errors import BadInput
from procedures.common.text import Text, Words
from procedures.evaluation.evaluation import Evaluation
from procedures.model.procedure import Procedure
from procedures.sheets import reader
from procedures.sheets.writer import write_sheet
from storage.disk.files import read_input
from storage.exchange.deliveries import STATUSES, Deliveries
from storage.jobs.acts import Source
from storage.jobs.index import Summary
from storage.jobs.job import STATES
from storage.signoff import review, withdrawal
from tui.commands.options import JobId, Json, context, file_argument, proven
from tui.commands.usage import Commands
from tui.context import Context

job_group = Commands(Text("添加、查看任务和签名。", "Add, show and sign jobs."))

_LISTED = (
    *("id", "procedure", "state", "date", "customer"),
    *("instrument", "serial", "certificate", "order"),
)
_SHEET = Text("JSON 任务单。", "A job sheet in JSON.")


def _read(path: Path) -> tuple[Procedure, dict[str, str]]:
    data = read_input(path, reader.MAX_BYTES)
    try:
        return catalogue.read_sheet(data)
    except BadInput as error:
        raise error.at(str(path)) from None


def _print_results(here: Context, evaluation: Evaluation) -> None:
    rows: list[tuple[Words, ...]] = [
        (Text("项目", "Item"), Text("结果", "Result"), "U", "k", Text("参考值", "Reference"))
    ]
    for item in evaluation.plan.items:
        if result := evaluation.results.get(item.key):
            value = f"{item.prefix}{result.reported} {item.unit}"
            expanded = result.reported_expanded
            rows.append((item.label, value, expanded, expanded and result.reported_k, item.limit))
    here.table(rows)
    for finding in evaluation.findings:
        here.say(f"! {finding.code}: " + finding.message)


def calc(
    ctx: typer.Context,
    sheet: Annotated[Path, file_argument("SHEET", _SHEET)],
    as_json: Json = False,
) -> None:
    here, evaluation = context(ctx), Evaluation(*_read(sheet))
    if as_json:
        here.json(evaluation.to_json(here.language))
    else:
        _print_results(here, evaluation)


@job_group.offers(Text("把任务单存为草稿任务。", "Store sheets as draft jobs."))
def add(
    ctx: typer.Context, sheets: Annotated[list[Path], file_argument("SHEET...", _SHEET)]
) -> None:
    here = context(ctx)
    # All are read first, so that one bad sheet stores none.
    for path, (procedure, values) in [(path, _read(path)) for path in sheets]:
        source: Source = {"kind": "sheet", "name": path.name.encode("utf-8", "replace").decode()}
        job = here.workspace.new_job(procedure, values, source).job
        here.say(job.id)
        for point in review.unprintable(here.workspace, job):
            here.warn(f"! {job.id} " + point.message)


@job_group.offers(Text("列出任务。", "List the jobs."), "list")
def list_jobs(ctx: typer.Context, as_json: Json = False) -> None:
    here = context(ctx)
    print_jobs(here, here.workspace.index.current(), as_json)


def print_jobs(here: Context, rows: Sequence[Summary], as_json: bool) -> None:
    listed = list(zip(rows, map(Deliveries(here.workspace).status, rows), strict=True))
    if as_json:
        here.json(
            [
                {name: getattr(row, name) for name in _LISTED} | {"delivery": status}
                for row, status in listed
            ]
        )
    else:
        here.table(
            (
                r.id,
                STATES.get(r.state, r.state),
                r.date,
                r.customer,
                r.instrument,
                r.serial,
                STATUSES[status] if status else "",
                r.order,
            )
            for r, status in listed
        )


def withdraw_all(here: Context, job_ids: Sequence[str], by: str, reason: str) -> None:
    """If one cannot be withdrawn, none is."""
    workspace = here.workspace
    files, approver = [workspace.open(one) for one in dict.fromkeys(job_ids)], proven(here, by)
    withdrawal.withdraw(workspace, files, approver, reason)
    for file in files:
        here.say(f"{file.job.id} " + STATES[file.job.state])
    here.warn(
        Text(
            "fieldcal export 可导出给客户的撤回通知。",
            "fieldcal export writes the notice for the customer.",
        )
    )


@job_group.offers(Text("显示任务的结果。", "Show a job's results."))
def show(ctx: typer.Context, job_id: JobId, as_json: Json = False) -> None:
    here = context(ctx)
    job = here.workspace.read(job_id)
    if as_json:
        facts = {"id": job.id, "state": job.state, "certificate": job.certificate}
        here.json(facts | job.evaluation.to_json(here.language) | {"sheet": write_sheet(job.plan)})
    else:
        here.say(f"{job.id}  " + STATES[job.state] + "  " + job.plan.procedure.instrument)
        _print_results(here, job.evaluation)
