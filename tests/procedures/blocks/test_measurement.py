"""What a lab's own step does beyond what the four built-in specifications show."""

from fractions import Fraction

import pytest

from procedures.api import (
    Input,
    Measurement,
    Procedure,
    Quantity,
    Reference,
    Text,
    rectangular,
    standard_deviation,
)
from procedures.evaluation.evaluation import Evaluation

WORDS = Text("质量", "Mass")


def evaluated(declare, values):
    def balance(plan):
        declare(plan, Measurement(plan, "load", WORDS, "1", WORDS, "g"))

    return Evaluation(Procedure("balance", WORDS, WORDS, "X", (10, 30), 85, balance), values)


@pytest.mark.parametrize(
    ("options", "readings", "reported"),
    [
        ({"reference": Reference.at_most("0.0005")}, ("100.0000", "100.0004"), "0.0003"),
        ({"decimals": 5}, ("100.0000", "100.0004"), "0.00028"),
        ({"decimals": 0}, ("100", "104"), "3"),
        ({}, ("100.0000", "100.0004"), "0.00028"),
        ({}, ("100.0", "100.4"), "0.28"),
        ({}, ("100.0", "100.0"), "0.00"),
    ],
)
def test_a_result_without_a_u_is_never_rounded_away(options, readings, reported):
    def declare(plan, step):
        cells = step.readings("", WORDS, Quantity("g", "100", "5", "4.5"), 2)
        step.result(
            "s", WORDS, "g", lambda: standard_deviation(cells.values), record_only=True, **options
        )

    values = {f"readings.load[{n}]": text for n, text in enumerate(readings)}
    assert evaluated(declare, values).results["s"].reported == reported


def test_the_cursor_starts_at_a_figure_that_comes_before_the_readings():
    def declare(plan, step):
        step.cell("mass", WORDS)
        step.reading("shown", WORDS, Quantity("g"))

    assert evaluated(declare, {}).plan.steps[0].opening.path == "readings.load.mass"


def test_points_may_be_given_as_numbers_and_a_condition_needs_no_limits():
    def declare(plan, step):
        plan.condition("pressure", WORDS, Quantity("hPa"), [])
        for point in step.points(2, [200.0, "0.50"]):
            point.reading("shown", WORDS, Quantity("g"))

    evaluation = evaluated(declare, {"environment.pressure": "1001"})
    assert [cell.text for cell in evaluation.plan.steps[0].options] == ["200", "0.5"]
    assert evaluation.departures == []


def test_every_operator_gives_the_value_and_the_sensitivities_of_calculus():
    x, y = (Input(Fraction(value), [rectangular(WORDS, 1)]) for value in (2, 5))
    estimate = (1 + 3 * x * y - 10 / y + (7 - x) / 2 + x).estimate()
    assert estimate.value == Fraction("33.5")
    assert [line.sensitivity for line in estimate.components] == pytest.approx([15.5, 6.4])


def test_terms_from_a_generator_all_count_and_a_number_may_be_offered():
    terms = (rectangular(WORDS, width) for width in (3, 4))
    assert Input(Fraction(1), terms).estimate().combined == pytest.approx(5 / 3**0.5)
    plan = evaluated(lambda plan, step: step.reading("", WORDS, Quantity("g"), offer=0.1), {}).plan
    assert plan.cells["readings.load"].offer == "0.1"
