"""An uncertainty budget as a ruled table."""

from procedures.common.text import COMMA
from storage.reports.content.budgets import Budget
from storage.reports.content.parts import Budgets
from storage.reports.pdf.canvas import GREY, TextRun
from storage.reports.pdf.document import Document
from storage.reports.pdf.grid import Box, grid
from storage.reports.pdf.rich_text import SMALL, TABLE, beside
from storage.reports.pdf.tables import headings


def budgets(document: Document, part: Budgets) -> None:
    document.heading(part.title)
    for budget, names in part.budgets.items():
        document.subheading(COMMA.join(names))
        _table(document, budget)


def _table(document: Document, budget: Budget) -> None:
    rows = [
        [Box(beside(source, SMALL), "left"), *(Box(beside(entry, SMALL)) for entry in rest)]
        for source, *rest in budget.lines
    ]
    symbol = TextRun("u", TABLE), TextRun("c", 6.5, rise=-0.2)
    before, dof, after = budget.total.partition("eff")
    figures = (TextRun(before, TABLE), TextRun(dof, 6.5, rise=-0.2), TextRun(after.strip(), TABLE))
    total = (*symbol, *(run for run in figures if run.text), TextRun(budget.evaluated, SMALL, GREY))
    rows.append([Box([total], "right")] * len(budget.shares))
    grid(document, headings(budget.columns), rows, shares=budget.shares)
    for note in budget.notes:
        document.keep_with_previous()
        document.note(note)
