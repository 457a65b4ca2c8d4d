"""Commands that look after a workspace."""

from pathlib import Path
from typing import Annotated

import typer

from procedures.common.errors import BadInput, Refused
from procedures.common.text import Text
from storage.maintenance import backup as backups
from storage.maintenance import integrity, restoring, strays
from storage.signoff import rules
from tui.commands.options import Folder, argument, context, file_argument, option


def check(
    ctx: typer.Context,
    repair: Annotated[
        bool,
        option(
            "--repair",
            text=Text(
                "先用备用副本恢复损坏的文件。", "First recover damaged files from their spares."
            ),
        ),
    ] = False,
) -> None:
    here = context(ctx)
    for name in integrity.repair(here.workspace) if repair else ():
        here.say(Text("已恢复 {name}", "Recovered {name}").format(name=name))
    problems, affected = integrity.survey(here.workspace, here.progress)
    for stray in strays.named(strays.find(here.workspace)):
        here.warn(stray)
    if affected:
        here.say(Text("\n- ", "\n- ").join([rules.AFFECTED, *(found.text for found in affected)]))
    if any(found.awaits_assessment for found in affected):
        how = Text("评估后由批准人确认：", "An approver acknowledges each assessment with: ")
        here.say(how + "fieldcal job acknowledge ID --by STAFF --reason TEXT")
    if problems:
        raise Refused(Text("\n", "\n").join(problem.text for problem in problems))
    count = len(integrity.job_ids(here.workspace))
    here.say(
        Text("已检查 {n} 个任务，未发现问题。", "Checked {n} jobs; no problems found.").format(
            n=count
        )
    )


def backup(ctx: typer.Context, out: Folder) -> None:
    here = context(ctx)
    outcome = backups.back_up(here.workspace, out, here.progress)
    here.say(str(outcome.path))
    for stray in strays.named(outcome.strays):
        here.warn(stray)
    if outcome.damaged:
        raise Refused(outcome.text)


def autocopy(
    ctx: typer.Context,
    folder: Annotated[
        Path | None,
        argument("[DIR]", Text("今后备份到的文件夹。", "The folder to copy to from now on.")),
    ] = None,
    off: Annotated[bool, option("--off", text=Text("停止自动备份。", "Stop copying."))] = False,
) -> None:
    here = context(ctx)
    if folder or off:
        backups.choose_folder(here.workspace, None if off else folder)
    elif not here.workspace.choices.read().get("copy_to"):
        raise BadInput(Text("请先给出文件夹。", "Name a folder first."))
    if outcome := backups.copy_automatically(here.workspace):
        here.say(str(outcome.path))
        if outcome.damaged:
            raise Refused(outcome.text)
    elif not off:
        here.warn(Text("没有只在本机上的任务。", "No job exists only here."))


def restore(
    ctx: typer.Context,
    file: Annotated[Path, file_argument("FILE", Text("备份文件。", "A backup."))],
) -> None:
    here = context(ctx)
    outcome = restoring.restore(here.location, file)
    if outcome.conflicts:
        raise Refused(outcome.text)
    here.say(outcome.text)
