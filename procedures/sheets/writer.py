"""Writing a job's values as a job sheet."""

from typing import Any

from procedures.common.fields import Need
from procedures.model import adjustment, paths
from procedures.model.procedure import JobPlan
from procedures.model.reading_lists import PATHS, lists_readings
from procedures.sheets.shape import parts


def write_sheet(plan: JobPlan) -> dict[str, Any]:
    """The sheet that reads back to the same results. A reading not yet taken is null."""
    leaves = _leaves(plan)
    if (before := adjustment.values_as_found(plan.values)) is not None:
        found = _leaves(plan.procedure.plan(before))
        leaves |= {paths.as_found(p): v for p, v in found.items() if paths.is_reading(p)}
    root: dict[str, Any] = {"procedure": plan.procedure.id}
    for path, value in leaves.items():
        _place(root, parts(path), value)
    return root


def _leaves(plan: JobPlan) -> dict[str, Any]:
    leaves = {
        path: None if cell.text is None else cell.kind.to_json(cell.text)
        for path, cell in plan.cells.items()
        if cell.text is not None or cell.need is not Need.OPTIONAL
    }
    others = {
        path: PATHS.to_json(text) if lists_readings(path) else text
        for path, text in plan.values.items()
        if path not in plan.cells
    }
    return {
        path: value
        for path, value in (leaves | others).items()
        if not paths.is_length(path) and not (paths.is_as_found(path) and paths.is_reading(path))
    }


def _place(node: Any, steps: list[str | int], value: Any) -> None:
    step, *rest = steps
    if isinstance(step, int):
        node.extend([None] * (step + 1 - len(node)))
    else:
        node.setdefault(step, None)
    if not rest:
        node[step] = value
        return
    if node[step] is None:
        node[step] = [] if isinstance(rest[0], int) else {}
    _place(node[step], rest, value)
