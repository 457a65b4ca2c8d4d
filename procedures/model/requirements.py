"""What a specification can require of a standard. Falling short is a departure."""

import math
from fractions import Fraction

from procedures.common.text import Text
from procedures.metrology.budget import COVERAGE_FACTOR
from procedures.model.standards import Check, Standard


def covers(low: Fraction | int, high: Fraction | int) -> Check:
    def check(standard: Standard) -> Text | None:
        span = standard.accuracy.span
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
        stated = standard.accuracy.limit(at) or standard.accuracy.expanded(at) or 0
        if stated <= Fraction(limit):
            return None
        return Text("允许误差 {stated} 超过 {limit}", "its MPE of {stated} exceeds {limit}").format(
            stated=f"{float(stated):g}", limit=f"{limit} {standard.unit}"
        )

    return check


def class_within(grade: str, at: int) -> Check:
    """A class in percent of reading. A standard without one must be as good at a value."""

    def check(standard: Standard) -> Text | None:
        if (stated := standard.accuracy.grade or 0) > Fraction(grade):
            return Text(
                "准确度为 {stated} 级，低于 {grade} 级",
                "its class {stated} is coarser than {grade}",
            ).format(stated=f"{float(stated):g}", grade=grade)
        return error_within(f"{float(grade) * at / 100:g}", at)(standard)

    return check


def uncertainty_within(limit: Fraction, at: Fraction | int, *, strictly: bool = False) -> Check:
    """The certified uncertainty (k = 2) at a value, or else what the limit of error amounts to."""

    def check(standard: Standard) -> Text | None:
        accuracy = standard.accuracy
        u = accuracy.standard_uncertainty(at) or (accuracy.limit(at) or 0) / math.sqrt(3)
        expanded = Fraction(f"{COVERAGE_FACTOR * float(u):.12g}")
        if expanded < limit or (expanded == limit and not strictly):
            return None
        return Text(
            "扩展不确定度 {stated} 未优于 {limit}", "its U of {stated} is not within {limit}"
        ).format(stated=f"{float(expanded):.3g}", limit=f"{float(limit):g} {standard.unit}".strip())

    return check
