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
    """Set the readings aside and empty `steps`. A second adjustment keeps the first "as found"."""
    changes: dict[str, str | None] = {f"{PREFIX}.note": note}
    if as_found(plan.values) is None:
        changes |= {f"{PREFIX}.{p}": text for p, text in plan.values.items() if p.startswith(_KEPT)}
    for step in steps:
        changes |= cleared(plan, step)
    return changes


def cleared(plan: Plan, step: Step) -> Changes:
    """Empty a step's readings and times, keeping its points and settings."""
    paths = [cell.path for cell in step.cells if cell.quantity and cell.path in plan.values]
    paths += [path for path in plan.values if path.startswith(f"timing.{step.key}[")]
    return dict.fromkeys(paths)
