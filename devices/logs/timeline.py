"""Gives each row its time, and puts the rows in order."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from math import remainder
from typing import NamedTuple

from devices.logs.cells import amount, read_figure
from devices.logs.columns import Column, Columns, names_time
from devices.logs.log import label_of
from devices.logs.moments import ORDERS, Day, LoggedTime, date_of, read_moment
from devices.logs.questions import Dialogue, place
from devices.logs.units import SECONDS
from procedures.common.errors import BadInput
from procedures.common.spreadsheet import Record
from procedures.common.text import COLON, Text, Words, excerpt

_DAY = 86400
_EXCEL_EPOCH = datetime(1899, 12, 30)
_TIME_UNITS: dict[str, Words] = {
    "ms": Text("毫秒", "milliseconds"),
    "s": Text("秒", "seconds"),
    "min": Text("分钟", "minutes"),
    "h": Text("小时", "hours"),
    "excel": Text("Excel 日期序列号", "Excel's serial dates"),
}


class Stamp(NamedTuple):
    row: int
    offset: timedelta
    """From an origin that all the stamps of a file share."""
    time: datetime | None
    name: str = ""


def read_timeline(
    columns: Columns, lines: Sequence[int], above: Sequence[Record], dialogue: Dialogue
) -> list[Stamp] | None:
    """Stamps for the rows whose time can be read, oldest first. None if the log has no times."""
    parsed = {column: list(map(read_moment, column.cells)) for column in columns.moments[:3]}
    clocks = [
        (c, ms) for c, ms in parsed.items() if _mostly([m and m.seconds is not None for m in ms])
    ]
    # A date column may carry a 00:00:00 of its own, and the time of an upload repeats.
    clocks.sort(key=lambda clock: -len({m.seconds for m in clock[1][:100] if m}))
    columns.timing = [column for column, _ in clocks[:1]]
    dated = (c for c in (*columns.timing, *parsed) if _mostly([m and m.day for m in parsed[c]]))
    if day_column := next(dated, None):
        columns.timing.append(day_column)
    dates = parsed[day_column] if day_column else _serial_dates(columns)
    if clocks and dates:
        stamps = _dated(dates, clocks[0][1], _fractions(columns, clocks[0][0]), lines, dialogue)
    elif clocks:
        stamps = _undated(*clocks[0], lines, dialogue)
    elif columns.durations:
        columns.timing = columns.durations[:1]
        stamps = _elapsed(columns.durations[0], dialogue)
        if stamps and columns.durations[0].words == "x value" and not stamps[0].offset:
            stamps = _from_stated_start(stamps, above)
    else:
        # Read as untimed, a log taken every second would pass for rounds two minutes apart.
        for column in filter(names_time, columns.texts):
            raise _unreadable(column, lines)
        return None
    if not stamps:
        raise _unreadable((columns.moments or columns.durations)[0], lines)
    dialogue.note(
        sorted(set(lines) - {lines[stamp.row] for stamp in stamps}),
        Text("时间无法识别，未采用。", "Left out: the time cannot be read."),
    )
    return _in_order(stamps, lines, dialogue)


def _mostly(found: Sequence[object]) -> bool:
    return sum(map(bool, found)) >= len(found) / 2


def _serial_dates(columns: Columns) -> list[LoggedTime | None] | None:
    """A date column that has lost its format in Excel, and shows 46093 for 2026-03-12."""
    for column in columns.durations:
        serials = all(re.fullmatch("[3-6][0-9]{4}", cell) for cell in column.distinct)
        if serials and re.search("date|日期", column.name, re.IGNORECASE):
            columns.timing.append(column)
            days = (_EXCEL_EPOCH + timedelta(int(cell)) for cell in column.cells)
            return [LoggedTime((str(d.year), str(d.month), str(d.day)), None) for d in days]
    return None


def _unreadable(column: Column, lines: Sequence[int]) -> BadInput:
    return BadInput(
        Text(
            "“{cell}”不是可识别的时间。请按 2026-03-12 09:00:00 的格式导出。",
            "'{cell}' cannot be read as a time. Export times as in 2026-03-12 09:00:00.",
        ).format(cell=excerpt(column.cells[0]))
    ).at(place(lines[0]))


def _fractions(columns: Columns, clock: Column) -> list[float]:
    """Graphtec and Yokogawa put the fraction of a second in the column after the time."""
    for column in columns.durations:
        if column.index == clock.index + 1 and column.time_unit:
            scale = SECONDS[column.time_unit]
            parts = {cell: (amount(cell) or 0) * scale for cell in column.distinct}
            if all(0 <= part < 1 for part in parts.values()):
                columns.timing.append(column)
                return [parts[cell] for cell in column.cells]
    return [0] * len(clock.cells)


def _dated(
    dates: Sequence[LoggedTime | None],
    clocks: Sequence[LoggedTime | None],
    fractions: Sequence[float],
    lines: Sequence[int],
    dialogue: Dialogue,
) -> list[Stamp]:
    days = [moment and moment.day for moment in dates]
    midnights = {
        day: datetime.combine(d, time()) for day, d in _dates(days, lines, dialogue).items()
    }
    stamps = []
    for row, (day, clock, fraction) in enumerate(zip(days, clocks, fractions, strict=True)):
        # Excel writes midnight as the date alone.
        if day and day in midnights and clock and (clock.seconds or 0) <= _DAY:
            at = midnights[day] + timedelta(0, (clock.seconds or 0) + fraction)
            stamps.append(Stamp(row, at - _EXCEL_EPOCH, at))
    return stamps


def _dates(days: Sequence[Day | None], lines: Sequence[int], dialogue: Dialogue) -> dict[Day, date]:
    counts = Counter(filter(None, days))
    read = {o: {day: found for day in counts if (found := date_of(day, o))} for o in ORDERS}
    rows = {order: sum(counts[day] for day in read[order]) for order in ORDERS}
    fitting = [order for order in ORDERS if rows[order] == max(rows.values())]
    for day in counts:
        meanings = {order: str(read[order].get(day, "-")) for order in fitting}
        if len(set(meanings.values())) > 1:
            question = Text("“{day}”是哪一天？", "Which day is '{day}'?").format(day="/".join(day))
            where = place(lines[days.index(day)])
            return read[dialogue.ask("dates", where + COLON + question, meanings)]
    return read[fitting[0]]


def _undated(
    column: Column, clocks: Sequence[LoggedTime | None], lines: Sequence[int], dialogue: Dialogue
) -> list[Stamp]:
    known = [(row, m.seconds) for row, m in enumerate(clocks) if m and m.seconds is not None]
    scale = 1
    if all(moment.short for moment in clocks if moment):
        first, seconds = min(known[0], known[-1], key=lambda pair: pair[1])
        stopwatch = any(s >= _DAY or s % 60 for _, s in known) or re.search("ss|秒", column.name)
        if seconds < 3600 or stopwatch:
            question = Text("“{cell}”是哪种时间格式？", "What kind of time is '{cell}'?")
            answer = dialogue.ask(
                "clock",
                place(lines[first]) + COLON + question.format(cell=excerpt(column.cells[first])),
                {"h:m": Text("时:分", "hours:minutes"), "m:s": Text("分:秒", "minutes:seconds")},
            )
            scale = 60 if answer == "m:s" else 1
    # The shorter way round the dial, so that 00:00:00 follows 23:59:50.
    dial = _DAY if scale == 1 else 60 * 3600
    stamps, offset, last = [], 0.0, known[0][1]
    for row, seconds in known:
        offset, last = offset + remainder(seconds - last, dial), seconds
        stamps.append(Stamp(row, timedelta(seconds=offset / scale), None, column.cells[row]))
    return stamps


def _elapsed(column: Column, dialogue: Dialogue) -> list[Stamp]:
    question = Text("“{name}”列的单位是什么？", "What is the unit of the column '{name}'?")
    figure = read_figure(column.cells[0])
    unit = column.time_unit or (figure.unit if figure and figure.unit in SECONDS else "")
    if not unit and "time-unit" not in dialogue.answers:
        unit = column.epoch
    unit = unit or dialogue.ask(
        "time-unit", question.format(name=excerpt(column.name)), _TIME_UNITS
    )
    stamps = []
    for row, cell in enumerate(column.cells):
        count = amount(cell)
        if count is None:
            continue
        if unit != "excel":
            if abs(seconds := count * SECONDS[unit]) < 1e10:
                label = f"{count:.13g} {unit}"
                stamps.append(Stamp(row, timedelta(seconds=seconds), None, label))
        elif 0 <= count < 100_000:
            offset = timedelta(seconds=round(count * _DAY))
            at = _EXCEL_EPOCH + offset
            stamps.append(Stamp(row, offset, at if count >= 1 else None, str(offset)))
    return stamps


def _from_stated_start(stamps: list[Stamp], above: Sequence[Record]) -> list[Stamp]:
    """LabVIEW counts seconds from the `Date` and `Time` in the last of its headers."""
    stated = {cells[0]: cells[1] for _, cells in above if len(cells) > 1}
    moment = read_moment(f"{stated.get('Date')} {stated.get('Time', '')[:15]}")
    if not (moment and moment.day and (day := date_of(moment.day, "ymd"))):
        return stamps
    start = datetime.combine(day, time()) + timedelta(seconds=moment.seconds or 0)
    return [s._replace(time=start + s.offset) for s in stamps]


def _in_order(stamps: list[Stamp], lines: Sequence[int], dialogue: Dialogue) -> list[Stamp]:
    if all(a.offset < b.offset for a, b in pairwise(stamps)):
        return stamps
    steps = Counter((b.offset > a.offset) - (b.offset < a.offset) for a, b in pairwise(stamps))
    if steps[-1] > steps[1]:
        stamps.reverse()
    breaks = [n for n, (a, b) in enumerate(pairwise(stamps), 1) if b.offset < a.offset]
    if breaks:
        # If the clock was set back, sorting would shuffle two runs into one.
        before, after = stamps[breaks[0] - 1 : breaks[0] + 1]
        a, b = (excerpt(label_of(stamp.time, stamp.name)) for stamp in (before, after))
        question = Text(
            "时间从 {a} 倒退到 {b}。采用哪些行？",
            "Time goes back from {a} to {b}. Which rows count?",
        ).format(a=a, b=b)
        choices = {
            "sort": Text("全部，按时间排序", "all, sorted by time"),
            "first": Text("第一次倒退之前的", "those before it first goes back"),
            "last": Text("最后一次倒退之后的", "those after it last goes back"),
        }
        answer = dialogue.ask("order", place(lines[after.row]) + COLON + question, choices)
        kept = {"sort": stamps, "first": stamps[: breaks[0]], "last": stamps[breaks[-1] :]}[answer]
        dialogue.note(
            [lines[row] for row in {s.row for s in stamps} - {s.row for s in kept}],
            Text("时间有倒退，已按所选方式排除。", "Left out as chosen, where time goes back."),
        )
        stamps = sorted(kept, key=lambda stamp: stamp.offset)
    dialogue.note(
        [lines[b.row] for a, b in pairwise(stamps) if a.offset == b.offset],
        Text(
            "时间与相邻行相同。用 Excel 另存 CSV 会丢掉秒，请尽量用原始文件。",
            "The time repeats. Excel drops the seconds when it saves a CSV; prefer the original.",
        ),
    )
    return stamps
