"""An axis that begins and ends on round numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import ceil, floor


@dataclass(frozen=True)
class Axis:
    ticks: Sequence[Decimal]
    """Evenly spaced, each with the same number of decimals."""

    def share(self, value: float | Decimal) -> float:
        """How far along a value lies, from 0 to 1."""
        low, high = self.ticks[0], self.ticks[-1]
        return float((Decimal(value) - low) / (high - low))


def axis(values: Sequence[float], most: int) -> Axis:
    """Steps of 1, 2 or 5 times a power of ten, at most `most` to the span of the values."""
    # Twelve digits hold any reading, and none of the noise of its conversion to a float.
    low, high = (Decimal(f"{end:.12g}") for end in (min(values), max(values)))
    if low == high:
        # A flat line lies in the middle, with one unit of its last digit on either side.
        unit = Decimal(1).scaleb(min(int(low.as_tuple().exponent), 0))
        low, high = low - unit, high + unit
    least = (high - low) / most
    steps = (Decimal(n).scaleb(least.adjusted()).normalize() for n in (1, 2, 5, 10))
    step = next(step for step in steps if step >= least)
    return Axis([n * step for n in range(floor(low / step), ceil(high / step) + 1)])
