"""Each warning at its boundary; departures; slips of the finger."""

from typing import Any

import pytest

from procedures.catalogue import read_sheet
from procedures.evaluation.evaluation import Evaluation
from procedures.evaluation.slips import doubt
from tests.support import cases
from tests.support.sheets import BOX, COKE, OCTANE, SIEVE, Edits, codes, evaluated, messages

# For each code: a case, a path, the last value that is in order, and the first that is not.
BOUNDARIES: dict[str, list[tuple[str, str, Any, Any]]] = {
    "standard-expired": [
        (BOX, "standards.scanner.valid_until", "2026-03-12", "2026-03-11"),
        (BOX, "standards.scanner.valid_from", "2026-03-12", "2026-03-13"),
        (OCTANE, "standards.materials[2].valid_until", "2026/3/12", "2026/3/9"),
    ],
    "environment": [
        (COKE, "environment.temperature", "18", "17.9"),
        (COKE, "environment.temperature", "28", "28.1"),
        (COKE, "environment.humidity", "80", "80.1"),
        *((name, "environment.temperature", "10", "9.9") for name in (SIEVE, OCTANE)),
        *((name, "environment.temperature", "30", "30.1") for name in (SIEVE, OCTANE)),
        (BOX, "environment.temperature", "15", "14.9"),
        (BOX, "environment.temperature", "35", "35.1"),
        *((name, "environment.humidity", "85", "85.1") for name in (SIEVE, OCTANE, BOX)),
        (OCTANE, "environment.voltage", "242", "243"),
        (OCTANE, "environment.voltage", "342", "341"),
        (OCTANE, "environment.frequency", "49", "48.9"),
    ],
    "outside-reference": [
        (COKE, "readings.heating[1].temperature", "479.82", "479.83"),  # 16 °C/min for 28.4 min
        (COKE, "readings.deviation.control", ["1101.3"] * 4, ["1101.301"] * 4),
        (COKE, "readings.fluctuation[0]", "1100.44", "1100.441"),
        (COKE, "readings.flow[2].standard", ["4.85", "4.86", "4.85"], ["4.85"] * 3),
        (COKE, "readings.drum.measured", ["19.4"] * 3, ["19.4", "19.4", "19.399"]),
        (SIEVE, "readings.pressure[0].reverse.indicated", "-1755", "-1754.9"),
        (SIEVE, "readings.pressure[0].forward.indicated", "-2095", "-2095.1"),  # Hysteresis
        (SIEVE, "readings.timer.measured[0]", "122.000", "122.001"),
        (OCTANE, "readings.speed.measured", ["594.06"] * 3, ["594.05"] * 3),
        (OCTANE, "readings.octane[0].measured", ["90.7"] * 3, ["90.7", "90.7", "90.701"]),
        (OCTANE, "readings.octane[0].measured[0]", "90.65", "90.651"),
        (BOX, "readings.setpoint", "19.24", "19.239"),  # The highest is 20.29 - 0.05.
        (BOX, "readings.rounds[0][0]", "20.65", "20.651"),  # A's lowest is 19.65.
    ],
    "standard-unsuitable": [
        (COKE, "standards.thermocouple.accuracy", "一等", "二等"),
        (COKE, "standards.thermocouple.accuracy", "1等", "Ⅱ级"),
        (COKE, "standards.thermocouple.name", "S型标准热电偶", "标准铂铑30-铂铑6热电偶"),
        (COKE, "standards.thermocouple.name", "Type S couple", "type R couple"),
        (COKE, "standards.thermocouple.name", "WRPB-1 标准热电偶", "镍铬-镍硅热电偶"),
        (COKE, "standards.thermocouple.model", "WRP-100", "WRN-130"),
        (COKE, "standards.thermocouple.emf_copper", "10.575", "11.640"),  # Type R
        (COKE, "standards.thermometer.accuracy", "0.02级", "0.05级"),
        (COKE, "standards.tachometer.accuracy", "class 0.5", "class 1.0"),
        (COKE, "standards.thermocouple.range", "(300~1100) ℃", "(300~1099) ℃"),
        (COKE, "standards.thermometer.mpe_percent", "0.02", "0.021"),
        (COKE, "standards.thermometer.resolution", "0.01", "0.02"),
        (COKE, "standards.flowmeter.U", "0.0374", "0.0375"),  # Half of 1.5 % of 5 L/min
        (COKE, "standards.tachometer.mpe_percent", "0.5", "0.51"),
        (COKE, "standards.ruler.range", "(0~201) mm", "(0~20) cm"),
        (SIEVE, "standards.pressure.mpe", "62.5", "62.6"),
        (SIEVE, "standards.pressure.range", "(-8~0) kPa", "(-7.9~0) kPa"),
        (SIEVE, "standards.stopwatch.mpe", "0.8", "0.81"),
        (OCTANE, "standards.tachometer.resolution", "0.1", "0.2"),
        (OCTANE, "standards.materials[1].U", "0.1", "0.11"),
        (OCTANE, "standards.materials[0].value", "90.0", "89.9"),
        (BOX, "standards.scanner.U", "0.15", "0.151"),
        (BOX, "standards.scanner.resolution", "0.01", "0.1"),
    ],
    "budget-incomplete": [
        (COKE, "standards.thermocouple.U", "0.6", None),
        (COKE, "standards.tachometer.resolution", "0.01", None),
        (SIEVE, "standards.stopwatch.mpe", "0.1", None),
        (SIEVE, "standards.pressure.mpe", "0.1", "0"),
        (OCTANE, "standards.materials[0].U", "0.1", None),
        (BOX, "standards.scanner.stability", "0", None),
    ],
    "departure": [
        (BOX, "readings.setpoint", "21.0", "21.1"),
        (COKE, "settings.terms.dwell", "1", "0.9"),
        (COKE, "readings.fluctuation", ["1096.00"] * 15, ["1095.99"] * 15),
        (COKE, "readings.uniformity.control", [["1099.0"] * 15] * 2, [["1098.9"] * 15] * 2),
        (COKE, "readings.uniformity.standard", [["1104.0"] * 15] * 2, [["1104.1"] * 15] * 2),
        (SIEVE, "readings.timer.set", "120.0", "121"),
        (OCTANE, "readings.speed.set", "600", "601"),
        (COKE, "readings.flow[1].point", "2.0", "2.1"),
        (COKE, "readings.preparation.ok", True, False),
        (OCTANE, "standards.materials[1].value", "93.2", "90.2"),
    ],
}


