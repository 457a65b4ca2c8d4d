"""Catching a formula that uses a variable which is assigned again after it is declared.

A Python function looks its variables up when it runs. One that is made in a loop therefore
computes every result from the loop's last turn.
"""

from contextlib import suppress
from functools import partial
from types import CellType, FunctionType

Captured = list[tuple[str, CellType, object]]
"""Each variable's name, its place, and what it held."""


def captured(function: object, found: Captured | None = None) -> Captured:
    """The variables that a function uses, with those of the functions that it is given."""
    found = [] if found is None else found
    if isinstance(function, partial):
        for part in (function.func, *function.args, *function.keywords.values()):
            captured(part, found)
    elif isinstance(function, FunctionType):
        for default in function.__defaults__ or ():
            captured(default, found)
        names, places = function.__code__.co_freevars, function.__closure__ or ()
        for name, place in zip(names, places, strict=True):
            with suppress(ValueError):  # It is not assigned yet.
                if all(place is not known for _, known, _ in found):
                    found.append((name, place, place.cell_contents))
                    captured(place.cell_contents, found)
    return found


def reassigned(variables: Captured) -> list[str]:
    return [name for name, place, held in variables if place.cell_contents is not held]
