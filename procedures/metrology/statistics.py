"""Statistics of a series, exact wherever no root is taken."""

import math
from collections.abc import Sequence
from fractions import Fraction

RANGE_COEFFICIENTS = {2: 1.13, 3: 1.69, 4: 2.06, 5: 2.33, 6: 2.53, 7: 2.70, 8: 2.85, 9: 2.97}
"""C of the range method (JJF 1059.1), by number of readings."""


def mean(values: Sequence[Fraction]) -> Fraction:
    return sum(values, Fraction(0)) / len(values)


def spread(values: Sequence[Fraction]) -> Fraction:
    return max(values) - min(values)


def standard_deviation(values: Sequence[Fraction]) -> float:
    """The experimental standard deviation, by Bessel's formula."""
    centre = mean(values)
    return math.sqrt(sum((value - centre) ** 2 for value in values) / (len(values) - 1))
