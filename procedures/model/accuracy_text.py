"""Statements of accuracy as certificates word them: `0.5级`, `±0.05%FS`, `Urel=0.3% (k=2)`.

A figure is taken only where the text leaves no doubt what it is.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from procedures.common.errors import BadInput
from procedures.common.kinds import Number
from procedures.common.numbers import narrow, plain, read_number
from procedures.common.text import Text, excerpt

COMBINED = "combined"
"""A column for uncertainty, class and limit of error together."""
NO_FIELD = frozenset(("mpe_digits", "U_digits", "U_full_scale_percent"))
"""Figures that no detail of a standard holds, so their statement is kept as text."""

_CLASS = re.compile(
    r"(?<![\d.,])(?:[\d.]+|[一二三ⅠⅡⅢ]|[A-Z]{1,3})\s*[级級等]"
    r"|(?i:class|cl\.)\s*(?:[\d.]+|[A-Z]{1,2}\b)"
)
_GRADE = re.compile(r"(?<![\d.,])(\d+(?:\.\d+)?)\s*[级級]|(?i:class|cl\.)\s*(\d+(?:\.\d+)?)")
_OF_SPAN = re.compile(r"(?<![%A-Za-z])F[.·]?S|量程|引用|full.scale", re.IGNORECASE)
_REMARK = re.compile(r"\((?:[^\x00-\x7f℃°]|F\.?S\.?|[;\s])*\)")
# Each needs a duration or a distribution before it is a figure.
_INDIRECT = re.compile(r"(?i:/\s*d)|/[天日]|U_?[\dp]|\bu_?(?:c|rel)?\s*=")
_K = re.compile(r"[,;\s]*\(?\s*(?<![A-Za-z])[kK]\s*=\s*([\d.]+)\s*\)?")
_LEAD = re.compile(
    r"(?:(?P<relative>(?:相对(?:扩展)?不确定度\s*)?U\s*_?r(?:el)?|相对(?:扩展)?不确定度)"
    r"|(?P<U>U|(?:扩展)?不确定度\s*U?)|(?i:MPE)|(?:最大)?允许?误?差)\s*[=:]?\s*"
)
_FIGURE = re.compile(r"(-?[\d.][\d.,]*(?:[eE][+-]?\d+)?)\s*([^\d\s()+~±=]*)")
_BETWEEN = re.compile(r"[;\n]|(?<!\d),|,(?!\d)|\s(?=MPE|U\w*\s*=)")
_SPELLINGS = (
    (re.compile(r"\+/-"), "±"),
    (re.compile(r"%\s*(?:of\s*)?(?:RDG?|R\b|读数|示值|reading)", re.IGNORECASE), "%"),
    (re.compile(r"%\s*(?:of\s*)?(?:F[.·\s]?S\.?|满?量程|full.scale|span)", re.IGNORECASE), "%FS"),
    (re.compile(r"(?<=\d)\s*(?:个?字|(?:digits?|dgts?|d|counts?)\b)", re.IGNORECASE), "digits"),
    (re.compile(r"\s*[×xX*]\s*10\s*\^?\s*[-⁻](?=\d)"), "e-"),
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_SHARES = {"%": "_percent", "%FS": "_full_scale_percent", "digits": "_digits"}


@dataclass(frozen=True)
class Statement:
    figures: tuple[tuple[str, str], ...] = ()
    """Names such as `U`, `k` and `mpe_percent`, each with a number and perhaps its unit."""
    words: str = ""
    """A class, and any other words that hold no figure."""
    unread: bool = False
    """It holds a figure that cannot be read. None is then taken: a part would understate it."""
    indirect: bool = False
    """It is unread because it is a drift or a standard uncertainty, and not for a slip."""

    @property
    def fits_fields(self) -> bool:
        return not self.unread and NO_FIELD.isdisjoint(name for name, _ in self.figures)


def of_span(text: str) -> bool:
    """Whether words beside a class or a percentage refer it to the span, as in `1级(FS)`."""
    return bool(_OF_SPAN.search(_normalised(text)))


def may_hold_limit(text: str) -> bool:
    """Whether a statement has a figure that is neither a class nor an uncertainty."""
    return any(re.search(r"\d", p) and not re.match("[Uu]|.*不确定度", p) for p in _parts(text))


def grade(text: str) -> Decimal | None:
    """The number of a class such as `0.5级`. Of several, the coarsest."""
    return max((Decimal(a or b) for a, b in _GRADE.findall(narrow(text))), default=None)


@lru_cache(maxsize=256)
def read(text: str, column: str = "accuracy", unit: str = "", k: str = "") -> Statement:
    """`column` says what a bare figure is. `unit` and `k` are those of the column's heading."""
    entry, unit = _normalised(text), _normalised(unit)
    words, factors = _CLASS.findall(entry), _K.findall(entry)
    parts = _parts(text)
    if column in ("accuracy", COMBINED):
        words += [part for part in parts if part and not re.search(r"\d", part)]
        parts = [part for part in parts if part not in words]
    column = "U" if column == COMBINED and factors else column
    found = [_figures(part, column, unit) for part in parts if part]
    figures = [figure for some in found for figure in some]
    uncertain = any(name.startswith("U") for name, _ in figures)
    indirect = bool(_INDIRECT.search(f"{entry} {unit}"))
    if indirect or not all(found) or (factors and not uncertain):
        return Statement(unread=True, indirect=indirect)
    if of_span(text):
        words += [] if _OF_SPAN.search(" ".join(words)) or not words else ["FS"]
        if all(name != "mpe_full_scale_percent" for name, _ in figures):
            figures = [(n.replace("mpe_percent", "mpe_full_scale_percent"), x) for n, x in figures]
    if uncertain:
        figures += [("k", factor) for factor in factors or filter(None, [k])]
    return Statement(tuple(figures), "; ".join(words))


