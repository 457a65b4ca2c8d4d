"""The rows and channels of a log that are to become a step's rounds, and what is odd about them."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from itertools import pairwise
from statistics import median

from devices.logs.log import Log, Row
from devices.logs.rounds import pick_rounds
from procedures.common.errors import BadInput
from procedures.common.text import Text, excerpt
from procedures.model.cells import Cell
from procedures.model.steps import Timing
from procedures.model.timing import minutes

_RUN = 6  # So many rises in a row are no longer chance.


class Selection:
    def __init__(self, log: Log, timing: Timing) -> None:
        self.log, self.rounds, self._interval = log, timing.rounds, minutes(timing.interval)
        self.wiring: Mapping[str, str] = {}
        """The channel at each position. Empty until there is one for all."""
        # The end of a log is where it has had longest to settle.
        self.to_the_end()

    @property
    def positions(self) -> Sequence[Cell]:
        return self.rounds[0]

    def move(self, start: int) -> None:
        self.start = min(max(start, 0), len(self.log.rows) - 1)
        self.picked = pick_rounds(self.log, self.start, self._interval, len(self.rounds))

    def move_by_intervals(self, intervals: int) -> None:
        rows = self.log.rows
        if (base := rows[self.start].elapsed) is None:
            self.move(self.start + intervals)
            return
        wanted = base + intervals * self._interval
        gaps = [abs((row.elapsed or timedelta(0)) - wanted) for row in rows]
        self.move(gaps.index(min(gaps)))

    def to_the_end(self) -> None:
        self.start = len(self.log.rows) - 1
        self.move_by_intervals(1 - len(self.rounds))

    def value(self, cell: Cell, row: Row | None) -> str | None:
        channel = self.wiring.get(cell.channel)
        return row.values[self.log.channels.index(channel)] if row and channel else None

    def values(self, channel: str) -> list[str]:
        """What a channel would give, round by round."""
        index = self.log.channels.index(channel)
        return [value for row in self.picked if row and (value := row.values[index])]

    def unit(self, channel: str) -> str:
        return self.log.units[self.log.channels.index(channel)]

    def without_unit(self) -> list[str]:
        return [channel for channel in self.wiring.values() if not self.unit(channel)]

    def require_units(self) -> None:
        for cell in self.positions:
            if other := self._other_unit(cell):
                raise BadInput(other)

    def doubts(self) -> Iterator[tuple[Cell, Text]]:
        """The positions whose column looks like something else than their readings."""
        for cell in self.positions if self.wiring else ():
            if why := self._other_unit(cell) or self._doubt(cell):
                yield cell, why

    def _other_unit(self, cell: Cell) -> Text | None:
        channel = self.wiring[cell.channel]
        if (unit := self.unit(channel)) in ("", cell.unit):
            return None
        other = Text(
            "通道 {c} 的单位是 {unit}，不是 {wanted}。",
            "Channel {c} is in {unit}, not in {wanted}.",
        )
        return other.format(c=excerpt(channel), unit=excerpt(unit), wanted=cell.unit)

    def _doubt(self, cell: Cell) -> Text | None:
        channel = self.wiring[cell.channel]
        values = [float(value) for value in self.values(channel)]
        steps = [later - earlier for earlier, later in pairwise(values)]
        even = len(steps) > 1 and len(set(steps)) == 1
        if (even or len(steps) >= _RUN) and min(steps) > 0:
            counting = Text(
                "{c} 逐次递增，像是序号或时间，或者尚未稳定。",
                "{c} counts upwards: a counter or a time, or not yet steady.",
            )
            return counting.format(c=excerpt(channel))
        if not values or cell.quantity is None or cell.quantity.near is None:
            return None
        middle, setpoint = median(values), float(cell.quantity.near)
        if abs(middle - setpoint) <= cell.quantity.within:
            return None
        far = Text(
            "{c} 约为 {x}，远离设定值 {setpoint} {unit}。",
            "{c} is about {x}, far from the setpoint of {setpoint} {unit}.",
        )
        return far.format(
            c=excerpt(channel), x=f"{middle:g}", setpoint=f"{setpoint:g}", unit=cell.unit
        )
