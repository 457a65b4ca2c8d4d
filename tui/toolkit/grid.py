"""A table of fields and words: moving in it, pasting into it, and drawing it."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple, TypeVar

from procedures.common.errors import BadInput
from procedures.common.fields import Field
from procedures.common.kinds import Number
from procedures.common.text import Text, Words
from tui.toolkit.canvas import Canvas
from tui.toolkit.listing import Listing, scroll_marks
from tui.toolkit.table import on_the_point
from tui.toolkit.theme import Tone

_LEAST_CELL = 5
_FIGURE = re.compile(r"[!±-]*[\d.]+")
_DOUBLED_BREAKS = re.compile(r"(?:[^\r\n]+\r\r){2,}")
_Field = TypeVar("_Field", bound=Field)
Places = Sequence[Sequence[_Field | None]]
"""A table's rows, with None wherever nothing can be typed."""


class Look(NamedTuple):
    """How one place of a table is drawn."""

    words: Words
    tone: Tone = "plain"
    width: int = 0
    """What it will need once it is filled, so that the table holds still meanwhile."""


def look_of(field: Field, near: int = 0) -> Look:
    """`near` is about the number that it will hold."""
    digits = max(len(str(near)) + (3 if near >= 0 else 1), _LEAST_CELL)
    width = digits if isinstance(field.kind, Number) else 0
    return Look("·", "faint", width) if field.text is None else Look(field.shown, "strong", width)


def position(rows: Sequence[Sequence[object]], cell: Field) -> tuple[int, int]:
    return next((y, row.index(cell)) for y, row in enumerate(rows) if cell in row)


def neighbour(rows: Places[_Field], cell: _Field, key: str) -> _Field:
    """The nearest cell in the direction of an arrow key, or the same one at the edge."""
    y, x = position(rows, cell)
    row, column = rows[y], [row[x] for row in rows]
    ahead = {
        "left": row[:x][::-1],
        "right": row[x + 1 :],
        "up": column[:y][::-1],
        "down": column[y + 1 :],
    }
    return next((slot for slot in ahead[key] if slot), cell)


def laid_over(rows: Places[_Field], start: _Field, text: str) -> dict[_Field, str]:
    """Tab- and line-separated texts, by the cells that they fall on from `start`."""
    if _DOUBLED_BREAKS.fullmatch(text):
        raise BadInput(
            Text(
                "粘贴内容每隔一行就是空行，可能是终端多加了换行，未粘贴。请改按 Ctrl+V。",
                "Every other line is empty, as if the terminal had doubled the line breaks. "
                "Nothing was changed. Try Ctrl+V.",
            )
        )
    # Empty rows at the end are only a generous selection. Those at the start hold their places.
    block = [line.rstrip().split("\t") for line in text.rstrip().splitlines()]
    top, left = position(rows, start)
    places = [[slot for slot in row[left:] if slot] for row in rows[top:]]
    # A table that is one row or one column takes a list either way round.
    if (len(block) == 1 and len(places[0]) == 1) or (len(rows) == 1 and len(block[0]) == 1):
        block = [list(line) for line in zip(*block, strict=False)]
    if len(block) > len(places) or any(
        len(a) > len(b) for a, b in zip(block, places, strict=False)
    ):
        raise BadInput(
            Text(
                "粘贴内容有 {rows} 行 {columns} 列，从光标处起放不下，未粘贴。",
                "{rows} rows of {columns} do not fit from the cursor. Nothing was changed.",
            ).format(rows=len(block), columns=max(map(len, block)))
        )
    return {
        cell: entry
        for line, cells in zip(block, places, strict=False)
        for entry, cell in zip(line, cells, strict=False)
        if entry.strip()
    }


def pasted(rows: Places[_Field], start: _Field, text: str) -> dict[_Field, str]:
    """The values for those cells, or a refusal of them all."""
    found = {}
    for cell, entry in laid_over(rows, start, text).items():
        try:
            found[cell] = cell.kind.parse(entry)
        except BadInput as error:
            raise error.at(cell.label) from None
    return found


