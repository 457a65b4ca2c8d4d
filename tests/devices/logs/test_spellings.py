"""However the series is written, the same times and values come out."""

import struct
from datetime import datetime, timedelta

import pytest

from devices.logs import read_log
from tests.devices.logs.series import CHANNELS, TIMES, VALUES, text, values_of, xls, xlsx

T = "{t:%Y-%m-%d %H:%M:%S}"


def comma(value):
    return value.replace(".", ",")


def delimited(mark, **changes):
    return text(mark.join(["时间", *CHANNELS]), mark.join([T, "{a}", "{b}", "{c}"]), **changes)


LAYOUTS = {
    "tabs": delimited("\t"),
    "semicolons": delimited(";"),
    "bars": delimited("|"),
    "wide commas": delimited("，"),
    "padded": delimited(" , "),
    "spaces": delimited("   "),
    "spaces, date and time": text("Date Time A B C", T + " {a} {b} {c}"),
    "spaces, units": text("时间 A (℃) B (℃) C (℃)", T + " {a} {b} {c}"),
    "decimal commas": delimited(";", cell=comma),
    "decimal commas and spaces": delimited("  ", cell=comma),
    "decimal commas, quoted": text(cell=lambda value: f'"{comma(value)}"'),
    "thousands": delimited("\t", cell=lambda value: value.replace("1100", "1,100")),
    "thousands by points": delimited(";", cell=lambda v: comma(v).replace("1100", "1.100")),
    "sep line": "sep=;\n" + delimited(";"),
    "CRLF": text().replace("\n", "\r\n"),
    "CR": text().replace("\n", "\r"),
    "no last line break": text().rstrip(),
    "zeros after a power cut": text() + "\0" * 300,
    "blank rows": text().replace("\n", "\n\n,,,\n"),
    "trailing commas": text(row=T + ",{a},{b},{c},"),
    "blank first column": text(",时间,A,B,C", "," + T + ",{a},{b},{c}"),
    "kept from Excel": text(row="\t" + T + '\t,="{a}",\'{b},{c}'),
    "signs": text(cell=lambda value: value if value[0] == "-" else f"+ {value}"),
    "titles": "样例巡检仪 数据报表\n开始时间,2026-03-25 11:59:40\n间隔,10\n通道数,3\n\n" + text(),
    "summary": text(foot="最大值,20.07,20.11,1100.75\n平均,20.06,20.02,275.13\n操作员,样例"),
    "timed summary": text("No.,Time,A,B,C", "{n}," + T + ",{a},{b},{c}")
    + "Max,2026-03-25 12:00:10,20.07,20.11,1100.75\n",
    "summary on top": text("时间,A,B,C\n最大值,21,21,1101"),
    "repeated headings": text(order=lambda rows: [*rows[:2], "时间,A,B,C", *rows[2:]]),
    "newest first": text(order=reversed),
    "numbers and alarms": text("序号,时间,A,A报警,B,C,状态", "{n}," + T + ",{a},0,{b},{c},正常"),
    "unnamed numbers": text(",时间,A,B,C", "{n}," + T + ",{a},{b},{c}"),
    "name in each row": text("设备,时间,A,B,C", "样例箱," + T + ",{a},{b},{c}"),
    "date and time": text("日期,时间,A,B,C", "{t:%Y/%m/%d},{t:%H:%M:%S},{a},{b},{c}"),
    "date with a zero time": text("日期,时间,A,B,C", "{t:%F} 0:00:00,{t:%T},{a},{b},{c}"),
    "serial date": text("日期,时间,A,B,C", "46106,{t:%T},{a},{b},{c}"),
    "time last": text("A,B,C,Time", "{a},{b},{c}," + T),
    "elapsed too": text("Time,Elapsed (s),A,B,C", T + ",{s},{a},{b},{c}"),
}

