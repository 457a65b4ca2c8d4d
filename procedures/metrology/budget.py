"""Uncertainty budgets by the GUM's law of propagation, for uncorrelated inputs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from procedures.text import Text

COVERAGE_FACTOR = 2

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

    @property
    def contribution(self) -> float:
        return abs(self.sensitivity) * self.u


@dataclass(frozen=True, slots=True)
class Unknown:
    """A term that the budget should hold, but for which nobody has given a figure."""

    source: Text


Term = Component | Unknown


def type_a(source: Text, s: float, averaged: int = 1) -> Component:
    """The standard deviation `s` of one reading, for a result that is a mean of `averaged`."""
    if averaged > 1:
        source += Text("，{n} 次平均", ", mean of {n}").format(n=averaged)
    return Component(source, "A", "normal", s / math.sqrt(averaged))


def rectangular(source: Text, half_width: Fraction | float) -> Component:
    return Component(source, "B", "rectangular", float(half_width) / math.sqrt(3))


def resolution(source: Text, step: Fraction | None) -> Term:
    return Unknown(source) if step is None else rectangular(source, step / 2)


def larger(scatter: Component, reading: Term) -> list[Term]:
    """Repeatability already contains the resolution, so only the larger of the two counts."""
    if isinstance(reading, Unknown):
        return [scatter, reading]
    return [scatter if scatter.u >= reading.u else reading]


@dataclass(frozen=True, slots=True)
class Input:
    """An input quantity: its estimate, and the terms that make it uncertain."""

    value: Fraction
    terms: Sequence[Term] = ()


@dataclass(frozen=True, slots=True)
class Estimate:
    """An exact value of the measurand with its budget."""

    value: Fraction
    components: tuple[Component, ...] = ()
    unknown: tuple[Text, ...] = ()

    @property
    def expanded(self) -> float:
        return COVERAGE_FACTOR * math.hypot(*(line.contribution for line in self.components))


def propagate(model: Callable[..., Any], *inputs: Input) -> Estimate:
    """Evaluate `model` exactly for the value, and differentiate it for the sensitivities."""
    from uncertainties import ufloat  # Not at start-up: the job list computes nothing.

    value = Fraction(model(*(given.value for given in inputs)))
    variables = [ufloat(float(given.value), 1) for given in inputs]
    derivatives = model(*variables).derivatives
    components, unknown = [], []
    for given, variable in zip(inputs, variables, strict=True):
        for term in given.terms:
            if isinstance(term, Unknown):
                unknown.append(term.source)
            else:
                slope = derivatives.get(variable, 0.0) * term.sensitivity
                components.append(replace(term, sensitivity=slope))
    return Estimate(value, tuple(components), tuple(unknown))


def direct(measured: Input) -> Estimate:
    return propagate(lambda x: x, measured)


def difference(first: Input, second: Input) -> Estimate:
    return propagate(lambda x, y: x - y, first, second)
