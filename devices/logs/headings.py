"""Reads the names and units of the columns from the rows above the readings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from devices.logs.cells import Holds, holds
from devices.logs.table import SUMMARY, LogTable, cell_at
from devices.logs.units import unit_of
from procedures.common.spreadsheet import Record

_REACH = 40
_UNIT_LABEL = re.compile(r"(?:units?|单位)[:：]?", re.IGNORECASE)
_CHANNEL_LABEL = re.compile(r"(?:ch|ch id|channel|通道|通道号)[:：]?", re.IGNORECASE)


@dataclass(frozen=True)
class Headings:
    names: list[str]
    """Empty if the table has no headings."""
    units: list[str]
    lines: list[int]
    """Where they stand, the names first."""


def read_headings(table: LogTable) -> Headings:
    numbers = table.shape.where(Holds.NUMBER)
    used = [i for i in numbers if any(cell_at(cells, i) for _, cells in table.body[:50])]
    nearest_first = table.above[: -_REACH - 1 : -1]
    rows = [row for row in nearest_first if _could_head(row[1], used, table)]
    units = next((row for row in rows[:-1] if _is_units(row[1], used)), None)
    rows = [row for row in rows if row is not units]
    if not rows:
        return Headings([], [], [])
    names = rows[0]
    below = [row for row in nearest_first if row[0] > names[0] and row is not units]
    # Yokogawa lists Ch, Tag and Unit, and only then heads the time columns in a row of their own.
    if any(len(cells) > 1 for _, cells in below) or (units and units[0] < names[0]):
        names = next((row for row in rows if _CHANNEL_LABEL.fullmatch(row[1][0])), names)
    merged = list(names[1])
    for _, cells in below:
        if sum(map(bool, cells)) > 1 and all(
            holds(c) in (Holds.WORDS, Holds.NOTHING) for c in cells
        ):
            merged[: used[0] + 1] = [
                cell_at(cells, i) or cell_at(merged, i) for i in range(used[0] + 1)
            ]
    lines = [names[0]]
    if (upper := _upper_tier(names, rows, used)) is not None:
        merged = [f"{cell_at(upper[1], i)} {name}".strip() for i, name in enumerate(merged)]
        lines.append(upper[0])
    # A units row too short to name the channels still counts, as where spaces delimit.
    units = units or next((row for row in below if all(map(unit_of, filter(None, row[1])))), None)
    if units is None:
        return Headings(merged, [], lines)
    return Headings(merged, _placed(units[1], used), [*lines, units[0]])


def _could_head(cells: Sequence[str], used: Sequence[int], table: LogTable) -> bool:
    over = [cell_at(cells, index) for index in used]
    named = [cell for cell in over if cell.isdigit() or holds(cell) in (Holds.WORDS, Holds.MOMENT)]
    if not any(holds(cell) is Holds.WORDS for cell in named):
        # Numbers head channels, but not in a summary or a row of readings whose time is garbled.
        stamps = (cell_at(cells, index) for index in table.shape.where(Holds.MOMENT))
        if SUMMARY.fullmatch(cells[0]) or re.search(r"\d", "".join(stamps)):
            return False
    readings = any(re.fullmatch(r"[+-]?\d+[.,]\d+", cell) for cell in over)
    return bool(named) and len(named) >= len(used) / 2 and not readings


def _is_units(cells: Sequence[str], used: Sequence[int]) -> bool:
    over = [cell_at(cells, index) for index in used if cell_at(cells, index)]
    known = [cell for cell in over if unit_of(cell)]
    if _UNIT_LABEL.fullmatch(cells[0]) or len(known) == len(over):
        return True
    # Among other letters, C, F and K are positions.
    spelt = [cell for cell in known if not (len(cell) == 1 and cell.isascii())]
    return bool(spelt) or len(set(known)) < len(known)


def _placed(units: list[str], used: Sequence[int]) -> list[str]:
    """Spaces leave no empty cells, so a row of nothing but units belongs at the right."""
    missing = used[-1] + 1 - len(units)
    return [""] * missing + units if missing > 0 and all(units) else units


def _upper_tier(names: Record, rows: Sequence[Record], used: Sequence[int]) -> Record | None:
    """`CH1, CH2` over `温度, 温度`."""
    upper = next((row for row in rows if row[0] == names[0] - 1), None)
    alike = len({cell_at(names[1], index) for index in used}) < len(used)
    return upper if alike else None
