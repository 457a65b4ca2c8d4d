"""Statements of accuracy. A figure is taken only where the text leaves no doubt what it is."""

import re
from dataclasses import dataclass, field

from procedures.errors import BadInput
from procedures.metrology.numbers import narrow
from procedures.text import Text, excerpt
from storage.standards_sheet.vocabulary import COMBINED, Heading

FIELDS = ("accuracy", COMBINED, "U", "mpe", "mpe_percent")

_CLASS = re.compile(
    r"(?<![\d.,])(?:[\d.]+|[一二三]|[A-Z]{1,2})\s*[级等]|(?i:class)\s*(?:[\d.]+|[A-Z]{1,2}\b)"
)
# These need a full scale, a reading, a duration or a distribution before they are a figure.
_INDIRECT = re.compile(r"(?i:F\.?\s?S|rel|ppm|digit|/\s*d)|量程|字|/[天日]|U_?[\dpr]|\bu_?c?\s*=")
_K = re.compile(r"[,;\s]*\(?\s*(?<![A-Za-z])[kK]\s*=\s*([\d.]+)\s*\)?")
_LEAD = re.compile(r"(?:(U|(?:扩展)?不确定度\s*U?)|(MPE|最大允许误差))\s*[=:]?\s*")
_FIGURE = re.compile(r"(-?[\d.][\d.,]*(?:[eE][+-]?\d+)?)\s*([^\d\s()+~±=]*)")
_OF_READING = re.compile(r"%\s*(?:RDG?|读数|of reading)", re.IGNORECASE)
_BETWEEN = re.compile(r"[;\n]|(?<!\d),|,(?!\d)|\s(?=MPE|U\s*=)")


@dataclass
class Statement:
    figures: list[tuple[str, str]] = field(default_factory=list)
    """Fields, each with a text for that field's kind to read."""
    words: str = ""
    """What is kept as text, with no figure taken from it."""


def read(text: str, heading: Heading) -> Statement:
    entry = _OF_READING.sub("%", narrow(text)).replace("+/-", "±")
    classes = "; ".join(_CLASS.findall(entry))
    factors = _K.findall(entry)
    parts = [part.strip() for part in _BETWEEN.split(_K.sub(" ", _CLASS.sub(";", entry)))]
    column = "U" if heading.field == COMBINED and factors else heading.field
    found = [_figures(part, column, heading.unit) for part in parts if part]
    figures = [figure for some in found for figure in some]
    relative = any(name == "U" and value.endswith("%") for name, value in figures)
    indirect = relative or _INDIRECT.search(f"{entry} {heading.unit}")
    if all(found) and not indirect:
        if any(name == "U" for name, _ in figures):
            figures += [("k", k) for k in factors or filter(None, [heading.k])]
        elif factors:
            raise _unclear(text)
        return Statement(figures, classes)
    if not indirect and heading.field not in ("accuracy", COMBINED):
        raise _unclear(text)
    # All or nothing: one term of a limit, or the limit for one part of a range, understates it.
    lead = "U=" if heading.field == "U" and entry[0].isdigit() else ""
    return Statement(words=lead + text + (heading.unit if text[-1].isdigit() else ""))


def _figures(part: str, column: str, column_unit: str) -> list[tuple[str, str]]:
    """The figures of `U=0.12℃`, `±40Pa` or `±(0.1℃+0.05%)`; none if it is anything else."""
    if lead := _LEAD.match(part):
        column, part = "U" if lead[1] else "mpe", part[lead.end() :]
    elif column in ("accuracy", COMBINED):
        if not part.startswith("±"):
            return []
        column = "mpe"
    part = part.removeprefix("±").strip()
    bracketed = re.fullmatch(r"\((.+)\)\s*(\D*)", part)
    terms = bracketed[1].split("+") if bracketed and column != "U" else [part]
    usual = (bracketed and bracketed[2]) or column_unit
    figures = []
    for term in terms:
        if not (figure := _FIGURE.fullmatch(term.strip())):
            return []
        unit = figure[2] or usual
        figures.append(
            ("mpe_percent" if column == "mpe" and unit == "%" else column, figure[1] + unit)
        )
    # Two terms of one sort would have to be added up, which is the lab's to do.
    return figures if len(dict(figures)) == len(figures) else []


def _unclear(text: str) -> BadInput:
    return BadInput(
        Text(
            "无法读取“{text}”。请写成 U=0.12 °C (k=2)、±40 Pa 或 ±0.5% 的形式；"
            "其他写法请放在“准确度等级”列。",
            "'{text}' cannot be read. Write it like U=0.12 °C (k=2), ±40 Pa or ±0.5%; "
            "other wording belongs under Accuracy class.",
        ).format(text=excerpt(text))
    )
