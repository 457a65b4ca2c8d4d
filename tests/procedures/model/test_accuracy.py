"""Accuracy and ranges as certificates word them."""

from fractions import Fraction

import pytest

from procedures import catalogue
from procedures.common.errors import BadInput
from procedures.model.accuracy import Accuracy


def gauge(words, span="(-10~10) kPa", **details):
    return Accuracy({"accuracy": words, "range": span, **details}, "Pa", "pressure")


def tachometer(words, **details):
    usual = {"range": "(0~1000) r/min", "resolution": "0.1"}
    return Accuracy(usual | {"accuracy": words, **details}, "r/min", "tachometer")


@pytest.mark.parametrize(
    ("words", "limit"),
    [
        ("0.25级", "50"),
        ("０．２５ 级", "50"),
        ("Class 0.25", "50"),
        ("0.05级（正压）；0.25级（负压）", "50"),
        *((f"±0.05{share}", "10") for share in ("%FS", "% F.S.", "%F·S", "%量程", "% of span")),
        ("0.05%FS", "10"),
        ("MPE：±0.05％FS", "10"),
        ("+/-40 Pa", "40"),
        ("±0.04kPa", "40"),
        ("±(0.1%RD+0.01%FS)", "6"),
        ("±0.1%读数+0.01%满量程", "6"),
        ("0.4级，最大允许误差±30Pa", "30"),
        ("合格；±30Pa", "30"),
        ("0.4级 ±0.4%", "80"),
        ("±0.05%FS（0.05级）", "10"),
        ("最大允许误差30Pa(全量程)", "30"),
        *((words, "50") for words in ("0.25級", "Cl.0.25", "0.25级; U95=12Pa")),
    ],
)
def test_a_pressure_standards_limit_at_4000_pa(words, limit):
    assert gauge(words).limit(-4000) == Fraction(limit)


@pytest.mark.parametrize(
    ("words", "limit", "u"),
    [
        ("0.5级", "3", None),
        ("±(0.05%+1个字)", "0.4", None),
        ("±0.05%±2d", "0.5", None),
        ("0.5级±1个字", "3.1", None),
        *(
            (words, "10", None)
            for words in ("1.0级(±1.0%FS)", "1级(FS)", "1级 F.S.", "1级（满量程）", "±1%，引用误差")
        ),
        ("Urel=0.3%", None, "0.9"),
        ("U_rel = 0.3 %，k=3", None, "0.6"),
        ("Urel=1×10⁻⁴ (k=2)", None, "0.03"),
        ("相对扩展不确定度 5×10-5", None, "0.015"),
        ("U=(0.1~0.4) r/min, k=2", None, "0.2"),
        ("U=0.1r/min+0.01%", None, "0.08"),
        ("0.1级 Urel=0.02%(k=2)", "0.6", "0.06"),
    ],
)
def test_a_tachometers_figures_at_600(words, limit, u):
    accuracy = tachometer(words)
    wanted = [text and Fraction(text) for text in (limit, u)]
    assert [accuracy.limit(600), accuracy.standard_uncertainty(600)] == wanted
    assert accuracy.lack(600, corrected=False) is None


def test_a_figure_in_its_own_field_comes_before_words_and_a_class():
    assert gauge("0.25级", mpe="7").limit(0) == 7
    assert gauge("±0.1%FS", mpe="7").limit(0) == 20  # Of two limits, the larger.
    assert gauge("", mpe="2", mpe_percent="0.1", mpe_full_scale_percent="0.01").limit(-3000) == 7
    certified = tachometer("Urel=1%", U="0.1", U_percent="0.05", k="4")
    assert certified.standard_uncertainty(200) == Fraction("0.05")


@pytest.mark.parametrize(
    "text",
    [
        "(-10~0) kPa",
        "-10kPa～0kPa",
        "（0～-10）kPa",
        "-10000—0 Pa",
        "-0.01…0 MPa",
        "±5kPa",
        "0-10kPa",
    ],
)
def test_a_span_of_10_kpa(text):
    assert gauge("1级", text).limit(0) == 100


@pytest.mark.parametrize(
    ("accuracy", "why"),
    [
        (gauge(""), "neither its U nor its MPE"),
        (gauge("合格"), "no U or MPE follows"),
        (gauge("0.25"), "no U or MPE follows"),
        (gauge("0.25", U="4"), "no U or MPE follows"),
        (gauge("0.02级 ±(3+0.005p)Pa"), "no U or MPE follows"),
        (gauge("±5×10-3"), "no U or MPE follows"),
        (gauge("0.25级", ""), "share of its range"),
        (gauge("0.25级", "-10~0"), "share of its range"),  # In kPa, but it does not say so.
        (gauge("", "见证书", U="4", mpe="2", mpe_full_scale_percent="0.1"), "share of its range"),
        (gauge("±10Pa(0~1kPa); ±40Pa", U="4"), "no U or MPE follows"),
        (gauge("±(2Pa+1字)"), "counts digits"),
        (Accuracy({"accuracy": "1级"}, "°C", "thermocouple"), "no U or MPE follows"),
    ],
)
def test_what_gives_no_figure_says_why(accuracy, why):
    assert why in accuracy.lack(-8000, corrected=False).en


def test_corrected_readings_need_no_limit():
    assert gauge("0.25级", "", U="4").lack(-8000, corrected=True) is None


def test_beside_a_humidity_a_percentage_is_not_taken_as_relative():
    assert Accuracy({"accuracy": "±2%"}, "%RH", "hygrometer").limit(30) == 2


@pytest.mark.parametrize(
    ("field", "typed", "entered"),
    [
        ("mpe", "±40", {"mpe": "40"}),
        ("mpe", "±0.05%FS", {"mpe": None, "mpe_full_scale_percent": "0.05"}),
        ("mpe", "±(2Pa+0.1%)", {"mpe": "2", "mpe_percent": "0.1"}),
        ("mpe", "0.4级", {"mpe": None, "accuracy": "0.4级"}),
        ("mpe_percent", "0.05%FS", {"mpe_percent": None, "mpe_full_scale_percent": "0.05"}),
        ("mpe_full_scale_percent", "0.05%", {"mpe_full_scale_percent": "0.05"}),
        ("U", "Urel=0.3% (k=2)", {"U": None, "U_percent": "0.3", "k": "2"}),
        ("U_percent", "5×10-3", {"U_percent": "0.5"}),
        ("U", "U=0.012kPa,k=3", {"U": "12", "k": "3"}),
    ],
)
def test_a_form_puts_what_is_typed_into_its_fields(field, typed, entered):
    cell = catalogue.find("cement-sieve").plan({}).standards[0].cells[field]
    assert cell.read(typed) == {f"standards.pressure.{n}": text for n, text in entered.items()}


@pytest.mark.parametrize("typed", ["见证书", "±5Pa/d", "±0.5℃", "-4", "..%"])
def test_a_form_refuses_what_it_cannot_read(typed):
    with pytest.raises(BadInput):
        catalogue.find("cement-sieve").plan({}).standards[0].cells["mpe"].read(typed)
