"""The results page: what is missing, what departs, and each result with its budget."""

from collections.abc import Mapping
from functools import partial

from procedures.common.text import COLON, SEMICOLON, Text, Words
from procedures.evaluation.evaluation import AS_FOUND, Evaluation
from procedures.metrology.budget import DISTRIBUTIONS
from procedures.metrology.rounding import significant
from procedures.model.results import Item, Result
from procedures.model.steps import FixedStep, Step
from tui.screens.job.list_page import ListPage, ListRow
from tui.toolkit.action import Action, signpost
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import TextPage, columns
from tui.toolkit.scroll import TonedLine


def _expanded(result: Result) -> str:
    """A question mark says that the budget lacks a term."""
    return (
        f"U={result.reported_expanded}{'?' * bool(result.unknown)}"
        if result.reported_expanded
        else ""
    )


def result_line(canvas: Canvas, item: Item, result: Result) -> TonedLine:
    value = f"{item.prefix}{result.reported} {item.unit}".strip()
    limit = ("!" if result.outside else "") + (item.reference.shown if item.reference else "")
    cells = (item.label, value, _expanded(result), limit)
    line = columns(canvas, cells, (min(canvas.width - 32, 34), -12, 8, 8))
    return line, "warning" if result.outside or result.unknown else "good"


def result_summary(step: Step, results: Mapping[str, Result]) -> TonedLine | None:
    """A finished step in a line or two, for when the cursor has moved on."""
    known = [(item, results[item.key]) for item in step.items if item.key in results]
    outside = [(item, result) for item, result in known if result.outside]
    parts = [
        item.label
        + f" {item.prefix}{result.reported} {item.unit}"
        + f" {_expanded(result)}".rstrip()
        + (Text("，参考值 ", ", reference ") + item.reference.shown if item.reference else "")
        for item, result in (outside or known)[:4]
    ]
    if outside:
        return Text("! 超出参考值：", "! Outside the reference: ") + SEMICOLON.join(
            parts
        ), "warning"
    if lacking := next((result.unknown[0] for _, result in known if result.unknown), None):
        return Text(
            "! 不确定度评定不完整，未计入：", "! U is incomplete. Left out: "
        ) + lacking, "warning"
    if len(known) > 4:
        within = Text("{n} 项结果均在参考值以内", "all {n} results are within the reference")
        return "✓ " + step.title + COLON + within.format(n=len(known)), "good"
    return ("✓ " + SEMICOLON.join(parts), "good") if parts else None


def _budget(item: Item, result: Result, canvas: Canvas) -> list[TonedLine]:
    lines = [result_line(canvas, item, result), ("", "plain")]
    widths = (canvas.width - 47, 1, 11, -9, -8, -8, -4)
    if result.expanded is not None:
        headings = (Text("来源", "Source"), "", Text("分布", "Shape"), "u", "c", "|c|u", "ν")
        lines.append((columns(canvas, headings, widths), "accent"))
        for part in result.budget:
            first, *rest = canvas.wrap(part.source, widths[0])
            figures = map(significant, (part.u, part.sensitivity, part.contribution))
            cells: list[Words] = [first, part.type, DISTRIBUTIONS[part.distribution], *figures]
            cells.append(part.shown_dof if result.coverage else "")
            lines += [
                (columns(canvas, cells, widths), "plain"),
                *((" " + more, "plain") for more in rest),
            ]
        dof = f"   νeff = {result.reported_dof}" if result.coverage else ""
        total = f"uc = {significant(result.expanded / result.k)}{dof}   "
        total += f"U = {significant(result.expanded, 4)} → {result.reported_expanded}"
        lines += [("", "plain"), (f"{total} {item.unit} (k={result.reported_k})", "strong")]
        if not result.about_95:
            few = Text(
                "有效自由度小于 9，证书不声称此项的包含概率约为 95 %。",
                "With fewer than 9 degrees of freedom, the certificate claims no 95 % for it.",
            )
            lines.append((few, "faint"))
    else:
        lines.append((Text("此项不评定不确定度。", "This result has no uncertainty."), "faint"))
    if result.raised_to_cmc:
        lines.append(
            (
                Text(
                    "U 小于实验室的 CMC，按 CMC 报告。",
                    "U is below the lab's CMC, so the CMC is reported.",
                ),
                "warning",
            )
        )
    lines += [(Text("! 未计入：", "! Left out: ") + source, "warning") for source in result.unknown]
    return [*lines, (item.ruling, "faint")] if item.ruling else lines


class ResultsPage(ListPage):
    key = FixedStep.RESULTS
    title = Text("结果", "Results")

    def actions(self) -> list[Action]:
        return [
            signpost("enter", Text("前往/查看评定", "Go there or open")),
            Action(
                ("ctrl+e",), Text("导出", "Export"), self.screen.export, on_bar=True, in_menu=False
            ),
        ]

    def _results(self, canvas: Canvas, evaluation: Evaluation) -> list[ListRow]:
        known = [
            (i, evaluation.results[i.key])
            for i in evaluation.plan.items
            if i.key in evaluation.results
        ]
        return [ListRow(*result_line(canvas, *pair), partial(self._open, *pair)) for pair in known]

    def _open(self, item: Item, result: Result) -> None:
        self.desk.show(
            TextPage(
                self.desk,
                Text("不确定度评定", "Uncertainty budget"),
                partial(_budget, item, result),
            )
        )

    def rows(self, canvas: Canvas) -> list[ListRow]:
        evaluation = self.job.evaluation
        looks = (
            f for f in evaluation.findings if f.code in ("budget-incomplete", "suspect-reading")
        )
        doubts = [f for f in looks if not (f.blocks or self.job.confirmed(f.path))]
        results = Text("结果、U 和参考值；! 表示超出", "Result, U, reference; ! is outside it")
        rows = self.section(Text("尚缺", "Missing"), [self.jump(f) for f in evaluation.obstacles()])
        rows += self.section(
            Text("请注意", "Take a look"), [*self.drifted(), *map(self.jump, doubts)]
        )
        rows += self.section(Text("对校准规范的偏离", "Departures"), self.departures())
        rows += self.section(results, self._results(canvas, evaluation))
        if evaluation.before:
            rows += self.section(AS_FOUND, self._results(canvas, evaluation.before))
        plots = (plot for step in evaluation.plan.steps if (plot := evaluation.plot(step)))
        shown = [ListRow(plot.title, "plain", partial(self.desk.go.plot, plot)) for plot in plots]
        return rows + self.section(Text("曲线图", "Plots"), shown)
