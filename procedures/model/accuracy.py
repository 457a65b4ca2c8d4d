"""A standard's certified uncertainty and its limit of error, at any reading."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from procedures.common.errors import BadInput
from procedures.common.numbers import narrow, read_number
from procedures.common.text import Text, excerpt
from procedures.metrology.budget import COVERAGE_FACTOR
from procedures.model import accuracy_text

FIGURES = ("U", "U_percent", "k", "mpe", "mpe_percent", "mpe_full_scale_percent")

_OF_SPAN = "mpe_full_scale_percent"
# What the number of a class is a percentage of. For other kinds, a class gives no figure.
_CLASS_OF = {
    "pressure": _OF_SPAN,
    **dict.fromkeys(("thermometer", "flowmeter", "tachometer"), "mpe_percent"),
}
_END = r"([-+]?[\d.]+)\s*([^\d\s()~〜—–…至-]*?)"
_RANGE = re.compile(
    rf"\(?\s*{_END}\s*(?:~|〜|—|–|…+|\.{{3}}|至|to|-)\s*([-+]?[\d.]+)\s*\)?\s*(.*?)\)?"
)
_EITHER_WAY = re.compile(r"±\s*([\d.]+)\s*(.*)")

Terms = Mapping[str, Fraction]
"""The terms of one U or one limit, by the names of their figures."""


@dataclass(frozen=True)
class Accuracy:
    """Figures in their own fields come first, then those worded under `accuracy`, then a class."""

    details: Mapping[str, str]
    unit: str
    kind: str

    @property
    def words(self) -> str:
        return self.details.get("accuracy", "")

    @cached_property
    def span(self) -> tuple[Fraction, Fraction] | None:
        """The range as numbers, where it is written like `(-10~0) kPa` or `±10 kPa`."""
        text = narrow(self.details.get("range", ""))
        if match := _EITHER_WAY.fullmatch(text):
            ends = (f"-{match[1]}{match[2]}", match[1] + match[2])
        elif match := _RANGE.fullmatch(text):
            ends = (match[1] + (match[2] or match[4]), match[3] + match[4])
        else:
            return None
        try:
            low, high = sorted(Fraction(read_number(end, self.unit)) for end in ends)
        except BadInput:
            return None
        return low, high

    @cached_property
    def _worded(self) -> Terms | None:
        """None if the words hold a figure that cannot be read."""
        with suppress(BadInput):
            statement = accuracy_text.read(self.words)
            if not statement.unread:
                found = accuracy_text.values(statement, self.unit)
                return {name: Fraction(text) for name, text in found.items()}
        return None

    @cached_property
    def _own(self) -> Terms:
        return {name: Fraction(self.details[name]) for name in FIGURES if name in self.details}

    @cached_property
    def _uncertainty(self) -> Terms:
        for source in (self._own, self._worded or {}):
            if terms := _group("U", source):
                k = source.get("k") or self._own.get("k") or Fraction(COVERAGE_FACTOR)
                return {**terms, "k": k}
        return {}

    @cached_property
    def grade(self) -> Fraction | None:
        """The number of its class, for a kind whose classes are percentages."""
        number = accuracy_text.grade(self.words)
        return Fraction(number) if number and self.kind in _CLASS_OF else None

    @cached_property
    def _limit_unread(self) -> bool:
        """Words that cannot be read may hold a larger limit than a class or a U suggests."""
        unread = self._worded is None and accuracy_text.may_hold_limit(self.words)
        return unread and not _group("mpe", self._own)

    @cached_property
    def _limit(self) -> Terms:
        stated = _group("mpe", self._own) or _group("mpe", self._worded or {})
        # `0.4级 ±0.4%` says its class twice, and `0.5级±1字` adds to it.
        rest = {n: x for n, x in stated.items() if (n, x) != ("mpe_percent", self.grade)}
        if self.grade is None or self._limit_unread or rest.keys() - {"mpe_digits"}:
            return stated
        of_span = accuracy_text.of_span(self.words)
        return {**rest, _OF_SPAN if of_span else _CLASS_OF[self.kind]: self.grade}

    def expanded(self, at: Fraction | int) -> Fraction | None:
        """The certificate's U."""
        return self._sum(self._uncertainty, at)

    def standard_uncertainty(self, at: Fraction | int) -> Fraction | None:
        expanded = self.expanded(at)
        return None if expanded is None else expanded / self._uncertainty["k"]

    def limit(self, at: Fraction | int) -> Fraction | None:
        """Where its fields and its words disagree, the larger."""
        limit, worded = self._sum(self._limit, at), self._sum(_group("mpe", self._worded or {}), at)
        return limit and max(limit, worded or limit)

    @property
    def silent(self) -> bool:
        """Whether it gives no figure at all, readable or not."""
        return not (self._limit or self._uncertainty) and self._worded is not None

    def _sum(self, terms: Terms, at: Fraction | int) -> Fraction | None:
        bases = [(self._base(name, at), value) for name, value in terms.items() if name != "k"]
        if not bases or any(base is None for base, _ in bases):
            return None
        return sum((base * value for base, value in bases if base), Fraction(0))

    def _base(self, name: str, at: Fraction | int) -> Fraction | None:
        """What a term is a multiple of."""
        size = abs(Fraction(at))
        if name.endswith("full_scale_percent"):
            # A range that falls far short of the reading has lost its unit, as `-10~0` for kPa.
            if self.span is None or size > 2 * max(-self.span[0], self.span[1]):
                return None
            return (self.span[1] - self.span[0]) / 100 or None
        if name.endswith("digits"):
            return Fraction(self.details.get("resolution", 0)) or None
        return size / 100 if name.endswith("percent") else Fraction(1)

    def lack(self, at: Fraction | int, *, corrected: bool) -> Text | None:
        """Why the standard's term at a reading cannot be known, if it cannot."""
        if corrected and self.expanded(at) is not None:
            return None
        for name in (*self._limit, *self._uncertainty):
            if self._base(name, at) is None:
                return _NO_RESOLUTION if name.endswith("digits") else _NO_RANGE
        if self._limit or (self._uncertainty and not self._limit_unread):
            return None
        if self.words:
            return _UNREAD.format(words=excerpt(self.words))
        return Text("未给出不确定度或最大允许误差", "neither its U nor its MPE is stated")

    @property
    def stated(self) -> str:
        """Class, uncertainty and limit of error, as a certificate lists them."""
        units = {"": self.unit, "_percent": "%", "_full_scale_percent": "%FS"}
        expanded, limit = (
            [
                f"{text} {unit}".strip()
                for n, unit in units.items()
                if (text := self.details.get(g + n))
            ]
            for g in ("U", "mpe")
        )
        parts = [self.words]
        if expanded:
            symbol = "U" if "U" in self.details else "Urel"
            parts.append(f"{symbol}={_added(expanded)} (k={self.details.get('k', 2)})")
        if limit:
            parts.append(f"MPE ±{_added(limit)}")
        return "; ".join(filter(None, parts))


def _group(symbol: str, figures: Terms) -> Terms:
    """No standard is perfect, so a 0 states nothing."""
    return {name: value for name, value in figures.items() if name.startswith(symbol) and value}


def _added(terms: list[str]) -> str:
    return terms[0] if len(terms) == 1 else f"({' + '.join(terms)})"


_NO_RANGE = Text(
    "误差按量程计，须填写带单位且覆盖读数的测量范围，如 (-10~0) kPa",
    "its accuracy is a share of its range, so give that with its unit, as in (-10~0) kPa",
)
_NO_RESOLUTION = Text(
    "误差含“字”数，须填写分辨力", "its accuracy counts digits, so give its resolution"
)
_UNREAD = Text(
    "由“{words}”得不出不确定度或最大允许误差，请另行填写，或写成 0.5级 的形式",
    "no U or MPE follows from '{words}', so enter one, or write a class as 'class 0.5'",
)
