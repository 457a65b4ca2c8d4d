"""Which readings belong to which standard, after one has taken another's place."""

from dataclasses import replace

import pytest

from procedures import catalogue
from procedures.common.text import Text
from storage.jobs import adjusting, editing, series, swapping
from storage.jobs.swapping import Swap
from tests.support import cases

SIEVE, BOX, COKE = "cement-sieve-routine", "curing-box-routine", "coke-reactivity-routine"
TIMES = [f"readings.timer.measured[{n}]" for n in range(3)]
TYPED = {"kind": "keyboard"}
STARTED = "2026-03-12T09:00:00+08:00"


def standard(file, role):
    return next(one for one in file.job.plan.standards if one.role == role)


def swap(file, role, how=Swap.REPLACE):
    swapping.swap(file, standard(file, role), {f"standards.{role}.serial": "NEW"}, how)


def kept(file, role):
    return [old.text("readings").split() for old in standard(file, role).replaced]


@pytest.fixture
def replaced(lab):
    """The first two times were taken with a stopwatch that has been replaced."""
    swap(file := cases.add(lab, SIEVE, without=TIMES[2]), "stopwatch")
    return file


@pytest.mark.parametrize(
    ("text", "same_standard", "left"),
    [("120.15", False, TIMES[1:2]), ("120.14", False, TIMES[1:2]), ("120.15", True, TIMES[:2])],
    ids=["read again", "read again alike", "a slip"],
)
def test_a_reading_taken_again_belongs_to_the_new_standard(replaced, text, same_standard, left):
    editing.enter(replaced, {TIMES[0]: text}, TYPED, same_standard=same_standard)
    assert kept(replaced, "stopwatch") == [left]


def test_only_overwriting_one_of_its_readings_concerns_the_replaced_standard(replaced):
    def behind(changes):
        return [old.text("serial") for old in editing.replaced_behind(replaced.job, changes)]

    assert behind({TIMES[0]: "120.15"}) == ["SW-01"]
    assert behind({TIMES[0]: None}) == behind({TIMES[2]: "120.42"}) == []


def test_a_reading_typed_over_is_no_longer_one_from_millivolts_even_as_a_slip(lab):
    first, second = (f"readings.deviation.standard[{n}]" for n in range(2))
    file = cases.add(lab, COKE, from_millivolts=f"{first} {second}")
    editing.enter(file, {first: "1100.01"}, TYPED, reason="抄错", same_standard=True)
    assert file.job.values["from_millivolts"] == second


def test_readings_as_found_stay_with_the_old_standard_when_corrected_or_the_rest_are_emptied(lab):
    file, found = cases.add(lab, SIEVE), [f"adjustment.{path}" for path in TIMES]
    adjusting.adjust(file, [file.job.plan.step_of(TIMES[0])], "调定时器")
    editing.enter(file, {TIMES[0]: "120.00"}, TYPED)
    swap(file, "stopwatch", Swap.RETAKE)
    assert (TIMES[0] in file.job.values, kept(file, "stopwatch")) == (False, [found])

    slip = {found[0]: "120.15"}
    assert editing.replaced_behind(file.job, slip) == []
    editing.enter(file, slip, TYPED, reason="抄错")
    assert kept(file, "stopwatch") == [found]


def test_readings_before_and_after_an_adjustment_share_one_copy_of_their_standard(lab):
    file = cases.add(lab, SIEVE)
    adjusting.adjust(file, [file.job.plan.step_of(TIMES[0])], "调定时器")
    editing.enter(file, {TIMES[0]: "120.00"}, TYPED)
    swap(file, "stopwatch")
    assert kept(file, "stopwatch") == [[TIMES[0], *(f"adjustment.{path}" for path in TIMES)]]


def test_after_a_wrong_pick_the_readings_and_the_wiring_as_found_belong_to_the_new_one(lab):
    file, wiring = cases.add(lab, BOX), "adjustment.standards.scanner.channel_map"
    adjusting.adjust(file, [file.job.plan.step_of("readings.rounds[0][0]")], "调整")
    before = file.job.values[wiring]
    swap(file, "scanner", Swap.WRONG_PICK)
    assert (kept(file, "scanner"), file.job.values[wiring]) == ([], before)


def test_emptying_a_standards_readings_leaves_the_instruments_own(lab):
    file, point = cases.add(lab, SIEVE), "readings.pressure[0].forward"
    swap(file, "pressure", Swap.RETAKE)
    assert [f"{point}.{name}" in file.job.values for name in ("standard", "indicated")] == [
        False,
        True,
    ]


def test_a_step_that_loses_all_its_readings_loses_its_times_and_no_other_step_does(lab):
    own, other = "timing.timer[0].started", "timing.pressure[0].started"
    file = cases.add(lab, SIEVE, ("readings.pressure", TIMES[2]), **{own: STARTED, other: STARTED})
    swap(file, "stopwatch", Swap.RETAKE)
    assert [path in file.job.values for path in (own, other)] == [False, True]


def test_a_series_does_not_stop_the_swap_of_a_standard_that_it_does_not_use(lab, clock):
    file = cases.add(lab, COKE)
    series.start(file, series.Series("fluctuation", 14, clock()))
    swap(file, "tachometer")
    assert standard(file, "tachometer").text("serial") == "NEW"


def test_a_replaced_standard_takes_only_its_own_readings_as_found(lab):
    file = cases.add(lab, SIEVE)
    measured = [step for step in file.job.plan.steps if step.key in ("pressure", "timer")]
    adjusting.adjust(file, measured, "大修")
    swap(file, "stopwatch")
    assert kept(file, "stopwatch") == [[f"adjustment.{path}" for path in TIMES]]


def test_a_standard_for_which_a_specification_names_no_readings_is_simply_changed(lab, monkeypatch):
    sieve, words = catalogue.find("cement-sieve"), Text("水平仪", "Level")

    def declare(plan):
        sieve.declare(plan)
        plan.standard("level", words, "mm", words)

    monkeypatch.setitem(catalogue.installed(), sieve.id, replace(sieve, declare=declare))
    swap(file := cases.add(lab, SIEVE), "level")
    assert (standard(file, "level").text("serial"), kept(file, "level")) == ("NEW", [])