WITH_UNITS = {
    **{
        form: text(",".join(["时间", *map(form.format, CHANNELS)]))
        for form in ("{}(℃)", "{}（℃）", "{} [°C]", "{}/℃", "{}℃", "{} (C)", "{}_degC")
    },
    "units row": text("时间,A,B,C\n,℃,℃,℃"),
    "units row, spaces": text("时间 A B C\n   ℃ ℃ ℃", T + " {a} {b} {c}"),
    "in cells": text(cell="{} ℃".format),
    "in a title": "温度单位：℃\n" + text(),
    "unit columns": text("Time,A,Unit,B,Unit,C,Unit", T + ",{a},DEGREE C,{b},C,{c},C"),
    "like BenchLink": text(
        "Name:,Sample\nAcquisition Date:,3/25/2026 11:59:40 AM\nTotal Channels:,3\n"
        "Channel,Name,Function,Range,Resolution,Gain,Offset\n"
        "101,A,Temp (Type K),None,C,1,0\n102,B,Temp (Type K),None,C,1,0\n"
        "Scan Control:,Start Action:,Immediately\n"
        "Scan,Time,A (C),Alarm 101,B (C),Alarm 102,C (C),Alarm 103",
        "{n},{t:%m/%d/%Y %H:%M:%S}:000,{a},0,{b},0,{c},0",
    ),
    "like Graphtec": text(
        "Model,SAMPLE\nSampling,10s\nCH1,A,TEMP,TC_K,5,70.0,20.0,degC\nData\n"
        "Number,Date&Time,ms,A,B,C,Alarm1-10,AlarmOut\nNO.,Time,ms,degC,degC,degC,A1234567890,A1234",
        "{n}," + T + ",000,{a},{b},{c},LLLLLLLLLL,LLLL",
    ),
    "like Yokogawa": text(
        "Start Time,2026/03/25,11:59:40,0.000\nCh,,,A,B,C\nTag,,,top,middle,bottom\n"
        "Unit,,,°C,°C,°C\nSampling Data\nDate,Time,sec",
        "{t:%Y/%m/%d},{t:%T},0.000,{a},{b},{c}",
    ),
}


def assert_series(log, values=VALUES):
    assert log.channels == CHANNELS
    assert [row.time for row in log.rows] == TIMES
    assert values_of(log) == values


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    assert_series(read_log(LAYOUTS[name].encode()))


@pytest.mark.parametrize("name", WITH_UNITS)
def test_units(name):
    log = read_log(WITH_UNITS[name].encode("gbk"))
    assert_series(log)
    assert log.units == ["°C"] * 3


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk", "utf-16", "utf-16-be"])
def test_encodings(encoding):
    log = read_log(text().encode(encoding))
    assert_series(log)
    assert (log.units, log.notes, [r.line for r in log.rows]) == ([""] * 3, [], [2, 3, 4, 5])


@pytest.mark.parametrize(
    "stamp",
    [
        "{t:%Y-%m-%dT%H:%M:%S}+08:00",
        "{t:%Y}/3/25 {t:%T}",
        "{t:%Y.%m.%d %T}.000",
        "{t:%Y}年3月25日 {t:%H}时{t:%M}分{t:%S}秒",
        "{t:%y}年03月25日 星期三 {t:%H}：{t:%M}：{t:%S}",
        "{t:%Y/%m/%d} {half} {t:%I:%M:%S}",
        "{t:%m/%d/%Y %I:%M:%S %p}",
        "{t:%d.%m.%Y %T}",
        "{t:%d-%b-%Y %T}",
        '"{t:%B %d, %Y %T}"',
        "{t:%Y%m%d%H%M%S}",
        "{t:%Y%m%d %T}",
    ],
)
def test_dates(stamp):
    assert_series(read_log(text(row=stamp + ",{a},{b},{c}").encode()))


@pytest.mark.parametrize(
    ("head", "stamp", "milliseconds"),
    [("", ".25", 250), ("", ":250", 250), ("", ":25", 25), (",ms", ",250", 250)],
)
def test_fractions_of_a_second(head, stamp, milliseconds):
    log = read_log(text(f"Time{head},A,B,C", T + stamp + ",{a},{b},{c}").encode())
    assert [row.time for row in log.rows] == [t + timedelta(0, 0, 0, milliseconds) for t in TIMES]


