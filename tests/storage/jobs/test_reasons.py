"""Which changes need a reason, and what else an entry brings with it."""

import pytest

from procedures.common.errors import Refused
from storage.jobs import adjusting, editing
from storage.lab import people
from storage.signoff import withdrawal
from tests.support import cases

SIEVE = "cement-sieve-routine"
TIMES = [f"readings.timer.measured[{n}]" for n in range(3)]
TYPED = {"kind": "keyboard"}
WARM = {"environment.temperature": "30.5", "departures.environment-temperature": "略高"}
DAMP = {"environment.humidity": "90", "departures.environment-humidity": "下雨"}


def returned(lab, **changes):
    file = cases.signed(lab, cases.add(lab, SIEVE, **changes), "calibrator")
    withdrawal.send_back(lab, file, people.find(lab, "checker"), "请复核")
    return file


def revised(lab):
    return withdrawal.revise(lab, cases.signed(lab, cases.add(lab, SIEVE)).job, "更正")


@pytest.mark.parametrize("taken_back", [returned, revised])
def test_any_change_needs_a_reason_once_a_job_has_been_sent_back_or_revised(
    lab, quick_documents, taken_back
):
    moved = {"location": "别处"}
    editing.enter(cases.add(lab, SIEVE), moved, TYPED)
    file = taken_back(lab)
    with pytest.raises(Refused, match="needs a reason"):
        editing.enter(file, moved, TYPED)
    assert lab.read(file.job.id).values["location"] == "委托方化验室"
    editing.enter(file, moved, TYPED, reason="地点写错")
    assert [(a.new, a.reason) for a in file.job.amendments()] == [("别处", "地点写错")]


def test_even_then_a_first_value_the_same_value_a_timer_and_a_reason_need_none(lab):
    started = "timing.timer[0].started"
    file = returned(lab, **WARM)
    editing.enter(file, {started: "2026-03-12T09:00:00+08:00"}, {"kind": "program"})
    for changes in (
        {"remarks": "补充"},
        {TIMES[0]: "120.14"},
        {started: None},
        {"departures.environment-temperature": "空调故障"},
    ):
        assert not editing.needs_reason(file.job, changes)


@pytest.mark.parametrize(
    ("without", "changes", "needed"),
    [
        ("readings", {"environment.humidity": "62"}, True),
        ("environment.temperature", {"environment.humidity": "62"}, False),
        ("readings", {"settings.rounding": "nearest"}, False),
        (TIMES[2], {"settings.rounding": "nearest"}, True),
        (TIMES[2], {"instrument.division": "100"}, True),
        (TIMES[2], {"instrument.model": "EX-2"}, False),
        (TIMES[2], {TIMES[0]: "120.15"}, False),
        ((), {TIMES[0]: "120.15"}, True),
    ],
)
def test_in_a_first_draft_it_depends_on_how_far_the_work_has_come(lab, without, changes, needed):
    assert editing.needs_reason(cases.add(lab, SIEVE, without).job, changes) == needed


def test_a_step_is_complete_without_its_optional_cells(lab):
    job = cases.add(lab, SIEVE, without="readings.appearance.note").job
    assert editing.needs_reason(job, {"readings.appearance.ok": "false"})


def test_a_preset_point_needs_a_reason_once_its_step_has_a_reading(lab):
    other = {"readings.pressure[0].point": "-2500"}
    file = cases.add(lab, SIEVE, without="readings")
    assert not editing.needs_reason(file.job, other)
    editing.enter(file, {"readings.pressure[0].forward.standard": "-2000"}, TYPED)
    assert editing.needs_reason(file.job, other)


def test_a_count_can_change_freely_until_its_step_is_complete(lab):
    count = "readings.timer.measured#"
    file = cases.add(lab, SIEVE, without=(TIMES[2], count))
    for length in ("4", "5"):
        editing.enter(file, {count: length}, TYPED)
    assert file.job.values[count] == "5"


