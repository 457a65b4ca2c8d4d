"""The formulas of JJF 1101-2019 for a chamber's temperature field at one setpoint."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from procedures.common.text import Text
from procedures.metrology import budget
from procedures.metrology.budget import Formula, Input
from procedures.metrology.statistics import mean, spread, standard_deviation
from procedures.model.cells import Cell, values
from procedures.model.standards import Standard

_HIGHEST, _LOWEST = Text("最高值：", "Highest: "), Text("最低值：", "Lowest: ")


def _of(extreme: Text, terms: Sequence[budget.Term]) -> list[budget.Term]:
    """The same terms enter for both ends of a difference, so each says which end it is."""
    return [
        replace(term, source=extreme + term.source) if isinstance(term, budget.Component) else term
        for term in terms
    ]


@dataclass(frozen=True)
class TemperatureField:
    """The four results of one setpoint."""

    rounds: Sequence[Sequence[Cell]]
    setpoint: Cell
    scanner: Standard

    def channels(self) -> list[tuple[str, list[Fraction]]]:
        return [(cells[0].channel, values(cells)) for cells in zip(*self.rounds, strict=True)]

    @property
    def cells(self) -> list[Cell]:
        return [cell for cells in self.rounds for cell in cells]

    def channel_terms(self, at: Fraction) -> list[budget.Term]:
        scanner, cells = self.scanner, self.cells
        terms = [
            scanner.resolution(cells),
            scanner.uncertainty(at, cells),
            scanner.stability(cells),
        ]
        return Input(at, terms).lines

    def scatter(self, name: str, readings: Sequence[Fraction]) -> budget.Component:
        source = Text("测点 {name} 的 {n} 个读数", "The {n} readings at {name}")
        return budget.type_a(
            source.format(name=name, n=len(readings)), standard_deviation(readings)
        )

    def deviation(self, sign: int) -> Formula:
        """The highest reading (+1) or the lowest (-1), less the setpoint."""
        channels = self.channels()
        extreme = sign * max(sign * value for _, readings in channels for value in readings)
        tied = [self.scatter(name, readings) for name, readings in channels if extreme in readings]
        terms = [max(tied, key=lambda term: term.u), *self.channel_terms(extreme)]
        return Input(extreme, terms) - Input(self.setpoint.value)

    def uniformity(self) -> Formula:
        """The mean over the rounds of the highest less the lowest reading."""
        rounds = [values(cells) for cells in self.rounds]
        spreads = [spread(readings) for readings in rounds]
        high, low = (mean([pick(readings) for readings in rounds]) for pick in (max, min))
        source = Text("各次最高与最低温度之差", "The rounds' spreads")
        scatter = budget.type_a(source, standard_deviation(spreads), len(spreads))
        highest = Input(high, [scatter, *_of(_HIGHEST, self.channel_terms(high))])
        return highest - Input(low, _of(_LOWEST, self.channel_terms(low)))

    def fluctuation(self) -> Formula:
        """Half the range of the sensor that varies most."""
        name, readings = max(
            self.channels(), key=lambda pair: (spread(pair[1]), standard_deviation(pair[1]))
        )
        # One s serves both extremes, so it is one line, with its degrees of freedom once.
        scatter = replace(self.scatter(name, readings), sensitivity=math.sqrt(2))
        resolution = [self.scanner.resolution(self.cells)]
        highest = Input(max(readings), [scatter, *_of(_HIGHEST, resolution)])
        return (highest - Input(min(readings), _of(_LOWEST, resolution))) / 2
