"""Trying out a specification on invented jobs, for mistakes that show only with readings."""

import random
import re
from collections.abc import Iterator
from itertools import count

from procedures.common.errors import FieldcalError
from procedures.common.fields import Need, Values
from procedures.common.kinds import Choice, Count, Day
from procedures.common.text import COLON, Text
from procedures.evaluation import invented
from procedures.evaluation.evaluation import Evaluation
from procedures.model import checks, paths
from procedures.model.cells import Cell
from procedures.model.faults import crash, fault
from procedures.model.paths import Section
from procedures.model.procedure import JobPlan, Procedure
from procedures.model.results import report

_FIGURES = ("U", "mpe", "resolution", "stability")
_PASSES = 6
"""A count brings new points, a point brings new readings, and so on."""


def faults(procedure: Procedure) -> list[Text]:
    """With the usual counts, with each at its least, and with each one higher."""
    found: list[Text] = []
    try:
        counts = [
            (c, c.kind) for c in procedure.plan({}).cells.values() if isinstance(c.kind, Count)
        ]
        counts = [(cell, kind) for cell, kind in counts if paths.is_length(cell.path)]
        for lengths in (
            {},
            {cell.path: str(kind.least) for cell, kind in counts},
            {cell.path: str(min(int(cell.value) + 1, kind.most)) for cell, kind in counts},
        ):
            found += _tried(Evaluation(procedure, _filled(procedure, lengths)))
    except FieldcalError as error:
        found.append(error.text)
    return list(dict.fromkeys(found))


def _filled(procedure: Procedure, lengths: Values) -> Values:
    """A value in every cell that a calibrator would be asked for."""
    values, chance, numbers = {**procedure.example, **lengths}, random.Random(0), count(10)
    for _ in range(_PASSES):
        plan = procedure.plan(values)
        asked = [cell for step in plan.all_steps for cell in (*step.options, *step.cells)]
        asked += [cell for standard in plan.standards for cell in standard.cells.values()]
        empty = [cell for cell in asked if cell.text is None]
        settings = [c for c in empty if not c.quantity and c.need is not Need.OPTIONAL]
        # Points and settings come first, since they tell the readings what to be near.
        for cell in settings or [cell for cell in empty if cell.quantity]:
            values[cell.path] = invented.reading(cell, chance) or _any_value(cell, next(numbers))
        values = {one.cells[n].path: "0.01" for one in plan.standards for n in _FIGURES} | values
    return values


def _any_value(cell: Cell, number: int) -> str:
    if isinstance(cell.kind, Choice):
        return cell.kind.options[0][0]
    if isinstance(cell.kind, Count):
        return str(cell.kind.least)
    return "2026-01-01" if isinstance(cell.kind, Day) else str(number)


def _tried(evaluation: Evaluation) -> list[Text]:
    plan = evaluation.plan
    found = [
        *_unsafe_names(plan),
        *checks.mixed_units(plan.cells.values(), plan.items, in_use=False),
    ]
    found += checks.omissions(plan.steps, plan.certificate)
    found += _unrepeatable(evaluation)
    if not plan.items:
        found.append(Text("没有声明任何结果", "it declares no result"))
    for standard in plan.standards:
        if standard.readings is None and "corrections" in standard.cells:
            unused = Text(
                "没有读数的 Quantity 列出标准器 {role}，它的修正值不会被使用",
                "no Quantity lists the standard {role}, so its corrections are never applied",
            )
            found.append(unused.format(role=repr(standard.role)))
    for step in plan.steps:
        try:
            evaluation.plot(step)
        except Exception as error:  # A lab's own code may raise anything.
            found.append(checks.step_named(step) + COLON + crash(error))
    if not any(finding.blocks for finding in plan.findings):
        never = Text(
            "需要一个不在任何步骤中的单元格，永远算不出",
            "it needs a cell that no step asks for, and so is never computed",
        )
        found += [checks.result_named(item) + COLON + never for item in evaluation.waiting]
    return [*(fault(plan.procedure.id, why).text for why in found), *evaluation.mistakes]


def _unrepeatable(evaluation: Evaluation) -> Iterator[Text]:
    for item in evaluation.plan.items:
        if item.key in evaluation.results and report(item) != report(item):
            yield checks.result_named(item) + Text(
                " 每次计算的结果都不同；它是否在修改共用的列表？",
                " comes out differently each time; does it add to a shared list?",
            )


def _unsafe_names(plan: JobPlan) -> Iterator[Text]:
    """These work until a step is left out or the instrument is adjusted."""
    for step in plan.steps:
        if not re.fullmatch(r"[\w-]{1,80}", step.key, re.ASCII):
            yield Text(
                "步骤的 key {key} 只能含英文字母、数字、- 和 _",
                "the step key {key} may hold only letters, digits, - and _",
            ).format(key=repr(step.key))
        for cell in [c for c in step.cells if c.quantity and c.section is not Section.READINGS][:1]:
            yield Text(
                "读数的路径 {path} 应以 readings. 开头",
                "the path {path} of a reading must begin with 'readings.'",
            ).format(path=repr(cell.path))
