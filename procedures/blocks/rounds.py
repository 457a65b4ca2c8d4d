"""Timed rounds, of which some may have been missed and made up for at the end."""

from collections.abc import Sequence

from procedures.common.fields import Need
from procedures.model.cells import Cell
from procedures.model.plan import Plan
from procedures.model.timing import time_path, times_of


def added_rounds(plan: Plan, step: str) -> int:
    return sum(path.endswith(".dropped") for path in times_of(step, plan.values))


def counted_rounds(plan: Plan, step: str, rounds: Sequence[Sequence[Cell]]) -> list[Sequence[Cell]]:
    """The rounds to compute with. One that was made up for is shown, but not counted."""
    dropped = [n for n in range(len(rounds)) if time_path(step, n, "dropped") in plan.values]
    if len(rounds) - len(dropped) < 2:
        return list(rounds)
    for cell in (cell for n in dropped for cell in rounds[n]):
        cell.need = Need.OPTIONAL
    return [cells for n, cells in enumerate(rounds) if n not in dropped]
