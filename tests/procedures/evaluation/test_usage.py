"""Which standards a job uses, and what is found about each."""

import pytest

from procedures import api
from procedures.catalogue import read_sheet
from procedures.common.fields import Need
from procedures.evaluation.evaluation import Evaluation
from procedures.evaluation.usage import uses
from procedures.model.paths import under
from tests.support.sheets import BOX, COKE, OCTANE, SIEVE, case, encoded

TIMES = [f"readings.timer.measured[{n}]" for n in range(3)]
WORDS = api.Text("计时", "Timing")


def evaluated(name, changes, without=()):
    procedure, values = read_sheet(encoded(case(name)))
    values = {path: text for path, text in values.items() if not path.startswith(without)}
    return Evaluation(procedure, values | changes)


def details(role, **texts):
    return {f"standards.{role}.{name}": text for name, text in texts.items()}


def replaced(name, role, readings, **texts):
    """The case's standard once more, as one that took `readings` and was then replaced."""
    old = under(evaluated(name, {}).plan.values, f"standards.{role}")
    old |= {"serial": "OLD", "readings": " ".join(readings), **texts}
    return {f"replaced.{role}[0].{detail}": text for detail, text in old.items()}


def use_of(evaluation, role):
    return next(use for use in evaluation.uses if use.standard.role == role)


def said(findings):
    return [found.message.en for found in findings]


def keys(evaluation):
    return [found.departure.removeprefix("departures.") for found, _ in evaluation.departures]


def test_nothing_is_found_about_a_standard_that_is_not_chosen_yet():
    assert use_of(evaluated(SIEVE, {}, without="standards.stopwatch"), "stopwatch").findings == []


def test_only_a_replaced_standard_that_ran_out_asks_for_its_readings_again():
    expired = {"valid_until": "2026-03-11"}
    changes = details("stopwatch", **expired) | replaced(SIEVE, "stopwatch", TIMES[:2], **expired)
    old, new = said(evaluated(SIEVE, changes).obstacles())
    assert old.endswith("take its 2 readings again")
    assert new.endswith("ran out on 2026-03-11")


def test_documents_say_which_readings_a_replaced_standard_took():
    evaluation = evaluated(SIEVE, replaced(SIEVE, "stopwatch", TIMES[:2]))
    [note] = (note.en for use in evaluation.uses for note in use.notes())
    assert "OLD was replaced" in note
    assert note.endswith("2 readings of: Timer.")


def test_each_standard_that_falls_short_has_a_reason_of_its_own():
    changes = details("stopwatch", mpe="1") | replaced(SIEVE, "stopwatch", TIMES[:2], mpe="1")
    assert keys(evaluated(SIEVE, changes)) == [
        "standard-replaced-stopwatch-0",
        "standard-stopwatch",
    ]
    changes = details("materials[0]", U="0.5") | details("materials[1]", U="0.5")
    assert keys(evaluated(OCTANE, changes)) == ["standard-materials-1", "standard-materials-2"]


def test_so_has_each_scanner_that_lacks_a_correction():
    changes = details("scanner", corrections="A=0.01")
    changes |= replaced(BOX, "scanner", ["readings.rounds[0][1]"], corrections="A=0.01")
    assert keys(evaluated(BOX, changes)) == ["uncorrected-replaced-scanner-0", "uncorrected"]


def test_a_channel_without_a_correction_is_named_before_any_reading():
    table = "; ".join(f"{name}=0.01" for name in "ABCDOEFG")
    evaluation = evaluated(BOX, details("scanner", corrections=table), without="readings.rounds[")
    use = use_of(evaluation, "scanner")
    assert (said(use.findings), use.forecast) == (["No correction is stated for H"], [])


@pytest.mark.parametrize(
    ("name", "role", "span", "lacking"),
    [
        (SIEVE, "pressure", "(-4000~0) Pa", False),  # Its furthest reading is −7990 Pa.
        (SIEVE, "pressure", "(-3000~0) Pa", True),
        (BOX, "scanner", "(0~5) °C", True),
        (COKE, "ruler", "(0~200) mm", False),  # The readings that it serves are in °C.
    ],
)
def test_a_share_of_the_span_must_hold_at_the_furthest_reading(name, role, span, lacking):
    changes = details(role, range=span, mpe_full_scale_percent="0.1")
    evaluation = evaluated(name, changes, without=f"standards.{role}.corrections")
    codes = [found.code for found in use_of(evaluation, role).findings]
    assert ("budget-incomplete" in codes) == lacking


