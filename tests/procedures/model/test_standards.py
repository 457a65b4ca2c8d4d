"""Results with standards as labs hold them. Expected values are worked out in the comments."""

import math
from fractions import Fraction

import pytest
from thermocouple_its90 import TypeS

from procedures import api
from procedures.common.errors import BadInput
from procedures.common.kinds import Number
from procedures.evaluation.evaluation import Evaluation
from procedures.model import corrections
from procedures.model.corrections import CorrectionTable
from procedures.sheets.writer import write_sheet
from tests.support.sheets import BOX, COKE, OCTANE, SIEVE, codes, evaluate, evaluated, messages

STEADY_DRUM = {"readings.drum.measured": ["20.00"] * 3}
TACHOMETER = {"standards.tachometer.U": "0.004", "standards.tachometer.mpe_percent": "0.5"}
COUPLE = {"emf_zinc": "3.4490", "emf_aluminium": "5.8646", "emf_copper": "10.5870"}
EMFS = {f"standards.thermocouple.{name}": emf for name, emf in COUPLE.items()}


def reported(name, key, edits):
    result = evaluated(name, edits).results[key]
    return result.reported, result.reported_expanded


def obstacles(name, edits):
    return [found.message.en for found in evaluated(name, edits).obstacles()]


@pytest.mark.parametrize(
    ("edits", "expanded"),
    [
        ({}, "0.12"),  # 2 × (0.1/√3 ⊕ 0.01/2√3)
        ({"standards.tachometer.corrections": {"20": "0"}}, "0.0071"),  # 2 × (0.002 ⊕ 0.01/2√3)
        ({"standards.tachometer.corrections": {"30": "0", "40": "0"}}, "0.12"),
        ({"standards.tachometer.U": "0.2"}, "0.21"),
        ({"standards.tachometer.stability": "0.1"}, "0.17"),
    ],
)
def test_a_certificates_u_counts_only_for_corrected_readings(edits, expanded):
    assert reported(COKE, "drum.speed", STEADY_DRUM | TACHOMETER | edits)[1] == expanded


def test_one_uncorrected_reading_brings_the_limit_back():
    edits = TACHOMETER | {"standards.tachometer.corrections": {"19": "0", "20": "0"}}
    terms = [
        evaluated(COKE, edits | {"readings.drum.measured": [20, 20, last]}).results["drum.speed"]
        for last in ("20.40", "20.41")
    ]
    assert [one.budget[-1].source.en for one in terms] == ["Tachometer (U/k)", "Tachometer (MPE)"]


@pytest.mark.parametrize(
    "stated",
    [{"accuracy": "0.5级"}, {"accuracy": "±0.25%FS"}, {"mpe_full_scale_percent": "0.25"}],
)
def test_a_class_or_a_share_of_the_span_is_a_term(stated):
    edits = {
        f"standards.flowmeter.{n}": text for n, text in (stated | {"mpe_percent": None}).items()
    }
    edits |= {"readings.flow[2].indicated": [5] * 3, "readings.flow[2].standard": [5] * 3}
    assert reported(COKE, "flow.5.relative", edits)[1] == "0.60"  # 0.025/√3 ⊕ … of 5 L/min


@pytest.mark.parametrize(
    ("name", "path"),
    [
        (COKE, "standards.flowmeter.mpe_percent"),
        (COKE, "standards.ruler.mpe"),
        (SIEVE, "standards.stopwatch.mpe"),
        (OCTANE, "standards.materials[1].U"),
        (BOX, "standards.scanner.U"),
    ],
)
def test_a_standard_with_no_accuracy_stops_the_signature(name, path):
    evaluation = evaluated(name, {path: None})
    assert [found.code for found in evaluation.obstacles()] == codes(evaluation)
    assert codes(evaluation) == ["budget-incomplete"]


def test_only_the_coke_thermocouple_may_lack_one_and_its_stability_still_counts():
    edits = {"standards.thermocouple.U": None, "standards.thermocouple.stability": "0.4"}
    evaluation = evaluated(COKE, edits)
    assert (codes(evaluation), evaluation.obstacles()) == (["budget-incomplete"], [])
    lines = evaluation.results["temperature.deviation"].budget
    assert [line.u for line in lines if "stability" in line.source.en] == [0.4 / math.sqrt(3)]


