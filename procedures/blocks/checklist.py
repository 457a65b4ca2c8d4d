"""A step that is a list to go through."""

from collections.abc import Sequence
from dataclasses import dataclass

from procedures.common.fields import Need
from procedures.common.kinds import YesNo
from procedures.common.text import Text
from procedures.model.cells import Cell
from procedures.model.paths import Section
from procedures.model.plan import Plan
from procedures.model.steps import Step

_FINDING = YesNo(
    (("true", Text("各项正常", "all in order")), ("false", Text("有异常", "see note")))
)


@dataclass(frozen=True)
class Checklist:
    _plan: Plan
    _step: Step
    fault: str | None
    """The note, if the list was found not in order."""

    def follow_up(self, name: str, label: Text) -> Cell:
        """A yes-or-no question, which is asked only after a fault."""
        path = Section.READINGS.path(f"{self._step.key}.{name}")
        cell = self._plan.cell(path, label, YesNo(), need=Need.OPTIONAL)
        if self.fault is not None or cell.text is not None:
            self._step.cells = [*self._step.cells, cell]
        return cell


def checklist(
    plan: Plan,
    key: str,
    title: Text,
    clause: str,
    checks: Sequence[Text],
    *,
    precondition: bool = False,
    caution: Text | None = None,
) -> Checklist:
    """A list to go through, with one answer and a note.

    Appearance is a finding about the instrument, and a certificate needs it. A `precondition`
    is about the set-up: it may go unrecorded, and failing it is a departure.
    """
    need = Need.OPTIONAL if precondition else Need.TO_SIGN
    ok = plan.cell(
        f"readings.{key}.ok", Text("检查结果", "Finding"), _FINDING, need=need, offer="true"
    )
    failed = ok.text == "false"
    note = plan.cell(
        f"readings.{key}.note", Text("说明", "Note"), need=Need.TO_SIGN if failed else Need.OPTIONAL
    )
    if failed and precondition:
        plan.depart(key, title + Text("有异常：", " not in order: ") + (note.text or ""), ok)
    instruction = Text("逐项检查。", "Go through the list.")
    keys = Text(
        "全部正常按 Enter；有异常输入 2，并在说明中写明。",
        "Enter if all is in order; otherwise type 2 and say what is not.",
    )
    step = Step(
        key, title, clause, instruction, [ok, note], checks=[*checks], caution=caution, keys=keys
    )
    plan.steps.append(step)
    return Checklist(plan, step, (note.text or "") if failed else None)
