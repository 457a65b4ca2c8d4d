"""Uncertainty budgets by the GUM's law of propagation, for uncorrelated inputs."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from procedures.common.text import Text, as_text
from procedures.metrology.coverage import Coverage, effective_dof, student_factor
from procedures.metrology.statistics import Deviation

COVERAGE_FACTOR = 2
POOLED_DOF = 9
"""Of a standard deviation that a lab has evaluated beforehand, from ten readings."""

Distribution = Literal["normal", "rectangular"]
DISTRIBUTIONS: dict[Distribution, Text] = {
    "normal": Text("正态", "normal"),
    "rectangular": Text("均匀", "rectangular"),
}


@dataclass(frozen=True, slots=True)
class Component:
    """One line of a budget."""

    source: Text
    type: Literal["A", "B"]
    distribution: Distribution
    u: float
    sensitivity: float = 1.0
    dof: float | None = None
    """Its degrees of freedom. None is infinitely many."""
    further: tuple["Term", ...] = ()
    """Terms that enter a budget whenever this one does, such as a standard's stability."""

    @property
    def contribution(self) -> float:
        return abs(self.sensitivity) * self.u

    @property
    def shown_dof(self) -> str:
        return "∞" if self.dof is None else f"{self.dof:g}"


@dataclass(frozen=True, slots=True)
class Unknown:
    """A term that the budget should hold, but for which nobody has given a figure."""

    source: Text
    further: tuple["Term", ...] = ()


Term = Component | Unknown


def type_a(source: Text, s: float, averaged: int = 1) -> Component:
    """The standard deviation `s` of one reading, for a result that is a mean of `averaged`.

    A plain number is taken to come from those readings, or without any to be a pooled value.
    """
    if isinstance(averaged, Deviation) or averaged != int(averaged):
        raise TypeError("type_a takes s first, and then the whole number of readings")
    dof = s.dof if isinstance(s, Deviation) else averaged - 1 or POOLED_DOF
    if averaged > 1:
        source += Text("，{n} 次平均", ", mean of {n}").format(n=averaged)
    return Component(source, "A", "normal", s / math.sqrt(averaged), dof=dof)


def rectangular(source: Text, half_width: Fraction | float) -> Component:
    return Component(source, "B", "rectangular", abs(float(half_width)) / math.sqrt(3))


def resolution(source: Text, step: Fraction | None) -> Term:
    return Unknown(source) if step is None else rectangular(source, step / 2)


def larger(scatter: Component, reading: Term) -> list[Term]:
    """Repeatability already contains the resolution, so only the larger of the two counts."""
    if isinstance(reading, Unknown):
        return [scatter, reading]
    return [scatter if scatter.u >= reading.u else reading]


def worst(terms: Sequence[Term]) -> Term:
    """The largest, or one that is unknown. The first wins a tie."""
    return max(terms, key=lambda term: math.inf if isinstance(term, Unknown) else term.u)


class Formula:
    """A measurement model, written as arithmetic on input quantities: `(a - b) / b * 100`."""

    __slots__ = ()

    def _inputs(self) -> dict[int, "Input"]:
        """By identity, in the order in which they are written."""
        raise NotImplementedError

    def _at(self, given: Mapping[int, Any]) -> Any:
        raise NotImplementedError

    def estimate(self) -> "Estimate":
        inputs = self._inputs()
        return propagate(lambda *x: self._at(dict(zip(inputs, x, strict=True))), *inputs.values())

    def __add__(self, other: "Operand") -> "Formula":
        return _Operation(operator.add, self, other)

    def __sub__(self, other: "Operand") -> "Formula":
        return _Operation(operator.sub, self, other)

    def __mul__(self, other: "Operand") -> "Formula":
        return _Operation(operator.mul, self, other)

    def __truediv__(self, other: "Operand") -> "Formula":
        return _Operation(operator.truediv, self, other)

    def __rsub__(self, other: "Operand") -> "Formula":
        return _Operation(operator.sub, other, self)

    def __rtruediv__(self, other: "Operand") -> "Formula":
        return _Operation(operator.truediv, other, self)

    __radd__, __rmul__ = __add__, __mul__


Operand = Formula | Fraction | int


class _Operation(Formula):
    def __init__(self, apply: Callable[[Any, Any], Any], *operands: Operand) -> None:
        self._apply = apply
        self._operands = [x if isinstance(x, Formula) else Input(Fraction(x)) for x in operands]

    def _inputs(self) -> dict[int, "Input"]:
        left, right = self._operands
        return left._inputs() | right._inputs()

    def _at(self, given: Mapping[int, Any]) -> Any:
        return self._apply(*(operand._at(given) for operand in self._operands))


@dataclass(frozen=True, slots=True)
class Input(Formula):
    """An input quantity: its estimate, and the terms that make it uncertain."""

    value: Fraction
    terms: Sequence[Term] = ()

    def __post_init__(self) -> None:
        # A generator would be used up by the first look at it, and terms would go missing.
        object.__setattr__(self, "terms", tuple(self.terms))

    def _inputs(self) -> dict[int, "Input"]:
        return {id(self): self}

    def _at(self, given: Mapping[int, Any]) -> Any:
        return given[id(self)]

    @property
    def lines(self) -> list[Term]:
        """Its terms, each followed by those that it brings and that are not listed anyway."""
        return [
            line
            for term in self.terms
            for line in (
                replace(term, further=()) if term.further else term,
                *(more for more in term.further if more not in self.terms),
            )
        ]


@dataclass(frozen=True, slots=True)
class Estimate:
    """An exact value of the measurand with its budget."""

    value: Fraction
    components: tuple[Component, ...] = ()
    unknown: tuple[Text, ...] = ()

    @property
    def combined(self) -> float:
        return math.hypot(*(line.contribution for line in self.components))

    @property
    def expanded(self) -> float:
        return COVERAGE_FACTOR * self.combined

    @property
    def dof(self) -> float | None:
        return effective_dof((line.contribution, line.dof) for line in self.components)

    def factor(self, coverage: Coverage) -> float:
        return student_factor(self.dof) if coverage == "t" else COVERAGE_FACTOR


def propagate(model: Callable[..., Any], *inputs: Input) -> Estimate:
    """Evaluate `model` exactly for the value, and differentiate it for the sensitivities."""
    from uncertainties import ufloat

    exact = model(*(given.value for given in inputs))
    # A float's last digits are noise, which must not decide how a half is rounded.
    value = Fraction(f"{exact:.12g}" if isinstance(exact, float) else exact)
    variables = [ufloat(float(given.value), 1) for given in inputs]
    derivatives = model(*variables).derivatives
    components, unknown = [], []
    for given, variable in zip(inputs, variables, strict=True):
        for term in given.lines:
            if isinstance(term, Unknown):
                unknown.append(as_text(term.source))
            else:
                slope = derivatives.get(variable, 0.0) * term.sensitivity
                components.append(replace(term, source=as_text(term.source), sensitivity=slope))
    return Estimate(value, tuple(components), tuple(unknown))
