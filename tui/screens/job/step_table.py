"""How each place of a step's table looks on screen."""

from collections.abc import Mapping

from procedures.common.text import Text
from procedures.model.cells import Cell
from procedures.model.results import Item, Result
from procedures.model.steps import Slot, Step, Table, filled
from procedures.model.timing import Timetable
from tui.toolkit.grid import Look, look_of

_RESULT_WIDTH = 4


def looks(
    step: Step, table: Table, times: Timetable | None, results: Mapping[str, Result]
) -> list[list[Look]]:
    rounds = enumerate(times.timing.rounds) if times else ()
    missed = {cell for n, cells in rounds if times and times.moment(n, "missed") for cell in cells}
    presets = step.presets

    def look(slot: Slot) -> Look:
        if isinstance(slot, Cell):
            usual = look_of(slot, int(slot.quantity.near or 0) if slot.quantity else 0)
            if slot.text is None and slot in missed:
                return Look(Text("缺", "lost"), "warning", usual.width)
            return Look(f"({slot.offer})", "faint", usual.width) if slot in presets else usual
        words = filled(slot, results)
        if not isinstance(slot, Item):
            return Look(words)
        if slot.key in results and results[slot.key].outside:
            return Look("!" + words, "warning", _RESULT_WIDTH)
        return Look(words, "good" if slot.key in results else "plain", _RESULT_WIDTH)

    return [[look(slot) for slot in row] for row in table.rows]
