"""The record's uncertainty budgets, and the rulings and settings behind them."""

from collections import defaultdict
from typing import NamedTuple

from procedures.cells import with_unit
from procedures.evaluation import Evaluation
from procedures.metrology.budget import COVERAGE_FACTOR, DISTRIBUTIONS
from procedures.metrology.rounding import significant
from procedures.plan import Plan
from procedures.results import Result
from procedures.text import COLON, COMMA, Text, Words
from storage.documents.canvas import GREY, Run
from storage.documents.document import Document
from storage.documents.grid import Box, grid
from storage.documents.passages import SMALL, TABLE, beside
from storage.documents.tables import form, headings, value, with_its_unit

_SHARES = (66, 12, 25, 24, 21, 24)
_METHOD = Text(
    "各输入量互不相关，合成标准不确定度为各分量 |c|×u 的方和根。u 的单位同其输入量。",
    "The inputs are uncorrelated, so the contributions |c|×u combine as a root sum of squares. "
    "Each u is in its input's unit.",
)
_ROUNDING = Text(
    "结果按精确值计算，最后按 GB/T 8170 修约一次，末位与 U 对齐。",
    "Results are computed exactly and rounded once, to GB/T 8170, at the last digit of U.",
)


class _Budget(NamedTuple):
    """A budget as it is printed, so that those which would look the same are equal."""

    lines: tuple[tuple[Words, ...], ...]
    unit: str
    total: tuple[Run, ...]
    unknown: tuple[Text, ...]
    raised_to_cmc: bool


def budgets(
    document: Document, title: Text, evaluation: Evaluation, skip: Evaluation | None = None
) -> None:
    """A table for each distinct budget, but for those that `skip` has for the same item."""
    labels: dict[_Budget, list[Text]] = defaultdict(list)
    for item in evaluation.plan.items:
        result = evaluation.results.get(item.key)
        if result is None or result.expanded is None:
            continue
        if skip is None or skip.results.get(item.key) != result:
            labels[_printed(result, result.expanded)].append(item.label)
    if labels:
        document.heading(title)
    for budget, names in labels.items():
        document.subheading(COMMA.join(names))
        _table(document, budget)


def _printed(result: Result, expanded: float) -> _Budget:
    lines = tuple(
        (
            line.source,
            line.type,
            DISTRIBUTIONS[line.distribution],
            *map(significant, (line.u, line.sensitivity, line.contribution)),
        )
        for line in result.budget
    )
    unit = f" {result.unit}".rstrip()
    combined = significant(expanded / COVERAGE_FACTOR)
    total = (
        Run("u", TABLE),
        Run("c", 6.5, rise=-0.2),
        Run(
            f"= {combined}{unit}，k = {COVERAGE_FACTOR}，U = {result.reported_expanded}{unit}",
            TABLE,
        ),
        Run(f"（评定值 evaluated {significant(expanded, 4)}）", SMALL, GREY),
    )
    return _Budget(lines, result.unit, total, result.unknown, result.raised_to_cmc)


def _table(document: Document, budget: _Budget) -> None:
    columns = (
        Text("不确定度来源", "Source"),
        Text("类别", "Type"),
        Text("分布", "Distribution"),
        Text("标准不确定度", "u"),
        Text("灵敏系数", "c"),
        with_unit(Text("分量", "Contribution"), budget.unit),
    )
    rows = [
        [Box(beside(source, SMALL), "left"), *(Box(beside(entry, SMALL)) for entry in rest)]
        for source, *rest in budget.lines
    ]
    rows.append([Box([budget.total], "right")] * len(columns))
    grid(document, headings(columns), rows, shares=_SHARES)
    if budget.unknown:
        document.keep_with_previous()
        lead = Text("因未提供而未计入", "Left out, as it is not stated")
        document.note(lead + COLON + COMMA.join(dict.fromkeys(budget.unknown)))
    if budget.raised_to_cmc:
        document.keep_with_previous()
        document.note(
            Text(
                "评定结果小于本实验室的校准和测量能力（CMC），U 按 CMC 给出。",
                "The evaluated uncertainty is below the laboratory's CMC, so U is the CMC.",
            )
        )


def method(document: Document, evaluation: Evaluation) -> None:
    """How the results were reached: each ruling that one of them uses, and the lab's settings."""
    plan = evaluation.plan
    document.heading(Text("计算方法", "Method"))
    rulings = (item.ruling for item in plan.items if item.key in evaluation.results)
    document.numbered([_METHOD, _ROUNDING, *dict.fromkeys(filter(None, rulings))])
    _settings(document, plan)


def _settings(document: Document, plan: Plan) -> None:
    document.heading(Text("本记录采用的实验室设置", "Laboratory settings used"))
    given = [cell for cell in plan.settings if cell.text and cell is not plan.code]
    form(document, [(cell.label, value(with_its_unit(cell))) for cell in given])
