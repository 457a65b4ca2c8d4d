"""Earlier results beside today's, each with its drift plot."""

from datetime import date
from functools import partial

from procedures.common.fields import with_unit
from procedures.common.numbers import plain
from procedures.common.text import Text, Words
from procedures.model.steps import FixedStep, Plot
from storage.lab.drift import Drift
from tui.screens.job.list_page import ListPage, ListRow
from tui.toolkit.action import Action, signpost
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import columns
from tui.toolkit.theme import Tone

_RESULT = Text("结果", "Result")


class EarlierPage(ListPage):
    key = FixedStep.EARLIER
    title = Text("历次比较", "Earlier")
    aside = True

    def mark(self) -> str:
        return "!" if any(drift.significant for drift in self.screen.drifts()) else " "

    def actions(self) -> list[Action]:
        return [signpost("enter", Text("漂移图", "Drift plot"))]

    def rows(self, canvas: Canvas) -> list[ListRow]:
        if not (drifts := self.screen.drifts()):
            return [
                ListRow(
                    Text(
                        "本次的结果出来后，在此与以往比较。",
                        "Today's results appear here beside the earlier ones.",
                    ),
                    "faint",
                )
            ]
        widths = (min(canvas.width - 33, 34), -10, -8, -9)
        headings = (
            "",
            max(drift.earlier[-1].date for drift in drifts),
            Text("本次", "Today"),
            Text("变化", "Change"),
        )
        rows = [ListRow("  " + columns(canvas, headings, widths), "accent")]
        for drift in drifts:
            change = "!" * drift.significant + "+" * (drift.change > 0) + plain(drift.change)
            cells = (
                drift.item.label,
                plain(drift.earlier[-1].value),
                plain(drift.today.value),
                change,
            )
            tone: Tone = "warning" if drift.significant else "plain"
            rows.append(ListRow(columns(canvas, cells, widths), tone, partial(self._plot, drift)))
        legend = Text(
            "! 变化超过两次 U 的方和根。", "! marks a change beyond the two U in quadrature."
        )
        return [*rows, ListRow(legend, "faint")]

    def _plot(self, drift: Drift) -> None:
        results = [*drift.earlier, drift.today]
        days = [float(date.fromisoformat(result.date).toordinal()) for result in results]
        pairs = list(zip(days, results, strict=True))
        curves: list[tuple[Words, list[tuple[float, float]]]] = [
            (_RESULT, [(x, float(r.value)) for x, r in pairs])
        ]
        for name, sign in (("+U", 1), ("-U", -1)):
            if band := [(x, float(r.value + sign * r.expanded)) for x, r in pairs if r.expanded]:
                curves.append((name, band))
        plot = Plot(
            drift.item.label, Text("校准日期", "Date"), with_unit(_RESULT, drift.item.unit), curves
        )
        self.desk.go.plot(plot, {x: result.date for x, result in pairs})
