"""What a specification requires of a standard, on both sides of each limit."""

from fractions import Fraction

import pytest

from procedures.common.text import Text
from procedures.model import requirements
from procedures.model.standards import Standard

WORDS = Text("转速表", "Tachometer")


def falls_short(check, details):
    why = check(Standard({}, "tachometer", WORDS, "r/min", WORDS).with_details(details))
    return why and why.en


@pytest.mark.parametrize(
    ("span", "short"), [("10~30", False), ("11~30", True), ("10~29", True), ("见证书", False)]
)
def test_a_range_covers_its_own_ends(span, short):
    assert bool(falls_short(requirements.covers(10, 30), {"range": span})) == short


@pytest.mark.parametrize(("high", "needed"), [(10, "cover 10 r/min"), (30, "cover (10~30) r/min")])
def test_a_range_that_falls_short_is_told_what_is_needed(high, needed):
    assert falls_short(requirements.covers(10, high), {"range": "0~5"}).endswith(needed)


@pytest.mark.parametrize(
    ("details", "short"),
    [({"resolution": "0.1"}, False), ({"resolution": "0.2"}, True), ({}, False)],
)
def test_a_resolution_may_be_as_coarse_as_the_step(details, short):
    assert bool(falls_short(requirements.resolves("0.1"), details)) == short


@pytest.mark.parametrize(
    ("details", "short"),
    [
        ({"mpe": "0.8"}, False),
        ({"mpe": "0.81"}, True),
        ({"U": "0.81"}, True),
        ({"mpe": "0.8", "U": "0.81"}, False),
        ({}, False),
    ],
)
def test_a_u_stands_in_for_a_limit_of_error_that_is_not_stated(details, short):
    assert bool(falls_short(requirements.error_within("0.8", at=600), details)) == short


@pytest.mark.parametrize(
    ("details", "why"),
    [
        ({"accuracy": "0.5级"}, None),
        ({"accuracy": "1级", "mpe": "0.01"}, "its class 1 is coarser than 0.5"),
        ({"mpe": "0.1"}, None),  # 0.5 % of 20
        ({"mpe": "0.11"}, "its MPE of 0.11 exceeds 0.1 r/min"),
    ],
)
def test_a_standard_has_the_class_or_is_as_good_at_the_value(details, why):
    assert falls_short(requirements.class_within("0.5", at=20), details) == why


@pytest.mark.parametrize(
    ("details", "strictly", "short"),
    [
        ({"U": "0.15"}, False, False),
        ({"U": "0.15"}, True, True),
        ({"U": "0.149"}, True, False),
        ({"U": "0.151"}, False, True),
        ({"U": "0.21", "k": "3"}, False, False),  # 0.14 at k = 2
        ({"mpe": "0.129"}, False, False),  # 2 × 0.129/√3 = 0.149
        ({"mpe": "0.131"}, False, True),  # 0.151
        ({}, True, False),
    ],
)
def test_an_uncertainty_is_compared_at_k_2(details, strictly, short):
    check = requirements.uncertainty_within(Fraction("0.15"), at=20, strictly=strictly)
    assert bool(falls_short(check, details)) == short
