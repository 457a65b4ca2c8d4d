"""Refusing values that contradict each other, or for which a plan has no place."""

from procedures.common.errors import BadInput
from procedures.common.text import Text
from procedures.model import paths
from procedures.model.paths import Section
from procedures.model.procedure import JobPlan


def require_consistent(plan: JobPlan) -> None:
    if plan.errors:
        raise plan.errors[0]
    steps = {step.key for step in plan.steps}
    for path in (path for path in plan.values if path not in plan.cells):
        section = paths.section_of(path)
        if section in (Section.SKIPPED, Section.TIMING) and paths.step_key(path) not in steps:
            unknown = Text("没有这个步骤。可用：{keys}。", "There is no such step. Known: {keys}.")
            raise BadInput(unknown.format(keys=", ".join(sorted(steps)))).at(path.rstrip("#"))
        if section in (Section.READINGS, *paths.OF_STANDARDS) and not paths.is_length(path):
            raise BadInput(
                Text(
                    "此值超出了点数、通道数或次数，没有对应的位置。",
                    "This value has no place: it lies beyond the points, channels or repeats.",
                )
            ).at(path)
