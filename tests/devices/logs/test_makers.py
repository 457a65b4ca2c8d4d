"""Small files in the layouts of real loggers. The values and names are invented."""

import json
import re
from pathlib import Path

import pytest

from devices.logs import read_log
from tests.devices.logs.series import CHANNELS, TIMES, VALUES, text, values_of

DATA = Path(__file__).parent / "data"
FILES = sorted(path for path in DATA.iterdir() if path.suffix != ".json")


@pytest.mark.parametrize("file", FILES, ids=lambda path: path.stem)
def test_each_layout_gives_its_result(cli, file):
    expected = json.loads(file.with_suffix(".expected.json").read_text("utf-8"))
    status, out, err = cli("log", "read", file, "--json", *expected.get("options", "").split())
    assert status == 0, err
    log = json.loads(out)
    # A channel's name may keep more of its heading.
    kept = [
        name[: len(right)]
        for name, right in zip(log["channels"], expected["channels"], strict=True)
    ]
    assert kept == expected["channels"]
    assert (log["units"], log["rows"]) == (expected["units"], expected["rows"])


T = "{t:%Y-%m-%d %H:%M:%S}"
ABC = ",{a},{b},{c}"
CELSIUS = ["°C"] * 3
LIKE = {
    "Campbell, with other units": (
        text("TOA5,Box\nTIMESTAMP,RECORD,A,B,C\nTS,RN,Volt,m/s,\n,,Min,WVc,Avg", T + ",{n}" + ABC),
        ["V", "m/s", ""],
    ),
    "Fluke": (
        text("Record #,Time,A (C),B (C),C (C),Alarm,Signature", "{n}," + T + ABC + ",0,x1Fq"),
        CELSIUS,
    ),
    "GeoPrecision": (
        text("No,Time,A:oC,B:rH,C:V", "{n},{t:%d.%m.%Y %T}" + ABC),
        ["°C", "%RH", "V"],
    ),
    "Graphtec, units in the settings": (
        text("CH,Input,Range,Unit\nA,TEMP,K,degC\nB,TEMP,K,degF\nC,DC,1V,V\nData\nTime,A,B,C"),
        ["°C", "°F", "V"],
    ),
    "Hanwell": (text("Time, A (C),B (C),C (C),", "{t:%T %d/%b/%Y}" + ABC + ","), CELSIUS),
    "Kestrel": (
        text("Device,X\nFORMATTED DATE_TIME,A,B,C\nyyyy-MM-dd hh:mm:ss,°F,%,inHg"),
        ["°F", "%", "inHg"],
    ),
    "Lutron": (
        text(
            "Place,Date,Time,A,Unit,B,Unit,C,Unit",
            "{n},{t:%Y/%m/%d,%T},{a},DEGREE C,{b},%RH,{c},ACV",
        ),
        ["°C", "%RH", "ACV"],
    ),
    "Maxim": (
        text("Is Mission Active?  true\nDate/Time,Unit,A,B,C", T + ",C" + ABC),
        ["°C", "", ""],
    ),
    "NIVUS": (
        text("Datum,Uhrzeit,A [m],B [m/s],C [°C]", "{t:%d.%m.%Y,%T}" + ABC),
        ["m", "m/s", "°C"],
    ),
    "Rotronic": (
        text("[#1]\nA = %rh\nB = °C\nC = °C\n[#H]\nTime,A,B,C\n[#D]"),
        ["%RH", "°C", "°C"],
    ),
    "Sea-Bird, with a title of two cells": (
        text("* pressure: S/N = 1, range = 160 psia\nA,B,C,Time\n* S>", "{a},{b},{c}," + T),
        [""] * 3,
    ),
    "Solinst": (text("A\nUNIT: m\nB\nUNIT: °C\nC\nUNIT: °C\nTime,A,B,C"), ["m", "°C", "°C"]),
    "T&D": (
        text("Date/Time,Date/Time,A,B,C\nDate/Time,Date/Time,°C,°C,°C", T + ",46106.4{n}" + ABC),
        CELSIUS,
    ),
    "Vemco": (
        text(
            "* Date(yyyy,mm,dd),Time(hh,mm,ss),A (°C),B (°C),C (°C),Temp(AtoD)",
            "{t:%Y,%m,%d,%H,%M,%S}" + ABC + ",8{s}",
        ),
        CELSIUS,
    ),
    "year to second": (text("年,月,日,时,分,秒,A,B,C", "{t:%y,%m,%d,%H,%M,%S}" + ABC), [""] * 3),
    "saved again by Chinese Excel": (text("Time,A (癋),B (掳C),C (Â°C)"), ["°F", "°C", "°C"]),
    "units in words": ("Temperature unit: Degrees Celsius\n" + text(), CELSIUS),
}


@pytest.mark.parametrize("maker", LIKE)
def test_the_series_as_other_makers_write_it(maker):
    content, units = LIKE[maker]
    log = read_log(content.encode())
    assert (log.channels, log.units) == (CHANNELS, units)
    assert (values_of(log), [row.time for row in log.rows]) == (VALUES, TIMES)


def test_unix_times_give_elapsed_times():
    log = read_log(text("Xq,A,B,C", "17744004{s:02}" + ABC).encode())
    assert (values_of(log), log.rows[-1].elapsed.seconds) == (VALUES, 30)


@pytest.mark.parametrize("head", ["3,4,7", "101 (°C),102 (°C),103 (°C)"])
def test_numbers_head_the_channels_of_a_log_without_times(head):
    log = read_log(text(head, ABC[1:]).encode())
    assert (log.channels, values_of(log)) == (re.findall(r"\d+", head), VALUES)