@pytest.mark.parametrize(
    ("table", "reading", "correction"),
    [
        ("300=-0.3; 1100=0.2", "1100.02", "0.2"),
        ("300=-0.3; 1100=0.2", "1122", "0.2"),  # 2 % of the end's value
        ("300=-0.3; 1100=0.2", "1122.01", None),
        ("300=-0.3; 1100=0.2", "284", "-0.3"),  # 2 % of the span
        ("300=-0.3; 1100=0.2", "283.99", None),
        ("0.8=-0.008; 5=0.01", "0.785", "-0.008"),
        ("-2000=-4; -8000=9", "-1998", "-4"),
        ("-2000=-4; -8000=9", "-8160", "9"),
        ("120=0.01", "122.4", "0.01"),
        ("120=0.01", "117.5", None),
    ],
)
def test_a_tables_end_holds_over_a_margin(table, reading, correction):
    assert corrections.ByValue(table).at(Fraction(reading)) == (correction and Fraction(correction))


def test_beyond_the_margin_a_reading_is_a_departure_but_for_the_heating_rate():
    heating = evaluated(COKE, {"standards.thermocouple.corrections": {"300": 1, "1100": 1}})
    assert heating.departures == []
    assert "25.42 °C: used uncorrected" in heating.statements[-1].en

    short = evaluated(SIEVE, {"standards.pressure.corrections": {"-8000": 5, "-4000": 5}})
    [(found, _)] = short.departures
    assert "(2 readings): used uncorrected" in found.message.en
    assert short.obstacles() == []
    plain = evaluated(SIEVE).results
    moved = [short.results[k].value - plain[k].value for k in plain if k.endswith("forward")]
    assert moved == [0, -5, -5, -5]


@pytest.mark.parametrize(("conversion", "applied"), [("reference", 1), ("certificate", 0)])
def test_a_couples_emfs_reach_readings_in_degrees(conversion, applied):
    edits = {"readings.deviation": {"control": [1100] * 4, "standard": ["1084.62"] * 4}}
    evaluation = evaluated(COKE, EMFS | edits | {"standards.thermometer.conversion": conversion})
    # The couple is 12.2 µV high at copper, so the furnace is that much cooler than shown.
    cooler = (10.5870 - TypeS.emf(1084.62)) / (TypeS.emf(1084.62) - TypeS.emf(1083.62))
    wanted = 1100 - 1084.62 + applied * cooler
    assert evaluation.results["temperature.deviation"].value == pytest.approx(wanted, abs=0.004)
    assert evaluation.obstacles() == []


def test_without_the_conversion_nothing_is_applied_and_signing_waits():
    evaluation = evaluated(COKE, EMFS)
    assert evaluation.freeze() == evaluated(COKE).freeze()
    [question] = evaluation.obstacles()
    assert (question.path, question.code) == ("standards.thermometer.conversion", "incomplete")
    assert obstacles(COKE, EMFS | {"standards.thermocouple.corrections": {"1100": 0}}) == []
    partial = {"standards.thermocouple.emf_1100": "10.76"}
    [why] = obstacles(COKE, partial | {"standards.thermometer.conversion": "reference"})
    assert "all three" in why


@pytest.mark.parametrize(("length", "expanded"), [(2, "0.58"), (9, "0.58"), (10, "0.024")])
def test_a_short_series_does_not_override_the_days_scatter(length, expanded):
    drum = {"measured": ["19.5", "20.0", "20.5"], "repeatability": ["20.00"] * length}
    assert reported(COKE, "drum.speed", {"readings.drum": drum})[1] == expanded


def test_a_short_series_counts_where_its_scatter_is_the_larger():
    edits = STEADY_DRUM | {"readings.drum.repeatability": ["19.7", "20.3"]}
    assert reported(COKE, "drum.speed", edits)[1] == "0.50"  # 2 × (0.424/√3 ⊕ 0.02/√3)


