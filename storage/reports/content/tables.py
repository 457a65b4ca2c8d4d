"""The geometry of tables, which is the same on paper and in a workbook."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from procedures.common.text import Text, Words
from procedures.model.cells import Cell
from procedures.model.results import Item, UncertaintyOf
from procedures.model.steps import Column, Table

_Box = TypeVar("_Box")


def heading_rows(columns: Sequence[Column], box: Callable[[Words], _Box]) -> list[list[_Box]]:
    """One row of headings, or two where some share a group."""
    upper: list[_Box] = []
    lower: list[_Box] = []
    previous = None
    for column in columns:
        group, own = column if isinstance(column, tuple) else (None, column)
        lower.append(box(own))
        if group is None:
            upper.append(lower[-1])
        else:
            upper.append(upper[-1] if group == previous else box(group))
        previous = group
    return [lower] if upper == lower else [upper, lower]


def extents(rows: Sequence[Sequence[_Box]]) -> dict[_Box, tuple[range, range]]:
    """The rows and the columns that each box covers."""
    found: dict[_Box, tuple[range, range]] = {}
    for r, row in enumerate(rows):
        for c, box in enumerate(row):
            top, left = (span.start for span in found[box]) if box in found else (r, c)
            found[box] = range(top, r + 1), range(left, c + 1)
    return found


def label_columns(declared: Table) -> int:
    """How many leading columns say what a row is: the first, and a second that holds no figure."""
    figures = (Cell, Item, UncertaintyOf)
    second = [slot for row in declared.rows for slot in row[1:2]]
    named = len(declared.columns) > 2 and isinstance(declared.columns[1], Text)
    return 2 if named and not any(isinstance(slot, figures) for slot in second) else 1
