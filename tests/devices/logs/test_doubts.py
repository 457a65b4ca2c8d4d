"""What is not plainly a reading is asked about, refused, or left out with a note."""

import io
import random
import zipfile
from contextlib import suppress
from datetime import datetime

import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from devices.logs import MAX_BYTES, read_log
from procedures.common import spreadsheet
from procedures.common.errors import Ambiguous, BadInput, FieldcalError
from procedures.common.numbers import plain, read_number
from tests.devices.logs.series import TIMES, VALUES, notes_of, saved, text, values_of, xls, xlsx


def column(*cells, answers=None):
    rows = "".join(f"09:00:{n:02};{cell}\n" for n, cell in enumerate(cells))
    log = read_log(f"Time;A\n{rows}".encode(), answers or {})
    return [row.values[0] for row in log.rows], notes_of(log)


@pytest.mark.parametrize(
    "mark",
    [
        *("OPEN", "----", "OL", "-OL", "+OVER", "BURNOUT", "+++++++", "断线", "NaN", "#N/A"),
        *("9999.9", "-9999.9", "-9999,9", "9.9E37", "-9.90000000E+37", "32767", "-3276.8", "999.9"),
    ],
)
@pytest.mark.parametrize("line", [2, 3])
def test_open_channels(mark, line):
    cells = ["20.04", "20.05", "20.06"]
    cells[line - 2] = mark
    values, notes = column(*cells)
    assert values == [None if cell == mark else cell for cell in cells]
    assert f"Line {line}: A shows '{mark}'" in notes


def test_a_channel_that_is_always_open_keeps_its_place():
    log = read_log(text(row="{t},{a},OPEN,{c}").encode())
    assert values_of(log) == [[a, None, c] for a, _, c in VALUES]


def test_a_furnace_may_pass_through_a_code():
    assert column("999.7", "999.9", "999.9", "1000.1")[0] == ["999.7", "999.9", "999.9", "1000.1"]


@pytest.mark.parametrize("cell", ["2O.05", "20.0.5", "20 05", "20.05x", "2_0", "20.05-", ">20"])
def test_garbled_cells(cell):
    values, notes = column("20.04", cell, "20.06")
    assert values == ["20.04", None, "20.06"]
    assert f"Line 3: A holds '{cell}'" in notes


@given(st.from_regex(r"[+-]?[0-9]{0,11}\.?[0-9]{0,22}([eE][+-]?[0-9]{1,3})?", fullmatch=True))
def test_numbers_agree_with_the_one_reader(cell):
    values, notes = column("1.5", "1.5", cell)
    try:
        expected = plain(read_number(cell))
    except BadInput:
        expected = None
    assert values[2] == expected or (values[2] is None and "open or overloaded" in notes)


@pytest.mark.parametrize("row", ["{t},{a},{b},{c}", "{t},{a},{b},{c},", '"{t}","{a}","{b}","{c}"'])
def test_a_file_cut_anywhere_gives_no_wrong_value(row):
    whole = text(row=row).encode()
    for end in range(whole.rindex(b"\n", 0, -1), len(whole)):
        log = read_log(whole[:end])
        assert values_of(log)[:3] == VALUES[:3]
        for last in log.rows[3:]:
            assert last.time == TIMES[3]
            assert all(v in (None, right) for v, right in zip(last.values, VALUES[3], strict=True))
            assert None not in last.values or log.notes or whole[:end].endswith((b",", b'"'))


