"""Finding the unit in a logger file's headings, cells and titles."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from devices.logs import vocabulary
from procedures.common.numbers import narrow
from procedures.common.units import unit_spelt

SECONDS = {"μs": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0}

_BRACKETED = re.compile(r"[(\[【<{]([^()\[\]【】<>{}]*)[)\]】>}]")
_UNMISTAKABLE = re.compile(
    r"[°º˚] ?[CFK](?![a-z])|[℃℉]|deg(?:rees?)?[ ._]{0,2}(?:[CFK]\b|celsius|fahrenheit)"
    r"|celsius|fahrenheit|kelvin|[摄华]氏度?|% ?RH|(?<=, )%",
    re.IGNORECASE,
)
# No step takes these, but they show that a column is measured, and is no temperature.
_FOREIGN = re.compile(
    r"[(\[](pp[mb]|lu?x|[cm]?m|dbar|inHg|(?!S/N|N/A)[a-zA-Zµμ]{1,4}/[a-zA-Z]{1,4}[23²³]?)[)\]]"
)
_STATED = re.compile(
    r"(?:units?|单位|単位|einheit)(?:_label)?[\s:=(,]+((?:deg\w*\.? )?[^\s,;)]+)", re.IGNORECASE
)
# What stands in for a degree sign, and what a wrong code page makes of one.
_DEGREE = re.compile(r"(?:Â?°|掳|簞|[º˚ﾟ゜ｰß*'`?\ufffdø]) ?(?=[CFK](?![A-Za-z]))")
_MISREAD = str.maketrans({"癈": "°C", "癋": "°F"})


def _mended(text: str) -> str:
    """Chinese Excel shows a Western `°F` as `癋`, and saves it so."""
    return _DEGREE.sub("°", text.translate(_MISREAD))


def unit_of(text: str) -> str:
    """The usual symbol for a spelling, or nothing if it is not a unit."""
    unit = unit_spelt(re.sub("[ _]", "", _mended(narrow(text))).strip("()[]"), "heading")
    return unit.symbol if unit else ""


def split_headings(headings: Sequence[str]) -> list[tuple[str, str]]:
    """Each heading's name and unit: `A(℃)` is A in °C."""
    # Beside `Point A` and `Point B`, `Point F` is a position and not Fahrenheit.
    lettered = any(re.search(r"[ _/:][ABDE]$", heading) for heading in headings)
    # So are `点(C)` beside `点(B)`, and the thermocouple in `1#(K)` beside `2#(S)`.
    others = (narrow(h) for h in headings if not vocabulary.TIME.search(vocabulary.plain_words(h)))
    if any(re.search(r"\([BDEJNRST]\)$", heading) for heading in others):
        headings = [re.sub(r"[(（]([A-Z])[)）]$", r" \1", heading) for heading in headings]
        lettered = True
    bare = (re.sub(r"^# (.+) #$", r"\1", " ".join(_mended(text).split())) for text in headings)
    return [_split(heading, lettered) for heading in bare]


def _split(heading: str, lettered: bool) -> tuple[str, str]:
    text = narrow(heading)
    spans = [(m.span(), unit_of(re.split("[:,]", m[1])[-1])) for m in _BRACKETED.finditer(text)]
    spans = spans[::-1] + [(m.span(), unit_of(m[0])) for m in _UNMISTAKABLE.finditer(text)]
    spans += [(m.span(), m[1]) for m in _FOREIGN.finditer(text)]
    for mark in re.finditer("[ _/:]", text):
        tail = text[mark.end() :]
        if mark[0] in "/:" or len(tail) > 1 or (tail in ("C", "F", "K", "s") and not lettered):
            # `Chamber RH` and `CH1 Min` are names.
            named = tail in ("RH", "Min", "MIN") or (mark[0] == ":" and lettered)
            spans.append(((mark.start(), len(text)), "" if named else unit_of(tail)))
    if glued := re.search("(?<=[Tt]emp)[CFK]$", text):
        spans.append((glued.span(), unit_of(glued[0])))
    for (start, end), unit in spans:
        if unit:
            name = heading[:start].rstrip(" ,") + heading[end:]
            return name.replace("()", "").strip(" _/,;:-"), unit
    return heading, ""


def scaled_unit(heading: str) -> str:
    """`0.1℃` or `℃×10`, in which a register's 369 is 36.9 ℃."""
    match = re.search(
        r"[(\[](0\.0*1 ?[^\d()]+|[^()]*[×*] ?(?:10+|0\.0*1)(?![\d.])[^()]*)[)\]]", narrow(heading)
    )
    return match[1] if match else ""


def listed_unit(name: str, preamble: Sequence[Sequence[str]]) -> str:
    """The unit that a line above the table gives for one channel.

    As in `CH1,TEMP,TC_K,degC`, in `Temperature = °C`, or in `LEVEL` with `UNIT: m` below it.
    """
    units: set[str] = set()
    for cells, following in pairwise([*preamble, []]):
        lead, *rest = re.split(" *[=:：] *", cells[0]) + list(cells[1:])
        if lead == name:
            # A single K there is the type of a thermocouple.
            units |= {unit_of(cell) for cell in rest if cell.upper() != "K"}
            if not any(rest) and (stated := _STATED.match(" ".join(following))):
                units.add(unit_of(stated[1]) or stated[1])
    units = units & {"°C", "°F"} or units - {"", "Hz", *SECONDS}
    return units.pop() if len(units) == 1 else ""


def stated_unit(titles: Iterable[str]) -> str:
    """The temperature unit that the lines around a table give for all of it.

    Any mention of °F counts, as taking it for °C is the costly mistake. °C must be labelled.
    """
    text = _mended(narrow("\n".join(titles)))
    labelled = {unit_of(spelling) for spelling in _STATED.findall(text)}
    mentioned = labelled | {unit_of(spelling) for spelling in _UNMISTAKABLE.findall(text)}
    return next((u for u in ("°F", "K") if u in mentioned), "°C" if "°C" in labelled else "")
