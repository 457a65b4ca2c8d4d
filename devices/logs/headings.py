"""Reads the names and units of the columns from the rows above the readings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from devices.logs import vocabulary
from devices.logs.cells import Holds, holds
from devices.logs.table import SUMMARY, LogTable, cell_at
from devices.logs.units import SECONDS, unit_of
from devices.logs.vocabulary import plain_words
from procedures.common.spreadsheet import Record

_REACH = 40


@dataclass(frozen=True)
class Headings:
    names: list[str]
    """Empty if the table has no headings."""
    units: list[str]
    lines: list[int]
    """Where they stand, the names first."""
    groups: Sequence[str] = ()
    """For each column, the heading that it shares with its neighbours in an upper tier."""


def read_headings(table: LogTable) -> Headings:
    return _Rows(table).headings()


class _Rows:
    """The rows above a table, each judged by what it holds over the columns of numbers."""

    def __init__(self, table: LogTable) -> None:
        numbers = table.shape.where(Holds.NUMBER)
        self._used = [i for i in numbers if any(cell_at(cells, i) for _, cells in table.body[:50])]
        self._times = table.shape.where(Holds.MOMENT)
        self._nearest_first = table.above[: -_REACH - 1 : -1]

    def headings(self) -> Headings:
        rows = [row for row in self._nearest_first if self._could_head(row[1])]
        if tiered := self._tiered(rows):
            return tiered
        if not rows:
            return Headings([], [], [])
        units, statistics = self._units(rows), self._statistics()
        rows = [row for row in rows if row not in (units, statistics)] or rows[-1:]
        names = self._names(rows, units)
        below = [row for row in self._nearest_first if row[0] > names[0]]
        merged, lines = self._with_time_headings(names[1], below), [names[0]]
        if not self._are_distinct(names[1]):
            # `CH1, CH2` over `温度, 温度`, or `0001, 0001` over `Min, Max`.
            upper = next((row for row in rows if row[0] == names[0] - 1), None)
            if statistics and statistics is not names and len(set(self._over(statistics[1]))) > 1:
                merged = self._stacked(merged, statistics[1], merged)
            elif upper:
                merged = self._stacked(upper[1], merged, merged)
                lines.append(upper[0])
        # A units row too short to name the channels still counts, as where spaces delimit.
        units = units or next((r for r in below if all(map(unit_of, filter(None, r[1])))), None)
        if units is None or units is names:
            return Headings(merged, [], lines)
        return Headings(merged, self._placed(units[1]), [*lines, units[0]])

    def _tiered(self, rows: Sequence[Record]) -> Headings | None:
        """As on a record form: `温度/℃` is merged over `1, 2, 3`, and `次数` down both rows."""
        for (line, lower), (above, upper) in pairwise(self._nearest_first[:4]):
            lead = next(index for index, cell in enumerate(upper) if cell)
            counted = vocabulary.COUNTER.fullmatch(plain_words(upper[lead]))
            if (
                line != above + 1
                or cell_at(lower, lead)
                or not (counted or self._heads_time(upper))
            ):
                continue
            pairs = list(zip_longest(upper, lower, fillvalue=""))
            groups = [""] * len(pairs)
            for index, (group, name) in enumerate(pairs):
                groups[index] = (group or groups[index - 1]) if name and index > lead else ""
            if any(group and not cell_at(upper, i) for i, group in enumerate(groups)):
                names = [name or group for group, name in pairs]
                units = self._units([*(row for row in rows if row[0] > line), (line, names)])
                lines = [line, above, *([units[0]] if units else [])]
                return Headings(names, units[1] if units else [], lines, groups)
        return None

    def _over(self, cells: Sequence[str]) -> list[str]:
        return [cell for index in self._used if (cell := cell_at(cells, index))]

    def _are_distinct(self, cells: Sequence[str]) -> bool:
        return len({cell_at(cells, index) for index in self._used}) == len(self._used)

    def _heads_time(self, cells: Sequence[str]) -> bool:
        """`Time, A, B` does. `Start time, 2026-03-25, 09:00` does not."""
        leads = (plain_words(cell_at(cells, index)) for index in {0, *self._times})
        dated = any(holds(cell) is Holds.MOMENT for cell in cells)
        return any(map(vocabulary.TIME.search, leads)) and not dated

    def _could_head(self, cells: Sequence[str]) -> bool:
        over = self._over(cells)
        if self._times and self._heads_time(cells) and len(over) == len(self._used) > 1:
            return True
        if len(cells) == 1 < len(self._used) or any(" = " in cell for cell in over):
            return False
        numbered = {c for c in over if c.isdigit() or vocabulary.ROUND.fullmatch(c)}
        named = [c for c in over if c in numbered or holds(c) in (Holds.WORDS, Holds.MOMENT)]
        if not any(holds(cell) is Holds.WORDS for cell in named):
            # Numbers head channels, but not in a summary or a row of readings with a garbled time.
            stamps = "".join(cell_at(cells, index) for index in self._times)
            dated = re.search(r"\d", stamps) and not self._heads_time(cells)
            if SUMMARY.fullmatch(cells[0]) or dated:
                return False
        readings = any(re.fullmatch(r"[+-]?\d+[.,]\d+", cell) for cell in over)
        return bool(named) and len(named) >= len(self._used) / 2 and not readings

    def _units(self, rows: Sequence[Record]) -> Record | None:
        """The nearest row of units. The only row of headings is none, whatever it holds."""
        above_names = False
        for row in rows if len(rows) > 1 else ():
            label, over = plain_words(row[1][0]), self._over(row[1])
            known = [cell for cell in over if unit_of(cell)]
            # Under `分度号`, K is the type of a thermocouple.
            if self._is_statistics(row[1]) or vocabulary.ATTRIBUTE_LABEL.fullmatch(label):
                continue
            if known and vocabulary.UNIT.search(label):
                return row
            # Among other letters, C, F and K are positions, and `Time, ms, A, B` names columns.
            spelt = {unit_of(cell) for cell in known if len(cell) > 1 or not cell.isascii()}
            alike = len(set(known)) < len(known) or len(known) == len(over)
            if above_names and not label and len(known) == len(over):
                return row
            # Further up, a unit belongs to a table of settings.
            if not above_names and row is not rows[-1] and (spelt - SECONDS.keys() or alike):
                return row
            above_names |= bool(label)
        return None

    def _is_statistics(self, cells: Sequence[str]) -> bool:
        over = [plain_words(cell) for cell in self._over(cells)]
        found = sum(bool(vocabulary.STATISTIC.fullmatch(cell)) for cell in over)
        return found > len(over) / 2 and not self._heads_time(cells)

    def _statistics(self) -> Record | None:
        """`Min`, `Max` or `Smp` under each channel."""
        return next((row for row in self._nearest_first if self._is_statistics(row[1])), None)

    def _names(self, rows: Sequence[Record], units: Record | None) -> Record:
        """The nearest row, unless it only describes channels that a row above it names."""
        nearest = rows[0]
        if self._heads_time(nearest[1]):
            return nearest
        label = plain_words(nearest[1][0])
        # Yokogawa lists Ch, Tag and Unit, and only then heads the time columns.
        apart = any(line > nearest[0] and len(cells) > 1 for line, cells in self._nearest_first)
        described = vocabulary.ATTRIBUTE_LABEL.fullmatch(label)
        if described or apart or (units and units[0] < nearest[0]):
            for row in rows:
                if vocabulary.CHANNEL_LABEL.fullmatch(plain_words(row[1][0])):
                    return row
        for row in rows[1:4]:
            named = len(self._over(row[1])) == len(self._used) and len(row[1]) == len(nearest[1])
            if named and self._heads_time(row[1]) and self._are_distinct(row[1]):
                return row
        return nearest

    def _with_time_headings(self, names: Sequence[str], below: Sequence[Record]) -> list[str]:
        """Beside a label such as `Channel`, the time columns are headed in a lower row."""
        merged, lead = list(names), self._used[0] + 1
        for _, cells in below:
            worded = all(holds(cell) in (Holds.WORDS, Holds.NOTHING) for cell in cells)
            if worded and self._heads_time(cells) and not self._heads_time(merged):
                for index, cell in enumerate(cells[: min(lead, len(merged))]):
                    free = index == 0 or not merged[index]
                    merged[index] = cell if cell and free else merged[index]
        return merged

    def _stacked(self, upper: Sequence[str], lower: Sequence[str], own: list[str]) -> list[str]:
        return [
            f"{cell_at(upper, i)} {cell_at(lower, i)}".strip() if i in self._used else name
            for i, name in enumerate(own)
        ]

    def _placed(self, units: list[str]) -> list[str]:
        """Spaces leave no empty cells, so a row of nothing but units belongs at the right."""
        missing = self._used[-1] + 1 - len(units)
        return [""] * missing + units if missing > 0 and all(map(unit_of, units)) else units