@pytest.mark.parametrize(
    ("old", "new", "line", "note"),
    [
        ("20.05,", "", 3, "more or fewer cells"),
        ("20.05", "20,05", 3, "more or fewer cells"),
        ("11:59:50", "11:69:50", 3, "the time cannot be read"),
        ("11:59:40", "11:5#:40", 2, "Left out"),
    ],
)
def test_damaged_rows_are_left_out(old, new, line, note):
    log = read_log(text().replace(old, new).encode())
    assert log.channels == ["A", "B", "C"]
    assert values_of(log) == VALUES[: line - 2] + VALUES[line - 1 :]
    assert f"Line {line}: " in notes_of(log)
    assert note in notes_of(log)


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        (text("Time,A(°F),B(F),C ℉"), "°F"),
        (text("Time,A_F,B degF,C (deg F)"), "°F"),
        (text("Time,TempF,AirTempF,T(deg. F)"), "°F"),
        (text("Time,A(K),B/K,C [K]"), "K"),
        (text("Time,A,B,C\n,F,F,F"), "°F"),
        (text("Time,°F,°F,°F"), "°F"),
        (text(cell="{}K".format), "K"),
        ("Unit,F\n" + text(), "°F"),
        (text(foot="All values in Fahrenheit"), "°F"),
    ],
)
def test_other_scales_never_pass_as_celsius(content, unit):
    log = read_log(content.encode())
    assert (log.units, values_of(log)) == ([unit] * 3, VALUES)


def test_without_times_a_damaged_row_keeps_its_round():
    log = read_log(b"A,B\n2x.1,20.2\n20.3\n20.5,20.6\n20.7,20.8\n")
    assert values_of(log) == [[None, "20.2"], [None, None], ["20.5", "20.6"], ["20.7", "20.8"]]


@pytest.mark.parametrize(
    ("last", "value"), [("+2.1E+01", "21"), ("9999.9", None), ("9.9E+37", None)]
)
def test_a_long_column_of_different_values(last, value):
    rows = "".join(f"{n},+2.0{n:04}E+01\n" for n in range(1500))
    log = read_log(f"t/s,A\n{rows}1500,{last}\n".encode())
    assert values_of(log) == [*([f"20.{n:04}"] for n in range(1500)), [value]]


def first_time(log):
    return log.rows[0].time


def step(log):
    return log.rows[1].elapsed.total_seconds()


def firsts(log):
    return [row.values[0] for row in log.rows]


@pytest.mark.parametrize(
    ("content", "key", "question", "look", "outcomes"),
    [
        (
            b"Time,A\n01/02/2026 09:00,1.5\n",
            "dates",
            "Line 2: Which day is '01/02/2026'?",
            first_time,
            {"dmy": datetime(2026, 2, 1, 9), "mdy": datetime(2026, 1, 2, 9)},
        ),
        (
            b"Time,A\n26-03-12 09:00,1.5\n",
            "dates",
            "Which day",
            first_time,
            {"ymd": datetime(2026, 3, 12, 9), "dmy": datetime(2012, 3, 26, 9)},
        ),
        (
            b"Time;A\n09:00:00;998\n09:00:10;1,100\n",
            "decimal",
            "Line 3: Which number is '1,100'?",
            firsts,
            {"point": ["998", "1100"], "comma": ["998", "1.100"]},
        ),
        (b"Time,A\n00:00,1.5\n00:10,1.6\n", "clock", "'00:00'", step, {"h:m": 600, "m:s": 10}),
        (
            b"Time,A\n0,1.5\n2,1.6\n",
            "time-unit",
            "'Time'",
            step,
            {"ms": 0.002, "s": 2, "min": 120, "h": 7200, "excel": 172800},
        ),
        (
            b"Time,A\n09:00:00,1\n09:00:20,2\n09:00:10,3\n09:00:30,4\n",
            "order",
            "Line 4: Time goes back from 09:00:20 to 09:00:10.",
            firsts,
            {"sort": ["1", "3", "2", "4"], "first": ["1", "2"], "last": ["3", "4"]},
        ),
        (
            xlsx(上午=[["A"], [1.5]], 下午=[["A"], [2.5]]),
            "sheet",
            "Which sheet",
            firsts,
            {"上午": ["1.5"], "下午": ["2.5"]},
        ),
    ],
    ids=["day", "year", "decimal", "clock", "time-unit", "order", "sheet"],
)
def test_questions(content, key, question, look, outcomes):
    with pytest.raises(Ambiguous) as asked:
        read_log(content, {key: "no such answer"})
    error = asked.value.at("log.csv")
    assert str(error).startswith("log.csv: ")
    assert question in str(error)
    assert (error.key, [value for value, _ in error.choices]) == (key, list(outcomes))
    assert {answer: look(read_log(content, {key: answer})) for answer in outcomes} == outcomes


