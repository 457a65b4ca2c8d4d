"""Finding the headings in a list of standards, and the rows that are standards."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from procedures.common.spreadsheet import Record, Sheet
from procedures.common.text import COMMA, Text, excerpt
from storage.lab.standards_list.shorthand import carried_down
from storage.lab.standards_list.vocabulary import (
    BY_KEY_WORD,
    ColumnHeading,
    answer_key,
    column_labels,
    details_in,
    heading,
    labels,
)

REQUIRED = ("name", "serial", "certificate", "valid_until")

_TITLE_ROWS = 30
_REMARK = re.compile(
    r"(备注|注\d*|说明|制表人?|填表人?|编制人?|审核人?|批准人?|合计|总计|notes?|remarks?|total"
    r"|(prepared|checked|approved) by)\s*([:：]|$)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    titles: list[str]
    columns: dict[int, ColumnHeading]
    rows: list[Record]
    remarks: list[Record]
    """Rows that are no standards, each with its first text."""
    notes: list[Text]
    faults: list[Text]

    def title(self, column: int) -> str:
        return _title(self.titles, column)

    @property
    def used(self) -> list[int]:
        """The columns that are imported, or hold anything."""
        filled = {n for _, cells in self.rows for n, c in enumerate(cells[: len(self.titles)]) if c}
        return sorted(filled | self.columns.keys())


def layout(sheet: Sheet, answers: Mapping[str, str]) -> Layout | None:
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
    line = sheet.rows[start - 1][0]
    if start < len(top) and _only_units(titles, top[start]):
        start, titles = start + 1, _overlaid(titles, top[start])
    columns, faults = _columns(titles, answers)
    given = {field for one in columns.values() for field in details_in(one.field)}
    if missing := [field for field in REQUIRED if field not in given]:
        lacking = Text(
            "第 {n} 行的表头缺少这些列：{columns}。",
            "The headings in row {n} lack these columns: {columns}.",
        )
        faults.append(lacking.format(n=line, columns=COMMA.join(labels()[f] for f in missing)))
    below = [
        (line, cells)
        for line, cells in sheet.rows[start:]
        if cells not in top[:start] and "".join(cells).strip("-/—")
    ]
    rows, remarks = _without_remarks(below, columns)
    found = Layout(list(titles), columns, carried_down(rows, sheet.merged), remarks, [], faults)
    found.notes.extend(_notes(found))
    return found


def _notes(found: Layout) -> Iterator[Text]:
    if ignored := [excerpt(found.title(n)) for n in found.used if n not in found.columns]:
        note = Text("未导入的列：{columns}。", "Columns not imported: {columns}.")
        yield note.format(columns=COMMA.join(ignored))
    for n, one in found.columns.items():
        if one.rank >= BY_KEY_WORD:
            note = Text(
                "“{title}”列按{detail}读取。", "The column '{title}' was read as: {detail}."
            )
            yield note.format(title=excerpt(found.title(n)), detail=column_labels()[one.field])
    for line, (text,) in found.remarks:
        note = Text(
            "第 {n} 行视为备注，未导入：{text}",
            "Row {n} was taken for a remark and not imported: {text}",
        )
        yield note.format(n=line, text=excerpt(text))


def _title(titles: Sequence[str], column: int) -> str:
    return " ".join(titles[column].split()) or f"#{column + 1}"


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


def _columns(
    titles: Sequence[str], answers: Mapping[str, str]
) -> tuple[dict[int, ColumnHeading], list[Text]]:
    """A lab's list often has both 出厂编号 and 设备编号. Any other double is a doubt."""
    told = (answers.get(answer_key("column", _title(titles, n)), "") for n in range(len(titles)))
    found = {
        n: one for n, pair in enumerate(zip(titles, told, strict=True)) if (one := heading(*pair))
    }
    best: dict[tuple[str, bool], int] = {}
    faults = []
    for n, one in sorted(found.items(), key=lambda item: item[1].rank):
        first = best.setdefault((details_in(one.field)[0], one.unit == "%"), n)
        if first != n and found[first].rank == one.rank:
            twice = Text(
                "“{a}”和“{b}”两列含义相同，请删去或改名其中一列。",
                "The columns '{a}' and '{b}' mean the same. Remove or rename one.",
            )
            faults.append(twice.format(a=excerpt(found[first].text), b=excerpt(one.text)))
    return {n: found[n] for n in sorted(best.values())}, faults


def _without_remarks(
    rows: Sequence[Record], columns: dict[int, ColumnHeading]
) -> tuple[list[Record], list[Record]]:
    """A row that may be a standard stays, to be refused if need be."""
    dates = [n for n, one in columns.items() if one.field == "valid_until"]
    last = max((line for line, cells in rows if sum(map(bool, cells)) > 1), default=0)
    kept, remarks = [], []
    for line, cells in rows:
        filled = {n: cell for n, cell in enumerate(cells) if cell}
        place, first = next(iter(filled.items()))
        dated = any(filled.get(n, "")[:1].isdigit() for n in dates)
        alone = (
            len(filled) == 1
            and place <= min(columns, default=0)
            and (line > last or place not in columns)
        )
        if not alone and (dated or not _REMARK.match(first)):
            kept.append((line, cells))
        elif not first.isdigit():  # A running number alone is a row that was never filled in.
            remarks.append((line, [first]))
    return kept, remarks
