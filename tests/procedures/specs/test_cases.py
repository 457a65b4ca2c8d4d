"""The fourteen shared cases, and the specifications' worked examples."""

import math
from collections.abc import Sequence
from fractions import Fraction

import pytest

from procedures.common.text import Text
from procedures.metrology import budget
from procedures.metrology.budget import Component, Estimate, Input
from procedures.metrology.rounding import round_uncertainty
from tests.support.sheets import NAMES, codes, evaluated, expected

WARNINGS = {
    "coke-reactivity-worked": ["budget-incomplete"],  # The thermocouple states no U.
    "cement-sieve-worked": ["outside-reference"],  # 350 Pa of hysteresis at -6000 Pa.
}


@pytest.mark.parametrize("name", NAMES)
def test_case_gives_its_expected_results(name: str) -> None:
    results, wanted = evaluated(name).to_json("en")["results"], expected(name)
    assert results.keys() == wanted.keys()
    for key, fields in wanted.items():
        for field, value in fields.items():
            exact = isinstance(value, str)
            assert results[key][field] == (value if exact else pytest.approx(value, rel=1e-9)), key
        extra = {"unit", "k", "dof", "budget"} if "U" in fields else {"unit"}
        assert results[key].keys() == fields.keys() | extra


@pytest.mark.parametrize("name", NAMES)
def test_budget_lines_combine_to_the_expected_uncertainty(name: str) -> None:
    results = evaluated(name).to_json("zh")["results"]
    for key, fields in expected(name).items():
        if "U" in fields:
            lines = results[key]["budget"]
            contributions = [line["contribution"] for line in lines]
            assert contributions == [abs(line["u"] * line["sensitivity"]) for line in lines]
            assert results[key]["k"] * math.hypot(*contributions) == pytest.approx(fields["U"])


@pytest.mark.parametrize("name", NAMES)
def test_case_gives_only_its_own_warnings(name: str) -> None:
    assert codes(evaluated(name)) == WARNINGS.get(name, [])


def given(components: Sequence[float], value: str = "0") -> Input:
    source = Text("示例", "example")
    return Input(Fraction(value), [Component(source, "B", "normal", u) for u in components])


def combined(*components: float) -> Estimate:
    return given(components).estimate()


def relative_flow_error() -> Estimate:
    tested, standard = given([0.0044], "5"), given([0.0093], "4.9542")
    return budget.propagate(lambda qm, qs: (qm - qs) / qs * 100, tested, standard)


@pytest.mark.parametrize(
    ("estimate", "digits", "printed"),
    [
        pytest.param(combined(0.22, 0.05, 0.07, 0.06, 0.05), 2, "0.50", id="coke temperature"),
        pytest.param(relative_flow_error(), 2, "0.42", id="coke flow"),
        pytest.param(combined(0.17, 0.007), 2, "0.34", id="coke drum"),
        pytest.param(combined(21.3, 43.9), 2, "98", id="sieve -6000 Pa"),
        pytest.param(combined(21.3, 28.4), 2, "71", id="table D.7 -2000 Pa"),
        pytest.param(combined(21.3, 33.3), 2, "79", id="table D.7 -4000 Pa"),
        pytest.param(combined(21.3, 39.4), 2, "90", id="table D.7 -6000 Pa"),
        pytest.param(combined(21.3, 40.8), 2, "92", id="table D.7 -8000 Pa"),
        pytest.param(combined(0.058, 0.143), 1, "0.3", id="sieve timer"),
        pytest.param(combined(0.30, 0.003, 0.06, 0.058), 1, "0.6", id="curing box"),
    ],
)
def test_printed_components_give_the_printed_u(
    estimate: Estimate, digits: int, printed: str
) -> None:
    """These examples round to nearest."""
    assert str(round_uncertainty(estimate.expanded, digits, upward=False)) == printed


def test_octane_example_gives_its_printed_u_only_if_rounded_up_at_each_stage() -> None:
    measured = round_uncertainty(combined(0.032, 0.05, 0.07).expanded / 2)
    standard = round_uncertainty(combined(float(measured), 0.05).expanded / 2)
    assert [str(measured), str(standard), str(2 * standard)] == ["0.092", "0.11", "0.22"]
    assert str(round_uncertainty(combined(0.032, 0.05, 0.07, 0.05).expanded)) == "0.21"


@pytest.mark.parametrize(
    ("procedure", "key", "unrounded", "reported"),
    [
        ("coke-reactivity", "temperature.deviation", "0.5546", "0.56"),
        ("coke-reactivity", "flow.5.relative", "0.6174", "0.62"),
        ("coke-reactivity", "drum.speed", "0.0316", "0.032"),
        ("cement-sieve", "pressure.-6000.forward", "95.11", "96"),
        ("cement-sieve", "timer.error", "0.3087", "0.31"),
        ("octane-meter", "octane.2.error", "0.1809", "0.19"),
        ("curing-box", "deviation.upper", "0.6242", "0.63"),
    ],
)
def test_examples_own_data_give_our_u(
    procedure: str, key: str, unrounded: str, reported: str
) -> None:
    result = evaluated(f"{procedure}-worked").results[key]
    places = len(unrounded.partition(".")[2])
    assert (f"{result.expanded:.{places}f}", result.reported_expanded) == (unrounded, reported)


def test_table_d7_from_its_own_data() -> None:
    results = evaluated("cement-sieve-worked", {"readings.pressure[2].repeatability": None}).results
    points = [results[f"pressure.{point}.forward"] for point in (-2000, -4000, -6000, -8000)]
    assert [point.reported_expanded for point in points] == ["74", "82", "92", "94"]
    assert points[0].budget[0].u == pytest.approx(28.9, abs=0.05)  # Reading, and not s = 28.4.
