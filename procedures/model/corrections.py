"""Tables of corrections from a standard's certificate."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from procedures.common.errors import BadInput
from procedures.common.kinds import Number
from procedures.common.pairs import Pairs, pairs_of
from procedures.common.text import Text, Words, excerpt

_MARGIN = Fraction(2, 100)
_ADVICE = Text(
    "修正值 = 实际值 − 示值。可粘贴两列。在空行按 Enter 完成。",
    "Correction = true − reading. Two columns can be pasted. Enter on an empty row ends.",
)


@dataclass(frozen=True)
class ByValue:
    """Corrections at some readings, interpolated between them."""

    text: str

    @cached_property
    def points(self) -> list[tuple[Fraction, Fraction]]:
        return sorted((Fraction(at), Fraction(c)) for at, c in pairs_of(self.text).items())

    def at(self, reading: Fraction) -> Fraction | None:
        """An end's correction holds for 2 % of the span, or of that end's value, beyond it."""
        for (low, below), (high, above) in pairwise(self.points):
            if low <= reading <= high:
                return below + (above - below) * (reading - low) / (high - low)
        if not self.points:
            return None
        first, last = self.points[0], self.points[-1]
        end, correction = first if reading < first[0] else last
        margin = _MARGIN * max(last[0] - first[0], abs(end))
        return correction if abs(reading - end) <= margin else None


@dataclass(frozen=True)
class ByChannel:
    """A scanner's corrections, and which channel is wired to which position."""

    corrections: Mapping[str, str]
    wiring: Mapping[str, str]
    _found: dict[str, Fraction | None] = field(default_factory=dict, init=False, compare=False)

    def at(self, position: str) -> Fraction | None:
        if position not in self._found:
            self._found[position] = self._look_up(position)
        return self._found[position]

    def _look_up(self, position: str) -> Fraction | None:
        """A correction belongs to the sensor, so the channel wired to a position comes first."""
        # A position's name may also be that of a channel, which is then wired somewhere else.
        own = None if position in self.wiring.values() else position
        names = (name for name in (self.wiring.get(position), own) if name in self.corrections)
        return next((Fraction(self.corrections[name]) for name in names if name), None)


@dataclass(frozen=True)
class CorrectionTable(Pairs):
    advice: Words = _ADVICE

    def _without_headings(self, rows: list[list[str]]) -> tuple[list[list[str]], list[str]]:
        if re.match(r"[-+±.\d]", rows[0][1]):
            return rows, ["", ""]
        return rows[1:], self._units(rows[0])

    def _units(self, headings: list[str]) -> list[str]:
        """The second column must be headed as corrections, and as nothing else."""
        named = re.fullmatch(r"(?:修正[值量]?|校正值|corrections?)(.*)", headings[1], re.IGNORECASE)
        if not named:
            raise BadInput(
                Text(
                    "“{heading}”一列不是修正值。修正值 = 实际值 − 示值，与示值误差符号相反。",
                    "'{heading}' is not a correction. That is true − reading: "
                    "the error's opposite.",
                ).format(heading=excerpt(headings[1]))
            )
        found = (re.search(r"[/(\[ ]([^\u4e00-\u9fff ]+)$", headings[0]), named)
        first, second = (match[1].strip("/()[] ") if match else "" for match in found)
        if isinstance(self.keys, Number) and not second and self.keys.parse(f"1{first}") != "1":
            raise BadInput(
                Text(
                    "示值的单位是 {unit}，修正值却未写单位。请在其表头写明。",
                    "The readings are in {unit}, but the corrections have no unit. Add it to their "
                    "heading.",
                ).format(unit=excerpt(first))
            )
        return [first, second]
