"""Invented readings, for the sample lab and for trying out a specification."""

import random
from fractions import Fraction

from procedures.metrology.rounding import round_to
from procedures.model.cells import Cell

# Decimals that an instrument would show, by unit.
_PLACES = {"Pa": -1, "L/min": 3, "min": 1, "%RH": 0}


def reading(cell: Cell, chance: random.Random) -> str | None:
    """A believable value for a cell, if it can tell what to expect."""
    quantity = cell.quantity
    if cell.offer or quantity is None or quantity.near is None:
        return cell.offer
    scatter = float(quantity.gap / 8 if quantity.gap else quantity.within / 30)
    value = Fraction(chance.gauss(float(quantity.near), scatter))
    return round_to(value, _PLACES.get(cell.unit, 1 if quantity.device else 2))
