"""Finding the unit in a logger file's headings, cells and titles."""

import re
from collections.abc import Iterable, Sequence

from procedures.common.numbers import narrow
from procedures.common.units import unit_spelt

_BRACKETED = re.compile(r"[(\[【<{]([^()\[\]【】<>{}]*)[)\]】>}]")
_UNMISTAKABLE = re.compile(
    r"[°º˚] ?[CFK](?![a-z])|[℃℉]|deg(?:rees?)?[ ._]?[CFK]\b|celsius|fahrenheit|kelvin"
    r"|[摄华]氏度?|% ?RH",
    re.IGNORECASE,
)
_STATED = re.compile(r"(?:units?|单位)[\s:=(]+([^\s,;)]+)", re.IGNORECASE)


def unit_of(text: str) -> str:
    """The usual symbol for a spelling, or nothing if it is not a unit."""
    unit = unit_spelt(narrow(text).replace(" ", "").strip("()[]"), "heading")
    return unit.symbol if unit else ""


def split_headings(headings: Sequence[str]) -> list[tuple[str, str]]:
    """Each heading's name and unit: `A(℃)` is A in °C."""
    # Beside `Point A` and `Point B`, `Point F` is a position and not Fahrenheit.
    lettered = any(re.search(r"[ _/][ABDE]$", heading) for heading in headings)
    return [_split(" ".join(heading.split()), lettered) for heading in headings]


def _split(heading: str, lettered: bool) -> tuple[str, str]:
    text = narrow(heading)
    spans = [(m.span(), unit_of(re.split("[:,]", m[1])[-1])) for m in _BRACKETED.finditer(text)]
    spans = spans[::-1] + [(m.span(), unit_of(m[0])) for m in _UNMISTAKABLE.finditer(text)]
    for mark in re.finditer("[ _/]", text):
        tail = text[mark.end() :]
        if mark[0] == "/" or len(tail) > 1 or (tail in ("C", "F", "K", "s") and not lettered):
            # `Chamber RH` and `CH1 Min` are names.
            named = tail in ("RH", "Min", "MIN")
            spans.append(((mark.start(), len(text)), "" if named else unit_of(tail)))
    if glued := re.search("(?<=[Tt]emp)[CFK]$", text):
        spans.append((glued.span(), unit_of(glued[0])))
    for (start, end), unit in spans:
        if unit:
            return (heading[:start].rstrip() + heading[end:]).strip(" _/,;:"), unit
    return heading, ""


def stated_unit(titles: Iterable[str]) -> str:
    """The temperature unit that the lines around a table give for all of it.

    Any mention of °F counts, as taking it for °C is the costly mistake. °C must be labelled.
    """
    text = narrow("\n".join(titles))
    labelled = {unit_of(spelling) for spelling in _STATED.findall(text)}
    mentioned = labelled | {unit_of(spelling) for spelling in _UNMISTAKABLE.findall(text)}
    return next((u for u in ("°F", "K") if u in mentioned), "°C" if "°C" in labelled else "")
