"""Repeatability tests: optional further readings that give a result its standard deviation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from procedures.blocks.tables import Label
from procedures.common.kinds import Count
from procedures.common.text import Text, Words
from procedures.metrology import budget
from procedures.metrology.statistics import standard_deviation
from procedures.model.cells import Cell, Missing, Quantity, Readings, all_or_none, values
from procedures.model.paths import length_of
from procedures.model.plan import Plan
from procedures.model.standards import Standard
from procedures.model.steps import Slot, Step, Table

_FULL_LENGTH = 10
"""From so many readings on, a repeatability test replaces the s of the day's readings."""


@dataclass(frozen=True)
class Repeatability:
    """An optional test. A long one supplies s; a short one only if its s is the larger."""

    label: Words
    cells: Readings
    length: Cell
    skipped: bool = False

    @property
    def used(self) -> bool:
        return not self.skipped and any(cell.text is not None for cell in self.cells)

    def scatter(self, readings: Sequence[Fraction], averaged: int = 1) -> budget.Component:
        """The type A term of a result from `readings`."""
        source = Text("重复性（本次 {n} 个读数）", "Repeatability (today's {n} readings)")
        s = standard_deviation(readings)
        return self.beside(budget.type_a(source.format(n=len(readings)), s, averaged), averaged)

    def mean_of(self, readings: Readings, standard: Standard) -> budget.Input:
        """The mean of a standard's readings, with their scatter or its resolution, and its U."""
        mean = readings.mean
        scatter = budget.larger(
            self.scatter(readings.values, len(readings)), standard.resolution(readings)
        )
        return budget.Input(mean, [*scatter, standard.uncertainty(mean, readings)])

    def beside(self, usual: budget.Component, averaged: int = 1) -> budget.Component:
        """The term that counts, of the `usual` one and the test's own."""
        if not self.used:
            return usual
        own = self.term(averaged)
        return own if len(self.cells) >= _FULL_LENGTH or own.u > usual.u else usual

    def term(self, averaged: int = 1) -> budget.Component:
        if not self.used:
            raise Missing
        source = Text("重复性（{n} 次重复性测量列）", "Repeatability (series of {n})")
        s = standard_deviation(values(self.cells))
        return budget.type_a(source.format(n=len(self.cells)), s, averaged)


def repeatability(plan: Plan, parent: str, label: Words, like: Quantity) -> Repeatability:
    path = f"{parent}.repeatability"
    title = Text("重复性 ", "Repeatability ") + label
    length = plan.cell(length_of(path), title + " n", Count(2, 30), default=str(_FULL_LENGTH))
    count = min(max(int(length.value) or _FULL_LENGTH, 2), 30)
    length.text = str(count)
    # A quantity of its own: the test may be from another day, so it has other neighbours.
    cells = plan.readings(path, title, replace(like), count)
    all_or_none(cells)
    test = Repeatability(label, cells, length, plan.skips("repeatability"))
    plan.afterwards(_step, test)
    return test


def _step(plan: Plan, tests: Sequence[Repeatability]) -> None:
    """One grid holds every test of the job, after all other steps."""
    rows: list[list[Slot]] = [
        [str(n + 1), *(one.cells[n] if n < len(one.cells) else "" for one in tests)]
        for n in range(max(len(one.cells) for one in tests))
    ]
    instruction = Text(
        "选做。某列满 10 次，该项的实验标准偏差 s 即取自该列；不足 10 次时取较大的 s。",
        "Optional. A column of ten or more gives that item's s; a shorter one only if larger.",
    )
    table = Table([Label.TRIAL, *((one.label, one.cells[0].unit) for one in tests)], rows)
    cells = [cell for one in tests for cell in one.cells]
    title, lengths = Text("重复性试验", "Repeat series"), [one.length for one in tests]
    plan.steps.append(
        Step("repeatability", title, "", instruction, cells, table, options=lengths, aside=True)
    )
