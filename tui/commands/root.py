"""`fieldcal` itself, and the table of its commands.

A command's module is imported only when that command is named, so that each starts quickly.
"""

from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import Annotated, Literal

import typer

from procedures.common.text import Text
from procedures.version import VERSION
from tui.commands.options import context, option
from tui.commands.usage import Commands


def _root(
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


_COMMANDS = {
    "demo": Text("在虚构的样例实验室中试用。", "Try the app on a throwaway sample lab."),
    "init": Text("建立工作区。", "Make a workspace."),
    "procedures": Text("列出校准规范。", "List the procedures."),
    "calc": Text("计算任务单，不保存。", "Compute a job sheet, storing nothing."),
    "export": Text("导出任务。", "Export jobs."),
    "verify": Text("验证证书文件的数字签名。", "Verify a certificate's digital signature."),
    "label": Text("生成校准标签。", "Write calibration labels."),
    "form": Text("生成空白记录表。", "Write a blank paper form."),
    "ledger": Text("导出校准台账。", "Write a ledger of jobs."),
    "due": Text("列出即将到期复校的器具。", "List instruments falling due."),
    "schema": Text("输出任务单的 JSON Schema。", "Print the job sheet's JSON Schema."),
    "check": Text("检查工作区。", "Verify the workspace."),
    "backup": Text("备份并校验。", "Write a verified backup."),
    "autocopy": Text(
        "自动备份只在本机上的任务。", "Copy what exists only here, now and from now on."
    ),
    "restore": Text("从备份恢复。", "Restore from a backup."),
    "validate": Text("运行软件确认并生成报告。", "Run the validation cases."),
    "doctor": Text("检查这台电脑是否就绪。", "See whether this computer is ready."),
}
_GROUPS = ("job", "visit", "sync", "device", "log", "staff", "standards", "seal")


def _module(name: str) -> ModuleType:
    """Where a command is under its own name, or a group as `<name>_group`."""
    match name:
        case "demo":
            from tui.commands import demo

            return demo
        case "init" | "procedures":
            from tui.commands import setup

            return setup
        case "calc":
            from tui.commands import jobs

            return jobs
        case "export" | "label" | "form" | "ledger" | "due" | "schema":
            from tui.commands import exports

            return exports
        case "check" | "backup" | "autocopy" | "restore":
            from tui.commands import maintenance

            return maintenance
        case "verify" | "seal":
            from tui.commands import seal

            return seal
        case "validate":
            from tui.commands import validate

            return validate
        case "doctor":
            from tui.commands import doctor

            return doctor
        case "job":
            from tui.commands import signing

            return signing
        case "visit":
            from tui.commands import visits

            return visits
        case "sync":
            from tui.commands import sync

            return sync
        case "device":
            from tui.commands import devices

            return devices
        case "log":
            from tui.commands import logs

            return logs
        case _:
            from tui.commands import registers

            return registers


def application(arguments: Sequence[str]) -> typer.Typer:
    """With the one command that is named, or else with all, for the help and for suggestions.

    `arguments` are those after `--home` and `--lang`.
    """
    app = Commands(
        Text("按 JJF 校准规范进行现场校准。", "On-site calibration to JJF specifications.")
    )
    app.callback(invoke_without_command=True)(_root)
    names = [*_COMMANDS, *_GROUPS]
    named = next((word for word in arguments if word not in ("--plain", "--version")), "")
    if named in ("", *names):
        names = [name for name in names if name == named]
    for name in names:
        if name in _COMMANDS:
            app.offers(_COMMANDS[name])(getattr(_module(name), name))
        else:
            app.add_typer(getattr(_module(name), f"{name}_group"), name=name)
    return app
