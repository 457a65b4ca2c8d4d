"""A measurement standard as one job uses it: its certificate, corrections and uncertainty."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Literal

from procedures.cells import Cell, Need, Uncomputable, Values
from procedures.errors import BadInput
from procedures.kinds import LINE, Day, Kind, Line, Number, Pairs, pairs_of
from procedures.metrology import budget
from procedures.metrology.numbers import narrow, read_number
from procedures.text import Text


@dataclass(frozen=True)
class Detail:
    """One fact about a standard."""

    name: str
    label: Text
    kind: Kind = LINE
    need: Need = Need.OPTIONAL


Corrected = Literal["by value", "by channel", "never"]
"""How a certificate's corrections apply: `never` where the standard gives no readings."""


def _details(unit: str, corrected: Corrected) -> list[Detail]:
    size = Number(unit, signed=False)
    step = Number(unit, positive=True)
    details = [
        Detail("name", Text("名称", "Name"), need=Need.REQUIRED),
        Detail("model", Text("型号", "Model")),
        Detail("serial", Text("编号", "Serial number"), need=Need.TO_SIGN),
        Detail("range", Text("测量范围", "Range")),
        Detail("accuracy", Text("准确度等级", "Accuracy class")),
        Detail("certificate", Text("证书编号", "Certificate"), need=Need.TO_SIGN),
        Detail("issued_by", Text("溯源机构", "Issued by")),
        Detail("valid_from", Text("证书日期", "Valid from"), Day()),
        Detail("valid_until", Text("有效期至", "Valid until"), Day(), Need.TO_SIGN),
        Detail("U", Text("扩展不确定度 U", "Uncertainty U"), replace(size, positive=True)),
        Detail("k", Text("包含因子 k", "Coverage factor k"), Number(positive=True)),
        Detail("mpe", Text("最大允许误差", "MPE"), size),
        Detail("mpe_percent", Text("相对允许误差", "MPE of reading"), Number("%", signed=False)),
        Detail("resolution", Text("分辨力", "Resolution"), step),
        Detail("stability", Text("稳定性", "Stability"), size),
    ]
    corrections = Text("修正值", "Corrections")
    if corrected == "never":
        return details
    if corrected == "by value":
        table = Pairs(Number(unit), Number(unit), "100=0.02; 200=-0.01")
        return [*details, Detail("corrections", corrections, table)]
    name = Line(24)
    return [
        *details,
        Detail("corrections", corrections, Pairs(name, Number(unit), "A=-0.07; B=0.02")),
        Detail("channel_map", Text("测点接线", "Channel map"), Pairs(name, name, "A=101; B=102")),
    ]


Check = Callable[["Standard"], Text | None]
"""Says why a standard does not meet a requirement, or None if it does or nobody can tell."""

_RANGE = re.compile(r"\(?\s*([-+]?[\d.]+)\s*(?:~|〜|至|to|-)\s*([-+]?[\d.]+)\s*\)?\s*(.*)")


