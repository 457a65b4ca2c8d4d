"""Rounding of values and of U, and the floor that a lab's CMC sets."""

import math
from decimal import ROUND_HALF_EVEN, Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from procedures.metrology.rounding import round_to, round_uncertainty
from tests.support.sheets import SIEVE, Edits, evaluated

UNCERTAINTIES = st.decimals("0.000001", "9999", places=6)


@pytest.mark.parametrize(
    ("value", "places", "rounded"),
    [
        ("0.965", 2, "0.96"),
        ("0.975", 2, "0.98"),
        ("-2.165", 2, "-2.16"),
        ("0.9650000000000000000001", 2, "0.97"),
        ("15.4546", 0, "15"),  # GB/T 8170's warning against rounding in stages.
        ("9.995", 2, "10.00"),
        ("-0.004", 2, "0.00"),
        ("-0.5", 0, "0"),
        ("125", -1, "120"),
        ("-4", -1, "0"),
        ("2/3", 3, "0.667"),
    ],
)
def test_values_round_once_half_to_even(value: str, places: int, rounded: str) -> None:
    assert round_to(Fraction(value), places) == rounded


@given(st.decimals("-2000", "2000", places=4), st.integers(-2, 5))
def test_values_round_as_decimal_does(value: Decimal, places: int) -> None:
    wanted = value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_EVEN)
    assert round_to(Fraction(value), places) == f"{wanted:zf}"


@pytest.mark.parametrize(
    ("expanded", "digits", "upward", "rounded"),
    [
        (0.1 + 0.2, 2, True, "0.30"),
        (0.3000001, 2, True, "0.31"),
        (0.5, 2, True, "0.50"),
        (0.0991, 2, True, "0.10"),
        (0.995, 2, True, "1.0"),
        (99.5, 2, True, "100"),
        (101.0, 2, True, "110"),
        (0.31, 1, True, "0.4"),
        (0.91, 1, True, "1"),
        (0.125, 2, False, "0.12"),
        (0.135, 2, False, "0.14"),
        (0.315, 1, False, "0.3"),
        (0.316, 1, False, "0.4"),
        (146.0, 1, False, "200"),
    ],
)
def test_uncertainty_rounding(expanded: float, digits: int, upward: bool, rounded: str) -> None:
    assert f"{round_uncertainty(expanded, digits, upward=upward):f}" == rounded


@given(UNCERTAINTIES, st.integers(1, 2), st.booleans())
def test_u_keeps_its_digits_and_stays_close(exact: Decimal, digits: int, upward: bool) -> None:
    rounded = round_uncertainty(float(exact), digits, upward=upward)
    step = Decimal(1).scaleb(exact.adjusted() - digits + 1)
    assert len(rounded.as_tuple().digits) == digits
    raised = upward or exact % step > exact / 20  # Rounding down would lose more than 5 %.
    assert 0 <= rounded - exact < step if raised else abs(rounded - exact) <= step / 2


@given(st.integers(10, 99), st.integers(-6, 2), st.integers(-50, 50))
def test_float_noise_never_moves_u(mantissa: int, exponent: int, ulps: int) -> None:
    exact = Decimal(mantissa).scaleb(exponent)
    noisy = float(exact) + ulps * math.ulp(float(exact))
    assert round_uncertainty(noisy).as_tuple() == exact.as_tuple()


# By hand: the error is -0.42 s, and U = 2 (0.1442 ⊕ 0.1155 ⊕ 0.0577) = 0.3871 s.
@pytest.mark.parametrize(
    ("lab", "value", "expanded", "raised"),
    [
        ({}, "-0.42", "0.39", False),
        ({"digits": 1}, "-0.4", "0.4", False),
        ({"cmc": {"timer": "0.38"}}, "-0.42", "0.39", False),
        ({"cmc": {"timer": "0.5"}}, "-0.42", "0.50", True),
        ({"cmc": {"timer": "1.2"}}, "-0.4", "1.2", True),
        ({"cmc": {"timer": "0.44"}, "digits": 1, "rounding": "nearest"}, "-0.4", "0.5", True),
        ({"cmc": {"pressure": "500"}}, "-0.42", "0.39", False),
    ],
)
def test_lab_settings_shape_the_report(lab: Edits, value: str, expanded: str, raised: bool) -> None:
    result = evaluated(SIEVE, {"settings": lab}).results["timer.error"]
    assert (result.reported, result.reported_expanded) == (value, expanded)
    assert result.raised_to_cmc is raised
    assert result.expanded == pytest.approx(0.3871, abs=5e-5)


@pytest.mark.parametrize(("cmc", "expanded"), [(None, "81"), ("81.02", "82")])
def test_nearest_rounding_never_goes_below_the_cmc(cmc: str | None, expanded: str) -> None:
    lab = {"rounding": "nearest", "cmc": {"pressure": cmc}}
    result = evaluated(SIEVE, {"settings": lab}).results["pressure.-4000.forward"]  # U = 81.05
    assert result.reported_expanded == expanded


def test_u_carried_to_a_hundred_takes_the_value_to_tens() -> None:
    # U = 2 (44 ⊕ 23.09) = 99.4 Pa, and the error is 155 Pa.
    results = evaluated(SIEVE, {"settings.terms.repeatability_2000": "44"}).results
    result = results["pressure.-2000.reverse"]
    assert (result.reported, result.reported_expanded) == ("160", "100")
