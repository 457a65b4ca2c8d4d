"""One standard by itself: its figures, its term, its dates and its table of corrections."""

import math
from fractions import Fraction

import pytest

from procedures.common.kinds import Number
from procedures.common.text import Text
from procedures.metrology import budget
from procedures.model.cells import Cell, Quantity
from procedures.model.corrections import ByChannel, ByValue, CorrectionTable
from procedures.model.standards import NAME_OF_CHANNEL, Standard, standards_of

WORDS = Text("压力标准器", "Gauge")


def gauge(corrected="by value", **details):
    return Standard({}, "pressure", WORDS, "Pa", WORDS, corrected=corrected).with_details(details)


def reading(text, *correctors, path="readings.p[0]"):
    return Cell(path, WORDS, Number("Pa"), text, quantity=Quantity("Pa", standards=correctors))


@pytest.mark.parametrize(
    ("details", "stated"),
    [
        ({"accuracy": "0.4级"}, "0.4级"),
        ({"U": "4"}, "U=4 Pa (k=2)"),
        ({"U_percent": "0.1", "k": "3"}, "Urel=0.1 % (k=3)"),
        ({"U": "4", "U_percent": "0.1"}, "U=(4 Pa + 0.1 %) (k=2)"),
        ({"accuracy": "0.4级", "mpe": "40"}, "0.4级; MPE ±40 Pa"),
        ({"mpe": "2", "mpe_full_scale_percent": "0.05"}, "MPE ±(2 Pa + 0.05 %FS)"),
    ],
)
def test_an_accuracy_is_stated_as_a_certificate_lists_it(details, stated):
    assert gauge(**details).accuracy.stated == stated


@pytest.mark.parametrize(
    ("details", "at", "limit"),
    [
        ({"range": "500Pa~10.5kPa"}, 1000, 100),
        ({"range": "(0~10) kPa"}, 20_000, 100),
        ({"range": "(0~10) kPa"}, 20_001, None),
        ({"range": "(5~5) kPa"}, 5000, None),
        ({"mpe": "2"}, 1000, None),
    ],
)
def test_a_share_of_the_span_needs_a_range_that_comes_near_the_reading(details, at, limit):
    assert gauge(mpe_full_scale_percent="1", **details).accuracy.limit(at) == limit


def test_a_k_in_its_own_field_serves_a_u_in_words():
    assert gauge(accuracy="U=12Pa", k="3").accuracy.standard_uncertainty(0) == 4


def test_a_zero_states_no_figure():
    assert gauge(accuracy="±40Pa", mpe="0").accuracy.limit(0) == 40


def test_an_mpe_in_its_field_settles_words_that_cannot_be_read():
    words = {"accuracy": "0.4级 ±(3+0.005p)Pa", "range": "(0~10) kPa"}
    assert gauge(**words).accuracy.limit(1000) is None
    # The 0.4 % only repeats the class, which is of the span.
    assert gauge(**words, mpe_percent="0.4").accuracy.limit(1000) == 40


@pytest.mark.parametrize(
    ("details", "silent"), [({}, True), ({"U": "4"}, False), ({"mpe": "4"}, False)]
)
def test_either_figure_is_enough_to_say_something(details, silent):
    assert gauge(**details).accuracy.silent == silent


@pytest.mark.parametrize(("field", "typed"), [("U", "U=12Pa"), ("mpe", "±12")])
def test_a_figure_is_typed_as_it_is_written(field, typed):
    assert gauge().cells[field].read(typed) == {f"standards.pressure.{field}": "12"}


@pytest.mark.parametrize(
    ("standard", "texts", "u"),
    [
        (gauge("certified", U="4", mpe="30"), [], 2),
        (gauge(U="4", mpe="30", corrections="100=1"), ["100"], 2),
        (gauge(U="4", mpe="30", corrections="100=1"), [], 30 / math.sqrt(3)),
        (gauge(mpe="30", corrections="100=1"), ["100"], 30 / math.sqrt(3)),
    ],
    ids=["a material", "corrected", "nothing corrected", "corrected without a U"],
)
def test_the_term_is_u_over_k_only_for_what_is_corrected(standard, texts, u):
    readings = [reading(text, standard) for text in texts]
    standard.serves(readings)
    assert standard.uncertainty(100, readings).u == pytest.approx(u)


def test_a_u_does_not_stand_in_for_a_limit_that_cannot_be_worked_out():
    standard = gauge(U="4", mpe_full_scale_percent="0.1")
    standard.serves([reading("100", standard)])
    assert isinstance(standard.uncertainty(100), budget.Unknown)


