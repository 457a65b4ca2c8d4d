"""Options and helpers that several commands share."""

import glob
import os
import sys
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from procedures.common.errors import Ambiguous, BadInput
from procedures.common.kinds import Day
from procedures.common.numbers import narrow
from procedures.common.text import COMMA, Text, excerpt, say
from storage.lab import authority, people
from storage.lab.people import Person
from storage.reports import lab_style
from tui.commands.usage import both
from tui.context import Context


def option(*names: str, text: Text, **settings: Any) -> Any:
    return typer.Option(*names, help=both(text), show_default=False, **settings)


def argument(name: str, text: Text, **settings: Any) -> Any:
    return typer.Argument(metavar=name, help=both(text), show_default=False, **settings)


def file_argument(name: str, text: Text) -> Any:
    """Windows' shells leave `*` and `?` to the program."""
    return argument(name, text, callback=_all_matches if name.endswith("...") else _only_match)


def _all_matches(paths: list[Path]) -> list[Path]:
    return [match for path in paths for match in _matches(path)]


def _only_match(path: Path) -> Path:
    first, *others = _matches(path)
    if others:
        several = Text(
            "{pattern} 对应 {n} 个文件，如 {first}。请写明用哪一个。",
            "{pattern} matches {n} files, such as {first}. Name the one to use.",
        )
        raise BadInput(several.format(pattern=path, n=len(others) + 1, first=first.name))
    return first


def _matches(path: Path) -> list[Path]:
    """A path that matches nothing stands, so that its command can say what is wrong with it."""
    if os.path.lexists(path):
        return [path]
    # Brackets are part of many a name, and no wildcard on Windows.
    pattern = str(path).replace("[", "[[]")
    return sorted(map(Path, glob.glob(pattern))) or [path]  # noqa: PTH207


def id_argument(name: str, text: Text) -> Any:
    """Capitals and full-width letters make no difference, on any system."""
    return argument(name, text, callback=_stored_ids if name.endswith("...") else _stored_id)


def _stored_ids(ctx: typer.Context, typed: list[str]) -> list[str]:
    stored = {path.stem for path in context(ctx).location.jobs.glob("*.json")}
    spelt = {job_id.lower(): job_id for job_id in stored}
    return [one if one in stored else spelt.get(narrow(one).lower(), one) for one in typed]


def _stored_id(ctx: typer.Context, typed: str) -> str:
    return _stored_ids(ctx, [typed])[0]


def context(ctx: typer.Context) -> Context:
    found: Context = ctx.obj
    return found


Json = Annotated[bool, option("--json", text=Text("输出 JSON。", "Print JSON."))]
JobId = Annotated[str, id_argument("ID", Text("任务编号。", "A job's id."))]
JobIds = Annotated[list[str], id_argument("ID...", Text("任务编号。", "Jobs' ids."))]
Folder = Annotated[Path, option("--out", text=Text("输出文件夹。", "The folder to write to."))]
By = Annotated[
    str, option("--by", text=Text("人员的工号或姓名。", "A member of staff, by id or name."))
]
From = Annotated[str, option("--from", text=Text("起始日期。", "The first day."))]
Through = Annotated[str, option("--to", text=Text("截止日期（含）。", "The last day."))]
Encoding = Annotated[
    Literal["gbk", "western", "shift-jis"] | None,
    option(text=Text("非 Unicode 文本的编码。", "The encoding of text that is not Unicode.")),
]


def assignments(name: str, given: Sequence[str] | None, choices: Collection[str]) -> dict[str, str]:
    """What repeated options such as `--column 5=skip` say, by what stands before the sign."""
    found = {}
    for assignment in given or ():
        subject, _, value = narrow(assignment).rpartition("=")
        if not subject.strip() or value not in choices:
            raise BadInput(
                Text(
                    "--{name} {text}：等号后应为 {choices} 之一。",
                    "--{name} {text}: it must end in = and one of {choices}.",
                ).format(name=name, text=excerpt(assignment), choices=", ".join(choices))
            )
        found[subject.strip()] = value
    return found


@contextmanager
def questions_as_options(file: Path) -> Iterator[None]:
    """A command cannot ask, so it names the options that would answer."""
    try:
        yield
    except Ambiguous as error:
        lead = f"--{error.key}" + ("=" if " " in error.key else " ")
        choice = Text("{option}（{meaning}）", "{option} ({meaning})")
        choices = COMMA.join(
            choice.format(option=lead + value, meaning=meaning) for value, meaning in error.choices
        )
        remedy = Text("请加上其中之一：{choices}。", " Add one of: {choices}.")
        raise BadInput(error.text + remedy.format(choices=choices)).at(str(file)) from None
    except BadInput as error:
        raise error.at(str(file)) from None


def days(first: str, last: str) -> tuple[str, str]:
    """Bounds that ISO dates compare against. One that is left out is open."""
    return Day().parse(first) if first else "", Day().parse(last) if last else "9"


def _printable(ctx: typer.Context, reason: str) -> str:
    here = context(ctx)
    if why := lab_style.unprintable(here.location, reason):
        here.warn("! " + why)
    return reason


def reason_option(text: Text) -> Any:
    """It warns of characters that the documents could not print."""
    return option(text=text, callback=_printable)


Reason = Annotated[str, reason_option(Text("原因。", "The reason."))]


def pin_of(name: str) -> Text:
    return Text("{name}的 PIN", "PIN of {name}").format(name=name)


def secret(
    here: Context, variable: str, what: Text, *, twice: bool = False, empty: bool = False
) -> str:
    if (given := os.environ.get(variable)) is not None:
        return given
    if not (sys.stdin and sys.stdin.isatty()):
        unasked = Text(
            "{what}：没有可供询问的终端，请用 {name} 给出。",
            "{what}: there is no terminal to ask for it. Set {name}.",
        )
        raise BadInput(unasked.format(what=what, name=variable))
    prompt, default = say(what, here.language), "" if empty else None
    return str(
        typer.prompt(
            prompt,
            default,
            hide_input=True,
            confirmation_prompt=twice,
            show_default=False,
            err=True,
        )
    )


def proven(here: Context, who: str) -> Person:
    name = people.find(here.workspace, who).name
    return authority.authenticate(here.workspace, who, secret(here, "FIELDCAL_PIN", pin_of(name)))
