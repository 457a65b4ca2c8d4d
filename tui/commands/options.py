"""Options and helpers that several commands share."""

import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from procedures.common.errors import BadInput
from procedures.common.kinds import Day
from procedures.common.text import Text, say
from storage.lab import authority, people
from storage.lab.people import Person
from tui.context import Context, both


def option(*names: str, text: Text, **settings: Any) -> Any:
    return typer.Option(*names, help=both(text), show_default=False, **settings)


def argument(name: str, text: Text) -> Any:
    return typer.Argument(metavar=name, help=both(text), show_default=False)


def group(text: Text) -> typer.Typer:
    return typer.Typer(
        help=both(text), add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )


def context(ctx: typer.Context) -> Context:
    found: Context = ctx.obj
    return found


Json = Annotated[bool, option("--json", text=Text("输出 JSON。", "Print JSON."))]
JobId = Annotated[str, argument("ID", Text("任务编号。", "A job's id."))]
Folder = Annotated[Path, option("--out", text=Text("输出文件夹。", "The folder to write to."))]
By = Annotated[
    str, option("--by", text=Text("人员的工号或姓名。", "A member of staff, by id or name."))
]
From = Annotated[str, option("--from", text=Text("起始日期。", "The first day."))]
Through = Annotated[str, option("--to", text=Text("截止日期（含）。", "The last day."))]


def days(first: str, last: str) -> tuple[str, str]:
    """Bounds that ISO dates compare against. One that is left out is open."""
    return Day().parse(first) if first else "", Day().parse(last) if last else "9"


def secret(here: Context, variable: str, whose: str, *, twice: bool = False) -> str:
    if (pin := os.environ.get(variable)) is not None:
        return pin
    if not (sys.stdin and sys.stdin.isatty()):
        unasked = Text(
            "无法询问 PIN，请用 {name} 给出。",
            "There is no terminal to ask for the PIN. Set {name}.",
        )
        raise BadInput(unasked.format(name=variable))
    prompt = say(Text("{name}的 PIN", "PIN of {name}").format(name=whose), here.language)
    return str(typer.prompt(prompt, hide_input=True, confirmation_prompt=twice, err=True))


def proven(here: Context, who: str) -> Person:
    name = people.find(here.workspace, who).name
    return authority.authenticate(here.workspace, who, secret(here, "FIELDCAL_PIN", name))
