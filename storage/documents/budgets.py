"""The record's uncertainty budgets, and the rulings and settings behind them."""

from collections import defaultdict
from typing import NamedTuple

from procedures.cells import Cell, with_unit
from procedures.evaluation import AS_FOUND, AS_LEFT, Evaluation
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

SHARES = (66, 12, 25, 24, 21, 24)
METHOD = Text("计算方法", "Method")
SETTINGS = Text("本记录采用的实验室设置", "Laboratory settings used")

_UNKNOWN = Text("因未提供而未计入", "Left out, as it is not stated")
_RAISED = Text(
    "评定结果小于本实验室的校准和测量能力（CMC），U 按 CMC 给出。",
    "The evaluated uncertainty is below the laboratory's CMC, so U is the CMC.",
)
_PROPAGATION = Text(
    "各输入量互不相关，合成标准不确定度为各分量 |c|×u 的方和根。u 的单位同其输入量。",
    "The inputs are uncorrelated, so the contributions |c|×u combine as a root sum of squares. "
    "Each u is in its input's unit.",
)
_ROUNDING = Text(
    "结果按精确值计算，最后按 GB/T 8170 修约一次，末位与 U 对齐。",
    "Results are computed exactly and rounded once, to GB/T 8170, at the last digit of U.",
)


class Budget(NamedTuple):
    """A budget as it is printed, so that those which would look the same are equal."""

    lines: tuple[tuple[Words, ...], ...]
    unit: str
    total: str
    """What follows u_c."""
    evaluated: str
    notes: tuple[Text, ...]

    @property
    def columns(self) -> tuple[Text, ...]:
        return (
            Text("不确定度来源", "Source"),
            Text("类别", "Type"),
            Text("分布", "Distribution"),
            Text("标准不确定度", "u"),
            Text("灵敏系数", "c"),
            with_unit(Text("分量", "Contribution"), self.unit),
        )


def staged_budgets(now: Evaluation) -> list[tuple[Text, dict[Budget, list[Text]]]]:
    """Under each heading, the distinct budgets with the items that they serve."""
    title = Text("测量不确定度评定", "Uncertainty budgets")
    stage = title + Text("（{x}）", " ({x})")
    staged = [(stage.format(x=AS_LEFT) if now.before else title, _distinct(now))]
    if now.before:
        staged.insert(0, (stage.format(x=AS_FOUND), _distinct(now.before, skip=now)))
    return [(heading, found) for heading, found in staged if found]


def _distinct(evaluation: Evaluation, skip: Evaluation | None = None) -> dict[Budget, list[Text]]:
    """Those that `skip` has for the same item are left out."""
    labels: dict[Budget, list[Text]] = defaultdict(list)
    for item in evaluation.plan.items:
        result = evaluation.results.get(item.key)
        if result is None or result.expanded is None:
            continue
        if skip is None or skip.results.get(item.key) != result:
            labels[_printed(result, result.expanded)].append(item.label)
    return labels


def budgets(document: Document, title: Text, labels: dict[Budget, list[Text]]) -> None:
    document.heading(title)
    for budget, names in labels.items():
        document.subheading(COMMA.join(names))
        _table(document, budget)


def _printed(result: Result, expanded: float) -> Budget:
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
    total = f"= {combined}{unit}，k = {COVERAGE_FACTOR}，U = {result.reported_expanded}{unit}"
    notes = [_UNKNOWN + COLON + COMMA.join(dict.fromkeys(result.unknown))] if result.unknown else []
    notes += [_RAISED] if result.raised_to_cmc else []
    evaluated = f"（评定值 evaluated {significant(expanded, 4)}）"
    return Budget(lines, result.unit, total, evaluated, tuple(notes))


def _table(document: Document, budget: Budget) -> None:
    rows = [
        [Box(beside(source, SMALL), "left"), *(Box(beside(entry, SMALL)) for entry in rest)]
        for source, *rest in budget.lines
    ]
    symbol = Run("u", TABLE), Run("c", 6.5, rise=-0.2)
    total = (*symbol, Run(budget.total, TABLE), Run(budget.evaluated, SMALL, GREY))
    rows.append([Box([total], "right")] * len(SHARES))
    grid(document, headings(budget.columns), rows, shares=SHARES)
    for note in budget.notes:
        document.keep_with_previous()
        document.note(note)


def method(document: Document, evaluation: Evaluation) -> None:
    document.heading(METHOD)
    document.numbered(rules(evaluation))
    document.heading(SETTINGS)
    form(document, [(cell.label, value(with_its_unit(cell))) for cell in settings(evaluation.plan)])


def rules(evaluation: Evaluation) -> list[Text]:
    """How the results were reached, with each ruling that one of them uses."""
    rulings = (item.ruling for item in evaluation.plan.items if item.key in evaluation.results)
    return [_PROPAGATION, _ROUNDING, *dict.fromkeys(filter(None, rulings))]


def settings(plan: Plan) -> list[Cell]:
    return [cell for cell in plan.settings if cell.text and cell is not plan.code]
