"""Telling whether a cell of a logger's file is a number, a time or text."""

import re
from enum import Enum, auto
from typing import NamedTuple

from devices.logs.moments import read_moment
from devices.logs.units import unit_of
from procedures.common.numbers import narrow

_MARK = re.compile(
    r"[-+*#_—–/\\?. ]+|#[a-z/0]+[!?]?|[+-]?(?:o\.?l\.?|over(?:load|flow| ?range)?|ovld|ovf|inf"
    r"|infinity|under(?: ?range)?|burn ?out|open(?: ?tc)?|otc|off|nan|n/?a|n\.?c\.?|null|none"
    r"|err(?:or)?[ .-]?\d*|skip|invalid|no ?data|not ?yet ?set|h{2,}|l{2,}|hi|lo)"
    r"|断线|断偶|断路|开路|短路|超量程|超限|溢出|[上下]溢|故障|无效|无数据|无|未接|未连接|关闭",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"([+-]?) *([.,]?\d[\d.,' ]*?(?:[eE][+-]?\d+)?) *([^\d.,' ]\D*)?", re.ASCII)
_DECIMALS = re.compile(r"[.,]\d")


class Holds(Enum):
    NOTHING = auto()
    NUMBER = auto()
    MARK = auto()
    """The logger's word for an open or overloaded channel."""
    MOMENT = auto()
    WORDS = auto()


class LoggedNumber(NamedTuple):
    digits: str
    """With the sign, and the decimal and grouping marks as written."""
    unit: str


def read_figure(cell: str) -> LoggedNumber | None:
    if len(cell) > 60:
        return None
    # ="20.10" and '20.10 are how an export keeps Excel from dropping the zero.
    text = narrow(cell).replace("\u202f", " ").lstrip("'")
    match = _FIGURE.fullmatch(text[2:-1] if text.startswith('="') and text[-1] == '"' else text)
    if match is None or (match[3] and not unit_of(match[3])):
        return None
    if match[3] == "H":
        return None  # A high alarm, and not hours.
    if match[2].isdigit() and (match[3] or "").startswith(("(", "[")):
        return None  # `101 (°C)` heads channel 101.
    return LoggedNumber(match[1] + match[2], unit_of(match[3] or ""))


def holds(cell: str) -> Holds:
    if not cell:
        return Holds.NOTHING
    if read_moment(cell):
        return Holds.MOMENT
    if read_figure(cell):
        return Holds.NUMBER
    return Holds.MARK if _MARK.fullmatch(narrow(cell)) else Holds.WORDS


def amount(cell: str) -> float | None:
    """Near enough to tell what a column is. A reading goes through `readings.py`."""
    figure = read_figure(cell)
    try:
        value = float(figure.digits.replace(",", ".") if figure else "")
    except ValueError:
        return None
    return value if abs(value) < 1e13 else None


def has_decimals(cell: str) -> bool:
    return bool(_DECIMALS.search(cell))
