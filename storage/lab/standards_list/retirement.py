"""Whether a list marks a standard as out of use."""

import re
from collections.abc import Sequence

from procedures.common.numbers import narrow

_RETIRED = re.compile(
    "停用|报废|封存|禁用|停止使用|暂停使用|retired|scrapped|withdrawn|decommissioned"
    "|out of (?:use|service)|not in use",
    re.IGNORECASE,
)
# `替代已报废的 X1` is about another standard, and `停用后已恢复` about the past.
_NOT_NOW = re.compile(
    r"[未非不曾原]|恢复|启用|解除|[替取]代|代替|替换|\bnot (?!in)|replac|back in", re.I
)
_NO = re.compile(r"[-/—否无×0]*|no?|n/a|false", re.IGNORECASE)


def mentions(text: str) -> bool:
    return bool(_RETIRED.search(text))


def says(text: str) -> bool:
    return mentions(text) and not _NOT_NOW.search(text.replace("不合格", ""))


def mark(titles: Sequence[str], cells: Sequence[str]) -> str:
    """The cell that retires a row's standard, or its heading, as with a date under 报废日期."""
    for title, cell in zip(titles, cells, strict=False):
        if says(cell):
            return cell
        if says(title) and not _NO.fullmatch(narrow(cell)) and re.match(r"[\d是√✓yY]", cell):
            return f"{title} {cell}"
    return ""
