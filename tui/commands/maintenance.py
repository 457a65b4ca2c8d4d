"""Commands that look after a workspace."""

from pathlib import Path
from typing import Annotated

import typer

from procedures.common.errors import Refused
from procedures.common.text import Text
from storage.maintenance import backup as backups
from storage.maintenance import integrity
from storage.signoff import rules
from tui.commands.options import Folder, argument, context, option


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
    problems, affected = integrity.survey(here.workspace)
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
    outcome = backups.back_up(here.workspace, out)
    here.say(str(outcome.path))
    if outcome.left:
        raise Refused(outcome.backed_up())


def restore(
    ctx: typer.Context, file: Annotated[Path, argument("FILE", Text("备份文件。", "A backup."))]
) -> None:
    here = context(ctx)
    outcome = backups.restore(here.location, file)
    if outcome.left:
        raise Refused(outcome.restored())
    here.say(outcome.restored())
