"""`fieldcal` itself, and the commands that stand alone."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

import typer

from procedures.common.errors import BadInput
from procedures.common.text import Text
from procedures.version import VERSION
from tui.commands import (
    devices,
    doctor,
    exports,
    jobs,
    logs,
    maintenance,
    registers,
    signing,
    sync,
    validate,
)
from tui.commands.options import Json, context, group, option
from tui.context import both

app = group(Text("按 JJF 校准规范进行现场校准。", "On-site calibration to JJF specifications."))


@app.callback(invoke_without_command=True)
def root(
    ctx: typer.Context,
    home: Annotated[
        Path | None,
        option(text=Text("工作区文件夹。", "The workspace's folder."), envvar="FIELDCAL_HOME"),
    ] = None,
    lang: Annotated[
        Literal["zh", "en"] | None,
        option(text=Text("语言。", "The language."), envvar="FIELDCAL_LANG"),
    ] = None,
    plain: Annotated[
        bool,
        option(
            "--plain",
            text=Text("界面只用简易字符。", "Plain characters only, in the app."),
            envvar="FIELDCAL_PLAIN",
        ),
    ] = False,
    version: Annotated[
        bool, option("--version", text=Text("显示版本。", "Print the version."))
    ] = False,
) -> None:
    here = context(ctx)
    here.home, here.chosen_language, here.plain = home, lang, plain
    if version:
        here.say(f"fieldcal {VERSION}")
        raise typer.Exit
    if ctx.invoked_subcommand is None:
        from tui import launch

        launch.app(here)


@app.command(
    help=both(Text("在虚构的样例实验室中试用。", "Try the app on a throwaway sample lab."))
)
def demo(ctx: typer.Context) -> None:
    from tui import launch

    launch.demo(context(ctx))


@app.command(help=both(Text("建立工作区。", "Make a workspace.")))
def init(
    ctx: typer.Context,
    lab: Annotated[str, option(text=Text("实验室名称。", "The lab's name."))] = "",
    address: Annotated[str, option(text=Text("实验室地址。", "The lab's address."))] = "",
    contact: Annotated[
        str, option(text=Text("电话等联系方式。", "A telephone number or the like."))
    ] = "",
    station: Annotated[
        str, option(text=Text("本机代码，如 A1。", "This computer's code, such as A1."))
    ] = "",
    sample: Annotated[
        bool, option("--sample", text=Text("建立样例实验室。", "Make the sample lab."))
    ] = False,
) -> None:
    here = context(ctx)
    if sample and not (lab or address or contact):
        from storage.maintenance import sample as sample_lab

        sample_lab.create(here.location, station or sample_lab.STATION)
    elif lab and address and station and not sample:
        here.location.create({"name": lab, "address": address, "contact": contact}, station)
    else:
        raise BadInput(
            Text(
                "请给出 --lab、--address 和 --station，或者改用 --sample。",
                "Give --lab, --address and --station, or else --sample.",
            )
        )
    here.say(
        Text("已在 {home} 建立工作区。", "Made a workspace in {home}.").format(
            home=here.location.home
        )
    )


@app.command(help=both(Text("列出校准规范。", "List the procedures.")))
def procedures(ctx: typer.Context, as_json: Json = False) -> None:
    from procedures import catalogue
    from procedures.common.text import say

    here, installed = context(ctx), catalogue.installed().values()
    if as_json:
        here.json(
            [{"id": p.id, "title": say(p.title, here.language), "code": p.code} for p in installed]
        )
    else:
        here.table((procedure.id, procedure.code, procedure.instrument) for procedure in installed)
    for problem in catalogue.problems():
        here.warn(problem)


_COMMANDS: dict[Callable[..., None], Text] = {
    jobs.calc: Text("计算任务单，不保存。", "Compute a job sheet, storing nothing."),
    exports.export: Text("导出任务。", "Export jobs."),
    exports.label: Text("写出校准标签。", "Write calibration labels."),
    exports.form: Text("写出空白记录表。", "Write a blank paper form."),
    exports.ledger: Text("导出任务台账。", "Write a ledger of jobs."),
    exports.due: Text("列出即将到期复校的器具。", "List instruments falling due."),
    exports.schema: Text("输出任务单的 JSON Schema。", "Print the job sheet's JSON Schema."),
    maintenance.check: Text("检查工作区。", "Verify the workspace."),
    maintenance.backup: Text("备份并校验。", "Write a verified backup."),
    maintenance.restore: Text("从备份恢复。", "Restore from a backup."),
    validate.validate: Text("运行软件确认并写出报告。", "Run the validation cases."),
    doctor.doctor: Text("检查这台电脑是否就绪。", "See whether this computer is ready."),
}
for command, text in _COMMANDS.items():
    app.command(help=both(text))(command)
app.add_typer(signing.app, name="job")  # The group of `jobs`, with its signing commands added.
app.add_typer(sync.app, name="sync")
app.add_typer(devices.app, name="device")
app.add_typer(logs.app, name="log")
app.add_typer(registers.staff, name="staff")
app.add_typer(registers.standards, name="standards")
