import pytest
from thermocouple_its90 import TypeS

from procedures.common.errors import Refused
from procedures.metrology.type_s import Couple, reference_emf
from tests.support.sheets import COKE, case, evaluate

CERTIFIED = Couple((3.444, 5.856, 10.569))
EMFS = {"emf_zinc": "3.4440", "emf_aluminium": "5.8560", "emf_copper": "10.5690"}


@pytest.mark.parametrize(
    ("temperature", "emf"),
    [
        (20, 0.112919),
        (23, 0.130660),
        (419.527, 3.446888),
        (660.323, 5.860128),
        (1000, 9.587098),
        (1064.18, 10.334204),
        (1084.62, 10.574801),
        (1100, 10.756545),
        (1200, 11.950549),
        (1664.5, 17.535957),
        (1768.1, 18.693541),
    ],
)
def test_check_values_both_ways(temperature, emf):
    assert reference_emf(temperature) == pytest.approx(emf, abs=5e-7)
    assert Couple().temperature(emf - 1e-6) == pytest.approx(temperature, abs=3e-4)


def test_the_whole_range_agrees_with_an_independent_library():
    for temperature in range(-50, 1769, 7):
        assert reference_emf(temperature) == pytest.approx(TypeS.emf(temperature), abs=1e-9)


def test_the_worked_example_of_a_certified_couple():
    assert CERTIFIED.deviation(1100) == pytest.approx(-0.005850, abs=5e-7)
    assert CERTIFIED.temperature(10.75) == pytest.approx(1099.941, abs=5e-4)
    assert Couple().temperature(10.75) == pytest.approx(1099.447, abs=5e-4)
    assert CERTIFIED.temperature(10.62, cold_junction=23) == pytest.approx(1099.997, abs=5e-4)


def test_a_listed_value_at_1100_wins_and_leaves_the_fixed_points_alone():
    listed = Couple(CERTIFIED.at_fixed_points, at_1100=10.752)
    assert listed.temperature(10.752) == pytest.approx(1100, abs=1e-6)
    assert listed.temperature(10.569) == pytest.approx(1084.62, abs=1e-6)


@pytest.mark.parametrize("emf", [-10.75, 19])
def test_an_emf_out_of_range_is_refused(emf):
    with pytest.raises(Refused, match="polarity"):
        Couple().temperature(emf)


def standard(**details):
    edits = {f"standards.thermocouple.{k}": v for k, v in details.items()}
    evaluation = evaluate(case(COKE, edits | {"standards.thermometer.conversion": "certificate"}))
    return evaluation.plan.standards[0], [finding.code for finding in evaluation.findings]


def test_a_couple_counts_once_and_only_with_all_three_points():
    assert standard(**EMFS)[0].couple() == CERTIFIED
    assert standard(**EMFS, corrections={"0": 0, "1200": 1})[0].couple() == Couple()
    with pytest.raises(Refused, match="all three"):
        standard(emf_zinc="3.444")[0].couple()


def test_a_mistyped_certificate_value_is_pointed_out():
    assert standard(**EMFS)[1] == []
    assert standard(**EMFS | {"emf_aluminium": "5.586"})[1] == ["suspect-reading"]


@pytest.mark.parametrize(("tested", "factor"), [(25, 1), (20, 0.98323), (0, 0.91615)])
def test_flows_are_brought_to_the_tested_meters_reference(tested, factor):
    edits = {"standards.flowmeter.reference_temperature": 25, "instrument.flow_reference": tested}
    error = evaluate(case(COKE, edits)).results["flow.5.error"].value
    assert error == pytest.approx(15.01 / 3 - 5.038 * factor, abs=3e-5)


def test_one_flow_reference_without_the_other_is_incomplete():
    (gap,) = evaluate(case(COKE, {"instrument.flow_reference": 0})).gaps()
    assert gap.path == "standards.flowmeter.reference_temperature"
