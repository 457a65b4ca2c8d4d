"""The entry point: runs a command, and turns whatever goes wrong into a message and a status."""

import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from procedures.common.errors import BadInput
from procedures.common.text import Language, Text
from tui import crash_log
from tui.context import Context

_LANGUAGES: dict[str, Language | None] = {"zh": "zh", "en": "en", "": None}


def run(arguments: Sequence[str]) -> int:
    here = Context()
    try:
        return _dispatch(here, arguments)
    except BrokenPipeError:
        return 1
    except Exception as error:
        here.warn(crash_log.explain(error))
        return 2 if isinstance(error, BadInput) else 1


def _opens_the_app(here: Context, arguments: Sequence[str]) -> bool:
    """Recognise a plain launch. Building every command first would make it a third slower."""
    given = {
        f"--{name}": os.environ.get(f"FIELDCAL_{name.upper()}", "") for name in ("home", "lang")
    }
    options, values = arguments[::2], arguments[1::2]
    if (
        len(options) != len(values)
        or not given.keys() >= set(options)
        or "FIELDCAL_PLAIN" in os.environ
    ):
        return False
    given.update(zip(options, values, strict=True))
    if given["--lang"] not in _LANGUAGES or given["--home"].startswith("-"):
        return False
    here.home = Path(given["--home"]) if given["--home"] else None
    here.chosen_language = _LANGUAGES[given["--lang"]]
    return True


def _dispatch(here: Context, arguments: Sequence[str]) -> int:
    if _opens_the_app(here, arguments):
        from tui import launch

        launch.app(here)
        return 0

    import typer

    from tui.commands.root import application

    try:
        app = application(arguments)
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
