"""Reading a logger's file."""

import gc
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import MappingProxyType

from devices.logs import vocabulary
from devices.logs.cells import Holds, holds
from devices.logs.columns import Column, Columns, sort_columns
from devices.logs.evidence import Verdict, judge
from devices.logs.headings import Headings, read_headings
from devices.logs.log import LeftOut, Log, Row
from devices.logs.questions import Dialogue, place
from devices.logs.readings import CellReader
from devices.logs.table import (
    LogTable,
    RowShape,
    aligned,
    find_table,
    refuse_second_table,
    shape_of,
)
from devices.logs.timeline import read_timeline
from devices.logs.units import listed_unit, stated_unit
from procedures.common.errors import BadInput
from procedures.common.spreadsheet import Sheet, read_sheets
from procedures.common.text import COLON, COMMA, SPACE, Text, Words, excerpt

_TITLE_ROWS = 300
_NO_READINGS = Text(
    "文件中没有读数。应为每次采样一行、每个通道一列。",
    "The file holds no readings. It should have a row for each scan and a column for each channel.",
)


@contextmanager
def collector_paused() -> Iterator[None]:
    """A day's log makes no cycles, yet searching its cells for them takes a third of the time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@collector_paused()
def read_log(data: bytes, answers: Mapping[str, str] = MappingProxyType({})) -> Log:
    """Read a logger's file, or raise `Ambiguous` for the first question that `answers` lacks."""
    dialogue = Dialogue(answers)
    sheet, shape = _choose_sheet(read_sheets(data, answers.get("encoding", "")), dialogue)
    table = find_table(sheet, shape)
    if not table.body:
        raise BadInput(_NO_READINGS)
    headings = read_headings(table)
    _check_headings(sheet, table, headings)
    refuse_second_table(table, headings.names)
    body = aligned(table, len(headings.names), dialogue)
    lines = [line for line, _ in body]
    columns = sort_columns(body, shape, headings, dialogue)
    if not columns.numbers:
        raise BadInput(_NO_READINGS)
    stamps = read_timeline(columns, lines, table.above, dialogue)
    verdicts = judge(columns, {s.row: s.offset.total_seconds() for s in stamps or ()}, dialogue)
    channels = [column for column in columns.numbers if verdicts[column.index] is Verdict.CHANNEL]
    around = [row for row in table.above + table.others if row[0] not in headings.lines]
    remarks = _remarks([line for line, _ in around], columns, verdicts)
    if not channels:
        raise BadInput(SPACE.join([_NO_READINGS, *remarks]))
    _name(channels)

    readings = CellReader(channels, lines, dialogue)
    series = [readings.values(column) for column in channels]
    last = channels[-1]
    at_the_end = sheet.rows[-1][0] == lines[-1] and len(sheet.rows[-1][1]) == last.index + 1
    if sheet.unfinished and at_the_end and _looks_cut(last, series[-1]):
        series[-1][-1] = None
        cut = Text(
            "文件在“{cell}”处中断，此数可能不完整，不作为读数。",
            "The file breaks off at '{cell}', which may be cut short. It is no reading.",
        )
        dialogue.note(lines[-1:], cut.format(cell=excerpt(last.cells[-1])))
    values = list(zip(*series, strict=True))

    if stamps is None:
        counters = [c for c in columns.numbers if verdicts[c.index] is Verdict.COUNTER]
        # `第1次` numbers a row too, and `上偏差` below it does not.
        counters += [c for c in columns.texts[:1] if vocabulary.ROUND.fullmatch(c.cells[0])]
        rows = _untimed(values, lines, counters, dialogue)
    else:
        origin = stamps[0].offset
        rows = [Row(s.time, values[s.row], lines[s.row], s.offset - origin, s.name) for s in stamps]
    stated = stated_unit(" ".join(cells) for _, cells in around)
    titles = [cells for line, cells in table.above[-_TITLE_ROWS:] if line not in headings.lines]
    return Log(
        [column.name for column in channels],
        [column.heading for column in channels],
        [readings.unit(c) or _unit_from_titles(c, titles, stated) for c in channels],
        rows,
        dialogue.notes + remarks,
        [
            LeftOut(column.index + 1, column.heading, verdicts[column.index].value)
            for column in columns.numbers
            if verdicts[column.index] is not Verdict.CHANNEL and column.amounts
        ],
    )


def _name(channels: Sequence[Column]) -> None:
    taken: set[str] = set()
    for number, column in enumerate(channels, 1):
        base = column.name = column.name or str(number)
        copy = 1
        while column.name in taken:
            copy += 1
            column.name = f"{base} #{copy}"
        taken.add(column.name)