def _parts(text: str) -> list[str]:
    """What is left beside classes, coverage factors and remarks in brackets."""
    rest = _REMARK.sub(" ", _K.sub(" ", _CLASS.sub(";", _normalised(text))))
    parts = (part.strip() for part in _BETWEEN.split(rest))
    return [inner[1] if (inner := re.fullmatch(r"\(([±MU].*)\)", p)) else p for p in parts]


def _normalised(text: str) -> str:
    entry = narrow(text).translate(_SUPERSCRIPTS)
    for spelling, usual in _SPELLINGS:
        entry = spelling.sub(usual, entry)
    return entry


def _figures(part: str, column: str, column_unit: str) -> list[tuple[str, str]]:
    """The figures of `U=0.12℃`, `±40Pa` or `±(0.1℃+0.05%)`; none if it is anything else."""
    if lead := _LEAD.match(part):
        column = "U_percent" if lead["relative"] else "U" if lead["U"] else "mpe"
        part, column_unit = part[lead.end() :], "" if lead["relative"] else column_unit
    elif column in ("accuracy", COMBINED):
        if not (part.startswith("±") or (column == "accuracy" and "%" in part)):
            return []
        column = "mpe"
    part = part.removeprefix("±").strip()
    if bracketed := re.fullmatch(r"\((.+)\)\s*(\D*)", part):
        part, column_unit = bracketed[1], bracketed[2] or column_unit
    if column.startswith("U") and re.fullmatch(r"[\d.]+\D*~[\d.]+\D*", part):
        # A U that rises along the range: its upper end holds everywhere.
        low, high = part.split("~")
        ends = [read_number(_FIGURE.findall(end)[0][0]) for end in (low, high)]
        part = high if ends[0] <= ends[1] else ""
    figures = []
    for term in re.split(r"(?<![eE])[+±]", part):
        if not (figure := _FIGURE.fullmatch(term.strip())):
            return []
        number, unit = figure[1], figure[2] or column_unit
        # 5×10⁻⁴ without a unit is a ratio. Whether it is one beside a plain U is in doubt.
        ratio = not unit and ("e-" in number.lower() or bool(lead and lead["relative"]))
        if ratio and not column.endswith("_percent"):
            return []
        if ratio:
            number, unit = plain(read_number(number).scaleb(2)), "%"
        figures.append(_named(column, number, unit))
    # Two terms of one sort would have to be added up, which is the lab's to do.
    return figures if len(dict(figures)) == len(figures) else []


def _named(column: str, number: str, unit: str) -> tuple[str, str]:
    group = column.partition("_")[0]
    if unit == "%" and column.endswith("full_scale_percent"):
        return column, number
    if unit in _SHARES:
        return group + _SHARES[unit], number + "%" * (unit == "%")
    if unit.lower() == "ppm":
        return f"{group}_percent", plain(read_number(number).scaleb(-4)) + "%"
    return group if unit else column, number + unit


def values(statement: Statement, unit: str) -> dict[str, str]:
    """A statement's figures as plain numbers, the absolute ones in a standard's `unit`."""
    found: dict[str, str] = {}
    for name, text in statement.figures:
        group = name.removesuffix("_percent")
        # Beside a humidity, 2 % may well be 2 %RH, and that is the larger of the two.
        if unit.startswith("%") and group in ("U", "mpe") and group not in dict(statement.figures):
            found[group] = Number("%", signed=False).parse(text)
            continue
        kind = Number(unit if name in ("U", "mpe") else "%", name[0] != "m", signed=False)
        if found.setdefault(name, value := kind.parse(text)) != value:
            twice = Text("{name} 有两个值：{a} 和 {b}。", "{name} is given twice: {a} and {b}.")
            raise BadInput(twice.format(name=name, a=found[name], b=value))
    return found


def unclear(text: str) -> BadInput:
    return BadInput(
        Text(
            "无法读取“{text}”。请写成 U=0.12 °C (k=2)、Urel=0.3%、±40 Pa 或 ±0.05%FS 的形式；"
            "其他写法请填在“准确度等级”中。",
            "'{text}' cannot be read. Write it like U=0.12 °C (k=2), Urel=0.3%, ±40 Pa or "
            "±0.05%FS; other wording belongs under Accuracy class.",
        ).format(text=excerpt(text))
    )


@dataclass(frozen=True)
class Worded(Number):
    """A U or a limit of error in a form. Typed as a certificate words it, it finds its fields."""

    name: str = ""
    standard_unit: str = ""

    def entries(self, text: str) -> Mapping[str, str | None]:
        try:
            return super().entries(text)
        except BadInput:
            statement = read(text, self.name)
            if not (statement.fits_fields and (statement.figures or statement.words)):
                raise unclear(text) from None
        found: dict[str, str | None] = {**values(statement, self.standard_unit)}
        if statement.words:
            found["accuracy"] = statement.words
        return {"": found.pop(self.name, None), **found}
