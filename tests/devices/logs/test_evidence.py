"""A column is a channel on evidence, whatever else a logger writes beside it."""

from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices.logs import read_log
from procedures.common.errors import Ambiguous, BadInput
from tests.devices.logs.series import notes_of, values_of

TIMES = [datetime(2026, 3, 25, 9) + timedelta(minutes=2 * n) for n in range(8)]
VALUES = [[f"{20 + (n * (k + 3) % 7 - 3) / 100 + k / 10:.2f}" for k in range(3)] for n in range(8)]

# Each is tried under its usual heading, and under one that says nothing.
EXTRAS = {
    "Scan Number": lambda n: str(n + 1),
    "RECORD": lambda n: str(n + 4017),
    "No.": lambda n: f"{n + 1}.0",
    "序号": lambda n: f"{8 - n:04}",
    "Serial Number": lambda n: "" if n else "010000001",
    "S/N": lambda n: "20417",
    "StatusByte": lambda n: "0",
    "Alarm 101": lambda n: str(n % 2),
    "报警状态": lambda n: str((0, 0, 128, 4)[n % 4]),
    "Host Connect": lambda n: "Logged" if n == 7 else "",
    "Unix": lambda n: str(1774400400 + 120 * n),
    "Excel": lambda n: f"{46106.375 + n / 720:.8f}",
    "X_Value": lambda n: f"{120 * n:.6f}",
    "Uptime": lambda n: f"{5231.2 + 120 * n + n % 3 / 10:.1f}",
    "Hours": lambda n: f"{n / 30:.4f}",
    "Firmware": lambda n: "1.02",
    "设定值": lambda n: "20.0",
}
NAMES = [("A", "B", "C"), ("101", "102", "103"), ("3", "4", "7"), ("Shelf", "Door", "Top")]
NAMES += [("CH1", "CH2", "CH3"), ("通道1", "通道2", "通道3"), ("Kühlraum", "Tür", "Décor")]
UNITS = {"°C": "°C", "℃": "°C", "Deg C": "°C", "Celsius": "°C", "*F": "°F", "°F": "°F", "": ""}
ROWS = [("", "Smp"), ("Type", "Pt100"), ("Range", "100 mV"), ("", "Avg")]


@st.composite
def logs(draw):
    names, unit = draw(st.sampled_from(NAMES)), draw(st.sampled_from(sorted(UNITS)))
    in_row = bool(unit) and draw(st.booleans())
    columns = [
        [f"{name} ({unit})" if unit and not in_row else name, unit, *(row[k] for row in VALUES)]
        for k, name in enumerate(names)
    ]
    columns.insert(0, [draw(st.sampled_from(["Time", "时间", "TIMESTAMP"])), "", *map(str, TIMES)])
    extras = draw(st.lists(st.sampled_from(sorted(EXTRAS)), max_size=4, unique=True))
    for n, heading in enumerate(extras):
        # A nameless constant 20.0 is a steady channel for all that anybody can tell.
        title = heading if heading == "设定值" or draw(st.booleans()) else f"Xq{'xyzw'[n]}"
        columns.insert(
            draw(st.integers(0, len(columns))), [title, "", *map(EXTRAS[heading], range(8))]
        )
    head, units, *body = zip(*columns, strict=True)
    timed = head.index(next(name for name in head if name in ("Time", "时间", "TIMESTAMP")))
    described = [
        [label if i == timed else cell if body[0][i] in VALUES[0] else "" for i in range(len(head))]
        for label, cell in draw(st.lists(st.sampled_from(ROWS), max_size=2, unique=True))
    ]
    titles = draw(st.sampled_from([[], [["Model", "SAMPLE-1"]], [["Interval", "120"], ["Data"]]]))
    rows = [*titles, head, *([units] if in_row else []), *described, *body]
    text = "".join(draw(st.sampled_from([","])).join(row) + "\r\n" for row in rows)
    text = text.replace(",", draw(st.sampled_from(",;\t")))
    fitting = [c for c in ("utf-8", "utf-16", "gbk", "cp1252", "cp932") if encodes(text, c)]
    return text.encode(draw(st.sampled_from(fitting))), names, UNITS[unit]


