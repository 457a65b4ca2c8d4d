"""An adjustment on site: the readings as found are kept, and steps are read again."""

from collections.abc import Sequence

from procedures.common.fields import Changes, Values, changed
from procedures.model.paths import (
    ADJUSTMENT_NOTE,
    Section,
    as_found,
    as_left,
    is_as_found,
    section_of,
    under,
)
from procedures.model.procedure import JobPlan
from procedures.model.reading_lists import relisted
from procedures.model.steps import Step
from procedures.model.timing import times_of

KEPT = (Section.READINGS, Section.TIMING, Section.SKIPPED)
"""The sections of which an adjustment keeps a copy."""


def values_as_found(values: Values) -> dict[str, str] | None:
    """The job's values before its adjustment, or None if there was none."""
    found = under(values, Section.ADJUSTMENT)
    kept = {path: text for path, text in found.items() if section_of(path) in KEPT}
    if not kept:
        return None
    kept |= {path: text for path, text in found.items() if Section.STANDARDS.holds(path)}
    rest = {p: t for p, t in values.items() if section_of(p) not in (*KEPT, Section.ADJUSTMENT)}
    lists = relisted(rest, lambda path: as_left(path) if is_as_found(path) else None)
    return changed(rest | kept, lists)


def reason_as_found(path: str) -> str:
    """Where the reason is kept for the same departure before the adjustment."""
    return f"{path}-before"


def adjust(plan: JobPlan, steps: Sequence[Step], note: str) -> Changes:
    """Set the readings of `steps` aside, with the points and setpoints that they were taken at.

    A step that is repeated a second time keeps its first readings as the ones found.
    """
    earlier = values_as_found(plan.values)
    emptied = {step.key: cleared(plan, step) for step in plan.steps if step.items}
    first_time = [step for step in steps if not emptied[step.key].keys() & (earlier or {})]
    found = [path for step in first_time for path in emptied[step.key]]
    if earlier is None:
        measured = {path for paths in emptied.values() for path in paths}
        kept = [p for p in plan.values if section_of(p) in KEPT and p not in measured]
    else:
        # Its points and settings may have changed since another step was set aside.
        own = (cell.path for step in first_time for cell in (*step.options, *step.cells))
        kept = [path for path in own if plan.values.get(path) != earlier.get(path)]
    changes = {as_found(path): plan.values.get(path) for path in (*found, *kept)}
    changes |= {cell.path: cell.offer for cell in plan.as_found if earlier is None}
    gone = {path for step in steps for path in emptied[step.key]}
    moves = dict.fromkeys(gone) | {path: as_found(path) for path in found}
    moves |= {path: f"{path} {as_found(path)}" for path in kept}  # These are in both states.
    changes |= relisted(plan.values, lambda path: moves.get(path, path))
    for step in steps:
        changes |= emptied[step.key]
    return changes | {ADJUSTMENT_NOTE: note}


def cleared(plan: JobPlan, step: Step) -> Changes:
    """Empty a step's readings and times, keeping its points and settings."""
    paths = [cell.path for cell in step.cells if cell.quantity and cell.path in plan.values]
    return dict.fromkeys([*paths, *times_of(step.key, plan.values)])
