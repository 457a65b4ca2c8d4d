"""What a specification reports, and the one place where an estimate is rounded."""

import math
import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

from procedures.common.fields import with_unit
from procedures.common.numbers import plain
from procedures.common.text import Language, Text, as_text, say
from procedures.metrology import coverage
from procedures.metrology.budget import COVERAGE_FACTOR, Component, Estimate, Formula
from procedures.metrology.coverage import Coverage
from procedures.metrology.rounding import round_to, round_uncertainty
from procedures.metrology.statistics import Deviation
from procedures.model import closures
from procedures.model.cells import Cell
from procedures.model.faults import BadDeclaration

_PLACES = {"Pa": 0, "°C/min": 1}

Limit = str | float
"""Best a string, which keeps its last zero."""
Compute = Callable[[], Formula | Estimate | Fraction]


def _exact(limit: Limit) -> Fraction:
    """As it is written, so 0.3 is three tenths and not the nearest float."""
    return Fraction(str(limit))


@dataclass(frozen=True)
class Reference:
    """A limit given for reference only. It raises a flag on screen, never a verdict."""

    low: Fraction
    high: Fraction
    shown: str

    @classmethod
    def within(cls, limit: Limit, of: Limit = "0") -> Self:
        centre, half = _exact(of), _exact(limit)
        return cls(centre - half, centre + half, f"({of}±{limit})" if centre else f"±{limit}")

    @classmethod
    def at_most(cls, limit: Limit) -> Self:
        return cls(Fraction(0), _exact(limit), f"≤{limit}")

    @classmethod
    def between(cls, low: Limit, high: Limit) -> Self:
        return cls(_exact(low), _exact(high), f"({low}~{high})")

    def holds(self, value: Fraction) -> bool:
        return self.low <= value <= self.high


@dataclass(frozen=True, eq=False)
class Item:
    """A result that a specification asks for. In a table, it stands for its reported value."""

    key: str
    label: Text
    unit: str
    compute: Compute
    """Raises `Missing` by itself, through `Cell.value`, until its readings are in."""
    reference: Reference | None = None
    cmc: Cell | None = None
    """The lab's setting for its best capability. Every item that has a U has one."""
    prefix: str = ""
    ruling: Text | None = None
    """Said beside the result where the method is ours and not the specification's."""
    decimals: int | None = None
    """For a result without a U, which otherwise sets them."""
    record_only: bool = False
    """It is left off the certificate on purpose."""
    variables: closures.Captured = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "label", as_text(self.label))
        object.__setattr__(self, "variables", closures.captured(self.compute))

    @property
    def caption(self) -> Text:
        return with_unit(self.label, self.unit)

    @property
    def limit(self) -> str:
        return f"{self.reference.shown} {self.unit}".strip() if self.reference else ""

    @property
    def uncertainty(self) -> "UncertaintyOf":
        return UncertaintyOf(self)

    def uncertainty_with(self, other: "Item") -> "UncertaintyOf":
        """One place for the U of two items. It gives both where they differ."""
        return UncertaintyOf(self, other)


@dataclass(frozen=True)
class UncertaintyOf:
    """In a table, an item's reported U."""

    item: Item
    other: Item | None = None


