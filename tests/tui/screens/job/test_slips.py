"""Typing without looking up, and what the screens say at once."""

import pytest

from procedures.catalogue import read_sheet
from procedures.evaluation.stages import stages
from tests.support import cases

SIEVE, BOX, COKE = "cement-sieve-routine", "curing-box-routine", "coke-reactivity-routine"
OCTANE = "octane-meter-routine"
PIN = "123456\n"


def plan_of(name):
    procedure, values = read_sheet(cases.path(name).read_bytes())
    return procedure.plan(values)


STEPS = [
    (name, step.key)
    for name in (COKE, SIEVE, OCTANE, BOX)
    for step in plan_of(name).steps
    if step.items
]


@pytest.mark.parametrize(("name", "key"), STEPS)
def test_the_first_thing_typed_in_a_step_is_its_first_reading(user, lab, name, key):
    step = next(step for step in plan_of(name).steps if step.key == key)
    file = cases.add(lab, name, without=tuple(cell.path for cell in step.cells))
    readings = [c for c in step.cells if c.quantity and c.path != "readings.heating[0].minutes"]
    user.open(file, step.cells[0].path).type("<pageup><pagedown>")
    user.type("".join(f"{cell.text}\n" for cell in readings))
    held = user.job.values
    assert [held.get(cell.path) for cell in readings] == [cell.text for cell in readings]
    assert user.bells == 0
    assert [c.label.en[-10:] for c in step.cells if c.path not in held] in ([], ["Full scale"] * 3)


def test_the_setting_is_shown_and_can_be_changed_first(user, lab):
    user.open(cases.add(lab, SIEVE, without="readings.timer"))
    assert "(120)" in user.screen
    job = user.type("<left>180\n180.1\n").job
    assert [job.values[f"readings.timer.{n}"] for n in ("set", "measured[0]")] == ["180", "180.1"]


@pytest.mark.parametrize(
    ("name", "without", "setting"),
    [
        (SIEVE, "readings.timer", "120"),
        (OCTANE, "readings.speed", "600"),
        (COKE, "readings.heating", "0"),
    ],
)
def test_a_setting_typed_out_of_habit_is_not_taken_for_a_reading(user, lab, name, without, setting):
    user.open(cases.add(lab, name, without=without))
    user.desk.screen.visit(without.partition(".")[2])
    assert f"is preset to {setting}" in user.type(f"{setting}\n").words
    assert not any(path.startswith(without) for path in user.job.values)


def test_after_the_setpoint_comes_a_reading_and_not_the_load(user, lab):
    user.open(cases.add(lab, BOX, without=("readings.setpoint", "readings.rounds")))
    values = user.type("\n20.10\n").job.values
    assert (values["readings.rounds[0][0]"], "readings.load" in values) == ("20.10", False)


@pytest.mark.parametrize(
    ("name", "path", "reading"),
    [
        (BOX, "readings.setpoint", "20.10"),
        (BOX, "readings.load", "20.10"),
        (BOX, "readings.appearance.note", "20"),
        (BOX, "instrument.model", "20.10"),
        (SIEVE, "readings.timer.set", "119.88"),
        (OCTANE, "readings.speed.set", "599.4"),
        (COKE, "readings.flow[0].full_scale", "20.16"),
        (COKE, "readings.flow[0].full_scale", "20.0"),
    ],
)
def test_a_reading_is_questioned_anywhere_else(user, lab, name, path, reading):
    user.open(cases.add(lab, name, without=path), path)
    # Two readings in a row are often the same, so that confirms nothing.
    assert "looks like a reading" in user.type(f"{reading}\n{reading}\n").words
    assert path not in user.job.values
    assert user.type("+").job.values[path] == reading


def test_a_full_scale_below_its_point_is_questioned_and_leaves_the_step_without_a_tick(user, lab):
    user.open(cases.add(lab, COKE, without="readings.flow[2].full_scale"))
    assert "below its point" in user.type("2\n").words
    assert "! Flow" in user.type("+").screen
    assert user.type("<ctrl+k>").place == "readings.flow[2].full_scale"


def test_what_will_stop_a_result_is_said_at_the_first_reading_with_the_way_there(user, lab):
    file = cases.add(lab, SIEVE, without=("readings.pressure", "instrument.division"))
    user.open(file, "readings.pressure[0].forward.standard").type("\n")
    assert "missing Gauge division (Ctrl+K" in user.words
    user.type("-2000\n" + "".join(f"\n-{p}000\n" for p in "4688642"))
    assert (user.bells, "! Pressure" in user.screen) == (1, True)
    assert user.type("<ctrl+k>").place == "instrument.division"
    assert "✓ Pressure" in user.type("500\n").screen