def _unit_from_titles(column: Column, titles: Sequence[Sequence[str]], stated: str) -> str:
    if column.heading and (listed := listed_unit(column.name, titles)):
        return listed
    return "" if vocabulary.NO_TEMPERATURE.search(column.words) else stated


def _choose_sheet(sheets: Sequence[Sheet], dialogue: Dialogue) -> tuple[Sheet, RowShape]:
    found = {sheet.name: (sheet, shape) for sheet in sheets if (shape := shape_of(sheet))}
    if not found:
        raise BadInput(_NO_READINGS)
    if len(found) == 1 and not ("sheet" in dialogue.answers and sheets[0].name):
        return next(iter(found.values()))
    size = Text("{name}，{n} 行", "{name}, {n} rows")
    choices = {n: size.format(name=excerpt(n), n=len(s.rows)) for n, (s, _) in found.items()}
    question = Text("读取哪个工作表？", "Which sheet is to be read?")
    return found[dialogue.ask("sheet", question, choices)]


def _check_headings(sheet: Sheet, table: LogTable, headings: Headings) -> None:
    """Headings that do not line up with the readings would give each the wrong channel."""
    if not headings.names:
        return
    if sum(holds(name) is Holds.MOMENT for name in headings.names) > 1:
        raise BadInput(
            Text(
                "表头中应为通道名称，却是时间。文件应有一行表头，其下每次采样一行、每个通道一列。",
                "Times stand where the channels should be named. The file should have headings, "
                "and then a row for each scan and a column for each channel.",
            )
        ).at(place(headings.lines[0]))
    named, width = len(headings.names), len(table.shape.columns)
    unnamed = named <= table.shape.where(Holds.NUMBER)[-1]
    if unnamed or (sheet.delimiter == " " and named != width):
        raise BadInput(
            Text(
                "表头有 {named} 列，数据有 {width} 列，无法对应。请用制表符或分号分隔后重新导出。",
                "There are {named} headings for {width} columns. "
                "Export the file again with tabs or semicolons between the cells.",
            ).format(named=named, width=width)
        ).at(place(headings.lines[0]))


def _looks_cut(column: Column, values: Sequence[str | None]) -> bool:
    """Whether the last value stops earlier than one of the few before it."""
    if values[-1] is None:
        return False
    recent = zip(column.cells[-20:], values[-20:], strict=True)
    *before, last = (re.split("[.,]", cell) for cell, value in recent if value)
    return any((len(last), len(last[-1])) < (len(other), len(other[-1])) for other in before)


def _untimed(
    values: Sequence[Sequence[str | None]],
    lines: Sequence[int],
    counters: Sequence[Column],
    dialogue: Dialogue,
) -> list[Row]:
    """Row numbers, where there are any, tell a row from a summary and show the order."""
    rows = list(zip(values, lines, strict=True))
    if counters:
        numbers = counters[0].cells
        numbered = [bool(re.search(r"\d", number)) for number in numbers]
        kept = [n for n, row in enumerate(values) if numbered[n] or not any(row)] or range(
            len(rows)
        )
        dialogue.note(
            sorted(set(lines) - {lines[n] for n in kept}),
            Text("没有序号，未采用。", "Left out: there is no row number."),
        )
        rows = [rows[n] for n in kept]
        counted = [int(number) for number in numbers if re.fullmatch("[0-9]{1,9}", number)]
        if counted != sorted(counted) and counted == sorted(counted, reverse=True):
            rows.reverse()
    return [Row(None, row, line, None, str(n)) for n, (row, line) in enumerate(rows, 1)]


def _remarks(lines: Sequence[int], columns: Columns, verdicts: Mapping[int, Verdict]) -> list[Text]:
    """The lines and the columns that were left out, with one note for each reason."""
    remarks = []
    if lines:
        other = Text(
            "标题、汇总等非读数行，未采用。", "Left out as a title, summary or other text."
        )
        remarks.append(place(*lines) + COLON + other)
    times = [c for c in columns.moments + columns.durations if c not in columns.timing]
    reasons = [(column, verdicts[column.index]) for column in columns.numbers]
    reasons += [(column, Verdict.TIME) for column in times]
    reasons += [(column, Verdict.TEXT) for column in columns.texts]
    names: dict[Verdict, list[Words]] = defaultdict(list)
    for column, verdict in sorted(reasons, key=lambda pair: pair[0].index):
        if verdict is not Verdict.CHANNEL:
            unnamed = Text("第 {n} 列", "column {n}").format(n=column.index + 1)
            names[verdict].append(excerpt(column.heading) or unnamed)
    note = Text("不是通道（{why}）：{names}。", "Not a channel ({why}): {names}.")
    return remarks + [
        note.format(why=why.value, names=COMMA.join(dict.fromkeys(names[why]))) for why in names
    ]
