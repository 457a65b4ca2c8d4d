"""Options and helpers that several commands share."""

from typing import Annotated, Any

import typer

from procedures.text import Text
from tui.commands.context import Context, both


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
