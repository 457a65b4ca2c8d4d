"""The entry point: runs a command, and turns whatever goes wrong into a message and a status."""

import io
import sys
from collections.abc import Sequence

from procedures.errors import BadInput
from procedures.text import Text
from tui import mishap
from tui.commands.context import Context


def run(arguments: Sequence[str]) -> int:
    here = Context()
    try:
        return _dispatch(here, arguments)
    except BrokenPipeError:
        return 1
    except Exception as error:
        here.warn(mishap.explain(error))
        return 2 if isinstance(error, BadInput) else 1


def _dispatch(here: Context, arguments: Sequence[str]) -> int:
    import typer

    from tui.commands.root import app

    try:
        return app(arguments, prog_name="fieldcal", obj=here, standalone_mode=False) or 0
    except typer.Abort:
        return 1
    except typer.TyperException as error:
        usage = Text("用法有误：{why} 用 --help 查看用法。", "{why} --help shows the usage.")
        raise BadInput(usage.format(why=error.format_message())) from None


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A GBK console cannot show every character. An escape is better than a crash.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