class Grid:
    """Draws a table, scrolled both ways to hold the cursor."""

    def __init__(self) -> None:
        self._rows = Listing()
        self._first = 1
        self._given: object = None
        self._laid_out: tuple[Sequence[Sequence[Look]], list[int]] = ([], [])

    def draw(
        self,
        canvas: Canvas,
        titles: Sequence[Words | tuple[Words, Words]],
        rows: Sequence[Sequence[Look]],
        cursor: tuple[int, int],
        draw_cursor: Callable[[Canvas], None],
        tapped: Callable[[int, int], object],
    ) -> int:
        """A title may be a group's and the column's own. Returns the number of lines used."""
        headings = [title if isinstance(title, tuple) else ("", title) for title in titles]
        # While a value is typed, only the cursor's cell changes.
        if (given := (rows, headings, canvas.wording)) != self._given:
            aligned = list(zip(*map(_aligned, zip(*rows, strict=True)), strict=True))
            self._given, self._laid_out = given, (aligned, _widths(canvas, aligned, headings))
        rows, widths = self._laid_out
        self._rows.index, x = cursor
        columns = self._columns(widths, x, canvas.width - 1)
        gap = min(max((canvas.width - 1 - sum(widths[n] for n in columns)) // len(columns), 1), 3)
        edges, edge = {}, 0
        for n in columns:
            edges[n], edge = edge, edge + widths[n] + gap

        top = int(any(group for group, _ in headings))
        for group, same in groupby(columns, lambda n: headings[n][0]):
            members = list(same)
            start, end = edges[members[0]], edges[members[-1]] + widths[members[-1]]
            _group_heading(canvas.region(start, 0, end - start, top), group)
        canvas.put(0, top, "", "band", min(edge - gap + 1, canvas.width))
        for n in columns:
            tone: Tone = "band" if n == x else "panel_faint"
            canvas.put(edges[n], top, headings[n][1], tone, widths[n], "right")
        if columns[-1] < len(widths) - 1:
            canvas.put(canvas.width - 1, top, "→", "accent")

        body = canvas.region(0, top + 1)
        shown = self._rows.window(body, len(rows))
        for y, row in enumerate(shown):
            for n in columns:
                if (row, n) == cursor:
                    draw_cursor(body.region(edges[n], y, widths[n] + 1, 1))
                else:
                    words, tone, _ = rows[row][n]
                    body.put(edges[n], y, words, tone, widths[n], "right")
                body.on_tap(y, partial(tapped, row, n), edges[n], widths[n] + gap)
        if self._rows.index in shown:
            body.put(0, self._rows.index - shown.start, "▶", "accent")
        scroll_marks(body, shown, len(rows))
        return top + 1 + len(shown)

    def _columns(self, widths: Sequence[int], cursor: int, room: int) -> list[int]:
        """The first column, which names the rows, and as many as fit around the cursor."""
        self._first = max(min(self._first, cursor), 1)
        while True:
            columns, used = [0], widths[0] + 1
            for n in range(self._first, len(widths)):
                if (used := used + widths[n] + 1) > room:
                    break
                columns.append(n)
            if cursor in columns or self._first >= cursor:
                return columns if cursor in columns else [0, cursor]
            self._first += 1


def _aligned(column: Sequence[Look]) -> Sequence[Look]:
    """Its figures on the decimal point. Nearly always they have the same decimals anyway."""
    figures = {look.words for look in column if isinstance(look.words, str)}
    if len({len(text.partition(".")[2]) for text in figures - {"·", ""}}) < 2:
        return column
    texts = list(filter(_FIGURE.fullmatch, figures))
    padded: dict[Words, Words] = dict(zip(texts, on_the_point(texts), strict=True))
    return [look._replace(words=padded.get(look.words, look.words)) for look in column]


def _group_heading(canvas: Canvas, group: Words) -> None:
    if width := canvas.measure(group):
        canvas.put(0, 0, "─" * canvas.width, "rule")
        canvas.put(max(canvas.width - width, 0) // 2, 0, group, "faint")


def _widths(
    canvas: Canvas, rows: Sequence[Sequence[Look]], headings: list[tuple[Words, Words]]
) -> list[int]:
    widths = []
    for n, (_, heading) in enumerate(headings):
        widest = max(max(row[n].width, canvas.measure(row[n].words)) for row in rows)
        widths.append(max(widest + (2 if n == 0 else 0), canvas.measure(heading)))
    for group, same in groupby(range(len(widths)), lambda n: headings[n][0]):
        members = list(same)
        widths[members[0]] += max(
            canvas.measure(group) + 1 - sum(widths[n] + 1 for n in members), 0
        )
    return widths