def test_a_plug_in_gets_the_stability_once_and_its_degrees_of_freedom():
    words = api.Text("计时", "Timing")

    def declare(plan):
        watch = plan.standard("watch", words, "s", words)
        cells = plan.series("readings.times", words, api.Quantity("s", standards=[watch]), 3)

        def result(*more):
            scatter = api.type_a(words, api.standard_deviation(api.values(cells)))
            terms = [scatter, watch.uncertainty(60), *(term() for term in more)]
            return api.propagate(lambda x: x, api.Input(Fraction(60), terms))

        items = [
            api.Item("without", words, "s", result),
            api.Item("with", words, "s", lambda: result(watch.stability)),
        ]
        plan.steps.append(api.Step("times", words, "", words, cells, items=items))

    values = {f"readings.times[{n}]": text for n, text in enumerate(("59", "60", "61"))}
    values |= {f"standards.watch.{n}": "0.6" for n in ("U", "mpe", "stability")}
    procedure = api.Procedure("timer", words, words, "X", (10, 30), 85, declare)
    for result in Evaluation(procedure, values).results.values():
        assert [(line.u**2, line.dof) for line in result.budget] == [
            (1, 2),
            *[(pytest.approx(0.12), None)] * 2,
        ]


@pytest.mark.parametrize(
    "wiring", [{"A": "1", "B": "1"}, {"A": "ch1", "B": "CH1"}, {"A": "01", "B": 1}]
)
def test_one_channel_at_two_positions_is_refused(wiring):
    with pytest.raises(BadInput, match="given for both A and B"):
        evaluated(BOX, {"standards.scanner.channel_map": wiring})


def test_two_positions_that_read_alike_throughout_are_questioned():
    rounds = [[f"20.0{n % 5}"] * 2 + ["20.00"] * 7 for n in range(16)]
    [doubt] = messages(evaluated(BOX, {"readings.rounds": rounds}), "suspect-reading")
    assert "A and B read the same" in doubt


@pytest.mark.parametrize("scale", [1, 1000])
def test_a_table_of_emfs_is_no_table_of_corrections(scale):
    table = {t: f"{TypeS.emf(t) * scale:.3f}" for t in (300, 1000, 1100)}
    evaluation = evaluated(COKE, {"standards.thermocouple.corrections": table})
    [found] = evaluation.obstacles()
    assert (found.code, "EMFs in mV" in found.message.en) == ("suspect-reading", True)


@pytest.mark.parametrize(
    ("name", "role", "table"),
    [
        (COKE, "thermocouple", {"1100": "-5.8"}),  # Microvolts
        (COKE, "thermometer", {"1100": "10.757"}),
        (COKE, "flowmeter", {"0.8": "0.79", "5": "5.01"}),  # True values
        (SIEVE, "pressure", {"-2000": "-400", "-8000": "1"}),
        (BOX, "scanner", dict.fromkeys("ABCDOEFGH", "20.03")),
    ],
)
def test_an_implausible_correction_is_questioned(name, role, table):
    evaluation = evaluated(name, {f"standards.{role}.corrections": table})
    assert any("implausibly large" in said for said in messages(evaluation, "suspect-reading"))


TABLE = CorrectionTable(Number("Pa"), Number("Pa"), "")


@pytest.mark.parametrize(
    "text",
    [
        "-2000\t-4\r\n-8000\t10\r\n\r\n",
        "-2000  -4\n-8000 +10",
        "示值/kPa\t修正值/Pa\n-2\t-4\n-8\t10",
        "示值(Pa)\t修正值 kPa\n-2000\t-0.004\n-8000\t0.01",
        "示值(kPa)\t-2\t-8\n修正值(kPa)\t-0.004\t0.010",
        "－２ kPa\t−4 Pa\n-8 kPa\t10 Pa",
    ],
)
def test_two_pasted_columns(text):
    assert TABLE.pasted(text) == [("-2000", "-4"), ("-8000", "10")]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("示值\t示值误差\n-2000\t4", "the error's opposite"),
        ("示值\t不确定度U/Pa\n-2000\t4", "not a correction"),
        ("示值\t相对修正值%\n-2000\t0.1", "not a correction"),
        ("示值/kPa\t修正值\n-2\t0.004", "corrections have no unit"),
        ("示值\t修正值/mV\n-2000\t4", "does not convert"),
        ("-2000\t-2004\t-4\n-4000\t-3990\t10\n-6000\t-5994\t6", "not two values"),
        ("-4\n10", "not two values"),
    ],
)
def test_other_columns_are_refused(text, why):
    with pytest.raises(BadInput, match=why):
        TABLE.pasted(text)


