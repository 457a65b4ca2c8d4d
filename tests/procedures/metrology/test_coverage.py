"""Coverage factors against GTC, and the coverage that documents claim against simulation."""

from random import Random

import pytest
from GTC import reporting

from procedures import catalogue
from procedures.evaluation.evaluation import Evaluation
from procedures.metrology import coverage
from tests.support.sheets import COKE, OCTANE, evaluated


def test_every_t_factor_is_gtcs():
    for dof in (*range(1, 600), 5000):
        assert coverage.student_factor(dof + 0.9) == round(reporting.k_factor(dof, 95.45), 2)
    assert [coverage.student_factor(dof) for dof in (0.9, None)] == [13.97, 2.00]  # GUM table G.2


@pytest.mark.parametrize("dof", [1, 2, 3, 8, 51])
def test_the_probability_of_a_factor_inverts_gtcs(dof):
    assert coverage.probability(reporting.k_factor(dof, 87), dof) == pytest.approx(0.87)


def test_two_readings_by_the_range_method_have_less_than_one_degree_of_freedom():
    edits = {f"readings.octane[{n}].measured": ["90.2", "100.2"] for n in range(3)}
    result = evaluated(OCTANE, edits | {"settings.coverage": "t"}).results["octane.1.error"]
    assert (result.dof, result.k) == (pytest.approx(0.9, abs=0.001), 13.97)


@pytest.mark.parametrize(("count", "claimed"), [(9, False), (10, True)])
def test_95_percent_is_claimed_from_nine_degrees_of_freedom(count, claimed):
    edits = {"readings.drum.measured": [19, 21] + [20] * (count - 2)}
    edits["standards.tachometer.mpe_percent"] = "0.0000001"
    assert evaluated(COKE, edits).results["drum.speed"].about_95 is claimed


def simulated(count, scatter, mpe, factor):
    """Of 1,000 engines of a known speed: the share covered, and that said to have 95 %."""
    chance, procedure = Random(9), catalogue.find("octane-meter")
    fixed = {"readings.speed.set": "600", "readings.speed.measured#": str(count)}
    fixed |= {"standards.tachometer.mpe": str(mpe), "standards.tachometer.resolution": "0.01"}
    covered = claimed = 0
    for _ in range(1000):
        speed, offset = chance.uniform(597, 603), chance.uniform(-mpe, mpe)
        shown = (f"{chance.gauss(speed + offset, scatter):.2f}" for _ in range(count))
        readings = {f"readings.speed.measured[{n}]": text for n, text in enumerate(shown)}
        values = fixed | readings | {"settings.coverage": factor}
        result = Evaluation(procedure, values).results["speed.error"]
        covered += abs(result.value - (600 - speed) / speed * 100) <= result.expanded
        claimed += result.about_95
    return covered / 1000, claimed / 1000


@pytest.mark.parametrize(
    ("count", "scatter", "mpe", "factor"),
    [(10, 1.0, 0.01, "k2"), (3, 0.1, 0.6, "k2"), (3, 1.0, 0.01, "t"), (3, 0.5, 0.6, "t")],
)
def test_where_95_percent_is_claimed_it_is_about_met(count, scatter, mpe, factor):
    covered, claimed = simulated(count, scatter, mpe, factor)
    assert claimed == 1
    assert covered > 0.905  # Nine degrees of freedom give 92.3 %, and 1,000 trials ±1.7 %.


def test_where_three_readings_fall_short_it_is_not_claimed():
    covered, claimed = simulated(3, 1.0, 0.01, "k2")
    assert covered == pytest.approx(0.816, abs=0.03)  # Student's, for 2 degrees of freedom.
    assert claimed < 0.005
