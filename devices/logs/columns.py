"""Sorts a table's columns into times, text, and numbers that may be channels."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, takewhile

from devices.logs import vocabulary
from devices.logs.cells import Holds, amount, has_decimals, holds, read_figure
from devices.logs.headings import Headings
from devices.logs.questions import Dialogue
from devices.logs.table import RowShape, cell_at
from devices.logs.units import SECONDS, scaled_unit, split_headings, unit_of
from procedures.common.errors import BadInput
from procedures.common.spreadsheet import Record
from procedures.common.text import Text, excerpt

# The years 2001 to 2096.
_EPOCHS = {"s": (1e9, 4e9), "ms": (1e12, 4e12), "excel": (36_892, 71_590)}
_DATE_PARTS = (range(1, 13), range(1, 32), range(25), range(60), range(60))
_TO_MINUTES = 5


@dataclass(eq=False)
class Column:
    index: int
    heading: str
    """As the file has it."""
    name: str
    units: set[str]
    """All that the headings and a unit column say. More than one is an error in a channel."""
    cells: Sequence[str]
    named_unit: str = ""
    """The one in the heading itself, which is a unit even if we do not know it."""

    @cached_property
    def words(self) -> str:
        return vocabulary.plain_words(self.name)

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells)

    @cached_property
    def sample(self) -> dict[int, str]:
        """Up to a hundred filled cells from all over the column, by row."""
        rows = [*range(0, len(self.cells) - 1, len(self.cells) // 100 + 1), len(self.cells) - 1]
        found = {row: self.cells[row] for row in rows if self.cells[row]}
        return found or dict([(n, cell) for n, cell in enumerate(self.cells) if cell][:100])

    @cached_property
    def amounts(self) -> dict[int, float]:
        found = ((row, amount(cell)) for row, cell in self.sample.items())
        return {row: value for row, value in found if value is not None}

    @property
    def is_numeric(self) -> bool:
        return any(holds(cell) in (Holds.NUMBER, Holds.MARK) for cell in self.sample.values())

    @property
    def is_whole(self) -> bool:
        return not any(has_decimals(self.sample[row]) for row in self.amounts)

    @property
    def is_integral(self) -> bool:
        """Whole in value, though a spreadsheet may have written 1.0."""
        return all(value.is_integer() for value in self.amounts.values())

    @cached_property
    def has_unit(self) -> bool:
        """Whether its headings or its cells give a known unit, other than of time."""
        written = (figure.unit for cell in self.sample.values() if (figure := read_figure(cell)))
        units = (self.named_unit, *map(unit_of, (*self.units, *written)))
        return any(unit not in ("", *SECONDS) for unit in units)

    @property
    def time_unit(self) -> str:
        named = "s" if self.words == "x value" else unit_of(self.name)
        return next((unit for unit in (*sorted(self.units), named) if unit in SECONDS), "")

    @property
    def is_monotonic(self) -> bool:
        values = list(self.amounts.values())
        return len(set(values)) > 1 and sorted(values) in (values, values[::-1])

    @property
    def epoch(self) -> str:
        """`s` or `ms` for Unix times, and `excel` for serial dates."""
        if not self.is_monotonic:
            return ""
        low, high = min(self.amounts.values()), max(self.amounts.values())
        found = next((unit for unit, (a, b) in _EPOCHS.items() if a < low and high < b), "")
        return "" if found == "excel" and self.is_whole else found

    @property
    def step(self) -> float:
        """By how much it changes from each row to the next, if that is always the same."""
        steps = [(b - a) / (j - i) for (i, a), (j, b) in pairwise(self.amounts.items())]
        return steps[0] if steps and max(steps) - min(steps) <= abs(steps[0]) / 1000 else 0


@dataclass
class Columns:
    moments: list[Column] = field(default_factory=list)
    durations: list[Column] = field(default_factory=list)
    """Numbers that tell time: seconds elapsed, or the milliseconds of the column before."""
    numbers: list[Column] = field(default_factory=list)
    """With the empty ones. Evidence decides which of these are channels."""
    texts: list[Column] = field(default_factory=list)
    timing: list[Column] = field(default_factory=list)
    """Those of the moments and durations that have given the rows their times."""


def sort_columns(
    rows: Sequence[Record], shape: RowShape, headings: Headings, dialogue: Dialogue
) -> Columns:
    found, rest = Columns(), []
    for column in _headed(list(zip(*(cells for _, cells in rows), strict=True)), headings):
        if column.index in shape.where(Holds.MOMENT):
            found.moments.append(column)
        elif column.name or any(column.cells):
            rest.append(column)
    if not found.moments and (parts := _date_parts(rest)):
        found.moments.append(_joined(parts))
        rest = [column for column in rest if column not in parts]
    _require_one_column_for_each_channel(rest)
    for column in _without_unit_columns(rest):
        if dialogue.about(column.index) == "channel":
            found.numbers.append(column)
        else:
            _file(column, found)
    return found


def _headed(grid: Sequence[Sequence[str]], headings: Headings) -> Iterator[Column]:
    titles = [cell_at(headings.names, index) for index in range(len(grid))]
    groups = [cell_at(headings.groups, index) for index in range(len(grid))]
    tiers = zip(split_headings(groups), split_headings(titles), strict=True)
    for index, ((group, shared), (name, own)) in enumerate(tiers):
        below, unit = cell_at(headings.units, index), own or shared
        stated = unit_of(below) or (below.strip("()[]") if holds(below) is Holds.WORDS else "")
        units = {unit, "" if below == titles[index] else stated} - {""}
        heading = f"{groups[index]} {titles[index]}".strip()
        column = Column(index, heading, f"{group} {name}".strip(), units, grid[index], unit)
        if (scaled := scaled_unit(heading)) and column.is_whole:
            column.units, column.named_unit = {scaled}, scaled
        yield column


def _require_one_column_for_each_channel(columns: Sequence[Column]) -> None:
    """Other arrangements would mix channels up, or take rounds for channels."""
    rounds = [c for c in columns if vocabulary.ROUND.fullmatch(c.words)]
    for column in columns:
        which = vocabulary.WHICH_CHANNEL.fullmatch(column.words) and not column.has_unit
        # Several loggers in one file: their numbers come round again.
        whose = vocabulary.IDENTIFIER.search(column.words) and not column.is_monotonic
        whose = whose and len(column.distinct) <= len(column.cells) / 2
        if (which or whose) and column.is_whole and len(column.distinct - {""}) > 1:
            raise _by_row(column)
    if len(rounds) > len(columns) / 2:
        raise _by_row(columns[0])
    counters = Counter(
        c.words for c in columns if c.step == 1 and vocabulary.COUNTER.fullmatch(c.words)
    )
    if max(counters.values(), default=0) > 1:
        raise BadInput(
            Text(
                "文件中有并排的几张表。请把它们上下接成一张。",
                "Several tables stand side by side. Put them one below the other.",
            )
        )


def _by_row(column: Column) -> BadInput:
    return BadInput(
        Text(
            "“{name}”列表明各通道是按行排列的。请按每个通道一列重新导出。",
            "The column '{name}' lists channels by row. Export one column for each channel.",
        ).format(name=excerpt(column.name))
    )


def _without_unit_columns(columns: Sequence[Column]) -> list[Column]:
    """Hands each column of units to the numbers before it, or else to those after it."""
    by_index, kept = {column.index: column for column in columns}, []
    for column in columns:
        beside = (by_index.get(column.index + side) for side in (-1, 1))
        if (units := _units_in(column)) and (owner := next(filter(_takes_unit, beside), None)):
            owner.units |= units
        else:
            kept.append(column)
    return kept


def _takes_unit(column: Column | None) -> bool:
    if column is None or vocabulary.TIME.search(column.words):
        return False
    return column.is_numeric and not (column.index == 0 and column.step == 1)


def _units_in(column: Column) -> set[str]:
    if column.amounts:
        return set()
    if vocabulary.UNIT.search(column.words):
        # Lutron writes `T1 KTemp C`.
        words = (cell for cell in column.distinct if holds(cell) is Holds.WORDS)
        return {unit_of(cell) or unit_of(cell.partition("Temp")[2]) or cell for cell in words}
    # Under another heading, such as `Math`, a single F means false.
    spelt = (c for c in column.sample.values() if not column.name or len(c) > 1 or not c.isascii())
    return set(map(unit_of, column.distinct)) - {""} if any(map(unit_of, spelt)) else set()


def _date_parts(columns: Sequence[Column]) -> list[Column]:
    """Year, month, day, hour, minute and perhaps second, each in a column of its own."""
    for n, first in enumerate(columns):
        years = first.amounts.values()
        if years and (
            vocabulary.YEAR.fullmatch(first.words) or 2000 <= min(years) <= max(years) < 2100
        ):
            spans = zip(columns[n + 1 :], _DATE_PARTS, strict=False)
            parts = [first, *(c for c, _ in takewhile(lambda pair: _is_within(*pair), spans))]
            # The seconds might be a reading, unless they are named.
            if len(parts) > _TO_MINUTES and not vocabulary.SECOND.fullmatch(parts[-1].words):
                parts.pop()
            if len(parts) >= _TO_MINUTES:
                return parts
    return []


def _is_within(column: Column, span: range) -> bool:
    values = column.amounts.values()
    return bool(values) and column.is_whole and all(value in span for value in values)


def _joined(parts: Sequence[Column]) -> Column:
    rows = zip(*(part.cells for part in parts), strict=True)
    cells = ["{}年{}月{}日 {}:{}:{}".format(*row, "0") for row in rows]
    return Column(parts[0].index, parts[0].heading, parts[0].name, set(), cells)


def _file(column: Column, found: Columns) -> None:
    if column.is_numeric and _is_duration(column):
        found.durations.append(column)
    # A dead channel keeps its place, whatever word the logger has for that.
    elif column.is_numeric or not column.sample or column.has_unit:
        found.numbers.append(column)
    else:
        found.texts.append(column)


def _is_duration(column: Column) -> bool:
    """`Time`, `t/s` and `ms` are. The positions H and S are not, nor the minimum."""
    if column.has_unit or vocabulary.STATUS.search(column.words):
        return False
    if vocabulary.TIME.search(column.words):
        return True
    if not column.time_unit:
        counted = any(p.search(column.words) for p in (vocabulary.CHANNEL, vocabulary.IDENTIFIER))
        return bool(column.epoch) and not counted and not vocabulary.COUNTER.fullmatch(column.words)
    if column.units:
        return column.name in ("", "t") or bool(unit_of(column.name))
    return (len(column.name) > 1 and column.name.lower() != "min") or not column.name.isascii()


def names_time(column: Column) -> bool:
    return bool(vocabulary.TIME.search(column.words) or re.search(r"\d:\d\d", column.cells[0]))