@pytest.mark.parametrize(
    ("name", "skipped", "unused"),
    [
        (SIEVE, ["timer"], ["standards.stopwatch"]),
        (SIEVE, ["pressure"], ["standards.pressure", "instrument.division"]),
        (COKE, ["flow"], ["standards.flowmeter", "instrument.flow_resolution"]),
        (COKE, ["uniformity", "drum"], ["standards.ruler", "standards.tachometer"]),
        (OCTANE, ["speed"], ["standards.tachometer"]),
    ],
)
def test_a_skipped_step_needs_and_lists_no_standard(name, skipped, unused):
    edits = {f"skipped.{key}": "not asked for" for key in skipped}
    assert obstacles(name, edits | dict.fromkeys(unused)) == []
    everyone = [standard.path for standard in evaluated(name).standards]
    listed = [standard.path for standard in evaluated(name, edits).standards]
    assert listed == [path for path in everyone if path not in unused]


def test_a_skipped_step_departs_once_and_a_material_that_is_not_measured_is_not_listed():
    edits = {"skipped.timer": "no timer", "readings.timer.set": "60"}
    assert len(evaluated(SIEVE, edits).departures) == 1
    sheet = write_sheet(evaluated(OCTANE).plan)
    del sheet["readings"]["octane"][1]
    assert [one.text("value") for one in evaluate(sheet).standards] == ["", "90.2", "98.0"]


@pytest.mark.parametrize(
    "edits",
    [
        {"readings.rounds": [[20] * 9] * 10},
        {"readings.interval_minutes": 3},
        {"readings.channels": list("ABCDO"), "readings.rounds": [[20] * 5] * 16},
    ],
)
def test_what_the_boxs_text_allows_is_no_departure(edits):
    assert evaluated(BOX, edits).departures == []


def test_a_fault_of_the_sieves_appearance_is_a_finding_and_no_departure():
    for appearance in ({"note": "表盖有裂纹"}, {"note": "证书已另附", "sieve_certified": True}):
        assert (
            evaluated(SIEVE, {"readings.appearance": {"ok": False, **appearance}}).departures == []
        )


def test_a_load_that_is_a_number_is_questioned_in_a_sheet_too():
    [doubt] = messages(evaluated(BOX, {"readings.load": "20.10"}), "suspect-reading")
    assert "looks like a reading" in doubt


def test_a_thermocouples_u_that_cannot_be_read_is_not_passed_over():
    edits = {"standards.thermocouple.U": None, "standards.thermocouple.accuracy": "一等"}
    assert obstacles(COKE, edits) == []
    edits["standards.thermocouple.accuracy"] = "一等; U=5μV k=2"
    assert "no U or MPE follows" in obstacles(COKE, edits)[0]


def test_a_couples_table_does_not_count_twice_with_a_readout_that_holds_its_values():
    edits = {"standards.thermocouple.corrections": {"300": "-0.3", "1000": "-1.0"}}
    held = evaluated(COKE, edits | {"standards.thermometer.conversion": "certificate"})
    assert (held.freeze(), held.departures) == (evaluated(COKE).freeze(), [])


@pytest.mark.parametrize(
    "name",
    [
        "热电偶 分度号K",
        "分度号：R",
        "k型热电偶",
        "Ｋ型热电偶",
        "PtRh13-Pt",
        "金-铂热电偶",
        "廉金属热电偶",
    ],
)
def test_other_couples_by_their_names(name):
    [(found, _)] = evaluated(COKE, {"standards.thermocouple.name": name}).departures
    assert "not a type S" in found.message.en


def test_a_skipped_steps_repeatability_series_is_no_use_of_its_standard():
    listed = evaluated("cement-sieve-worked", {"skipped.timer": "x"}).standards
    assert [standard.role for standard in listed] == ["pressure"]


def test_an_invisible_mark_fills_no_field():
    assert "missing Customer" in obstacles(SIEVE, {"customer.name": "\u200b \u200e"})[0]
