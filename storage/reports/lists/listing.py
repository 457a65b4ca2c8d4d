"""A plain list under one row of headings, as xlsx or CSV."""

from collections.abc import Sequence
from pathlib import Path

from procedures.common.errors import BadInput
from procedures.common.text import Text
from storage.disk import files
from storage.reports.content import wording
from storage.reports.xlsx.values import Value, csv_bytes, shown
from storage.reports.xlsx.workbook import HEADING, RULED, Book, breadth
from storage.workspace import Workspace

_WIDEST = 40


def write_listing(
    workspace: Workspace,
    path: Path,
    title: Text,
    columns: Sequence[Text],
    rows: Sequence[Sequence[Value]],
) -> None:
    match path.suffix.lower():
        case ".csv":
            files.write(path, csv_bytes([columns, *rows]))
        case ".xlsx":
            files.write(path, _xlsx(workspace, title, columns, rows))
        case _:
            wrong = Text("文件名应以 .xlsx 或 .csv 结尾。", "The name must end in .xlsx or .csv.")
            raise BadInput(wrong).at(str(path))


def _xlsx(
    workspace: Workspace, title: Text, columns: Sequence[Text], rows: Sequence[Sequence[Value]]
) -> bytes:
    now = workspace.clock()
    book = Book(title, now, [wording.SAMPLE] if workspace.sample else [], f"{now:%Y-%m-%d}")
    sheet = book.sheet
    for x, heading in enumerate(columns):
        book.put(0, x, heading, HEADING | {"text_wrap": True}, "\n")
        texts = {heading.zh, heading.en, *map(shown, {row[x] for row in rows})}
        sheet.set_column(x, x, min(max(map(breadth, texts)), _WIDEST) * 0.9 + 3)
    style = RULED | {"shrink": True}
    for y, row in enumerate(rows, 1):
        for x, value in enumerate(row):
            book.put(y, x, value, style)
    sheet.set_row(0, 30)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), len(columns) - 1)
    return book.finish()