def encodes(text, encoding):
    return text.encode(encoding, "replace").decode(encoding) == text


@settings(max_examples=400)
@given(logs())
def test_the_same_channels_or_a_question(made):
    data, names, unit = made
    answers = {}
    while True:
        try:
            log = read_log(data, answers)
            break
        except Ambiguous as question:
            if question.key == "encoding":
                return
            # Only what was added may be in doubt.
            assert "Xq" in str(question)
            answers[question.key] = "skip"
    assert (log.channels, log.units) == (list(names), [unit] * 3)
    assert (values_of(log), [row.time for row in log.rows]) == (VALUES, TIMES)


def beside(heading, cell, answers=None, names="Shelf (°C),Door (°C),Top (°C)"):
    rows = [f"{time},{','.join(VALUES[n])},{cell(n)}\n" for n, time in enumerate(TIMES)]
    return read_log(f"Time,{names},{heading}\n{''.join(rows)}".encode(), answers or {})


@pytest.mark.parametrize(
    ("heading", "cell", "why"),
    [
        ("Xq", EXTRAS["RECORD"], "a counter"),
        ("Logger ID", EXTRAS["S/N"], "a serial or other number"),
        ("Xq", EXTRAS["S/N"], "no unit, and never changes"),
        ("Xq", EXTRAS["Alarm 101"], "a status, alarm or event"),
        ("High Alarm(°C)", lambda n: "25.0", "a status, alarm or event"),
        ("Xq", EXTRAS["Unix"], "another time"),
        ("Xq", EXTRAS["Uptime"], "another time"),
        ("设定温度(℃)", lambda n: "20.0", "a setting or limit"),
        ("平均值(℃)", lambda n: VALUES[n][1], "computed from the channels"),
        ("EOF", lambda n: "", "no readings"),
        ("Xq", EXTRAS["Host Connect"], "text"),
    ],
)
def test_what_is_left_out_is_named_with_its_reason(heading, cell, why):
    log = beside(heading, cell)
    assert (values_of(log), notes_of(log)) == (VALUES, f"Not a channel ({why}): {heading}.")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Humidity", lambda n: "95"),
        ("CH4", lambda n: "20"),
        ("Xq (°C)", lambda n: "0"),
        ("Xq", lambda n: f"3.6{n % 2}"),
        ("Xq (°C)", lambda n: "Fehler"),
        ("CH4", lambda n: ""),
    ],
)
def test_evidence_makes_a_channel(heading, cell):
    assert len(beside(heading, cell).channels) == 4


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Xq", EXTRAS["报警状态"]),
        ("Xq", lambda n: "20"),
        ("CH4", EXTRAS["RECORD"]),
        ("Status room (°C)", lambda n: VALUES[n][0]),
    ],
)
def test_a_column_in_doubt_is_a_question(heading, cell):
    with pytest.raises(Ambiguous, match="Is column 5, "):
        beside(heading, cell)
    assert len(beside(heading, cell, {"column 5": "channel"}).channels) == 4
    assert f"(as chosen): {heading}" in notes_of(beside(heading, cell, {"column 5": "skip"}))


def test_a_person_has_the_last_word():
    log = beside("Elapsed", EXTRAS["X_Value"], {"column 5": "channel", "column 2": "skip"})
    assert log.channels == ["Door", "Top", "Elapsed"]


def test_whole_numbers_like_their_neighbours_are_readings():
    log = read_log(b"Time,Shelf,Door\n09:00:00,20,21\n09:02:00,20,21\n09:04:00,21,21\n")
    assert log.channels == ["Shelf", "Door"]


def test_a_file_of_nothing_but_counters_says_so():
    with pytest.raises(BadInput, match=r"no readings.*\(a counter\): Record"):
        read_log(b"Time,Record\n09:00:00,7\n09:02:00,8\n")