@pytest.mark.parametrize(
    ("code", "name", "path", "last", "first"),
    [(code, *row) for code, rows in BOUNDARIES.items() for row in rows],
)
def test_warning_begins_just_past_its_limit(
    code: str, name: str, path: str, last: Any, first: Any
) -> None:
    assert code not in codes(evaluated(name, {path: last}))
    assert code in codes(evaluated(name, {path: first}))


def test_reference_is_compared_before_rounding() -> None:
    result = evaluated(SIEVE, {"readings.timer.measured[0]": "122.001"}).results["timer.error"]
    assert (result.reported, result.outside) == ("-2.0", True)


@pytest.mark.parametrize(
    ("name", "edits", "said"),
    [
        (SIEVE, {"readings.timer.measured": [120, 120]}, "is 2; the specification has 3"),
        (COKE, {"readings.fluctuation": [1100] * 16}, "is 16; the specification has 15"),
        (COKE, {"readings.fluctuation": [1092] * 15}, "reads 1092.0 °C on average"),
        (COKE, {"readings.uniformity.control": [[1092] * 15] * 2}, "outside (1100±1)"),
        (COKE, {"settings.terms.dwell": 0}, "a dwell of 0 min"),
        (COKE, {"standards.tachometer.accuracy": "1级"}, "class 1 is coarser than 0.5"),
        (COKE, {"standards.thermocouple.name": "K型热电偶"}, "not a type S"),
        (SIEVE, {"readings.appearance": {"ok": False, "note": "试验筛无有效证书"}}, "test sieve"),
        (
            SIEVE,
            {"readings.appearance": {"ok": False, "note": "见附页", "sieve_certified": False}},
            "test sieve",
        ),
        (BOX, {"environment.temperature": "36.0"}, "36.0 °C is outside"),
        (BOX, {"standards.scanner.U": "0.2"}, "U of 0.2 is not within 0.15"),
    ],
)
def test_departure_blocks_nothing_and_keeps_its_reason(name: str, edits: Edits, said: str) -> None:
    evaluation = evaluated(name, edits)
    [(finding, reason)] = evaluation.departures
    assert said in finding.message.en
    assert (reason, evaluation.gaps()) == ("", [])
    explained = evaluated(name, {**edits, finding.departure: "agreed with the customer"})
    assert explained.departures == [(finding, "agreed with the customer")]


@pytest.mark.parametrize("readings", [{}, {"readings.timer": None}])
def test_skipped_step_is_a_departure_and_no_gap(readings: Edits) -> None:
    evaluation = evaluated(SIEVE, {"skipped.timer": "no timer fitted", **readings})
    assert "timer.error" not in evaluation.results
    assert codes(evaluation) == ["departure"]
    assert [reason for _, reason in evaluation.departures] == ["no timer fitted"]


def test_signing_needs_more_than_computing() -> None:
    evaluation = evaluated(SIEVE, {"readings.appearance": None})
    assert codes(evaluation) == []
    assert [gap.path for gap in evaluation.gaps()] == ["readings.appearance.ok"]


@pytest.mark.parametrize(
    ("name", "path", "text", "said"),
    [
        (BOX, "readings.rounds[2][3]", "2005", "decimal point of 2005 lost or misplaced (20.05)"),
        (BOX, "readings.rounds[2][3]", "21.5", "far from its neighbours"),
        (BOX, "readings.rounds[2][3]", "-20.05", "be positive"),
        (BOX, "readings.rounds[2][3]", "29.05", "outside the expected 15 to 25"),
        (BOX, "environment.temperature", "228", "(22.8)"),
        (SIEVE, "readings.pressure[2].forward.indicated", "6100", "lost its minus sign"),
        (SIEVE, "readings.pressure[2].forward.standard", "-6.1", "(-6100)"),
        (SIEVE, "readings.timer.measured[1]", "12022", "(120.22)"),
        (COKE, "readings.fluctuation[3]", "1089.08", "far from its neighbours"),
        (COKE, "readings.flow[0].indicated[0]", "079", "(0.79)"),
        (OCTANE, "readings.octane[0].measured[0]", "9045", "(90.45)"),
    ],
)
def test_slip_is_questioned_but_can_be_recorded(name: str, path: str, text: str, said: str) -> None:
    cells = evaluated(name).plan.cells
    reason = doubt(cells[path], text, cells.values())
    assert reason and said in reason.en
    assert doubt(cells[path], str(cells[path].text), cells.values()) is None

    recorded = evaluated(name, {path: text})
    [warning] = messages(recorded, "suspect-reading")
    assert said in warning
    assert recorded.gaps() == []


def test_a_furnace_off_its_setpoint_is_a_departure():
    procedure, values = read_sheet(cases.path("coke-reactivity-routine").read_bytes())
    warm = values | {f"readings.deviation.control[{n}]": "1101.1" for n in range(4)}
    ((finding, _),) = Evaluation(procedure, warm).departures
    assert "(1100±1)" in finding.message.en
