"""Headings and tables that several specifications share."""

from collections.abc import Sequence

from procedures.common.text import Text, Words
from procedures.model.results import Item
from procedures.model.steps import Column, Rows, Slot, Table


class Label:
    """The usual headings of JJF record forms."""

    ERROR = Text("示值误差", "Error")
    MEAN = Text("平均值", "Mean")
    MEASURED = Text("测量值", "Measured")
    POINT = Text("校准点", "Point")
    POINTS = Text("校准点数", "Number of points")
    SETTING = Text("设定值", "Setting")
    TRIAL = Text("次数", "No.")
    U = Text("扩展不确定度 U (k=2)", "Uncertainty U (k=2)")


def across(group: Words, slots: Sequence[Slot | Sequence[Slot]]) -> Rows:
    """Numbered columns under one heading."""
    return {(group, str(n)): slot for n, slot in enumerate(slots, 1)}


def down(heading: Column, slots: Sequence[Slot]) -> Rows:
    """One column, with its rows numbered in another."""
    return {Label.TRIAL: [str(n + 1) for n in range(len(slots))], heading: slots}


def result_table(title: Words, items: Sequence[Item], *, references: bool = False) -> Table:
    """One row for each item, with its U where it has one."""
    columns = [Text("校准项目", "Item"), Text("校准结果", "Result"), Label.U]
    rows: list[list[Slot]] = [
        [item.caption, item, item.uncertainty if item.cmc else "/"] for item in items
    ]
    if references:
        columns.insert(1, Text("技术要求（仅供参考）", "Reference only"))
        for row, item in zip(rows, items, strict=True):
            row.insert(1, item.reference.shown if item.reference else "/")
    return Table(columns, rows, title)
