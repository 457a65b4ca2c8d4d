"""Cases for the rules of rounding."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from procedures.common.numbers import plain
from procedures.common.text import COLON, Text
from procedures.metrology.rounding import round_to, round_uncertainty
from procedures.model.cells import Cell
from procedures.model.results import Item, report
from procedures.validation.cases import Case, Group
from procedures.validation.examples import uncertain

_EVEN = Text("恰为 5 时凑偶", "Half to even")
_VALUES = (
    (_EVEN, "0.965", 2, "0.96"),
    (_EVEN, "0.975", 2, "0.98"),
    (_EVEN, "-2.165", 2, "-2.16"),
    (_EVEN, "125", -1, "120"),
    (Text("5 后非零则进一", "Just over half"), "0.96500001", 2, "0.97"),
    (Text("不连续修约", "Never in stages"), "15.4546", 0, "15"),
    (Text("进位后保留末位的 0", "A carry keeps its zeros"), "9.995", 2, "10.00"),
    (Text("不出现 -0", "No -0"), "-0.004", 2, "0.00"),
)

_UP = Text("U 只进不舍，两位有效数字", "U upward to two digits")
_NEAREST = Text("U 四舍六入，两位有效数字", "U to the nearest two digits")
_ONE_DIGIT = Text(
    "U 四舍六入到一位，舍去超过 5 % 则进位", "U to the nearest digit, but up if 5 % would be lost"
)
_UNCERTAINTIES = (
    (_UP, 0.3000001, 2, True, "0.31"),
    (_UP, 0.0991, 2, True, "0.10"),
    (_UP, 101.0, 2, True, "110"),
    (Text("浮点误差不引起进位", "Float noise does not carry"), 0.1 + 0.2, 2, True, "0.30"),
    (Text("U 只进不舍，一位有效数字", "U upward to one digit"), 0.31, 1, True, "0.4"),
    (_NEAREST, 0.125, 2, False, "0.12"),
    (_NEAREST, 0.135, 2, False, "0.14"),
    (_ONE_DIGIT, 104.0, 1, False, "100"),
    (_ONE_DIGIT, 146.0, 1, False, "200"),
)

_ALIGNED = Text("结果与 U 末位对齐", "The result ends where U does")
_NO_U = Text("没有 U 的结果", "A result with no U")
# The value, its unit, U, the lab's CMC, and what is reported.
_RESULTS = (
    (_ALIGNED, "20.0967", "r/min", "0.0316", "", "20.097, U=0.032"),
    (_ALIGNED, "155", "Pa", "99.4", "", "160, U=100"),
    (Text("U 不小于 CMC", "U is never below the CMC"), "-0.42", "s", "0.39", "1.2", "-0.4, U=1.2"),
    (_NO_U, "2.165", "°C", "", "", "2.16"),
    (_NO_U, "94.5", "Pa", "", "", "94"),
    (_NO_U, "12.25", "°C/min", "", "", "12.2"),
)


def group() -> Group:
    basis = Text(
        "数值按 GB/T 8170 一次修约。U 默认只进不舍，保留两位有效数字；实验室可改为四舍六入或一位。"
        "预期值由这些规则直接得出。",
        "Values are rounded once, to GB/T 8170. By default U goes upward to two significant "
        "digits; a lab may choose nearest rounding or one digit. The expected values follow "
        "directly from these rules.",
    )
    return Group(Text("修约规则", "Rounding rules"), basis, list(_cases()))


def _cases() -> Iterator[Case]:
    for rule, value, places, expected in _VALUES:
        given = Text("{x}，修约间隔 {step}", "{x}, in steps of {step}").format(
            x=value, step=f"{10.0**-places:g}"
        )
        yield Case(rule + COLON + given, expected, partial(round_to, Fraction(value), places))
    for rule, u, digits, upward, expected in _UNCERTAINTIES:
        yield Case(rule + COLON + repr(u), expected, partial(_rounded, u, digits, upward))
    for rule, value, unit, expanded, cmc, expected in _RESULTS:
        stated = [f"{value} {unit}", expanded and f"U={expanded}", cmc and f"CMC={cmc}"]
        label = rule + COLON + ", ".join(filter(None, stated))
        yield Case(label, expected, partial(_reported, rule, value, unit, expanded, cmc))


def _rounded(expanded: float, digits: int, upward: bool) -> str:
    return plain(round_uncertainty(expanded, digits, upward=upward))


def _reported(label: Text, value: str, unit: str, expanded: str, cmc: str) -> str:
    estimate = uncertain(value, float(expanded or 0) / 2).estimate()
    result = report(Item("", label, unit, lambda: estimate, cmc=Cell("", label, text=cmc)))
    return result.reported + (result.reported_expanded and f", U={result.reported_expanded}")
