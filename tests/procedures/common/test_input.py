"""Reading numbers, other kinds of value, and bytes."""

import codecs
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from procedures.common.decoding import decode
from procedures.common.errors import BadInput
from procedures.common.kinds import LINE, Count, Day, Kind, Line, Moment, Number, YesNo
from procedures.common.numbers import plain, read_number
from procedures.common.pairs import Pairs

TABLE = Pairs(Number("Pa"), Number("Pa"), "100=0.02")
CHANNELS = Pairs(Line(24), Number("°C"), "A=0.02")
STRAYS = st.characters(exclude_categories=["Nd"], exclude_characters="eEｅＥ")


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("20.10", "°C", "20.10"),
        ("２０．１０", "°C", "20.10"),
        ("20。10", "°C", "20.10"),
        ("−6100", "Pa", "-6100"),
        ("－６１００", "Pa", "-6100"),
        ("\u3000 +20.5\t", "°C", "20.5"),
        (".5", "", "0.5"),
        ("-0.00", "", "0.00"),
        ("1.10e3", "", "1100"),
        ("-6.1kPa", "Pa", "-6100"),
        ("-6.10025 kPa", "Pa", "-6100.25"),
        ("-0.0061MPa", "Pa", "-6100"),
        ("20.10℃", "°C", "20.10"),
        ("800 mL/min", "L/min", "0.800"),
        ("600rpm", "r/min", "600"),
        ("55%", "%RH", "55"),
        ("2:00.06", "s", "120.06"),
        ("２：００。０６", "s", "120.06"),
        ("2'00\"06", "s", "120.06"),
        ("1′59″90", "s", "119.90"),
        ("0:02:00.06", "s", "120.06"),
    ],
)
def test_number_is_read_with_its_digits(text: str, unit: str, value: str) -> None:
    assert plain(read_number(text, unit)) == value


@pytest.mark.parametrize("unit", ["", "Pa", "s", "°C"])
@pytest.mark.parametrize(
    "text",
    [
        *("", "-", ".", "1,100", "1，100", "20 05", "20\n05", "1_000", "1.2.3", "--5", "5-", "- 5"),
        *("10²", "½", "①", "٣", "0x10", "2O.5", "20.5x", "±5", "20\u200b05", "1e", "1e 3"),
        *("NaN", "inf", "-Infinity", "1e999999", "1e-999999", "1000000000", "9" * 5000),
        *("2:60", "2:0", "-2:00", "2'75\"00"),
    ],
    ids=lambda text: ascii(text[:12]),
)
def test_anything_else_is_refused_whole(text: str, unit: str) -> None:
    with pytest.raises(BadInput):
        read_number(text, unit)


@pytest.mark.parametrize(
    ("text", "unit"),
    [("20 Pa", "°C"), ("68°F", "°C"), ("293K", "°C"), ("6mPa", "Pa"), ("0.5%", "L/min")],
)
def test_wrong_unit_is_named(text: str, unit: str) -> None:
    with pytest.raises(BadInput, match=f"does not convert to {unit}"):
        read_number(text, unit)


def test_stopwatch_time_is_read_only_as_seconds() -> None:
    with pytest.raises(BadInput):
        read_number("2:00", "min")


@given(st.decimals("-9999", "9999", places=2), STRAYS, st.integers(1, 3))
def test_stray_character_inside_a_number_is_never_dropped(
    number: Decimal, stray: str, from_end: int
) -> None:
    text = f"{number:f}"
    with pytest.raises(BadInput):
        read_number(text[:-from_end] + stray + text[-from_end:])


@pytest.mark.parametrize(
    ("kind", "text", "stored"),
    [
        (Day(), "2026-3-2", "2026-03-02"),
        (Day(), "2026年3月12日", "2026-03-12"),
        (Day(), "２０２６／０３／１２", "2026-03-12"),
        (Day(), "20240229", "2024-02-29"),
        (Count(2, 30), "１６", "16"),
        (Number("Pa", signed=False), "±40", "40"),
        (YesNo(), "Y", "true"),
        (YesNo(), "否", "false"),
        (LINE, " 化验室\n[bold]二楼 ", "化验室 [bold]二楼"),
        (CHANNELS, "Ａ＝－0。07；B = 0.020;", "A=-0.07; B=0.020"),
        (TABLE, "-2kPa=5", "-2000=5"),
        (Moment(), "2026-03-12 09:00+08:00", "2026-03-12T09:00:00+08:00"),
    ],
)
def test_kind_stores_one_spelling(kind: Kind, text: str, stored: str) -> None:
    assert kind.parse(text) == stored


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        *((Day(), text) for text in ("01/02/2026", "2026-02-29", "26-03-12", "2026312")),
        *((Count(2, 30), text) for text in ("1", "31", "2.5")),
        (Number(positive=True), "0"),
        (Number(signed=False), "-0.1"),
        (YesNo(), "3"),
        *((LINE, text) for text in ("a\x1b[2J", "a\0b", "a\x9bb", "a\ud800")),
        (Line(3), "four"),
        *((CHANNELS, text) for text in ("A", "A=", "=1", "A=1; A=2", "A=1, B=2", "A=1=2")),
        (TABLE, "100=1; 100.0=2"),
        (Moment(), "2026-03-12T09:00:00"),
    ],
    ids=ascii,
)
def test_kind_refuses(kind: Kind, text: str) -> None:
    with pytest.raises(BadInput):
        kind.parse(text)


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (b"", "gb18030"),
    ],
)
def test_text_survives_its_encoding(mark: bytes, encoding: str) -> None:
    text = '{"name": "示例一厂𠮷", "range": "(0~300) ℃"}'
    assert decode(mark + text.encode(encoding)) == text


def test_undecodable_bytes_name_their_line() -> None:
    with pytest.raises(BadInput, match="Line 3"):
        decode(b"one\ntwo\n\xff\xff")