def test_a_first_count_replaces_nothing(lab):
    count = "readings.timer.measured#"
    assert not editing.needs_reason(cases.add(lab, SIEVE, without=count).job, {count: "4"})


def test_a_count_cannot_hide_values_but_drops_empty_places(lab):
    count = "readings.timer.measured#"
    file = cases.add(lab, SIEVE, **{count: "5", "readings.timer.measured[3]": "120.30"})
    with pytest.raises(Refused, match="hide 1 values"):
        editing.enter(file, {count: "3", "remarks": "少测"}, TYPED, reason="少测")
    editing.enter(file, {count: "4"}, TYPED, reason="少测")
    assert file.job.values[count] == "4"


def test_readings_as_found_are_settled_and_so_is_what_they_rest_on(lab):
    file = cases.add(lab, SIEVE, without="readings.pressure")
    adjusting.adjust(file, [file.job.plan.step_of(TIMES[0])], "调定时器")
    assert editing.needs_reason(file.job, {f"adjustment.{TIMES[0]}": "120.15"})
    assert editing.needs_reason(file.job, {"standards.stopwatch.mpe": "0.2"})
    assert not editing.needs_reason(file.job, {"adjustment.note": "更换定时器"})


def test_only_what_changes_is_recorded(lab):
    file = cases.add(lab, SIEVE, without=TIMES[2])
    head = file.job.head
    editing.enter(file, {TIMES[0]: "120.14"}, TYPED)
    assert file.job.head == head
    editing.enter(file, {TIMES[0]: "120.14", TIMES[2]: "135"}, TYPED, confirmed=[TIMES[2]])
    assert file.job.entries[-1].act.values == {TIMES[2]: "135"}
    assert [file.job.confirmed(path) for path in TIMES] == [False, False, True]


def test_a_signed_job_says_that_it_is_signed_and_does_not_ask_for_a_reason(lab):
    file = cases.signed(lab, cases.add(lab, SIEVE), "calibrator")
    with pytest.raises(Refused, match="is signed"):
        editing.enter(file, {TIMES[0]: "120.15"}, TYPED)


def test_only_the_reason_for_the_value_that_changes_lapses(lab):
    file = cases.add(lab, SIEVE, **WARM, **DAMP)
    editing.enter(file, {"environment.temperature": "31"}, TYPED, reason="更正")
    assert [reason for _, reason in file.job.evaluation.departures] == ["", "下雨"]
    editing.enter(file, {"environment.temperature": "32"}, TYPED, reason="更正")
    assert file.job.entries[-1].act.values == {"environment.temperature": "32"}


def test_a_step_stays_left_out_when_its_first_value_changes(lab):
    file = cases.add(lab, SIEVE, **WARM, **{"skipped.timer": "无定时器"})
    editing.enter(file, {"readings.timer.set": "60"}, TYPED, reason="更正")
    assert file.job.values["skipped.timer"] == "无定时器"


def test_taking_up_a_step_that_was_left_out_needs_no_reason(lab):
    job = cases.add(lab, SIEVE, **{"skipped.timer": "无定时器"}).job
    assert not editing.needs_reason(job, {"skipped.timer": None})


def test_an_empty_point_is_dropped_though_its_own_count_was_set(lab):
    last = "readings.octane[2]"
    own_count = {f"{last}.repeatability#": "12"}
    file = cases.add(lab, "octane-meter-routine", (last, "standards.materials[2]"), **own_count)
    editing.enter(file, {"readings.octane#": "2"}, TYPED, reason="少测一种")
    assert file.job.values["readings.octane#"] == "2"


def test_lists_that_share_a_count_grow_together_without_a_reason_before_any_reading(lab):
    counts = [f"readings.deviation.{side}#" for side in ("control", "standard")]
    file = cases.add(lab, "coke-reactivity-routine", "readings", **dict.fromkeys(counts, "5"))
    assert not editing.needs_reason(file.job, dict.fromkeys(counts, "6"))