class Standard:
    def __init__(
        self,
        given: Values,
        role: str,
        label: Text,
        unit: str,
        requirement: Text,
        checks: Sequence[Check] = (),
        extras: Sequence[Detail] = (),
        corrected: Corrected = "by value",
    ) -> None:
        self.role, self.label, self.unit = role, label, unit
        self.requirement, self.by_channel = requirement, corrected == "by channel"
        self.path = f"standards.{role}"
        self.kind = role.partition("[")[0]
        self._checks = checks
        self.cells: dict[str, Cell] = {}
        for detail in (*_details(unit, corrected), *extras):
            path = f"{self.path}.{detail.name}"
            cell = Cell(path, detail.label, detail.kind, given.get(path), detail.need)
            self.cells[detail.name] = cell

    def text(self, name: str) -> str:
        return (name in self.cells and self.cells[name].text) or ""

    def number(self, name: str) -> Fraction | None:
        return self.cells[name].number

    @property
    def chosen(self) -> bool:
        return bool(self.text("name") or self.text("serial"))

    @property
    def stated_accuracy(self) -> str:
        """Class, uncertainty and limit of error, as a certificate lists them."""
        unit = f" {self.unit}".rstrip()
        parts = [self.text("accuracy")]
        if self.text("U"):
            parts.append(f"U={self.text('U')}{unit} (k={self.text('k') or 2})")
        limits = [self.text("mpe") + unit] if self.text("mpe") else []
        limits += [self.text("mpe_percent") + " %"] if self.text("mpe_percent") else []
        if limits:
            parts.append(
                f"MPE ±{limits[0]}" if len(limits) == 1 else f"MPE ±({' + '.join(limits)})"
            )
        return "; ".join(filter(None, parts))

    def limit_of_error(self, at: Fraction | int) -> Fraction | None:
        fixed, percent = self.number("mpe"), self.number("mpe_percent")
        if not (fixed or percent):  # No standard is perfect, so a limit of 0 states nothing.
            return None
        return Fraction(fixed or 0) + abs(Fraction(percent or 0) * at) / 100

    def uncertainty(self, at: Fraction | int) -> budget.Term:
        """U/k, or else the limit of error as a rectangle. It never shrinks with more readings."""
        if (expanded := self.number("U")) is not None:
            u = expanded / (self.number("k") or budget.COVERAGE_FACTOR)
            return budget.Component(self.label + " (U/k)", "B", "normal", float(u))
        if (limit := self.limit_of_error(at)) is not None:
            return budget.rectangular(self.label + " (MPE)", limit)
        return budget.Unknown(self.label + Text("的 U 或最大允许误差", ": U or MPE"))

    def resolution(self) -> budget.Term:
        return budget.resolution(
            self.label + Text("分辨力", " resolution"), self.number("resolution")
        )

    def stability(self) -> budget.Term:
        source, drift = self.label + Text("稳定性", " stability"), self.number("stability")
        return budget.Unknown(source) if drift is None else budget.rectangular(source, drift)

    @cached_property
    def corrections(self) -> dict[str, Fraction]:
        return {key: Fraction(text) for key, text in pairs_of(self.text("corrections")).items()}

    @cached_property
    def _channel_map(self) -> dict[str, str]:
        return pairs_of(self.text("channel_map"))

    def correction_key(self, position: str) -> str | None:
        """A correction belongs to the sensor, so the channel wired to a position comes first."""
        wiring = self._channel_map
        # A position's name may also be that of a channel, which is then wired somewhere else.
        names = (wiring.get(position), None if position in wiring.values() else position)
        return next((name for name in names if name in self.corrections), None)

    def correction(self, raw: Fraction, position: str = "") -> Fraction:
        if not self.corrections:
            return Fraction(0)
        if self.by_channel:
            return self.corrections.get(self.correction_key(position) or "", Fraction(0))
        table = sorted((Fraction(at), amount) for at, amount in self.corrections.items())
        if raw in dict(table):
            return dict(table)[raw]
        for (low, below), (high, above) in pairwise(table):
            if low < raw < high:
                return below + (above - below) * (raw - low) / (high - low)
        raise Uncomputable(
            Text(
                "读数 {raw} 超出{standard}的修正值表，修正值不外推。请补充修正值表。",
                "The reading {raw} lies outside the correction table of: {standard}. "
                "Corrections are never extrapolated; extend the table.",
            ).format(raw=f"{float(raw):g}", standard=self.label)
        )

    def span(self) -> tuple[Fraction, Fraction] | None:
        """The range as numbers, where it is written like `(-10~0) kPa`."""
        if not (match := _RANGE.fullmatch(narrow(self.text("range")))):
            return None
        try:
            low, high = sorted(read_number(match[n] + match[3], self.unit) for n in (1, 2))
        except BadInput:
            return None
        return Fraction(low), Fraction(high)

    def shortcomings(self) -> list[Text]:
        return [reason for check in self._checks if (reason := check(self))]

    def objections(self, day: str) -> list[Text]:
        """All that speaks against using it on `day`."""
        lapsed = self.out_of_date(day) if day else None
        return [lapsed, *self.shortcomings()] if lapsed else self.shortcomings()

    def out_of_date(self, day: str) -> Text | None:
        """Why its certificate does not cover `day`. It is valid through its last day."""
        first, last = self.text("valid_from"), self.text("valid_until")
        if last and last < day:
            return Text("证书有效期至 {day}，已过期", "its certificate ran out on {day}").format(
                day=last
            )
        if first and day < first:
            return Text("证书自 {day} 起才有效", "its certificate is valid only from {day}").format(
                day=first
            )
        return None


def covers(low: Fraction | int, high: Fraction | int) -> Check:
    def check(standard: Standard) -> Text | None:
        span = standard.span()
        if span is None or (span[0] <= low and high <= span[1]):
            return None
        needed = f"{float(low):g}" if low == high else f"({float(low):g}~{float(high):g})"
        return Text("测量范围未覆盖 {x}", "its range does not cover {x}").format(
            x=f"{needed} {standard.unit}"
        )

    return check


def resolves(step: str) -> Check:
    def check(standard: Standard) -> Text | None:
        if (standard.number("resolution") or 0) <= Fraction(step):
            return None
        return Text("分辨力低于 {x}", "it does not resolve {x}").format(x=f"{step} {standard.unit}")

    return check


def error_within(limit: str, at: Fraction | int) -> Check:
    """The limit of error at a value. Where only a U is stated, that stands in for it."""

    def check(standard: Standard) -> Text | None:
        stated = standard.limit_of_error(at) or standard.number("U") or 0
        if stated <= Fraction(limit):
            return None
        return Text("允许误差 {stated} 超过 {limit}", "its MPE of {stated} exceeds {limit}").format(
            stated=f"{float(stated):g}", limit=f"{limit} {standard.unit}"
        )

    return check


def uncertainty_within(limit: Fraction, at: Fraction | int, *, strictly: bool = False) -> Check:
    """The expanded uncertainty (k = 2) at a value."""

    def check(standard: Standard) -> Text | None:
        term = standard.uncertainty(at)
        if isinstance(term, budget.Unknown):
            return None
        expanded = Fraction(f"{budget.COVERAGE_FACTOR * term.u:.12g}")
        if expanded < limit or (expanded == limit and not strictly):
            return None
        return Text(
            "扩展不确定度 {stated} 未优于 {limit}", "its U of {stated} is not within {limit}"
        ).format(stated=f"{float(expanded):.3g}", limit=f"{float(limit):g} {standard.unit}".strip())

    return check
