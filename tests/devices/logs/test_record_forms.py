"""Sheets that calibrators lay out themselves, and Chinese control systems' exports."""

import pytest

from devices.logs import read_log
from procedures.common.errors import BadInput
from tests.devices.logs.series import TIMES, VALUES, notes_of, text, values_of

T, ABC = "{t:%Y-%m-%d %H:%M:%S}", ",{a},{b},{c}"


@pytest.mark.parametrize("lead", [("次数", "{n}"), ("时间", T)])
@pytest.mark.parametrize(
    ("tiers", "channels", "units"),
    [
        ("显示值/℃,实测温度/℃,\n,,1,2", ["显示值", "实测温度 1", "实测温度 2"], ["°C"] * 3),
        ("测量点,,\n,5,1,2", ["测量点 5", "测量点 1", "测量点 2"], [""] * 3),
        ("温度/℃,,湿度/%\n,1,2,1", ["温度 1", "温度 2", "湿度 1"], ["°C", "°C", "%"]),
        ("上层,,下层\n,A,B,A\n,℃,℃,℃", ["上层 A", "上层 B", "下层 A"], ["°C"] * 3),
        (
            "测点1,,测点2\n,温度(℃),湿度(%RH),温度(℃)",
            ["测点1 温度", "测点1 湿度", "测点2 温度"],
            ["°C", "%RH", "°C"],
        ),
        ("通道,,\n,1,2,3\n探头编号,2301,2302,2303", ["通道 1", "通道 2", "通道 3"], [""] * 3),
    ],
)
def test_headings_in_two_tiers(lead, tiers, channels, units):
    log = read_log(text(f"样例记录\n{lead[0]},{tiers}", lead[1] + ABC).encode("gbk"))
    assert (log.channels, log.units, values_of(log)) == (channels, units, VALUES)


def test_a_titles_unit_is_not_a_humiditys():
    assert read_log(text("单位：℃\n时间,温度,湿度,\n,1,甲,乙").encode()).units == ["°C", "", ""]


@pytest.mark.parametrize(
    "head", ["时间,1#,2#,3#\n分度号,K,K,K", "时间,1#(K),2#(K),3#(S)", "时间,点(B),点(C),点(F)"]
)
def test_a_couples_type_or_a_position_is_no_unit(head):
    assert read_log(text(head).encode()).units == [""] * 3


def test_a_registers_tenths_are_not_degrees():
    head = "时间,A(0.1℃),B(℃×10),C(0.1℃)"
    assert read_log(text(head, T + ",36{n},37{n},{c}").encode()).units == ["0.1℃", "℃×10", "°C"]


def test_an_alarm_letter_is_no_unit():
    log = read_log(text().replace("20.06", "20.06H").encode())
    assert (log.units, values_of(log)[2][0]) == ([""] * 3, None)


@pytest.mark.parametrize("heading", ["目标温度", "标称值(℃)", "Tmax(℃)", "温度偏差", "ΔT(℃)"])
def test_set_and_computed_values_are_no_channels(heading):
    log = read_log(text(f"时间,A,B,C,{heading}", T + ABC + ",20.0").encode())
    assert (values_of(log), heading in notes_of(log)) == (VALUES, True)


def test_rows_of_results_under_numbered_rounds_are_no_rounds():
    log = read_log(text("次数,A,B,C", "第{n}次" + ABC, "上偏差,0.07,0.11,0.75").encode())
    assert values_of(log) == VALUES


def test_the_time_of_an_upload_is_not_that_of_the_reading():
    log = read_log(text("上传时间,采集时间,A,B,C", "2026-03-26 10:00:00," + T + ABC).encode())
    assert [row.time for row in log.rows] == TIMES
    assert notes_of(log) == "Not a channel (another time): 上传时间."


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("位置,第1次,第2次\n1,20.1,20.2\n2,20.3,20.4\n", "'位置' lists channels by row"),
        ("点,0min,2min\nA,20.1,20.2\nB,20.3,20.4\n", "'点' lists channels by row"),
        ("时间,设备编号,温度\n" + "09:00:00,1,20.1\n09:00:00,2,20.2\n" * 2, "'设备编号' lists"),
        ("次数,A,次数,A\n1,20.1,3,20.3\n2,20.2,4,20.4\n", "side by side"),
    ],
)
def test_other_arrangements_are_refused(content, message):
    with pytest.raises(BadInput, match=message):
        read_log(content.encode())