def test_a_stability_that_is_not_stated_is_unknown():
    assert isinstance(gauge().stability(), budget.Unknown)


def test_readings_still_to_be_taken_do_not_count_as_uncorrected():
    standard = gauge(U="4", mpe="30", corrections="100=1")
    standard.serves([reading("100", standard), reading(None, standard, path="readings.p[1]")])
    assert standard.uncertainty(100).u == 2


def test_a_reading_that_is_still_empty_belongs_to_the_standard_now_in_use():
    given = {"replaced.pressure[0].readings": "readings.p[0]"}
    standard = Standard(given, "pressure", WORDS, "Pa", WORDS)
    [old] = standard.replaced
    assert [standard.of(reading(text)) for text in ("100", None)] == [old, standard]
    assert (old.replaced, "readings" in standard.cells) == ([], False)


def test_an_empty_reading_is_looked_up_at_zero():
    assert gauge(corrections="0=1; 100=3").correction(reading(None)) == 1


def test_only_standards_are_listed_among_what_corrects_a_reading():
    standard = gauge()
    assert standards_of(reading("100", object(), standard)) == [standard]


@pytest.mark.parametrize("corrected", ["never", "certified"])
def test_a_standard_that_gives_no_readings_has_no_table_or_wiring(corrected):
    assert not {"corrections", "channel_map"} & gauge(corrected).cells.keys()


@pytest.mark.parametrize(
    ("details", "chosen"), [({"name": "表"}, True), ({"serial": "1"}, True), ({"mpe": "4"}, False)]
)
def test_a_name_or_a_serial_number_is_enough_to_have_chosen_one(details, chosen):
    assert gauge(**details).chosen == chosen


@pytest.mark.parametrize(
    ("day", "valid"),
    [
        ("2026-02-28", False),
        ("2026-03-01", True),
        ("2027-02-28", True),
        ("2027-03-01", False),
        ("", True),
    ],
)
def test_a_certificate_is_valid_from_its_first_day_through_its_last(day, valid):
    standard = gauge(valid_from="2026-03-01", valid_until="2027-02-28")
    assert (standard.out_of_date(day) is None) == valid
    assert gauge().out_of_date(day) is None


@pytest.mark.parametrize(
    ("corrected", "key", "details", "largest"),
    [
        ("by value", "-2000", {"mpe": "4", "U": "1"}, "12"),  # 3·MPE
        ("by value", "-2000", {"mpe": "4", "U": "2"}, "20"),  # 10·U
        ("by value", "-2000", {"U": "1"}, "20"),  # 1 % of the reading
        ("by channel", "A", {"U": "0.01", "range": "-300~50"}, "3"),  # 1 % of the furthest end
        ("by channel", "A", {"U": "0.01"}, "1"),
    ],
)
def test_a_correction_is_questioned_only_past_what_the_figures_allow(
    corrected, key, details, largest
):
    assert gauge(corrected, **details, corrections=f"{key}=-{largest}").doubt() is None
    assert gauge(corrected, **details, corrections=f"{key}=-{largest}.1").doubt()


def test_a_table_is_questioned_as_it_is_typed():
    doubt = gauge().cells["corrections"].doubt("100=100.2", {"mpe": "4"})
    assert "implausibly large" in doubt.en


def test_a_table_gives_each_of_its_own_points_and_an_empty_one_nothing():
    table = ByValue("100=1; 200=5; 300=2")
    assert [table.at(Fraction(at)) for at in (100, 150, 200, 300)] == [1, 3, 5, 2]
    assert ByValue("").at(Fraction(100)) is None


def test_a_position_does_not_take_the_correction_of_a_channel_wired_elsewhere():
    table = ByChannel({"A": "0.3", "B": "0.1"}, {"C": "A"})
    assert [table.at(position) for position in "ABC"] == [None, Fraction("0.1"), Fraction("0.3")]


@pytest.mark.parametrize(
    ("keys", "text", "key"),
    [
        (Number("Pa"), "示值/Pa\t修正值\n-2000\t4", "-2000"),
        (NAME_OF_CHANNEL, "通道 No.\t修正值\nA\t4", "A"),
    ],
)
def test_pasted_corrections_need_no_unit_unless_the_readings_have_another(keys, text, key):
    assert CorrectionTable(keys, Number("Pa"), "").pasted(text) == [(key, "4")]