@dataclass(frozen=True)
class Result:
    value: float
    unit: str
    reported: str
    outside: bool = False
    expanded: float | None = None
    reported_expanded: str = ""
    raised_to_cmc: bool = False
    budget: tuple[Component, ...] = ()
    unknown: tuple[Text, ...] = ()
    k: float = COVERAGE_FACTOR
    dof: float | None = None
    """The effective degrees of freedom. None is infinitely many."""
    coverage: Coverage | None = None
    """How k was chosen. None under the first rules, which evaluated no degrees of freedom."""

    @property
    def reported_k(self) -> str:
        return f"{self.k:.2f}" if self.coverage == "t" else f"{self.k:g}"

    @property
    def reported_dof(self) -> str:
        if self.coverage is None:
            return ""
        return "∞" if self.dof is None or self.dof >= 10_000 else str(coverage.whole(self.dof))

    @property
    def about_95(self) -> bool:
        """Whether a document may claim a coverage probability of about 95 % for its U."""
        if self.coverage != "k2" or self.dof is None:
            return True
        return coverage.whole(self.dof) >= coverage.ENOUGH_FOR_95

    @property
    def expanded_with_k(self) -> str:
        """U as a table prints it. A k of 2 for all stands in the heading instead."""
        own_k = self.coverage == "t" and self.reported_expanded
        return self.reported_expanded + (f" (k={self.reported_k})" if own_k else "")

    def to_json(self, language: Language) -> dict[str, Any]:
        data: dict[str, Any] = {"value": self.value, "unit": self.unit, "reported": self.reported}
        if self.expanded is not None:
            data |= {"U": self.expanded, "k": self.k, "reported_U": self.reported_expanded}
            data |= {"dof": self.dof} if self.coverage else {}
            data["budget"] = [
                self._line(line)
                | {"source": say(line.source, language), "contribution": line.contribution}
                for line in self.budget
            ]
        return data

    def _line(self, line: Component) -> dict[str, Any]:
        unused = ("further",) if self.coverage else ("further", "dof")
        return {name: fact for name, fact in asdict(line).items() if name not in unused}

    def freeze(self) -> dict[str, Any]:
        """The form that a signature keeps."""
        data = asdict(replace(self, budget=()))
        return data | {
            "budget": list(map(self._line, self.budget)),
            "unknown": list(data["unknown"]),
        }

    @classmethod
    def thaw(cls, data: dict[str, Any]) -> Self:
        lines = (Component(**line | {"source": Text(**line["source"])}) for line in data["budget"])
        unknown = (Text(**source) for source in data["unknown"])
        return replace(cls(**data), budget=tuple(lines), unknown=tuple(unknown))


def _estimate(item: Item) -> Estimate:
    computed: object = item.compute()
    if isinstance(computed, Formula):
        computed = computed.estimate()
    elif isinstance(computed, Fraction | int | Deviation):
        computed = Estimate(Fraction(computed))
    if not isinstance(computed, Estimate):
        raise BadDeclaration(
            Text(
                "计算函数返回了 {kind}，应为 Fraction 或带不确定度的模型。"
                '小数请写作 Fraction("0.5")，开方的结果请放进 Fraction(…)',
                "its function returns a {kind}, and not a Fraction or a model with its budget. "
                'Write a decimal as Fraction("0.5"), and put a root in Fraction(…)',
            ).format(kind=type(computed).__name__)
        )
    if computed.components and item.cmc is None:
        raise BadDeclaration(
            Text(
                "有不确定度评定但没有 cmc，证书上将缺少它的 U。请用 plan.cmc(…) 给出",
                "it has a budget but no cmc, so its U would not be printed. Give it plan.cmc(…)",
            )
        )
    return computed


def _places(item: Item, value: Fraction) -> int:
    """The decimals of a result that has no U. Unless they are given, they never hide its size."""
    if item.decimals is not None:
        return item.decimals
    usual = _PLACES.get(item.unit, 2)
    if item.reference:
        return max([usual, *map(len, re.findall(r"\.(\d+)", item.reference.shown))])
    return 1 - math.floor(math.log10(abs(value))) if value and not round(value, usual) else usual


def report(item: Item, *, digits: int = 2, upward: bool = True, factor: Coverage = "k2") -> Result:
    """Compute an item, round its U, and round its value to U's last digit."""
    estimate = _estimate(item)
    k = estimate.factor(factor)
    value, expanded = estimate.value, k * estimate.combined
    outside = item.reference is not None and not item.reference.holds(value)
    cmc = float(item.cmc.text) if item.cmc and item.cmc.text else 0.0
    if not (expanded or cmc):
        reported = round_to(value, _places(item, value))
        return Result(float(value), item.unit, reported, outside, unknown=estimate.unknown)
    rounded = round_uncertainty(expanded, digits, upward=upward)
    # Rounding to nearest must not carry U below the CMC either (ILAC P14).
    raised = expanded < cmc or rounded < Decimal(repr(cmc))
    if raised:
        rounded = round_uncertainty(cmc, digits)
    return Result(
        value=float(value),
        unit=item.unit,
        reported=round_to(value, -int(rounded.as_tuple().exponent)),
        outside=outside,
        expanded=expanded,
        reported_expanded=plain(rounded),
        raised_to_cmc=raised,
        budget=estimate.components,
        unknown=estimate.unknown,
        k=k,
        dof=estimate.dof,
        coverage=factor,
    )