@pytest.mark.parametrize(
    ("head", "stamp", "label"),
    [
        ("时间", "{t:%T}", "11:59:40"),
        ("Time", "{t:%I:%M:%S %p}", "11:59:40 AM"),
        ("Elapsed", "0:00:{s:02}", "0:00:00"),
        ("时间(s)", "{s}", "0 s"),
        ("t/ms", "{s}000", "0 ms"),
    ],
)
@pytest.mark.parametrize("order", [list, reversed])
def test_times_without_a_date(head, stamp, label, order):
    log = read_log(text(f"{head},A,B,C", stamp + ",{a},{b},{c}", order=order).encode())
    assert (log.timed, log.rows[0].label, values_of(log)) == (True, label, VALUES)
    assert [(r.time, r.elapsed.total_seconds()) for r in log.rows] == [
        (None, seconds) for seconds in (0, 10, 20, 30)
    ]


def test_midnight():
    log = read_log(b"Time,A\n23:59:50,1.0\n00:00:00,2.0\n00:00:10,3.0\n")
    assert [row.elapsed.total_seconds() for row in log.rows] == [0, 10, 20]


@pytest.mark.parametrize(
    ("head", "row", "foot", "channels"),
    [
        ("A,B,C", "{a},{b},{c}", "", CHANNELS),
        ("次数,A,B,C", "{n},{a},{b},{c}", ",20.06,20.02,275.13", CHANNELS),
        ("轮,A,B,C", "第{n}次,{a},{b},{c}", "平均值,20.06,20.02,275.13", CHANNELS),
        ("序号,101,102,103", "{n},{a},{b},{c}", "", ["101", "102", "103"]),
        ("1,2,3", "{a},{b},{c}", "", ["1", "2", "3"]),
        ("", "{a},{b},{c}", "", ["1", "2", "3"]),
        ("T,T,T", "{a},{b},{c}", "", ["T", "T #2", "T #3"]),
        ("A,B,C\n温度,温度,温度", "{a},{b},{c}", "", ["A 温度", "B 温度", "C 温度"]),
        ("Reading,Line,Real-time", "{a},{b},{c}", "", ["Reading", "Line", "Real-time"]),
        ("F,H,K", "{a},{b},{c}", "", ["F", "H", "K"]),
        ("点 A,点 C,点 F", "{a},{b},{c}", "", ["点 A", "点 C", "点 F"]),
    ],
)
def test_no_times(head, row, foot, channels):
    log = read_log(text(head, row, foot).encode())
    assert (log.timed, log.channels, log.units) == (False, channels, [""] * 3)
    assert values_of(log) == VALUES
    assert [row.label for row in log.rows] == ["1", "2", "3", "4"]


def single(value):
    return struct.unpack("f", struct.pack("f", float(value)))[0]


@pytest.mark.parametrize("save", [xls, xlsx])
@pytest.mark.parametrize("number", [float, single])
@pytest.mark.parametrize("stamp", [lambda t: [t], lambda t: [t.date(), t.time()]])
def test_workbooks(save, number, stamp):
    head = ["日期", "时间"][-len(stamp(TIMES[0])) :] + CHANNELS
    rows = [[*stamp(t), *map(number, values)] for t, values in zip(TIMES, VALUES, strict=True)]
    log = read_log(save(说明=[["样例"]], 数据=[["样例报表"], [], head, *rows]))
    assert_series(
        log,
        [
            ["20.04", "20.1", "-0.5"],
            ["20.05", "20.11", "0"],
            ["20.06", "19.98", "0.25"],
            ["20.07", "19.9", "1100.75"],
        ],
    )
    assert log.rows[0].line == 4


def test_midnight_in_a_workbook():
    times = [datetime(2026, 3, 25, 23, 59, 50) + timedelta(seconds=10 * n) for n in range(3)]
    log = read_log(xlsx(数据=[["时间", "A"], *([t, 20.5] for t in times)]))
    assert [row.time for row in log.rows] == times
