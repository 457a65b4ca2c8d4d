"""Statistics of repeated readings, exact wherever no root is taken."""

import math
from collections.abc import Sequence
from fractions import Fraction

RANGE_METHOD = {
    2: (1.13, 0.9),
    3: (1.69, 1.8),
    4: (2.06, 2.7),
    5: (2.33, 3.6),
    6: (2.53, 4.5),
    7: (2.70, 5.3),
    8: (2.85, 6.0),
    9: (2.97, 6.8),
}
"""The coefficient C and the degrees of freedom (JJF 1059.1), by number of readings."""


class Deviation(float):
    """A standard deviation that knows its degrees of freedom."""

    dof: float

    def __new__(cls, s: float, dof: float) -> "Deviation":
        self = super().__new__(cls, s)
        self.dof = dof
        return self


def _whole(values: Sequence[Fraction]) -> tuple[list[int], int]:
    """Numerators over one denominator. Whole numbers add far more quickly than fractions."""
    ratios = [value.as_integer_ratio() for value in values]
    denominator = math.lcm(*(d for _, d in ratios))
    return [n * (denominator // d) for n, d in ratios], denominator


def mean(values: Sequence[Fraction]) -> Fraction:
    numerators, denominator = _whole(values)
    return Fraction(sum(numerators), denominator * len(numerators))


def spread(values: Sequence[Fraction]) -> Fraction:
    return max(values) - min(values)


def standard_deviation(values: Sequence[Fraction]) -> Deviation:
    """The experimental standard deviation, by Bessel's formula."""
    (numerators, denominator), n = _whole(values), len(values)
    squares = n * sum(x * x for x in numerators) - sum(numerators) ** 2
    return Deviation(math.sqrt(Fraction(squares, n * (n - 1) * denominator**2)), n - 1)


def range_deviation(values: Sequence[Fraction]) -> Deviation:
    """The experimental standard deviation, by the range method."""
    coefficient, dof = RANGE_METHOD[len(values)]
    return Deviation(spread(values) / coefficient, dof)
