"""`fieldcal demo`."""

import typer

from tui.commands.options import context
from tui.demo import run


def demo(ctx: typer.Context) -> None:
    run(context(ctx))
