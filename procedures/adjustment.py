"""An adjustment on site: the readings as found are kept, and steps are read again."""

from collections.abc import Sequence

from procedures.cells import Changes, Values, under
from procedures.plan import Plan
from procedures.steps import Step

PREFIX = "adjustment"
_KEPT = ("readings.", "timing.", "skipped.")


def as_found(values: Values) -> dict[str, str] | None:
    """The job's values before its adjustment, or None if there was none."""
    kept = {path: text for path, text in under(values, PREFIX).items() if path.startswith(_KEPT)}
    if not kept:
        return None
    rest = {path: text for path, text in values.items() if not path.startswith((*_KEPT, PREFIX))}
    return rest | kept


def adjust(plan: Plan, steps: Sequence[Step], note: str) -> Changes:
    """Set the readings of `steps` aside, with the points and setpoints that they were taken at.

    A step that is repeated a second time keeps its first readings as the ones found.
    """
    earlier = as_found(plan.values)
    emptied = {step.key: cleared(plan, step) for step in plan.steps if step.items}
    found = [
        p for s in steps if not emptied[s.key].keys() & (earlier or {}) for p in emptied[s.key]
    ]
    if earlier is None:
        measured = {path for paths in emptied.values() for path in paths}
        found += [p for p in plan.values if p.startswith(_KEPT) and p not in measured]
    changes: dict[str, str | None] = {f"{PREFIX}.{path}": plan.values[path] for path in found}
    for step in steps:
        changes |= emptied[step.key]
    return changes | {f"{PREFIX}.note": note}


def cleared(plan: Plan, step: Step) -> Changes:
    """Empty a step's readings and times, keeping its points and settings."""
    paths = [cell.path for cell in step.cells if cell.quantity and cell.path in plan.values]
    paths += [path for path in plan.values if path.startswith(f"timing.{step.key}[")]
    return dict.fromkeys(paths)
