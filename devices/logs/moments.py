"""The spellings of dates and times."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from procedures.common.numbers import narrow

Day = tuple[str, str, str]
"""A date's three parts as written. Which is the day is settled over the whole file."""

ORDERS = ("ymd", "dmy", "mdy")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_HALF = r"[ap]\.?m\.?|[上下]午"
_CLOCK = re.compile(
    rf"(?:({_HALF}) *)?(?<!\d)(\d{{1,3}})[:时點点](\d\d?)"
    rf"(?:[:分](\d\d?)(?:[.:,](\d{{1,9}}))?秒?|\.(\d+)|分)? *({_HALF})?"
    r" *(?:z|(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?|utc|gmt|cst)?$",
    re.ASCII,
)
_USUAL = re.compile(r"([-/\d]{8,10}) ([01]?\d|2[0-3]):([0-5]\d):([0-5]\d)", re.ASCII)
_CLOCK_FIRST = re.compile(r"(\d\d?:[\d:.]+(?: ?[ap]m)?),? +(\d+[-/. ]\w+[-/. ]\d+)", re.ASCII)
_COMPACT = re.compile(r"(20\d{6})[ t_-]?(\d\d)(\d\d)(\d\d)", re.ASCII)
_WEEKDAY = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?:星期|周)[一二三四五六日天]")
_PART = r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?"
_DAY = re.compile(rf"{_PART}[-/., 年]+{_PART}[-/., 月]+{_PART} ?[日号]?|(20\d\d)(\d\d)(\d\d)", re.A)


class LoggedTime(NamedTuple):
    day: Day | None
    seconds: float | None
    """Since midnight."""
    short: bool = False
    """The time has two parts, which may be minutes and seconds."""


def read_moment(cell: str) -> LoggedTime | None:
    """A date, a time or both. An offset from UTC is dropped: the clock is taken as it reads."""
    if (usual := _USUAL.fullmatch(cell)) and (day := _read_day(usual[1])):
        return LoggedTime(day, int(usual[2]) * 3600 + int(usual[3]) * 60 + int(usual[4]))
    if len(cell) > 60:
        return None
    text = (cell if cell.isascii() else narrow(cell)).lower().strip("'=\"#[]")
    if compact := _COMPACT.fullmatch(text):
        text = "{} {}:{}:{}".format(*compact.groups())
    if first := _CLOCK_FIRST.fullmatch(text):
        text = f"{first[2]} {first[1]}"
    clock = _CLOCK.search(text)
    if clock is None:
        day = _read_day(text)
        return LoggedTime(day, None) if day else None
    before, hours, minutes, seconds, fraction, short_fraction, after = clock.groups()
    hour, half = int(hours), before or after
    rest = text[: clock.start()].rstrip(" t_,-")
    day = _read_day(rest) if rest else None
    if (rest and (not day or hour > 24)) or int(minutes) > 59 or int(seconds or 0) > 59:
        return None
    if half and hour <= 12:
        hour = hour % 12 + (12 if half[0] in "p下" else 0)
    total = hour * 3600 + int(minutes) * 60 + int(seconds or 0)
    if fraction:
        # After a colon comes a count of milliseconds, which some loggers do not pad.
        counted = text[clock.start(5) - 1] == ":" and len(fraction) <= 3
        return LoggedTime(day, total + int(fraction) / 10 ** (3 if counted else len(fraction)))
    if short_fraction:
        return LoggedTime(day, total + 60 * float(f".{short_fraction}"), short=True)
    return LoggedTime(day, total, short=not (seconds or half or "分" in text))


@lru_cache(maxsize=256)
def _read_day(text: str) -> Day | None:
    match = _DAY.fullmatch(_WEEKDAY.sub("", text).strip(" ,()"))
    if match is None:
        return None
    first, second, third = (part for part in match.groups() if part)
    day = ("20" + first if "年" in text and len(first) == 2 else first, second, third)
    return day if any(date_of(day, order) for order in ORDERS) else None


def date_of(day: Day, order: str) -> date | None:
    year, month, number = (day[order.index(part)] for part in "ymd")
    if len(year) not in (2, 4) or len(number) > 2:
        return None
    try:
        found = date(
            int(year) + (2000 if len(year) == 2 else 0),
            int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1,
            int(number),
        )
    except ValueError:
        return None
    return found if 1900 <= found.year < 3000 else None
