"""What enters a result: readings, corrections, the lab's terms; and what is kept of it."""

import json
import math

import pytest

from procedures import catalogue
from procedures.common.fields import changed
from procedures.common.text import say
from procedures.evaluation.evaluation import Evaluation
from procedures.model import adjustment
from procedures.model.steps import filled
from procedures.sheets.writer import write_sheet
from tests.support.sheets import (
    BOX,
    COKE,
    NAMES,
    OCTANE,
    SIEVE,
    Edits,
    codes,
    evaluate,
    evaluated,
    expected,
    messages,
)


@pytest.mark.parametrize(
    ("name", "path", "lost"),
    [
        (COKE, "readings.deviation.standard[3]", ("temperature.deviation",)),
        (COKE, "readings.fluctuation[14]", ("temperature.fluctuation",)),
        (COKE, "readings.uniformity.control[1][7]", ("temperature.uniformity",)),
        (COKE, "readings.heating[2].minutes", ("heating.to_1050",)),
        (COKE, "readings.flow[1].indicated[0]", ("flow.2.",)),
        (COKE, "readings.flow[1].full_scale", ("flow.2.of_full_scale",)),
        (
            SIEVE,
            "readings.pressure[0].reverse.standard",
            ("pressure.-2000.reverse", "pressure.-2000.hysteresis"),
        ),
        (SIEVE, "readings.timer.set", ("timer.",)),
        (OCTANE, "readings.octane[2].measured[1]", ("octane.3.",)),
        (OCTANE, "standards.materials[0].value", ("octane.1.error",)),
        (BOX, "readings.setpoint", ("deviation.",)),
        (BOX, "readings.rounds[15][8]", ("deviation.", "uniformity", "fluctuation")),
        ("coke-reactivity-worked", "readings.drum.repeatability[9]", ("drum.",)),
    ],
)
def test_missing_value_costs_only_its_results(name: str, path: str, lost: tuple[str, ...]) -> None:
    evaluation = evaluated(name, {path: None})
    kept = {key: one["reported"] for key, one in expected(name).items() if not key.startswith(lost)}
    assert {key: result.reported for key, result in evaluation.results.items()} == kept
    assert [gap.path for gap in evaluation.gaps(signing=False)] == [path]


def test_heating_rate_is_optional() -> None:
    evaluation = evaluated(COKE, {"readings.heating": None})
    assert expected(COKE).keys() - evaluation.results.keys() == {
        "heating.to_400",
        "heating.to_1050",
    }
    assert evaluation.gaps() == []


@pytest.mark.parametrize(
    ("name", "edits", "key", "why"),
    [
        (COKE, {"readings.heating[1].minutes": "0"}, "heating.to_400", "must increase"),
        (OCTANE, {"readings.speed.measured": [0, 0, 0]}, "speed.error", "divides by zero"),
        (SIEVE, {"readings.pressure[0].point": -2100}, "pressure.-2100.forward", "repeatability"),
        (COKE, {"readings.flow[2].full_scale": "0.8"}, "flow.5.of_full_scale", "below its point"),
        (BOX, {"skipped.setup": "x", "readings.setpoint": None}, "deviation.upper", "skipped"),
    ],
)
def test_impossible_result_is_withheld_with_the_reason(
    name: str, edits: Edits, key: str, why: str
) -> None:
    evaluation = evaluated(name, edits)
    assert key not in evaluation.results
    assert why in messages(evaluation, "incomplete")[0]


@pytest.mark.parametrize(
    ("raw", "corrected", "error"),
    [("-2000", "-1990", -10), ("-2500", "-2495", 495), ("-1999", "-1989.00", -10.995)],
)
def test_corrections_are_interpolated_and_added(raw: str, corrected: str, error: float) -> None:
    path, table = "readings.pressure[0].forward.standard", {"0": 0, "-4000": -10, "-2000": 10}
    evaluation = evaluated(SIEVE, {path: raw, "standards.pressure.corrections": table})
    cell = evaluation.plan.cells[path]
    assert (cell.text, cell.corrected) == (raw, corrected)
    assert evaluation.results["pressure.-2000.forward"].value == error


