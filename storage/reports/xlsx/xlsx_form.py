"""A printed form on a worksheet. Each table merges narrow columns to the widths it needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import ceil

from procedures.common.text import Words
from procedures.model.steps import Column
from storage.reports.content.tables import extents, heading_rows
from storage.reports.xlsx.values import Value, shown
from storage.reports.xlsx.workbook import HEADING, RULED, SIZE, Book, Style, breadth

_UNITS, _UNIT_PIXELS = 48, 14
_MOST_COLUMNS = 11
# In points. A spreadsheet allows no taller row; a page has some to spare, as printers differ.
_TALLEST, _PAGE = 409, 700

CENTRED: Style = RULED | {"align": "center"}
FLUSH: Style = RULED | {"align": "left"}


@dataclass(frozen=True, eq=False)
class Box:
    """The same box in neighbouring places is a merged cell."""

    value: Value
    style: Style


Boxes = Sequence[Sequence[Box]]


class XlsxForm:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._heights: list[float] = []
        self._starts = [0]
        """The rows before which a page may end."""
        book.sheet.hide_gridlines(2)
        book.sheet.set_column_pixels(0, _UNITS - 1, _UNIT_PIXELS)

    def line(self, words: Words, *, keep: bool = False, **style: object) -> None:
        """With `keep`, it stays on the page of what follows."""
        self._lay([[Box(words, style)]], [_UNITS], between="  ")
        if not keep:
            self._starts.append(len(self._heights))

    def heading(self, words: Words) -> None:
        self._heights.append(8)
        self.line(words, keep=True, bold=True, font_size=11)

    def fields(self, fields: Sequence[tuple[Words, Value]]) -> None:
        """Labelled values, two to a row where both are short."""
        rows: list[list[Box]] = []
        half_full = False
        for label, value in fields:
            name, content = Box(label, HEADING), Box(value, FLUSH)
            short = breadth(shown(value)) < 30
            if short and half_full:
                rows[-1][2:] = name, content
            else:
                rows.append([name, content, content, content])
            half_full = short and not half_full
        self.grid(rows, (10, 14, 10, 14))

    def table(
        self, columns: Sequence[Column], body: Boxes, labels: int = 1, shares: Sequence[float] = ()
    ) -> None:
        """Too many columns come in blocks, which each repeat the first `labels`."""
        rows = [*heading_rows(columns, lambda words: Box(words, HEADING)), *body]
        rest = range(labels, len(columns))
        count = max(ceil(len(rest) / (_MOST_COLUMNS - labels)), 1)
        for start, end in pairwise(ceil(len(rest) * n / count) for n in range(count + 1)):
            block = [[row[n] for n in (*range(labels), *rest[start:end])] for row in rows]
            self.grid(block, shares or _needs(block))

    def grid(self, rows: Boxes, shares: Sequence[float]) -> None:
        edges = [round(_UNITS * edge / sum(shares)) for edge in accumulate(shares)]
        self._lay(rows, edges, between="\n")
        self._heights.append(4)
        self._starts.append(len(self._heights))

    def finish(self) -> bytes:
        sheet, tops = self._book.sheet, list(accumulate(self._heights, initial=0.0))
        for row, height in enumerate(self._heights):
            sheet.set_row(row, min(height, _TALLEST))
        breaks = [0]
        for start, end in pairwise(self._starts):
            if tops[end] - tops[breaks[-1]] > _PAGE and start > breaks[-1]:
                breaks.append(start)
        sheet.set_h_pagebreaks(breaks[1:])
        sheet.print_area(0, 0, len(self._heights) - 1, _UNITS - 1)
        return self._book.finish()

    def _lay(self, rows: Boxes, ends: Sequence[int], between: str) -> None:
        top, edges, heights = len(self._heights), [0, *ends], [0.0] * len(rows)
        for box, (down, across) in sorted(extents(rows).items(), key=lambda it: len(it[1][0])):
            units = range(edges[across.start], edges[across.stop])
            style = box.style | {"text_wrap": True}
            self._book.merge(range(top + down.start, top + down.stop), units, style)
            self._book.put(top + down.start, units.start, box.value, style, between)
            # No spreadsheet fits a row to a merged cell by itself.
            needed = _height(shown(box.value, between), len(units), style.get("font_size", SIZE))
            lack = max(needed - sum(heights[n] for n in down), 0)
            for n in down:
                heights[n] += lack / len(down)
        self._heights += heights


def _height(text: str, units: int, size: float) -> float:
    room = (units * _UNIT_PIXELS - 4) / (0.72 * size)
    lines = sum(max(ceil(breadth(line) / room), 1) for line in text.split("\n"))
    return lines * size * 1.35 + 4


def _needs(rows: Boxes) -> list[float]:
    """Nearly equal shares, a little more for the columns with longer words."""
    needs = [9.0] * len(rows[0])
    for box, (_, across) in extents(rows).items():
        if len(across) == 1:
            longest = max(map(breadth, shown(box.value, "\n").split("\n")))
            needs[across[0]] = max(needs[across[0]], min(longest, 15))
    return needs
