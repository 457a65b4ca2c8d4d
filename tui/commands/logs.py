"""Commands on the files that scanners and loggers save."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal, cast

import typer

from devices.logs import MAX_BYTES, Log, Row, collector_paused, column_key, read_log
from procedures.common.errors import BadInput
from procedures.common.text import Text, excerpt
from storage.disk.files import read_input
from tui.commands.options import (
    Encoding,
    Json,
    assignments,
    context,
    file_argument,
    option,
    questions_as_options,
)
from tui.commands.usage import Commands
from tui.context import Context

log_group = Commands(Text("读取巡检仪、记录仪保存的文件。", "Read the files that loggers save."))

_SHOWN = 10


@log_group.offers(Text("显示文件中的通道和读数。", "Show a file's channels and readings."))
@collector_paused()
def read(
    ctx: typer.Context,
    file: Annotated[
        Path, file_argument("FILE", Text("CSV、TXT、xls 或 xlsx。", "CSV, TXT, xls or xlsx."))
    ],
    as_json: Json = False,
    sheet: Annotated[str | None, option(text=Text("工作表名。", "The sheet's name."))] = None,
    dates: Annotated[
        Literal["ymd", "dmy", "mdy"] | None,
        option(text=Text("年、月、日的顺序。", "The order of year, month and day.")),
    ] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None, option(text=Text("小数点符号。", "The decimal mark."))
    ] = None,
    clock: Annotated[
        Literal["h:m", "m:s"] | None,
        option(text=Text("00:10 是时:分还是分:秒。", "What the two parts of 00:10 are.")),
    ] = None,
    time_unit: Annotated[
        Literal["ms", "s", "min", "h", "excel"] | None,
        option(text=Text("时间列中数字的单位。", "The unit of a time column of plain numbers.")),
    ] = None,
    order: Annotated[
        Literal["sort", "first", "last"] | None,
        option(text=Text("时间倒退时采用哪些行。", "Which rows count where time goes back.")),
    ] = None,
    encoding: Encoding = None,
    column: Annotated[
        list[str] | None,
        option(
            text=Text("第 N 列是否为通道，可重复。", "Whether column N is a channel; repeatable."),
            metavar="N=channel|skip",
        ),
    ] = None,
) -> None:
    here = context(ctx)
    given: dict[str, str | None] = {
        "sheet": sheet,
        "dates": dates,
        "decimal": decimal,
        "clock": clock,
        "order": order,
    }
    given |= {"time-unit": time_unit, "encoding": encoding}
    answers = {key: answer for key, answer in given.items() if answer}
    for number, answer in assignments("column", column, ("channel", "skip")).items():
        if not (number.isascii() and number.isdigit() and len(number) < 5):
            counted = Text("--column 的列号从 1 数起。", "--column takes a number, counted from 1.")
            raise BadInput(counted)
        answers[column_key(int(number))] = answer
    data = read_input(file, MAX_BYTES)
    with questions_as_options(file):
        log = read_log(data, answers)
    for note in log.notes:
        here.warn(note)
    if as_json:
        here.json_text(_as_json(log))
    else:
        _print_table(here, log)


def _as_json(log: Log) -> str:
    """One row a line. Indented, a day's log would take two million lines and seconds more."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    rows = ",\n    ".join(map(_json_row, log.rows))
    return (
        f'{{\n  "channels": {encode(log.channels)},\n  "units": {encode(log.units)},\n'
        f'  "rows": [\n    {rows}\n  ]\n}}\n'
    )


def _json_row(row: Row) -> str:
    """Times and plain decimals need no escaping, and joining is far faster than the encoder."""
    time = f'"{row.time.isoformat()}"' if row.time else "null"
    if all(row.values):
        values = '["' + '", "'.join(cast("Sequence[str]", row.values)) + '"]'
    else:
        values = json.dumps(row.values)
    return f'{{"time": {time}, "values": {values}}}'


def _print_table(here: Context, log: Log) -> None:
    names = (f"{name}/{u}" if u else name for name, u in zip(log.channels, log.units, strict=True))
    long = len(log.rows) > 2 * _SHOWN
    shown = log.rows[:_SHOWN] + log.rows[-_SHOWN:] if long else log.rows
    rows = [[row.label, *(value or "-" for value in row.values)] for row in shown]
    if long:
        rows.insert(_SHOWN, ["..."] * len(rows[0]))
    lead = Text("时间", "Time") if log.timed else Text("序号", "No.")
    here.table([[lead, *map(excerpt, names)], *rows])
    if long:
        total = Text("共 {n} 行，用 --json 输出全部。", "{n} rows in all; --json prints every one.")
        here.say(total.format(n=len(log.rows)))