def test_a_point_without_a_pooled_s_says_so_at_once(user, lab):
    changes = {"readings.pressure[0].point": "-1000"}
    user.open(cases.add(lab, SIEVE, without="readings.pressure", **changes), "readings.timer.set")
    user.type("<pageup>\n")
    assert "no repeatability for -1000 Pa" in user.words
    assert user.type("<ctrl+k>").place == "readings.pressure[0].repeatability[0]"


def test_two_columns_of_corrections_without_brackets_are_asked_about(user, lab):
    own = {"standards.stopwatch.serial": "OWN"}
    user.open(cases.add(lab, SIEVE, without="readings", **own), "standards.stopwatch.corrections")
    editor = user.type("<ctrl+o>").desk.screen.editor
    editor.go(next(cell for cell in editor.cells() if cell.path.endswith("corrections")))
    user.desk.take_at_once("60\t0.02\r600\t0.01\r")
    user.type("*<pagedown>")
    assert user.job.values["standards.stopwatch.corrections"] == "60=0.02; 600=0.01"


def test_a_reading_beyond_the_table_leads_to_the_table_and_back(user, lab):
    own = {"standards.stopwatch.serial": "OWN", "standards.stopwatch.corrections": "600=0.01"}
    user.open(cases.add(lab, SIEVE, without="readings.timer", **own), "standards.stopwatch.name")
    assert "do not reach 120 s" in user.words
    user.desk.screen.visit("timer")
    assert "used uncorrected" in user.type("120.10\n").words
    user.type("<ctrl+k>60\n0.02\n\n1\n")
    assert user.job.values["standards.stopwatch.corrections"] == "600=0.01; 60=0.02"
    assert (user.place, "uncorrected" in user.words) == ("readings.timer.measured[1]", False)


def register(lab, key, **details):
    record = lab.standards.get(key)
    record["lasting"] = {n: t for n, t in record["lasting"].items() if details.get(n, t)}
    record["certificates"][-1] |= {name: text for name, text in details.items() if text}
    lab.standards.update({key: record})


def test_a_standard_without_accuracy_is_called_out_when_picked_and_mended_by_an_approver(user, lab):
    register(lab, "stopwatch/SW-01", mpe=None)
    user.open(cases.add(lab, SIEVE, without=("standards.stopwatch", "readings")))
    assert "neither its U nor its MPE" in user.type("\n").words
    assert "(Ctrl+K" in user.type("\n").words
    user.type(f"<ctrl+k>{PIN}±0.2s\n<pagedown>")
    assert user.job.plan.standards[1].accuracy.limit(120) * 10 == 2
    assert lab.standards.get("stopwatch/SW-01")["lasting"]["accuracy"] == "±0.2s"


def test_picking_the_thermometer_asks_how_it_converts(user, lab):
    register(
        lab, "thermocouple/TC-01", emf_zinc="3.444", emf_aluminium="5.856", emf_copper="10.569"
    )
    user.open(cases.add(lab, COKE, without=("standards", "readings"))).type("\n\n\n\n")
    assert "Does the thermometer convert by the reference table" in user.words
    assert user.type("1\n").job.values["standards.thermometer.conversion"] == "reference"


def test_corrections_listed_by_number_lead_straight_to_the_wiring(user, lab):
    register(lab, "scanner/SC-01", corrections="; ".join(f"{n}=0.0{n}" for n in range(1, 10)))
    user.open(cases.add(lab, BOX, without=("standards", "readings"))).type("\n\n")
    assert "one position only" in user.type("2\n<pagedown>").words
    job = user.type("1\n<pagedown>").job
    assert job.values["standards.scanner.channel_map"].startswith("A=2; B=1; C=3")
    assert job.evaluation.departures == []


@pytest.fixture
def couple(user, lab):
    """On the corrections of a thermocouple that is being typed in."""
    file = cases.add(lab, COKE, without="readings", **{"standards.thermocouple.serial": "OWN"})
    user.open(file).desk.screen.remedy("standards.thermocouple.corrections")
    return user


def test_corrections_are_a_grid_with_units_that_takes_two_pasted_columns(couple):
    couple.paste("300\t-0.33\r\n1100\t0.26\r\n")
    assert "Reading/°C Correction/°C 1 300 -0.33 2 1100 0.26" in couple.words
    assert "lacks a value" in couple.type("1000\n<pagedown>").words
    values = couple.type("-0.44\n\n").job.values
    assert values["standards.thermocouple.corrections"] == "300=-0.33; 1100=0.26; 1000=-0.44"


@pytest.mark.parametrize("keys", ["300\n2.323\n1100\n10.757\n\n", "300=2.323; 1100=10.757\n"])
def test_a_table_of_millivolts_is_questioned(couple, keys):
    assert "EMFs in mV" in couple.type(keys).words
    assert "standards.thermocouple.corrections" not in couple.type("\n").job.values


@pytest.fixture
def swapping(user, lab):
    """Two readings with a stopwatch of the job's own, and the register's about to be picked."""
    old = {"standards.stopwatch.serial": "OLD", "standards.stopwatch.valid_until": "2026-01-01"}
    file = cases.add(lab, SIEVE, without="readings.timer.measured[2]", **old)
    return user.open(file, "standards.stopwatch.name")


