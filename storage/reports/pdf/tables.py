"""A procedure's tables, forms and plain lists, as ruled grids."""

from collections.abc import Callable, Container, Mapping, Sequence

from procedures.common.text import Text, Words
from procedures.model.cells import Cell
from procedures.model.results import Item, Result, UncertaintyOf
from procedures.model.steps import Column, Slot, Table, filled
from storage.reports.pdf.document import WIDTH, Document
from storage.reports.pdf.grid import Box, Rows, grid
from storage.reports.pdf.rich_text import (
    MISSING,
    SMALL,
    TABLE,
    Passage,
    beside,
    line_width,
    stacked,
)

Field = tuple[Words, Passage]
"""A label and its value."""

_LABEL_WIDTH = 31
_VALUE_WIDTH = WIDTH / 2 - _LABEL_WIDTH


def value(words: Words) -> Passage:
    return beside(words or MISSING, TABLE)


def with_its_unit(cell: Cell) -> Words:
    return cell.shown + f" {cell.unit}".rstrip() if cell.text else ""


def headings(columns: Sequence[Column]) -> Rows:
    """One row of headings, or two where some share a group."""
    upper: list[Box] = []
    lower: list[Box] = []
    previous = None
    for column in columns:
        group, own = column if isinstance(column, tuple) else (None, column)
        lower.append(Box(stacked(own, TABLE)))
        if group is None:
            upper.append(lower[-1])
        else:
            upper.append(upper[-1] if group == previous else Box(stacked(group, TABLE)))
        previous = group
    return [lower] if upper == lower else [upper, lower]


def table(
    document: Document,
    declared: Table,
    results: Mapping[str, Result],
    reading: Callable[[Cell], Passage] = lambda cell: value(cell.shown),
    *,
    blank: bool = False,
) -> None:
    """A declared table under its unit. Its title is the caller's to number and print.

    On a `blank` form, what is missing is left for a pen.
    """

    def box(slot: Slot) -> Box:
        words = filled(slot, results)
        if blank and words in ("", "?"):  # The latter names a point that is not known yet.
            return Box([], pen=True)
        return Box(reading(slot) if isinstance(slot, Cell) else stacked(words or MISSING, TABLE))

    body = declared.boxes(box)
    unit = beside(declared.unit and f"单位 Unit：{declared.unit}", SMALL)
    grid(document, headings(declared.columns), body, labels=label_columns(declared), caption=unit)


def label_columns(declared: Table) -> int:
    """How many leading columns say what a row is: the first, and a second that holds no figure."""
    figures = (Cell, Item, UncertaintyOf)
    second = [slot for row in declared.rows for slot in row[1:2]]
    named = len(declared.columns) > 2 and isinstance(declared.columns[1], Text)
    return 2 if named and not any(isinstance(slot, figures) for slot in second) else 1


def listing(document: Document, columns: Sequence[Text], rows: Sequence[Sequence[Passage]]) -> None:
    """A table of text, with no merged cells."""
    grid(document, headings(columns), [[Box(passage) for passage in row] for row in rows])


def form(
    document: Document, fields: Sequence[Field], *, space: float = 2, wide: Container[Words] = ()
) -> None:
    """Labelled values, two to a row where both are short. An empty one is left for a pen."""
    rows: list[list[Box]] = []
    half_full = False
    for label, passage in fields:
        name, content = Box(stacked(label, TABLE)), Box(passage, "left", pen=not passage)
        short = label not in wide and all(
            line_width(document.canvas, line) < _VALUE_WIDTH - 3 for line in passage
        )
        if short and half_full:
            rows[-1][2:] = name, content
        else:
            rows.append([name, content, content, content])
        half_full = short and not half_full
    grid(document, [], rows, shares=[_LABEL_WIDTH, _VALUE_WIDTH] * 2, space=space)
