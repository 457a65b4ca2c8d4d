"""Sorts a table's columns into times, channels and the rest."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from devices.logs.cells import Holds, holds
from devices.logs.headings import Headings
from devices.logs.table import RowShape, cell_at
from devices.logs.units import split_headings, unit_of
from procedures.common.errors import BadInput
from procedures.common.spreadsheet import Record
from procedures.common.text import Text, excerpt

SECONDS = {"μs": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0}

_TIME = re.compile(
    r"时间|时刻|日期|时长|(?<![a-z-])(?:time(?:stamp)?|date(?:time)?|elapsed)\b", re.I
)
_COUNTER = re.compile(
    r"(?:记录|采样|测量|数据)?(?:序号|编号|次数)|行号|序|记录号|点数|#|n[or]\.?|s/?n|id|idx|index"
    r"|num(?:ber)?|row|line|place|seq\w*"
    r"|(?:scan|sweep|record|sample|reading)[ _]?(?:#|no\.?|number)?",
    re.IGNORECASE,
)
_ASIDE = re.compile(
    r"报警|告警|状态|备注|事件|标记|(?:设备|仪器|仪表)(?:编?号|地址|ID)"
    r"|(?<![a-z])(?:alarms?|alm|status|events?|remarks?|notes?|comments?|flags?)(?:out)?(?![a-z])",
    re.IGNORECASE,
)
_WHICH_CHANNEL = re.compile(
    r"(?:通道|测点|传感器|探头)(?:编?号|名称)?|ch|channel|sensor|probe", re.I
)


@dataclass
class Column:
    index: int
    name: str
    units: set[str]
    """All that the headings and a unit column say. More than one is an error in a channel."""
    cells: Sequence[str]

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells)

    @property
    def time_unit(self) -> str:
        return next((u for u in (*sorted(self.units), unit_of(self.name)) if u in SECONDS), "")


@dataclass
class Columns:
    moments: list[Column] = field(default_factory=list)
    durations: list[Column] = field(default_factory=list)
    """Numbers that tell time: seconds elapsed, or the milliseconds of the column before."""
    channels: list[Column] = field(default_factory=list)
    counters: list[Column] = field(default_factory=list)
    others: list[Column] = field(default_factory=list)


def sort_columns(rows: Sequence[Record], shape: RowShape, headings: Headings) -> Columns:
    grid = list(zip(*(cells for _, cells in rows), strict=True))
    split = split_headings([cell_at(headings.names, index) for index in range(len(grid))])
    found = Columns()
    for index, ((name, unit), cells) in enumerate(zip(split, grid, strict=True)):
        below = cell_at(headings.units, index)
        stated = unit_of(below) or (below.strip("()[]") if holds(below) is Holds.WORDS else "")
        column = Column(index, name, {unit, stated} - {""}, cells)
        if index in shape.where(Holds.MOMENT):
            found.moments.append(column)
        elif name or any(cells):
            _file(column, found)
    _name_channels(found.channels)
    return found


def _file(column: Column, found: Columns) -> None:
    name, spread = column.name, column.cells[:: len(column.cells) // 50 + 1]
    numeric = any(
        holds(cell) in (Holds.NUMBER, Holds.MARK) for cell in (*spread, *column.cells[-3:])
    )
    if _WHICH_CHANNEL.fullmatch(name) and len(column.distinct) > 1 and _are_labels(spread):
        raise BadInput(
            Text(
                "“{name}”列表明各通道是按行排列的。请按每个通道一列重新导出。",
                "The column '{name}' lists channels by row. Export one column for each channel.",
            ).format(name=excerpt(name))
        )
    before = next((c for c in found.channels[-1:] if c.index == column.index - 1), None)
    if _ASIDE.search(name):
        found.others.append(column)
    elif numeric and _is_duration(column):
        found.durations.append(column)
    elif (_COUNTER.fullmatch(name) and _are_labels(spread)) or (
        column.index == 0 and _counts(column)
    ):
        found.counters.append(column)
    elif before and any(map(unit_of, spread)) and not any(holds(c) is Holds.NUMBER for c in spread):
        before.units |= set(map(unit_of, column.distinct)) - {""}
    elif numeric or not any(column.cells):
        found.channels.append(column)
    else:
        found.others.append(column)


def _is_duration(column: Column) -> bool:
    """`Time`, `t/s` and `ms` are. The positions H and S are not, nor the minimum."""
    if _TIME.search(column.name):
        return column.units.isdisjoint({"°C", "°F", "K"})
    if not column.time_unit:
        return False
    if column.units:
        return column.name in ("", "t") or bool(unit_of(column.name))
    return (len(column.name) > 1 and column.name.lower() != "min") or not column.name.isascii()


def _are_labels(cells: Sequence[str]) -> bool:
    return not any(re.fullmatch(r"[+-]?\d+[.,]\d+", cell) for cell in cells)


def _counts(column: Column) -> bool:
    """Row numbers under a heading that does not say so."""
    first = column.cells[0]
    if column.units or not re.fullmatch(r"0*[01]" if column.name else r"[0-9]{1,9}", first):
        return False
    numbers = enumerate(column.cells, int(first))
    return len(column.cells) > 1 and all(cell == str(n).zfill(len(cell)) for n, cell in numbers)


def _name_channels(channels: Sequence[Column]) -> None:
    taken: set[str] = set()
    for number, column in enumerate(channels, 1):
        base = column.name = column.name or str(number)
        copy = 1
        while column.name in taken:
            copy += 1
            column.name = f"{base} #{copy}"
        taken.add(column.name)


def names_time(column: Column) -> bool:
    return bool(_TIME.search(column.name) or re.search(r"\d:\d\d", column.cells[0]))