def test_readings_still_to_come_do_not_ask_a_corrected_standard_for_its_limit():
    changes = details("stopwatch", U="0.02", corrections="120=0.01", accuracy="±(0.1s+1字)")
    evaluation = evaluated(SIEVE, changes, without=(TIMES[2], "standards.stopwatch.mpe"))
    assert use_of(evaluation, "stopwatch").findings == []


def test_a_table_of_emfs_is_refused_and_not_also_questioned():
    evaluation = evaluated(COKE, details("thermocouple", corrections="300=2.323; 1100=10.757"))
    [doubt] = (
        f for f in use_of(evaluation, "thermocouple").findings if f.code == "suspect-reading"
    )
    assert doubt.blocks


def test_a_reading_beyond_the_table_is_a_departure_that_names_its_step_and_is_no_note():
    changes = details("stopwatch", corrections="120=0.01") | {TIMES[1]: "123.00"}
    use = use_of(evaluated(SIEVE, changes), "stopwatch")
    [found] = use.findings
    assert found.message.en.startswith("Timer Stopwatch #2 123.00 s: used uncorrected")
    assert (found.steps, list(use.notes()), use.forecast) == ({"timer"}, [], [])


def test_points_beyond_the_table_are_foretold_until_they_are_read():
    changes = details("pressure", corrections="-6000=5; -4000=5")
    use = use_of(evaluated(SIEVE, changes, without="readings.pressure[3]."), "pressure")
    [why] = said(use.forecast)
    assert "do not reach -8000 Pa;" in why


def test_the_heating_rate_beyond_the_table_is_neither_foretold_nor_a_departure():
    changes = details("thermocouple", corrections="1100=0.1")
    use = use_of(evaluated(COKE, changes, without="readings.heating[1]"), "thermocouple")
    assert (use.forecast, use.findings) == ([], [])


def plug_in(values, *, aside=False, items=True, optional=False):
    """One step with one reading by a watch, and a ruler of which nothing more is declared."""

    def declare(plan):
        plan.standard("ruler", WORDS, "mm", WORDS)
        quantity = api.Quantity("s", standards=[plan.standard("watch", WORDS, "s", WORDS)])
        need = Need.OPTIONAL if optional else Need.REQUIRED
        cell = plan.reading("readings.time", WORDS, quantity, need=need)
        results = [api.Item("time", WORDS, "s", lambda: cell.value)] if items else []
        plan.steps.append(api.Step("time", WORDS, "", WORDS, [cell], items=results, aside=aside))

    return api.Procedure("timer", WORDS, WORDS, "X", (10, 30), 85, declare).plan(values)


@pytest.mark.parametrize(
    ("taken", "step", "finished", "used"),
    [
        (False, {}, False, True),
        (False, {}, True, False),
        (True, {}, True, True),
        (False, {"optional": True}, False, False),
        (True, {"optional": True}, False, True),
        (True, {"aside": True}, False, True),
        (True, {"items": False}, False, True),
        (True, {"aside": True, "items": False}, False, False),
    ],
)
def test_a_standard_is_used_by_readings_that_are_taken_or_must_be(taken, step, finished, used):
    plan = plug_in({"readings.time": "60"} if taken else {}, **step)
    roles = [use.standard.role for use in uses(plan, finished=finished)]
    assert roles == (["ruler", "watch"] if used else ["ruler"])


def test_nothing_is_foretold_of_a_reading_that_is_near_no_known_value():
    _, watch = uses(plug_in(details("watch", corrections="120=0.01")))
    assert watch.forecast == []


def test_a_standard_may_also_serve_a_plain_cell_that_is_in_no_step():
    def declare(plan):
        length = plan.cell("readings.length", api.Text("长度", "Length"), api.Number("mm"))
        plan.standard("ruler", WORDS, "mm", WORDS).serves([length])

    procedure = api.Procedure("ruler", WORDS, WORDS, "X", (10, 30), 85, declare)
    ruler = details("ruler", name="钢直尺", mpe="0.1", corrections="100=0.01")
    [empty] = uses(procedure.plan(ruler))
    assert (empty.findings, empty.forecast) == ([], [])
    [beyond] = uses(procedure.plan(ruler | {"readings.length": "150"}))
    assert said(beyond.findings)[0].startswith("Length 150 mm: used uncorrected")


@pytest.mark.parametrize(("conversion", "warned"), [("reference", True), ("certificate", False)])
def test_a_short_table_is_no_warning_where_the_thermometer_holds_the_certificate(
    conversion, warned
):
    changes = details("thermocouple", corrections="300=-0.3; 1000=-1.0")
    evaluation = evaluated(
        COKE, changes | details("thermometer", conversion=conversion), "readings"
    )
    [couple] = (use for use in evaluation.uses if use.standard.role == "thermocouple")
    assert bool(couple.forecast) == warned
