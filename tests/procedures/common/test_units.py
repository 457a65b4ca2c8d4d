"""One table serves typed text, instruments and loggers, each with the spellings that are safe."""

from decimal import Decimal

import pytest

from procedures.common.errors import BadInput
from procedures.common.numbers import read_number
from procedures.common.units import unit_spelt


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        ("20 celsius", "°C", "20"),
        ("120sec", "s", "120"),
        ("50 % RH", "%RH", "50"),
        ("2MPa", "Pa", "2000000"),
    ],
)
def test_a_typed_unit_converts_by_a_power_of_ten(typed, unit, value):
    assert read_number(typed, unit) == Decimal(value)


@pytest.mark.parametrize(
    ("typed", "unit"),
    [
        ("68°F", "°C"),
        ("293K", "°C"),
        ("1psi", "Pa"),
        ("2mPa", "Pa"),
        ("2mpa", "Pa"),
        ("2m s", "s"),
        ("2min", "s"),
        ("2slpm", "L/min"),
    ],
)
def test_any_other_typed_unit_is_refused(typed, unit):
    with pytest.raises(BadInput, match="does not convert"):
        read_number(typed, unit)


@pytest.mark.parametrize(
    ("word", "medium", "symbol"), [("FAR", "wire", "°F"), ("L", "typed", "L"), ("M", "typed", "m")]
)
def test_a_word_that_could_name_a_place_is_no_unit_in_a_heading(word, medium, symbol):
    assert (unit_spelt(word, medium).symbol, unit_spelt(word, "heading")) == (symbol, None)
