"""Finds the rows of readings among a sheet's titles, headings and summaries."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, pairwise

from devices.logs import vocabulary
from devices.logs.cells import Holds, amount, has_decimals, holds
from devices.logs.questions import Dialogue, place
from procedures.common.errors import BadInput
from procedures.common.spreadsheet import Record, Sheet
from procedures.common.text import Text

MAX_COLUMNS = 1000
_SAMPLE = 100
_READING = (Holds.NUMBER, Holds.MARK)
_WEIGHTS = {Holds.MOMENT: 6, Holds.NUMBER: 2, Holds.WORDS: -1}

_STAMP = re.compile(r"\d\D{0,5}\d+\D{0,2}\d")
_GARBLED = re.compile(r"[+-]?\d\S{0,4}[.,]\S{1,6}")
SUMMARY = re.compile(
    r"(?:最[大小高低]|平均|均值|合计|总计|统计|极差|标准偏?差|[上下]限|修正值|波动度|均匀度).{0,8}"
    r"|(?:max(?:imum)?|min(?:imum)?|average|avg|mean|total|sum|std ?dev|count)\b.{0,12}",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class RowShape:
    """What each column of a typical row holds. Blanks and marks count as numbers."""

    columns: tuple[Holds, ...]

    def where(self, kind: Holds) -> list[int]:
        return [index for index, held in enumerate(self.columns) if held is kind]


@dataclass(frozen=True)
class LogTable:
    shape: RowShape
    above: list[Record]
    body: list[Record]
    others: list[Record]
    """Between and below the rows of the body."""


def shape_of(sheet: Sheet) -> RowShape | None:
    """The shape that carries most of the sheet's readings, if it has any."""
    scores: Counter[tuple[Holds, ...]] = Counter()
    rows = sheet.rows
    for _, cells in rows[:: len(rows) // _SAMPLE + 1] + rows[-3:]:
        if len(cells) > MAX_COLUMNS:
            raise BadInput(
                Text(
                    "表格超过 {n} 列的上限。每个通道应占一列。",
                    "The table is over the limit of {n} columns. Each channel takes one column.",
                ).format(n=MAX_COLUMNS)
            )
        kinds = [holds(cell) for cell in cells[: filled(cells)]]
        timed_marks = Holds.MARK in kinds and Holds.MOMENT in kinds
        if (Holds.NUMBER in kinds or timed_marks) and not _is_summary(cells):
            shape = tuple(k if k in (Holds.MOMENT, Holds.WORDS) else Holds.NUMBER for k in kinds)
            scores[shape] += sum(_WEIGHTS.get(kind, 0) for kind in kinds)
    best = max(scores, key=scores.__getitem__, default=None)
    return RowShape(best) if best and scores[best] > 0 else None


def find_table(sheet: Sheet, shape: RowShape) -> LogTable:
    kind = lru_cache(maxsize=4096)(holds)
    times, numbers = shape.where(Holds.MOMENT), shape.where(Holds.NUMBER)

    def belongs(cells: Sequence[str]) -> bool:
        """Whether a row is meant as readings. Its time and its values are judged later."""
        if times:
            stamped = len(cells) > numbers[0] and _STAMP.search(cell_at(cells, times[-1]))
            return bool(stamped) and not _is_summary(cells[: numbers[0] + 1])
        if _is_summary(cells):
            return False
        lead = next(filter(None, (cell_at(cells, index) for index in numbers)), "")
        return kind(lead) in _READING or bool(_GARBLED.fullmatch(lead))

    def opens(cells: Sequence[str], following: Sequence[str]) -> bool:
        kinds = [kind(cell_at(cells, index)) for index in range(len(shape.columns))]
        words, read = (sum(kinds[i] in held for i in numbers) for held in ([Holds.WORDS], _READING))
        # A label where the table has none makes a title, or headings such as `Point,1,2,3`.
        worded = kinds[0] is Holds.WORDS and not _GARBLED.fullmatch(cells[0])
        labelled = worded and shape.columns[0] is not Holds.WORDS
        timed = all(kinds[index] is Holds.MOMENT for index in times)
        if not times and (len(cells) <= numbers[-1] or _is_numbering(cells, following, numbers)):
            return False
        ruled = not "".join(cells).strip("-")
        return read >= max(words, 1) and timed and not (labelled or ruled) and belongs(cells)

    pairs = pairwise(chain((cells for _, cells in sheet.rows), [[]]))
    first = next((n for n, pair in enumerate(pairs) if opens(*pair)), len(sheet.rows))
    above = sheet.rows[:first]
    repeated = {tuple(cells) for _, cells in above}
    body: list[Record] = []
    others: list[Record] = []
    for row in sheet.rows[first:]:
        (body if belongs(row[1]) and tuple(row[1]) not in repeated else others).append(row)
    return LogTable(shape, above, body, others)


def aligned(table: LogTable, headings: int, dialogue: Dialogue) -> list[Record]:
    """The body at one width. A row with a cell too few or too many has lost its channels."""
    [(usual, _)] = Counter(len(cells) for _, cells in table.body).most_common(1)
    width, used = max(usual, headings), len(table.shape.columns)
    rows, broken = [], []
    for line, cells in table.body:
        if usual <= len(cells) <= width or filled(cells) == used:
            rows.append((line, cells if len(cells) == width else (cells + [""] * width)[:width]))
        else:
            broken.append(line)
            if Holds.MOMENT not in table.shape.columns:
                rows.append((line, [""] * width))  # Without times, only its place tells its round.
    dialogue.note(
        broken,
        Text(
            "列数与其他行不同，无法对应通道，未采用。",
            "Left out: with more or fewer cells than the rest, the channels cannot be told apart.",
        ),
    )
    return rows


def refuse_second_table(table: LogTable, headings: Sequence[str]) -> None:
    """Rows under other headings may be other channels, or other units."""
    known = {tuple(cells[: filled(cells)]) for _, cells in table.above}
    numbers = table.shape.where(Holds.NUMBER)
    for line, cells in table.others:
        if line > table.body[-1][0] or tuple(cells[: filled(cells)]) in known:
            continue
        words = sum(holds(cell_at(cells, index)) is Holds.WORDS for index in numbers)
        same_lead = holds(cells[0]) is Holds.WORDS and cells[:1] == headings[:1]
        if filled(cells) > 1 and (same_lead or words > len(numbers) / 2):
            raise BadInput(
                Text(
                    "从这里起是表头不同的另一张表。请把每张表存为一个文件。",
                    "Another table starts here, with other headings. Save each in its own file.",
                )
            ).at(place(line))


def cell_at(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def filled(cells: Sequence[str]) -> int:
    """The length without trailing blanks."""
    return next((n for n in range(len(cells), 0, -1) if cells[n - 1]), 0)


def _is_summary(cells: Sequence[str]) -> bool:
    return any(map(SUMMARY.fullmatch, cells))


def _is_numbering(cells: Sequence[str], following: Sequence[str], columns: Sequence[int]) -> bool:
    """Channels headed 1, 2, 3 or 101, 102, 103; or 3, 4, 7 over readings that are nothing like."""
    names = [cells[index] for index in columns if cells[index]]
    if len(names) > 1 and all(map(vocabulary.ROUND.fullmatch, names)):
        return True
    if len(names) < 2 or not all(re.fullmatch("[0-9]{1,4}", name) for name in names):
        return False
    numbers = [int(name) for name in names]
    if numbers[0] in (1, 101) and numbers == list(range(numbers[0], numbers[0] + len(names))):
        return True
    below = [cell_at(following, index) for index in columns if cells[index]]
    unlike = (
        has_decimals(cell) and abs((amount(cell) or 0) - number) > 2
        for cell, number in zip(below, numbers, strict=True)
    )
    return (numbers == sorted(set(numbers)) or not cells[0]) and sum(unlike) > len(names) / 2