@pytest.mark.parametrize(
    ("corrections", "wiring", "corrected", "flagged"),
    [
        ({"B": "0.2", "A": "0.1"}, None, ["20.10", "20.20"], False),
        ({"101": "0.1", "102": "0.2"}, {"A": "102", "B": "101"}, ["20.20", "20.10"], False),
        ({"A": "0.1", "B": "0.2"}, {"A": "101", "B": "102"}, ["20.10", "20.20"], False),
        ({"A": "0.1", "B": "0.2"}, {"A": "B", "B": "A"}, ["20.20", "20.10"], False),
        ({"A": "0.1"}, None, ["20.10", ""], True),
        # Sensor A has moved to position B, and the spare at A must not borrow its correction.
        ({"A": "0.1", "B": "0.2"}, {"A": "spare", "B": "A"}, ["", "20.10"], True),
    ],
)
def test_scanner_correction_follows_its_sensor(
    corrections: Edits, wiring: Edits | None, corrected: list[str], flagged: bool
) -> None:
    edits = {
        "standards.scanner.corrections": corrections,
        "standards.scanner.channel_map": wiring,
        "readings.channels": ["A", "B"],
        "readings.rounds": [["20.00", "20.00"]] * 16,
    }
    evaluation = evaluated(BOX, edits)
    cells = evaluation.plan.cells
    assert [cells[f"readings.rounds[0][{n}]"].corrected for n in (0, 1)] == corrected
    assert ("standard-unsuitable" in codes(evaluation)) is flagged


@pytest.mark.parametrize(
    ("name", "key", "term", "default", "weight"),
    [
        (COKE, "temperature.deviation", "cold_junction", 0.11, 1 / 3),
        (COKE, "temperature.deviation", "inhomogeneity", 1, 1 / 3 / 11.54**2),
        (COKE, "temperature.deviation", "position", 1, 1 / 3 / 11.54**2),
        (COKE, "flow.2.error", "flow_pressure", 0.0025, 1 / 3),
        (COKE, "flow.2.error", "flow_temperature", 0.0025, 1 / 3),
        (SIEVE, "timer.error", "timer_setting", 0.2, 1 / 3),
        (SIEVE, "pressure.-4000.reverse", "repeatability_4000", 33.3, 1),
        (OCTANE, "octane.1.error", "isooctane", 0.05, 1 / 3),
        (OCTANE, "octane.1.error", "heptane", 0.05, 1 / 3),
        (OCTANE, "octane.1.error", "pipette", 0.05, 2 / 3 * (9 / 10) ** 2),
        (OCTANE, "octane.1.error", "flask", 0.15, 2 / 3 * (91 / 200) ** 2),
    ],
)
def test_doubling_a_fixed_term_quadruples_its_variance(
    name: str, key: str, term: str, default: float, weight: float
) -> None:
    variance = (expected(name)[key]["U"] / 2) ** 2 + 3 * weight * default**2
    result = evaluated(name, {f"settings.terms.{term}": 2 * default}).results[key]
    assert result.expanded == pytest.approx(2 * math.sqrt(variance))


@pytest.mark.parametrize(
    ("edits", "source", "s"),
    [
        ({}, "today's 3 readings", 0.1442),
        ({"readings.timer.repeatability": [119, 120, 121]}, "series of 3", 1),
        (
            {"readings.timer.repeatability": [119, None, 121], "skipped.repeatability": "no time"},
            "today's 3 readings",
            0.1442,
        ),
    ],
)
def test_budget_names_the_source_of_s(edits: Edits, source: str, s: float) -> None:
    line = evaluated(SIEVE, edits).results["timer.error"].budget[0]
    assert source in line.source.en
    assert line.u == pytest.approx(s, abs=5e-5)


@pytest.mark.parametrize(
    ("times", "error"),
    [(["119.7", "120.3", "120"], "0.30"), (["120.3", "119.7", "120"], "-0.30")],
)
def test_timer_takes_the_first_of_two_equal_errors(times: list[str], error: str) -> None:
    results = evaluated(SIEVE, {"readings.timer.measured": times}).results
    assert results["timer.error"].reported == error


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("key", ["deviation.upper", "deviation.lower", "fluctuation"])
def test_of_tied_channels_the_one_with_the_larger_s_counts(key: str, order: int) -> None:
    rounds = [[19, 19], [20, 19], [20, 21], [21, 21]]  # s is √(2/3) and √(4/3).
    edits = {
        "standards.scanner.corrections": None,
        "readings.channels": ["A", "B"],
        "readings.rounds": [row[::order] for row in rounds],
    }
    assert evaluated(BOX, edits).results[key].budget[0].u == pytest.approx(math.sqrt(4 / 3))


