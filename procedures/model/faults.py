"""The error for a mistake in a specification's own code."""

import re
from traceback import walk_tb

from procedures.common.errors import Refused
from procedures.common.text import Text, excerpt
from procedures.model.cells import Missing


class BadDeclaration(Refused):
    """A specification is declared wrongly. Only its author can mend that."""


_LIBRARY = re.compile(r"procedures\.(?!specs)|(fractions|decimal|statistics|uncertainties)\b")
_CRASHES: dict[type[Exception], Text] = {
    Missing: Text(
        "声明时使用了空单元格的 .value，请改用 .number，或放到计算函数里",
        "it takes .value of an empty cell while declaring; use .number, or a result's function",
    )
}


def fault(procedure: str, what: Text) -> BadDeclaration:
    lead = Text(
        "校准规范 {id} 的声明有误，请交给它的作者：",
        "The specification {id} is declared wrongly; tell its author: ",
    )
    return BadDeclaration(lead.format(id=procedure) + what)


def crash(error: Exception) -> Text:
    """What a specification's code raised, and its own line where that happened."""
    what = _CRASHES.get(type(error), f"{type(error).__name__}: {excerpt(str(error), 160)}")
    frames = [(f.f_globals.get("__name__", ""), line) for f, line in walk_tb(error.__traceback__)]
    own = [frame for frame in frames if not _LIBRARY.match(frame[0])] or frames
    module, line = own[-1]
    return Text("{module} 第 {line} 行：{what}", "{module}, line {line}: {what}").format(
        module=module, line=line, what=what
    )
