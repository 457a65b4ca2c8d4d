"""Rounding to GB/T 8170: once, at the end, half to even."""

from decimal import ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from fractions import Fraction

from procedures.common.numbers import plain

# A float holds about 16 digits and a budget spoils the last few, so only these are believed.
_BELIEVED = Context(prec=12)


def round_to(value: Fraction, places: int) -> str:
    """Round half to even at `places` decimals; -1 rounds to tens."""
    return plain(Decimal(f"{round(value * Fraction(10) ** places)}E{-places}"))


def round_uncertainty(expanded: float, digits: int = 2, *, upward: bool = True) -> Decimal:
    """Round U to `digits` significant digits. The exponent tells where its last digit is.

    A rounding that would lower U by more than 5 % goes up instead.
    """
    believed = _BELIEVED.create_decimal(repr(expanded))
    rounded = Context(prec=digits, rounding=ROUND_HALF_EVEN).plus(believed)
    if upward or abs(rounded) < abs(believed) * Decimal("0.95"):
        rounded = Context(prec=digits, rounding=ROUND_UP).plus(believed)
    return rounded.quantize(Decimal(1).scaleb(rounded.adjusted() - digits + 1))


def significant(value: float, digits: int = 3) -> str:
    """A budget's intermediate figure, for display only."""
    return plain(round_uncertainty(value, digits, upward=False)) if value else "0"