@pytest.mark.parametrize(
    ("answer", "serials", "readings"),
    [("1", ["OLD", "SW-01"], 2), ("2", ["SW-01"], 0), ("3", ["SW-01"], 2)],
)
def test_a_swap_asks_what_it_means(swapping, answer, serials, readings):
    assert "2 readings are recorded with Stopwatch OLD" in swapping.type(" 1\n").words
    job = swapping.type(f"{answer}\n").job
    assert [one.text("serial") for one in job.evaluation.standards[1:]] == serials
    assert sum(path.startswith("readings.timer.measured[") for path in job.values) == readings


@pytest.mark.parametrize(("answer", "kept"), [("1", 2), ("2", 1)])
def test_overwriting_a_reading_of_the_old_standard_asks_which_gave_it(swapping, answer, kept):
    swapping.type(" 1\n1\n").desk.screen.jump("readings.timer.measured[0]")
    assert "Which standard gave" in swapping.type("120.2\n").words
    values = swapping.type(f"{answer}\n").job.values
    assert len(values["replaced.stopwatch[0].readings"].split()) == kept


def test_the_remedy_for_an_expired_standards_readings_empties_them(swapping):
    swapping.type(" 1\n1\n<ctrl+k>2\n120.1\n120.2\n120.3\n")
    assert swapping.job.evaluation.obstacles() == []


def test_typing_over_a_serial_number_is_no_way_round_the_question(swapping):
    assert "Mend only a slip here" in swapping.type("<ctrl+o><down><down>NEW\n").words


def test_the_next_instrument_on_another_day_asks_for_the_air_again(user, lab, clock):
    user.open(cases.add(lab, SIEVE))
    clock.advance(days=1)
    job = user.type("<ctrl+n>4\n").job
    assert not any(path.startswith("environment") for path in job.values)
    assert "Carried over: Customer, Place. Check" in user.words


def test_the_next_instrument_names_the_standards_that_it_carries(user, lab, clock):
    user.open(
        cases.add(
            lab,
            SIEVE,
            **{
                "standards.stopwatch.serial": "OWN",
                "standards.stopwatch.valid_until": "2026-03-11",
            },
        )
    )
    said = user.type("<ctrl+n>2\n").words
    assert "Place, Temperature 20.9 °C, Humidity 61 %RH, Pressure standard PG-01. Check" in said


def test_the_next_instrument_takes_a_renewed_certificate_and_no_retired_standard(user, lab):
    user.open(cases.add(lab, SIEVE, **{"standards.pressure.valid_until": "2026-12-31"}))
    lab.standards.merge("stopwatch/SW-01", {"retired": True})
    values = user.type("<ctrl+n>2\n").job.values
    assert values["standards.pressure.valid_until"] == "2099-12-31"
    assert "standards.stopwatch.name" not in values


def test_a_pin_typed_into_the_name_picker_is_not_shown(user):
    user.type("<ctrl+w>246813")
    assert ("******" in user.screen, "246813" in user.screen) == (True, False)
    assert "Pick your name first" in user.type("\n").words
    assert user.type("2\n").workspace.author.staff == "checker"


def test_what_cannot_be_printed_is_said_at_entry(user, lab, fieldcal):
    user.open(cases.add(lab, SIEVE, without=("location", "instrument.model")))
    assert "No font has" not in user.type("CO₂ 室\u200b\n").words
    assert "CO₂ 室\n" in user.screen
    assert "will show [U+20BB7]" in user.type("<up>𠮷室\n").words
    assert "Place: No font has '𠮷'" in user.type("<ctrl+s>").words
    assert "U+20BB7" in fieldcal("job", "void", user.job.id, "--reason", "𠮷")[2]


def test_more_sensors_are_offered_places_and_then_drawn(user, lab):
    user.open(cases.add(lab, "curing-box-worked", without=("readings.setpoint", "readings.rounds")))
    user.type("<ctrl+o>11\n<pagedown>\n\n35\n<pageup>")
    assert "Middle, back left" in user.words
    assert "│ P10 " in user.screen.replace("  ", " ")
    assert user.job.plan.steps[1].layout[2].sensors["P11"] == (0.5, 0.5)


def test_readings_as_found_by_an_expired_standard_can_be_given_up(swapping):
    swapping.desk.screen.jump("readings.timer.measured[2]")
    swapping.type("120.1\n").menu("Adjusted").type("timer\n2\n\n")
    swapping.desk.screen.jump("standards.stopwatch.name")
    assert "cannot be taken again" in swapping.type(" 1\n2\n<ctrl+k>").words
    evaluation = swapping.type("2\n120.1\n120.2\n120.3\n").job.evaluation
    assert (evaluation.obstacles(), [stage.name for stage in stages(evaluation)]) == ([], [""])
