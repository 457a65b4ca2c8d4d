"""The code page is told by what it makes of the text."""

import pytest

from procedures.common.decoding import decode
from procedures.common.errors import Ambiguous, BadInput


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Time,Temp (°F)", "cp1252"),
        ("Temp °C;Kühlschrank Tür;Größe;µV", "cp1252"),
        ("Température à cœur (ºC), étuve n° 2", "cp1252"),
        ("Operator’s log ± 0.1", "cp1252"),
        ("Time,A(℃)", "gbk"),
        ("时间,温度(°F),湿度", "gbk"),
        ("名称,编号,保管人\n示例秒表,X1,示例喆", "gbk"),
        ("Time,点 A", "gbk"),
        ("日付 時間,温度(℃),アラーム", "cp932"),
        ("Time,ﾟC,ﾟC", "cp932"),
        ("Time,A(℃)", "cp932"),
    ],
)
def test_code_pages(text, encoding):
    assert decode(f"{text}\n20.04\n".encode(encoding)) == f"{text}\n20.04\n"


def test_a_doubt_is_a_question_that_shows_each_reading():
    data = "Time,喆,A".encode("gbk")
    with pytest.raises(Ambiguous) as asked:
        decode(data)
    assert dict(asked.value.choices)["gbk"].en == "Chinese: Time,喆,A"
    assert decode(data, "gbk") == decode(data, in_doubt="gbk") == "Time,喆,A"
    assert decode(data, "western") == data.decode("cp1252")


def test_unicode_needs_no_answer_and_heeds_none():
    assert decode("温度 °F".encode(), "western") == "温度 °F"


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_damaged_text_is_not_taken_for_another_code_page(encoding):
    with pytest.raises(BadInput, match="Line 2 is damaged"):
        decode("时间,温度,湿度\n".encode(encoding) + b"20.\xff4\n")


def test_an_answer_that_does_not_fit_is_refused():
    with pytest.raises(BadInput, match="not in a known encoding"):
        decode("20 °,".encode("cp1252"), "gbk")


@pytest.mark.parametrize("foot", ["", "20.05", "结束\n"])
def test_a_long_text_is_read_to_its_end(foot):
    text = "时间,温度\n" + "20.04\n" * 10_000 + foot
    assert decode(text.encode("gbk")) == text


def test_damage_far_down_a_long_text_is_found():
    with pytest.raises(BadInput, match="Line 10002 is damaged"):
        decode("时间,温度\n".encode("gbk") + b"20.04\n" * 10_000 + b"20.\xff4\n", "gbk")
