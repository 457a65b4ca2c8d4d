"""The entry point: runs a command, and turns whatever goes wrong into a message and a status."""

import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from procedures.common.errors import BadInput
from procedures.common.text import Language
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


def _root_options(arguments: Sequence[str]) -> tuple[dict[str, str], list[str]]:
    """`--home` and `--lang`, and the other arguments. Typer reads them too late for `--help`."""
    given = {
        f"--{name}": os.environ.get(f"FIELDCAL_{name.upper()}", "") for name in ("home", "lang")
    }
    rest, flags = list(arguments), []
    while rest and rest[0].startswith("-"):
        name, joined, value = rest[0].partition("=")
        if name in given and joined:
            given[name], rest = value, rest[1:]
        elif name in given and rest[1:]:
            given[name], rest = rest[1], rest[2:]
        else:
            flags.append(rest.pop(0))
    return given, flags + rest


def _dispatch(here: Context, arguments: Sequence[str]) -> int:
    given, rest = _root_options(arguments)
    here.home = Path(given["--home"]) if given["--home"] else None
    here.chosen_language = _LANGUAGES.get(given["--lang"])
    usual = given["--lang"] in _LANGUAGES and not given["--home"].startswith("-")
    # A plain launch does without Typer, which would make it a third slower.
    if usual and not rest and "FIELDCAL_PLAIN" not in os.environ:
        from tui import launch

        launch.app(here)
        return 0

    import typer

    from tui.commands import root, usage

    try:
        app = root.application(rest)
        return app(arguments, prog_name="fieldcal", obj=here, standalone_mode=False) or 0
    except typer.Abort:
        return 1
    except typer.TyperException as error:
        raise BadInput(usage.mistake(error)) from None


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A GBK console cannot show every character. An escape is better than a crash.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
