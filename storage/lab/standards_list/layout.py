"""Finding the headings in a list of standards, and the rows that are standards."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from procedures.common.spreadsheet import Record, Sheet
from procedures.common.text import COMMA, Text, excerpt
from storage.lab.standards_list import retirement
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
# In a lower tier, these mean something only together with the heading above.
_PART = re.compile("编号|日期|单位|管理|出厂|[起止自至]")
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
        if n < len(top)
        and (len(_fields(top[n])) > 1 or _PART.fullmatch(next(filter(None, top[n]))))
    ]
    start, titles = max(candidates, key=lambda one: (len(_fields(one[1])), _is_parted(top, one[0])))
    line = sheet.rows[start - 1][0]
    if start < len(top) and _only_units(titles, top[start]):
        start, titles = start + 1, _overlaid(titles, top[start])
    titles = _by_their_cells(titles, sheet.rows[start:])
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


def _is_parted(top: Sequence[Sequence[str]], row: int) -> bool:
    return bool(_PART.fullmatch(next(filter(None, top[row - 1]))))


def _fields(cells: Sequence[str]) -> set[str]:
    return {found.field for cell in cells if (found := heading(cell))}


def _only_units(titles: Sequence[str], cells: Sequence[str]) -> bool:
    """A row under the headings with no figure in it, and nothing that identifies a standard."""
    filled = [(title, cell) for title, cell in zip(titles, cells, strict=False) if cell.strip("-/")]
    fields = _fields([title for title, _ in filled])
    figures = any(character.isdigit() for _, cell in filled for character in cell)
    return bool(fields) and fields.isdisjoint(("kind", *REQUIRED)) and not figures


def _overlaid(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    titles, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        joined = [group + below, below + group] if _PART.fullmatch(below) else []
        if known := next(filter(heading, joined), None):
            titles.append(known)
        elif below and "上次" in group:
            titles.append(group + below)
        else:
            titles.append(below if heading(below) or not above else f"{above}/{below}".rstrip("/"))
    return titles


def _by_their_cells(titles: Sequence[str], rows: Sequence[Record]) -> list[str]:
    """Two headings that the cells under them belie."""
    titles = list(titles)
    for n, title in enumerate(titles):
        cells = [cells[n] for _, cells in rows if n < len(cells) and cells[n]]
        # 有效期 is merged over the first day and the last.
        before = heading(titles[n - 1]) if n and not title else None
        dated = cells and all(re.match(r"\d{4}\D\d", cell) for cell in cells)
        if before and before.field == "valid_until" and dated:
            titles[n - 1 : n + 1] = "有效期起", "有效期止"
        if title == "编号" and len(cells) > 1 and cells == [str(k + 1) for k in range(len(cells))]:
            others = (heading(other) for other in titles if other != title)
            titles[n] = "序号" if any(one and one.field == "serial" for one in others) else title
    return titles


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
        alone |= len(filled) == 1 and retirement.heads_a_section(first)
        if not alone and (dated or not _REMARK.match(first)):
            kept.append((line, cells))
        elif not first.isdigit():  # A running number alone is a row that was never filled in.
            remarks.append((line, [first]))
    return kept, remarks
