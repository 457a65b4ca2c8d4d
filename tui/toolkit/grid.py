"""A step's table on screen: its geometry, and its drawing."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import groupby

from procedures.common.errors import BadInput
from procedures.common.kinds import Number
from procedures.common.text import Text, Words
from procedures.model.cells import Cell
from procedures.model.results import Item, Result
from procedures.model.steps import Slot, Table, filled
from tui.toolkit.canvas import Canvas
from tui.toolkit.listing import Listing, scroll_marks
from tui.toolkit.theme import Tone

_LEAST_CELL = 5


def position(table: Table, cell: Cell) -> tuple[int, int]:
    return next((y, row.index(cell)) for y, row in enumerate(table.rows) if cell in row)


def neighbour(table: Table, cell: Cell, key: str) -> Cell:
    """The nearest cell in the direction of an arrow key, or the same one at the edge."""
    y, x = position(table, cell)
    row, column = table.rows[y], [row[x] for row in table.rows]
    ahead = {
        "left": row[:x][::-1],
        "right": row[x + 1 :],
        "up": column[:y][::-1],
        "down": column[y + 1 :],
    }
    return next((slot for slot in ahead[key] if isinstance(slot, Cell)), cell)


def pasted(table: Table, start: Cell, text: str) -> dict[Cell, str]:
    """Lay tab- and line-separated values over the table from `start`, or refuse them all."""
    block = [line.rstrip("\t").split("\t") for line in text.strip("\r\n").splitlines()]
    top, left = position(table, start)
    places = [[slot for slot in row[left:] if isinstance(slot, Cell)] for row in table.rows[top:]]
    # A table that is one row or one column takes a list either way round.
    if (len(block) == 1 and len(places[0]) == 1) or (len(table.rows) == 1 and len(block[0]) == 1):
        block = [list(line) for line in zip(*block, strict=False)]
    if len(block) > len(places) or any(
        len(a) > len(b) for a, b in zip(block, places, strict=False)
    ):
        raise BadInput(
            Text(
                "粘贴内容有 {rows} 行 {columns} 列，从光标处放不下，未作改动。",
                "{rows} rows of {columns} do not fit from the cursor. Nothing was changed.",
            ).format(rows=len(block), columns=max(map(len, block)))
        )
    found = {}
    for line, cells in zip(block, places, strict=False):
        for entry, cell in zip(line, cells, strict=False):
            try:
                if entry.strip():
                    found[cell] = cell.kind.parse(entry)
            except BadInput as error:
                raise error.at(cell.label) from None
    return found


class Grid:
    """Draws a table, scrolled both ways to hold the cursor."""

    def __init__(self) -> None:
        self._rows = Listing()
        self._first = 1

    def draw(
        self,
        canvas: Canvas,
        table: Table,
        results: Mapping[str, Result],
        cursor: Cell,
        draw_cursor: Callable[[Canvas], None],
        missed: Collection[Cell] = (),
        presets: Collection[Cell] = (),
    ) -> int:
        """Returns the number of lines used."""
        texts = [[_shown(slot, results, missed, presets) for slot in row] for row in table.rows]
        headings = [
            column if isinstance(column, tuple) else ("", column) for column in table.columns
        ]
        widths = _widths(canvas, table, texts, headings)
        self._rows.index, x = position(table, cursor)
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
        for n in columns:
            canvas.put(
                edges[n], top, headings[n][1], "accent" if n == x else "faint", widths[n], "right"
            )
        if columns[-1] < len(widths) - 1:
            canvas.put(canvas.width - 1, top, "→", "accent")

        body = canvas.region(0, top + 1)
        shown = self._rows.window(len(table.rows), body.height)
        for y, row in enumerate(shown):
            for n in columns:
                if table.rows[row][n] is cursor:
                    draw_cursor(body.region(edges[n], y, widths[n] + 1, 1))
                else:
                    words, tone = texts[row][n]
                    body.put(edges[n], y, words, tone, widths[n], "right")
        body.put(0, self._rows.index - shown.start, "▶", "accent")
        scroll_marks(body, shown, len(table.rows))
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


def _group_heading(canvas: Canvas, group: Words) -> None:
    if width := canvas.measure(group):
        canvas.put(0, 0, "─" * canvas.width, "faint")
        canvas.put(max(canvas.width - width, 0) // 2, 0, group, "faint")


def _shown(
    slot: Slot, results: Mapping[str, Result], missed: Collection[Cell], presets: Collection[Cell]
) -> tuple[Words, Tone]:
    words = filled(slot, results)
    if isinstance(slot, Cell):
        if slot.text is None and slot in missed:
            return Text("缺", "lost"), "warning"
        if slot in presets:
            return f"({slot.offer})", "faint"
        return (words, "strong") if slot.text is not None else ("·", "faint")
    if isinstance(slot, Item) and slot.key in results:
        return ("!" + words, "warning") if results[slot.key].outside else (words, "good")
    return words, "plain"


def _widths(
    canvas: Canvas,
    table: Table,
    texts: list[list[tuple[Words, Tone]]],
    headings: list[tuple[Words, Words]],
) -> list[int]:
    widths = []
    for n, (_, heading) in enumerate(headings):
        # Empty cells are as wide as their readings will be, so the table holds still as it fills.
        expected = (_expected(row[n]) for row in table.rows)
        widest = max(*expected, *(canvas.measure(row[n][0]) for row in texts))
        widths.append(max(widest + (2 if n == 0 else 0), canvas.measure(heading)))
    for group, same in groupby(range(len(widths)), lambda n: headings[n][0]):
        members = list(same)
        widths[members[0]] += max(
            canvas.measure(group) + 1 - sum(widths[n] + 1 for n in members), 0
        )
    return widths


def _expected(slot: Slot) -> int:
    if not isinstance(slot, Cell) or not isinstance(slot.kind, Number):
        return 4 if isinstance(slot, Item) else 0
    near = int(slot.quantity.near or 0) if slot.quantity else 0
    return max(len(str(near)) + (3 if near >= 0 else 1), _LEAST_CELL)
