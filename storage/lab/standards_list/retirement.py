"""Whether a list marks a standard as out of use."""

import re
from collections.abc import Sequence

from procedures.common.numbers import narrow

_RETIRED = re.compile(
    "停用|报废|封存|禁用|作废|注销|退役|淘汰|[丢遗]失|已调出|停止使用|暂停使用|^不合格$"
    "|retired|scrapped|withdrawn|decommissioned|inactive|obsolete"
    "|out of (?:use|service)|not in use",
    re.IGNORECASE,
)
# `替代已报废的 X1` is about another standard, `停用后已恢复` the past, `计划报废` the future.
_NOT_NOW = re.compile(
    r"[未非曾原旧拟将后→]|不(?!合格)|恢复|启用|在用|解除|[替取]代|代替|替换|计划|预计"
    r"|\bnot (?!in)|replac|back in|to be|plan",
    re.IGNORECASE,
)
_UNTICKED = re.compile(r"[□☐][^□☐☑☒■√✓]*")
_IN_USE = re.compile("是否(?:在用|启用|使用)|in use", re.IGNORECASE)


def mentions(text: str) -> bool:
    return bool(_RETIRED.search(_UNTICKED.sub("", text)))


def says(text: str) -> bool:
    return mentions(text) and not _NOT_NOW.search(_UNTICKED.sub("", text))


def heads_a_section(text: str) -> bool:
    return mentions(text) or "在用" in text


def mark(titles: Sequence[str], cells: Sequence[str]) -> str:
    """The cell that retires a row's standard, or its heading, as with a date under 报废日期."""
    pairs = [(title, narrow(cell)) for title, cell in zip(titles, cells, strict=False)]
    resumed = max((_day(cell) for title, cell in pairs if "启用" in title), default=[])
    for title, cell in pairs:
        if says(cell):
            return cell
        ticked = says(title) and (re.fullmatch("[是√✓]|y|yes", cell, re.I) or _day(cell) > resumed)
        if ticked or (_IN_USE.search(title) and re.fullmatch("[否×]|n|no", cell, re.I)):
            return f"{title} {cell}"
    return ""


def _day(cell: str) -> list[int]:
    """Year, month and day, as far as it takes to tell which of two is later."""
    return (
        [int(part) for part in re.findall(r"[0-9]{1,8}", cell)] if re.match(r"\d{4}", cell) else []
    )
