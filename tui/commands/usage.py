"""`--help` and mistakes of usage, in the user's language. Typer words both in English alone."""

import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import typer
from rich.cells import cell_len
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

from procedures.common.line_breaking import wrap
from procedures.common.text import Language, Text, Words, say

_WIDEST, _WIDEST_NAME = 100, 24
_VALUES: dict[str, Words] = {
    "<str>": Text("文本", "TEXT"),
    "<path>": Text("路径", "PATH"),
    "<int>": "N",
}
_MISTAKES = {
    r"Missing (?:argument|option) '(.+?)'\. Choose from: (.+)": r"缺少 \1，可选 \2。",
    r"Missing (?:argument|option) '(.+?)'\.": r"缺少 \1。",
    r"Missing command\.": "缺少子命令。",
    r"Invalid value for '(.+?)'.*is not one of (.+)\.": r"\1 只能是 \2 之一。",
    r"Invalid value for '(.+?)'.*": r"\1 的值无效。",
    r"Option '(.+)' requires an argument\.": r"\1 后面缺少值。",
    r"Option '(.+)' does not take a value\.": r"\1 后面不带值。",
    r"No such option: (\S+) \(Possible options: (.+)\)": r"没有选项 \1，是否想用 \2？",
    r"No such option: (.+)": r"没有选项 \1。",
    r"No such command '(.*)'\. Did you mean (.+)\?": r"没有命令 \1，是否想用 \2？",
    r"No such command '(.*)'\.": r"没有命令 \1。",
    r"Got unexpected extra argument\S* \((.*)\)": r"参数多余：\1。",
}


def both(text: Text) -> str:
    """Typer takes a string, before the language is known. It gets a line in each."""
    return f"{text.zh}\n{text.en}"


def mistake(error: typer.TyperException) -> Text:
    en = " ".join(error.format_message().split())
    matches = ((re.fullmatch(pattern, en), zh) for pattern, zh in _MISTAKES.items())
    zh = next((match.expand(zh) for match, zh in matches if match), en)
    return Text(zh, en if en.endswith((".", "?")) else en + ".") + Text(
        "用 --help 查看用法。", " --help shows the usage."
    )


class _Command(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        return "\n".join(_page(self, ctx))


class _Group(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        return "\n".join(_page(self, ctx))


class Commands(typer.Typer):
    def __init__(self, text: Text) -> None:
        super().__init__(
            cls=_Group, help=both(text), add_completion=False, pretty_exceptions_enable=False
        )

    def offers(self, text: Text, name: str | None = None) -> Callable[[Any], Any]:
        return self.command(name, cls=_Command, help=both(text))


def _page(command: TyperCommand | TyperGroup, ctx: Any) -> Iterator[str]:
    language: Language = ctx.obj.language
    width = min(max(shutil.get_terminal_size().columns, 50), _WIDEST) - 1
    arguments = [p for p in command.params if isinstance(p, TyperArgument)]
    options = [p for p in command.params if isinstance(p, TyperOption)]
    below = command.commands if isinstance(command, TyperGroup) else {}
    usage = Text("用法：{path} [选项]", "Usage: {path} [OPTIONS]").format(path=ctx.command_path)
    usage += "".join(f" {argument.metavar}" for argument in arguments)
    yield say(usage + (Text(" 命令", " COMMAND") if below else ""), language)
    yield ""
    yield from wrap(say(_text(command.help), language), width, cell_len)
    tables: dict[Text, list[tuple[Words, Words]]] = {
        Text("参数：", "Arguments:"): [(p.metavar or "", _text(p.help)) for p in arguments],
        Text("选项：", "Options:"): [
            *(_option(option, ctx) for option in options),
            ("--help", Text("显示本帮助。", "Show this help.")),
        ],
        Text("命令：", "Commands:"): [(name, _text(one.help)) for name, one in below.items()],
    }
    for heading, rows in tables.items():
        if rows:
            yield from ("", say(heading, language))
            yield from _columns([(say(a, language), say(b, language)) for a, b in rows], width)


def _text(lines: str | None) -> Text:
    return Text(*(lines or "\n").split("\n"))


def _option(option: TyperOption, ctx: Any) -> tuple[Words, Words]:
    name: Words = option.opts[0]
    if not option.is_flag:
        value = option.metavar or option.display_type(ctx)
        name += " " + _VALUES.get(value.replace("list[str]", "str"), value.strip("<>"))
    about = _text(option.help)
    if option.required:
        about += Text("必填。", " Required.")
    if option.envvar:
        about += Text("也可用 {name} 给出。", " Or set {name}.").format(name=option.envvar)
    return name, about


def _columns(rows: Sequence[tuple[str, str]], width: int) -> Iterator[str]:
    widths = [cell_len(name) for name, _ in rows]
    indent = max((n for n in widths if n <= _WIDEST_NAME), default=0) + 4
    for name, about in rows:
        lead = f"  {name}"
        if cell_len(name) > _WIDEST_NAME:
            yield lead
            lead = ""
        for line in wrap(about, width - indent, cell_len):
            yield lead + " " * (indent - cell_len(lead)) + line
            lead = ""
