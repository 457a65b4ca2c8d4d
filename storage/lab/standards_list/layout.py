"""Finding the headings in a list of standards, and the rows that are standards."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from procedures.common.errors import BadInput
from procedures.common.spreadsheet import Record, Sheet
from procedures.common.text import COMMA, Text, excerpt
from storage.lab.standards_list.vocabulary import ColumnHeading, heading, labels

REQUIRED = ("name", "serial", "certificate", "valid_until")

_TITLE_ROWS = 30
_REMARK = re.compile(
    r"(备注|注\d*|说明|制表人?|填表人?|编制人?|审核人?|批准人?|合计|总计|notes?|remarks?|total"
    r"|(prepared|checked|approved) by)\s*([:：]|$)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    columns: dict[int, ColumnHeading]
    width: int
    rows: list[Record]
    notes: list[Text]


def layout(sheet: Sheet) -> Layout | None:
    """None if the sheet is no list of standards at all."""
    top = [cells for _, cells in sheet.rows[:_TITLE_ROWS]]
    candidates = [(n + 1, cells) for n, cells in enumerate(top) if len(_fields(cells)) > 1]
    if not candidates:
        return None
    # Merged cells put some headings in an upper row and some in a lower.
    candidates += [
        (n + 1, _overlaid(upper, top[n]))
        for n, upper in candidates
        if n < len(top) and len(_fields(top[n])) > 1
    ]
    start, titles = max(candidates, key=lambda candidate: len(_fields(candidate[1])))
    if missing := [field for field in REQUIRED if field not in _fields(titles)]:
        lacking = Text(
            "第 {n} 行的表头缺少这些列：{columns}。",
            "The headings in row {n} lack these columns: {columns}.",
        )
        names = COMMA.join(labels()[field] for field in missing)
        raise BadInput(lacking.format(n=sheet.rows[start - 1][0], columns=names))
    if start < len(top) and _only_units(titles, top[start]):
        start, titles = start + 1, _overlaid(titles, top[start])
    columns = _columns(titles)
    below = [
        (line, cells)
        for line, cells in sheet.rows[start:]
        if cells not in top[:start] and "".join(cells).strip("-/—")
    ]
    rows, notes = _without_remarks(below, columns)
    used = {n for _, cells in rows for n, cell in enumerate(cells[: len(titles)]) if cell}
    if ignored := [excerpt(titles[n]) or f"#{n + 1}" for n in sorted(used - columns.keys())]:
        note = Text("未导入的列：{columns}。", "Columns not imported: {columns}.")
        notes.insert(0, note.format(columns=COMMA.join(ignored)))
    return Layout(columns, len(titles), rows, notes)


def _fields(cells: Sequence[str]) -> set[str]:
    return {found.field for cell in cells if (found := heading(cell))}


def _only_units(titles: Sequence[str], cells: Sequence[str]) -> bool:
    """A row under the headings with no figure in it, and nothing that identifies a standard."""
    filled = [(title, cell) for title, cell in zip(titles, cells, strict=False) if cell.strip("-/")]
    fields = _fields([title for title, _ in filled])
    figures = any(character.isdigit() for _, cell in filled for character in cell)
    return bool(fields) and fields.isdisjoint(("kind", *REQUIRED)) and not figures


def _overlaid(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    return [
        below if heading(below) or not above else f"{above}/{below}".rstrip("/")
        for above, below in zip_longest(upper, lower, fillvalue="")
    ]


def _columns(titles: Sequence[str]) -> dict[int, ColumnHeading]:
    """A lab's list often has both 出厂编号 and 设备编号. Any other double is a doubt."""
    found = {n: one for n, title in enumerate(titles) if (one := heading(title))}
    best: dict[tuple[str, bool], int] = {}
    for n, one in sorted(found.items(), key=lambda item: item[1].rank):
        first = best.setdefault((one.field, one.unit == "%"), n)
        if first != n and found[first].rank == one.rank:
            twice = Text(
                "“{a}”和“{b}”两列含义相同，请删去或改名其中一列。",
                "The columns '{a}' and '{b}' mean the same. Remove or rename one.",
            )
            raise BadInput(twice.format(a=excerpt(found[first].text), b=excerpt(one.text)))
    return {n: found[n] for n in sorted(best.values())}


def _without_remarks(
    rows: Sequence[Record], columns: dict[int, ColumnHeading]
) -> tuple[list[Record], list[Text]]:
    """A row that may be a standard stays, to be refused if need be. The others are named."""
    dates = [n for n, one in columns.items() if one.field == "valid_until"]
    last = max((line for line, cells in rows if sum(map(bool, cells)) > 1), default=0)
    kept, notes = [], []
    for line, cells in rows:
        filled = {n: cell for n, cell in enumerate(cells) if cell}
        place, first = next(iter(filled.items()))
        dated = any(filled.get(n, "")[:1].isdigit() for n in dates)
        alone = len(filled) == 1 and place <= min(columns) and (line > last or place not in columns)
        if not alone and (dated or not _REMARK.match(first)):
            kept.append((line, cells))
        elif not first.isdigit():  # A running number alone is a row that was never filled in.
            note = Text(
                "第 {n} 行视为备注，未导入：{text}",
                "Row {n} was taken for a remark and not imported: {text}",
            )
            notes.append(note.format(n=line, text=excerpt(first)))
    return kept, notes
