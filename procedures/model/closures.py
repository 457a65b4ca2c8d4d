"""Catching a formula that uses a variable which is assigned again after it is declared.

A Python function looks its variables up when it runs. One that is made in a loop therefore
computes every result from the loop's last turn.
"""

from functools import partial
from types import CellType, FunctionType

Captured = dict[int, tuple[str, CellType, object]]
"""Each variable's name, its place and what it held, by the identity of that place."""

_FUNCTIONS = (FunctionType, partial)
_UNASSIGNED = CellType()


def captured(function: object, found: Captured | None = None) -> Captured:
    """The variables that a function uses, with those of the functions that it is given."""
    found = {} if found is None else found
    given: list[object] = []
    if isinstance(function, partial):
        given += function.func, *function.args, *function.keywords.values()
    elif isinstance(function, FunctionType):
        given += function.__defaults__ or ()
        for name, place in zip(
            function.__code__.co_freevars, function.__closure__ or (), strict=True
        ):
            if place != _UNASSIGNED and id(place) not in found:
                found[id(place)] = name, place, place.cell_contents
                given.append(place.cell_contents)
    for inner in given:
        if isinstance(inner, _FUNCTIONS):
            captured(inner, found)
    return found


def reassigned(variables: Captured) -> list[str]:
    return [name for name, place, held in variables.values() if place.cell_contents is not held]
