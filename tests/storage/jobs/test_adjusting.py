"""When an adjustment is recorded, and what goes with the readings as found."""

import pytest

from procedures.common.errors import Refused
from storage.jobs import adjusting, editing, series
from tests.support import cases

SIEVE, BOX = "cement-sieve-routine", "curing-box-routine"
TYPED = {"kind": "keyboard"}
OFF_SCOPE = {"readings.setpoint": "21.5"}


def adjust(file, *keys):
    adjusting.adjust(file, [step for step in file.job.plan.steps if step.key in keys], "调整")


def reasons(file):
    return {p: text for p, text in file.job.values.items() if p.startswith("departures.")}


@pytest.mark.parametrize("keys", [(), ("timer",), ("pressure", "timer")])
def test_only_completed_steps_are_repeated(lab, keys):
    file = cases.add(lab, SIEVE, without="readings.timer.measured[2]")
    with pytest.raises(Refused, match="Choose completed steps"):
        adjust(file, *keys)


def test_nothing_is_adjusted_while_a_series_is_running(lab, clock):
    file = cases.add(lab, BOX)
    series.start(file, series.Series("rounds", 15, clock()))
    with pytest.raises(Refused, match="Stop the running series"):
        adjust(file, "rounds")


def test_a_departure_as_found_keeps_its_first_reason_through_a_second_adjustment(lab):
    file = cases.add(lab, BOX, **OFF_SCOPE, **{"departures.setpoint": "客户设定"})
    readings = {p: text for p, text in file.job.values.items() if p.startswith("readings.rounds[")}
    adjust(file, "rounds")
    editing.enter(file, readings | {"departures.setpoint": "再次设定"}, TYPED)
    adjust(file, "rounds")
    assert reasons(file)["departures.setpoint-before"] == "客户设定"


def test_a_departure_without_a_reason_gains_none(lab):
    adjust(file := cases.add(lab, BOX, **OFF_SCOPE), "rounds")
    assert reasons(file) == {}


def test_the_reasons_for_the_room_and_for_a_step_left_out_are_not_copied(lab):
    given = {"departures.environment-humidity": "下雨"}
    changes = given | {"environment.humidity": "90", "skipped.timer": "无定时器"}
    adjust(file := cases.add(lab, SIEVE, **changes), "pressure")
    assert reasons(file) == given
    assert [path for path in file.job.values if path.startswith("skipped.")] == ["skipped.timer"]


def test_readings_as_found_keep_their_source_and_are_no_amendments(lab):
    setting, time = "readings.timer.set", "readings.timer.measured[0]"
    file = cases.add(lab, SIEVE, without=(setting, time))
    editing.enter(file, {setting: "120", time: "120.14"}, TYPED)
    adjust(file, "timer")
    job = file.job
    for path in (setting, f"adjustment.{setting}", f"adjustment.{time}"):
        assert job.source(path) == TYPED
    assert (job.source("adjustment.note")["kind"], job.amendments()) == ("adjustment", [])


def test_readings_that_a_second_adjustment_discards_stay_as_amendments(lab):
    times = dict.fromkeys((f"readings.timer.measured[{n}]" for n in range(3)), "121.00")
    adjust(file := cases.add(lab, SIEVE), "timer")
    editing.enter(file, times, TYPED)
    adjust(file, "timer")
    assert {a.path: a.old for a in file.job.amendments()} == times
    assert file.job.source("adjustment.readings.timer.measured[0]") == {"kind": "sheet"}
