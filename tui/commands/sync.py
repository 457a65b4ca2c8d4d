"""Commands that carry jobs between stations."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from procedures.common.errors import FieldcalError
from procedures.common.text import Text, say
from storage.exchange import bundle, conflicts, issuing, keys, packs, receiving, rivals, sending
from storage.exchange.histories import OUTCOMES
from storage.exchange.receiving import Received
from storage.lab import authority
from storage.maintenance import admission
from storage.reports import export
from tui.commands.options import (
    By,
    Folder,
    JobId,
    JobIds,
    Json,
    Reason,
    argument,
    context,
    file_argument,
    id_argument,
    option,
    proven,
)
from tui.commands.usage import Commands
from tui.context import Context

sync_group = Commands(
    Text("与实验室和其他电脑交换数据。", "Exchange jobs with the lab and other stations.")
)

_CODE = Text("对方电脑的代码。", "The other station's code.")


@sync_group.offers(Text("导出本机公钥。", "Write this station's public key."))
def key(ctx: typer.Context, out: Annotated[Path, option(text=Text("文件。", "The file."))]) -> None:
    here = context(ctx)
    station = keys.write_key(here.workspace, out)
    here.say(f"{station.code} {station.fingerprint}")


@sync_group.offers(Text("由批准人信任另一台电脑。", "An approver trusts another station."))
def trust(
    ctx: typer.Context,
    file: Annotated[Path, file_argument("FILE", Text("公钥文件。", "Its key file."))],
    by: By,
) -> None:
    here, station = context(ctx), keys.read_key(file)
    keys.trust(here.workspace, station, proven(here, by))
    here.say(f"{station.code} {station.fingerprint}")


@sync_group.offers(Text("吊销丢失电脑的密钥。", "Revoke a lost station's key."))
def revoke(ctx: typer.Context, code: Annotated[str, argument("CODE", _CODE)], by: By) -> None:
    here = context(ctx)
    keys.revoke(here.workspace, code, proven(here, by))


@sync_group.offers(
    Text(
        "列出本机和已知电脑的密钥校验码。",
        "List this and the known stations, with fingerprints.",
    )
)
def stations(ctx: typer.Context) -> None:
    here = context(ctx)
    me = keys.own(here.workspace)
    others = ((s.code, s.fingerprint, s.standing) for s in keys.known(here.workspace).values())
    here.table([(me.code, me.fingerprint, Text("本机", "this station")), *others])


@sync_group.offers(
    Text("把未确认的任务和回执导出为数据包。", "Write unconfirmed jobs and receipts as bundles.")
)
def send(
    ctx: typer.Context,
    out: Folder,
    everything: Annotated[
        bool, option("--all", text=Text("已确认的任务也发送。", "Send confirmed jobs too."))
    ] = False,
) -> None:
    here = context(ctx)
    sent = sending.send(here.workspace, out, everything=everything)
    for path in sent.paths:
        here.say(str(path))
    for words in (sent.text, *sent.troubles):
        here.warn(words)
    raise typer.Exit(1 if sent.troubles else 0)


def _report(here: Context, reports: Sequence[Received], as_json: bool) -> None:
    for report in reports:
        for job_id, outcome in () if as_json else report.jobs.items():
            here.say(f"{job_id} " + OUTCOMES[outcome])
        if report.refusal or report.jobs or report.receipts:
            here.warn(report.text)
        for remark in report.remarks:
            here.warn(f"{report.path.name}: " + remark)
    if not reports:
        here.warn(Text("没有找到 .fcal 文件。", "No .fcal file was found."))
    if as_json:
        here.json(
            [
                {
                    "file": str(r.path),
                    "refused": bool(r.refusal),
                    "jobs": r.jobs,
                    "remarks": [say(remark, here.language) for remark in r.remarks],
                }
                for r in reports
            ]
        )
    raise typer.Exit(1 if any(report.refusal for report in reports) else 0)


@sync_group.offers(Text("接收数据包。", "Take in bundles."))
def receive(
    ctx: typer.Context,
    paths: Annotated[
        list[Path], file_argument("PATH...", Text("文件或文件夹。", "Files, or folders of them."))
    ],
    as_json: Json = False,
) -> None:
    here = context(ctx)
    _report(here, receiving.receive(here.workspace, paths, here.progress), as_json)


@sync_group.offers(Text("为一台电脑导出实验室配置包。", "Write a lab pack for one laptop."))
def pack(ctx: typer.Context, to: Annotated[str, option(text=_CODE)], out: Folder, by: By) -> None:
    here = context(ctx)
    here.say(str(packs.write(here.workspace, out, to, proven(here, by))))
    here.warn(
        Text("实验室的密钥校验码：", "The lab's fingerprint: ")
        + keys.own(here.workspace).fingerprint
    )


@sync_group.offers(Text("用配置包设置本机。", "Set this station up from a lab pack."))
def join(
    ctx: typer.Context,
    file: Annotated[Path, file_argument("PACK", Text("配置包。", "The pack."))],
    fingerprint: Annotated[
        str, option(text=Text("实验室告知的密钥校验码。", "As the lab itself gives it."))
    ],
    by: By = "",
) -> None:
    here = context(ctx)
    approver = proven(here, by) if by else None
    try:
        with bundle.opened(file) as opened:
            packs.join(here.location, opened, fingerprint, approver)
    except FieldcalError as error:
        raise error.at(file.name) from None
    _report(here, receiving.receive(here.workspace, [file]), as_json=False)


@sync_group.offers(Text("把草稿移交给另一台电脑。", "Hand drafts to another station."))
def hand(ctx: typer.Context, job_ids: JobIds, to: Annotated[str, option(text=_CODE)]) -> None:
    workspace = context(ctx).workspace
    for file in [workspace.open(job_id) for job_id in dict.fromkeys(job_ids)]:
        sending.hand_over(workspace, file, to)


@sync_group.offers(Text("显示冲突及其差异。", "Show conflicts and their differences."), "conflicts")
def show_conflicts(ctx: typer.Context) -> None:
    here = context(ctx)
    for job_id in rivals.open_ids(here.workspace):
        here.say(
            Text("\n  ", "\n  ").join(
                [job_id, *conflicts.first_open(here.workspace, job_id).lines()]
            )
        )


@sync_group.offers(Text("在冲突的两个版本中选定一个。", "Choose between two histories of a job."))
def settle(
    ctx: typer.Context,
    job_id: JobId,
    keep: Annotated[Literal["here", "there"], option(text=Text("保留哪一份。", "Which to keep."))],
    reason: Reason,
    by: By,
    withdraw: Annotated[
        Path | None,
        option(
            text=Text(
                "两份都已签发时：撤回另一份，撤回通知写入此文件夹。",
                "If both were issued: withdraw the other, and write its notice to this folder.",
            ),
            metavar="DIR",
        ),
    ] = None,
) -> None:
    here = context(ctx)
    conflict = conflicts.first_open(here.workspace, job_id)
    settled = conflicts.settle(
        here.workspace,
        conflict,
        proven(here, by),
        reason,
        keep_ours=keep == "here",
        withdraw=bool(withdraw),
    )
    if settled.renumbered:
        here.say(settled.text)
    if withdraw and settled.withdrawn:
        here.say(str(export.notices(here.workspace, [settled.withdrawn], withdraw)[0]))


@sync_group.offers(
    Text(
        "由批准人破例接收已吊销电脑的数据包或备份。",
        "As an approver, admit a revoked station's bundle or backup.",
    )
)
def admit(
    ctx: typer.Context,
    file: Annotated[Path, file_argument("FILE", Text("数据包或备份。", "The bundle or backup."))],
    by: By,
    reason: Reason,
) -> None:
    here = context(ctx)
    _report(here, [admission.admit(here.workspace, file, proven(here, by), reason)], as_json=False)


@sync_group.offers(
    Text(
        "不等其他电脑答复即签发，由批准人承担责任。",
        "As an approver, answer for issuing before other stations are heard from.",
    )
)
def take_on(
    ctx: typer.Context,
    by: By,
    reason: Reason,
    job_id: Annotated[
        str,
        id_argument("[ID]", Text("只限此任务。默认为全部。", "For this job only. All by default.")),
    ] = "",
) -> None:
    here = context(ctx)
    job = here.workspace.read(job_id) if job_id else None
    issuing.take_on(here.workspace, proven(here, by), reason, job)


@sync_group.offers(Text("只在实验室核验和签发。", "Reserve checking and issuing to the lab."))
def reserve(
    ctx: typer.Context,
    by: By,
    off: Annotated[bool, option("--off", text=Text("取消此限制。", "Lift it again."))] = False,
) -> None:
    here = context(ctx)
    authority.reserve(here.workspace, not off, proven(here, by))
    here.say(packs.WITH_THE_NEXT)