def test_the_rest_of_the_file_may_settle_a_doubt():
    assert column("1,100", "20,04")[0] == ["1.100", "20.04"]
    assert column("1,100", "1,100.5")[0] == ["1100", "1100.5"]
    log = read_log(b"Time,A\n12/03/2026 23:59,1.5\n13/03/2026 00:01,1.6\n")
    assert first_time(log) == datetime(2026, 3, 12, 23, 59)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no readings"),
        ("时间,A,B\n", "no readings"),
        ("<html><table><tr><td>20.04", "save it as xlsx"),
        ("PK\x03\x04 cut short", "damaged"),
        ("20,04\n20,05\n", "decimal mark or a delimiter"),
        (text().replace("20.05", '"20.05'), "Line 3 has an unclosed quotation mark"),
        (text(cell=lambda v: v.replace(".", ",")), "Line 1: There are 4 headings for 7 columns"),
        (text("Time CH 1 CH 2 CH 3", "{t} {a} {b} {c}"), "7 headings for 4 columns"),
        (text() + text("时间,C,B,A"), "Line 6: Another table"),
        (text("时间,A(℃),B(℃),C(℃)", cell="{}°F".format), "A is in more than one unit: °C, °F"),
        (text(row="{t:%m-%d %T},{a},{b},{c}"), "Line 2: '03-25 11:59:40' cannot be read as a time"),
        ("时间,通道,温度\n09:00:00,1,20.04\n09:00:00,2,20.10\n", "lists channels by row"),
        ("点,09:00,09:02,09:04\nA,20.04,20.05,20.06\n", "a column for each channel"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(BadInput, match=message):
        read_log(content.encode())


def sparse_xlsx():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    return saved(book)


def sparse_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("数据")
    sheet.write(0, 0, 1)
    sheet.write(65535, 255, 1)
    return saved(book)


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: bytes(MAX_BYTES + 1), "50 MB"),
        (lambda: b"1\n" * 500_001, "500000 lines"),
        (lambda: b"1," * 1001, "1000 columns"),
        (sparse_xlsx, "6000000 cells"),
        (sparse_xls, "6000000 cells"),
    ],
)
def test_limits(make, limit):
    with pytest.raises(BadInput, match=f"limit of {limit}"):
        read_log(make())


def test_a_workbook_that_unpacks_huge(monkeypatch):
    monkeypatch.setattr(spreadsheet, "MAX_UNPACKED", 1_000_000)
    file = io.BytesIO(xlsx(数据=[["A"], [1.5]]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(1_000_000))
    with pytest.raises(BadInput, match="limit of 1 MB unpacked"):
        read_log(file.getvalue())


GRID = [["时间", "A"], *([time, 20.04] for time in TIMES)]
SEEDS = [
    text().encode(),
    text(
        "样例\n序号;日期;时间;A(℃);B;C\n;;;℃;K;%", "{n};{t:%d/%m/%y};{t:%M:%S};{a};{b};{c}"
    ).encode(),
    text("t/s A B C", "{s} {a} {b} {c}", "Max 1 2 3").encode(),
    b"A,B\n1,2\n3,4",
]
PIECES = [*(bytes([byte]) for byte in b'0019,,;;\t\n\n ".:/-+eE\0\xff'), b"sep=", "²℃".encode()]


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_damaged_text_raises_only_our_errors(seed):
    chance = random.Random(seed)
    answers = {"dates": "dmy", "decimal": "comma", "clock": "m:s", "order": "last"}
    for _ in range(300):
        data = bytearray(SEEDS[seed])
        for _ in range(chance.randint(1, 8)):
            at = chance.randrange(len(data) + 1)
            data[at : at + chance.choice([0, 1, 1, 9])] = chance.choice(PIECES)
        with suppress(FieldcalError):
            log = read_log(bytes(data), answers)
            assert {len(row.values) for row in log.rows} == {len(set(log.channels))}


@pytest.mark.parametrize("save", [xls, xlsx])
def test_damaged_workbooks_raise_only_our_errors(save):
    chance, whole = random.Random(1), save(数据=GRID)
    for _ in range(200):
        data = bytearray(whole)
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.randrange(256)
        with suppress(FieldcalError):
            read_log(bytes(data))