def reading_order(procedure: str, key: str) -> list[str]:
    [step] = (step for step in catalogue.find(procedure).plan({}).steps if step.key == key)
    return [cell.path.removeprefix(f"readings.{key}") for cell in step.cells]


def test_furnace_is_read_s_k_k_s() -> None:
    sides = {"S": "standard", "K": "control"}
    wanted = [f".{sides[side]}[{n // 2}]" for n, side in enumerate("SKKSSKKS")]
    assert reading_order("coke-reactivity", "deviation") == wanted


def test_sieve_is_read_down_then_up() -> None:
    strokes = [f"[{n}].forward" for n in (0, 1, 2, 3)] + [f"[{n}].reverse" for n in (3, 2, 1, 0)]
    wanted = [f"{stroke}.{side}" for stroke in strokes for side in ("standard", "indicated")]
    assert reading_order("cement-sieve", "pressure") == wanted


def test_box_is_read_round_by_round() -> None:
    wanted = [f"[{n}][{m}]" for n in range(16) for m in range(9)]
    assert reading_order("curing-box", "rounds") == wanted


@pytest.mark.parametrize(("key", "table", "mean"), [("speed", 0, "601.03"), ("octane", 1, "90.46")])
def test_skipped_step_leaves_no_measured_value_on_the_certificate(
    key: str, table: int, mean: str
) -> None:
    def first_row(evaluation: Evaluation) -> list[str]:
        row = evaluation.plan.certificate[table].rows[0]
        return [say(filled(slot, evaluation.results), "en") for slot in row]

    assert first_row(evaluated(OCTANE))[1] == mean
    assert not any(first_row(evaluated(OCTANE, {f"skipped.{key}": "engine fault"}))[1:])


def test_uniformity_ruling_states_the_positions_and_dwell_used() -> None:
    grid = {side: [[1100] * 10] * 2 for side in ("control", "standard")}
    plan = evaluated(COKE, {"readings.uniformity": grid, "settings.terms.dwell": 3}).plan
    [ruling] = (item.ruling for item in plan.items if item.key == "temperature.uniformity")
    assert all(fact in say(ruling, "en") for fact in ("10 positions", "90 mm", "3 min"))


def adjusted(evaluation: Evaluation, times: list[str]) -> Evaluation:
    """Adjust the sieve's timer, and time it again."""
    plan = evaluation.plan
    steps = [step for step in plan.steps if step.key == "timer"]
    values = changed(plan.values, adjustment.adjust(plan, steps, "relay replaced"))
    values |= {f"readings.timer.measured[{n}]": time for n, time in enumerate(times)}
    return Evaluation(plan.procedure, values)


def test_adjustment_empties_only_the_chosen_step() -> None:
    results = adjusted(evaluated(SIEVE), []).results
    assert results.keys() == expected(SIEVE).keys() - {"timer.error"}


def test_second_adjustment_keeps_the_first_as_found() -> None:
    once = adjusted(evaluated(SIEVE), ["120.2", "120.2", "120.2"])
    twice = adjusted(once, ["119.95", "120.00", "120.01"])
    for evaluation in (twice, evaluate(write_sheet(twice.plan))):
        report = evaluation.to_json("en")
        assert report["results_before_adjustment"]["timer.error"]["reported"] == "-0.42"
        assert report["results"]["timer.error"]["reported"] == "0.05"


@pytest.mark.parametrize("name", NAMES)
def test_frozen_results_thaw_unchanged(name: str) -> None:
    live = evaluated(name)
    frozen = json.loads(json.dumps(live.freeze()))
    assert Evaluation(live.plan.procedure, live.plan.values, frozen).results == live.results


def test_frozen_results_win_over_a_fresh_computation() -> None:
    signed = adjusted(evaluated(SIEVE), ["120.2", "120.2", "120.2"])
    values = {**signed.plan.values, "settings.digits": "1"}
    shown = Evaluation(signed.plan.procedure, values, signed.freeze())
    assert shown.results["timer.error"].reported == "-0.20"
    assert shown.before and shown.before.results["timer.error"].reported == "-0.42"
