"""Commands that sign a job, or follow from a signature."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import Text
from storage.exchange.issuing import sign_off
from storage.jobs.job import STATES
from storage.lab import seal
from storage.maintenance import rescue
from storage.signoff import audit_trail, review, rules, withdrawal
from tui.commands import jobs
from tui.commands.options import (
    By,
    JobId,
    JobIds,
    Json,
    Reason,
    context,
    file_argument,
    option,
    proven,
    reason_option,
)

job_group = jobs.job_group


@job_group.offers(
    Text(
        "为一个或多个任务签名。PIN 可由 FIELDCAL_PIN 给出。",
        "Sign jobs with one PIN, which FIELDCAL_PIN may hold.",
    )
)
def sign(
    ctx: typer.Context,
    job_ids: JobIds,
    role: Annotated[
        Literal["calibrator", "checker", "approver"],
        option("--as", text=Text("身份。", "The role.")),
    ],
    by: By,
    reason: Annotated[
        str,
        reason_option(
            Text("偏离的原因，用于尚未说明的各项。", "For departures that have no reason yet.")
        ),
    ] = "",
) -> None:
    here = context(ctx)
    workspace, wanted = here.workspace, list(dict.fromkeys(job_ids))
    signing, ready, refused = sign_off(workspace), [], []

    @contextmanager
    def or_else_named(job_id: str) -> Iterator[None]:
        try:
            yield
        except FieldcalError as error:
            if len(wanted) == 1:
                raise
            refused.append(job_id)
            here.warn(error.at(job_id).text)

    for job_id in wanted:
        with or_else_named(job_id):
            file = workspace.open(job_id)
            signing.require_ready(file.job, role, reason_given=bool(reason.strip()))
            for point in review.points(workspace, file.job):
                here.warn("! " + f"{job_id} " * (len(wanted) > 1) + point.message)
            ready.append(file)
    if ready:
        person = proven(here, by)
        for file in ready:
            with or_else_named(file.job.id):
                signing.sign(file, role, person, reason)
                here.say(f"{file.job.id} " + STATES[file.job.state])
        if role == "approver" and len(refused) < len(wanted) and (said := seal.advice(workspace)):
            here.warn("! " + said)
    if refused:
        raise Refused(Text("未签名：", "Not signed: ") + " ".join(refused))


@job_group.offers(Text("退回已签名的任务。", "Send a signed job back to draft."), "return")
def send_back(ctx: typer.Context, job_id: JobId, by: By, reason: Reason) -> None:
    here = context(ctx)
    withdrawal.send_back(here.workspace, here.workspace.open(job_id), proven(here, by), reason)


@job_group.offers(
    Text("作废任务。已签名的须给出批准人。", "Void a job. A signed one needs an approver.")
)
def void(ctx: typer.Context, job_id: JobId, reason: Reason, by: By = "") -> None:
    here = context(ctx)
    withdrawal.void(
        here.workspace, here.workspace.open(job_id), reason, proven(here, by) if by else None
    )


@job_group.offers(
    Text("由批准人撤回已签发的证书。", "As an approver, withdraw issued certificates.")
)
def withdraw(ctx: typer.Context, job_ids: JobIds, by: By, reason: Reason) -> None:
    jobs.withdraw_all(context(ctx), job_ids, by, reason)


@job_group.offers(
    Text(
        "从暂存文件或任务的其他副本取回数据。",
        "Take entries back in from a rescue file, or another copy of a job.",
    )
)
def recover(
    ctx: typer.Context,
    paths: Annotated[list[Path], file_argument("FILE...", Text("文件。", "The files."))],
) -> None:
    here = context(ctx)
    for job in [rescue.read(here.workspace, path) for path in paths]:
        here.say(rescue.take_back(here.workspace, job))


@job_group.offers(
    Text("修订已签发的任务，输出新编号。", "Revise an issued job; prints the new id.")
)
def revise(ctx: typer.Context, job_id: JobId, reason: Reason) -> None:
    here = context(ctx)
    here.say(withdrawal.revise(here.workspace, here.workspace.read(job_id), reason).job.id)


@job_group.offers(
    Text(
        "批准人确认：已评估现行规则对已签发证书的影响。",
        "As an approver, note that you have assessed what today's rules would change.",
    )
)
def acknowledge(
    ctx: typer.Context,
    job_ids: JobIds,
    by: By,
    reason: Reason,
) -> None:
    here = context(ctx)
    jobs, approver = [here.workspace.read(job_id) for job_id in job_ids], proven(here, by)
    for job in jobs:
        rules.acknowledge(here.workspace, job, approver, reason)
        here.say(job.id)


@job_group.offers(Text("显示任务的全部历史。", "Show a job's whole history."))
def history(ctx: typer.Context, job_id: JobId, as_json: Json = False) -> None:
    here = context(ctx)
    job = here.workspace.read(job_id)
    if as_json:
        here.json([entry.to_json() for entry in job.entries])
    else:
        here.say(Text("\n", "\n").join(audit_trail.history(job)))
