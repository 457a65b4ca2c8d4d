"""Whether an instrument's live values have settled."""

from collections.abc import Sequence

from procedures.model.cells import Cell

_STEADY_OVER = 5  # Samples.


def band(cell: Cell) -> float:
    """How far values may wander and still be steady: a tenth of what would be suspect."""
    quantity = cell.quantity
    return float(quantity.gap or quantity.within / 2) / 10 if quantity else 0.0


def is_steady(cell: Cell, values: Sequence[float]) -> bool:
    recent = values[-_STEADY_OVER:]
    return len(recent) == _STEADY_OVER and max(recent) - min(recent) <= band(cell)
