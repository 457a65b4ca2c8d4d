"""What a history may hold in each state, and what it says of its values."""

from dataclasses import replace

import pytest

from procedures.common.errors import Refused
from storage.disk.errors import Damaged
from storage.disk.history import Entry
from storage.jobs.acts import Created, Entered, HandedOver, Recovered, Returned, Signed, Voided
from storage.jobs.job import Job

TIME = "readings.timer.measured[0]"
TYPED, CAPTURED = {"kind": "keyboard"}, {"kind": "instrument", "port": "COM3"}
CALIBRATOR, CHECKER, APPROVER = (Signed(r, "") for r in ("calibrator", "checker", "approver"))
UP_TO = {
    "draft": [],
    "signed": [CALIBRATOR],
    "checked": [CALIBRATOR, CHECKER],
    "issued": [CALIBRATOR, CHECKER, APPROVER],
    "void": [Voided("取消")],
}


def entry(act, station="B1"):
    staff = getattr(act, "role", "somebody")
    return Entry(act.kind, "2026-03-12T09:00:00+08:00", staff, staff, station, act.data)


def job_of(*acts):
    job = Job([entry(Created("B1-2026-0001", "C1", True, "cement-sieve")).after("")])
    for act in acts:
        job = job.extended(entry(act))
    return job


@pytest.mark.parametrize(
    ("act", "leads"),
    [
        (Entered({TIME: "120"}, TYPED), {"draft": "draft"}),
        (CALIBRATOR, {"draft": "signed"}),
        (CHECKER, {"signed": "checked"}),
        (APPROVER, {"checked": "issued"}),
        (Returned("请复核"), {"signed": "draft", "checked": "draft"}),
        (Voided("取消"), {"draft": "void", "signed": "void", "checked": "void"}),
        (HandedOver("B2"), {"draft": "draft"}),
        (Recovered(), {"draft": "draft", "signed": "signed", "checked": "checked"}),
    ],
    ids=["entry", "calibrator", "checker", "approver", "return", "void", "handover", "note"],
)
def test_each_act_is_taken_in_its_own_states_and_refused_in_the_rest(act, leads):
    for state, acts in UP_TO.items():
        job = job_of(*acts)
        if state in leads:
            assert job.extended(entry(act)).state == leads[state]
            continue
        with pytest.raises(Refused, match=f"is {state}"):
            job.extended(entry(act))
        with pytest.raises(Damaged, match="out of order"):
            Job([*job.entries, entry(act).after(job.head)])


def test_the_fingerprint_is_the_hash_of_the_last_entry_before_the_approval():
    checked = job_of(*UP_TO["checked"])
    assert checked.fingerprint == checked.extended(entry(APPROVER)).fingerprint == checked.head


def test_a_job_is_taken_back_while_it_is_a_draft_that_its_own_station_took_back():
    signed, back = job_of(CALIBRATOR), entry(Returned("笔误"))
    assert signed.extended(back).taken_back
    assert not signed.extended(replace(back, station="LAB")).taken_back
    assert not signed.extended(back).extended(entry(CALIBRATOR)).taken_back


def test_a_draft_is_away_from_every_station_but_the_one_that_it_was_handed_to():
    job = job_of(HandedOver("B2"))
    assert [job.handed_away_from(code) for code in ("B1", "B2")] == [True, False]


def test_a_value_put_back_by_undo_comes_from_where_it_first_came_from():
    job = job_of(
        Entered({TIME: "120.14"}, CAPTURED),
        Entered({TIME: "120.99"}, TYPED),
        Entered({TIME: "120.14"}, {"kind": "undo"}),
    )
    assert job.source(TIME) == CAPTURED


def test_only_readings_count_as_converted_from_millivolts():
    converted = CAPTURED | {"cold_junction": "0"}
    job = job_of(Entered({TIME: "120.14", "timing.timer[0].taken": "09:00"}, converted))
    assert job.from_millivolts() == [TIME]


def test_lists_of_readings_and_values_entered_again_alike_are_no_amendments():
    listed = "replaced.stopwatch[0].readings"
    job = job_of(
        Entered({TIME: "120.14", listed: TIME}, TYPED),
        Entered({TIME: "120.14", listed: None}, TYPED),
    )
    assert job.amendments() == []


def test_correcting_a_reading_as_found_amends_it_and_not_the_one_as_left():
    found = f"adjustment.{TIME}"
    job = job_of(
        Entered({TIME: "125.00"}, TYPED),
        Entered({found: "125.00", TIME: None}, {"kind": "adjustment"}),
        Entered({TIME: "120.00"}, CAPTURED),
        Entered({found: "125.10"}, TYPED, "抄错"),
    )
    assert [(a.path, a.old, a.new) for a in job.amendments()] == [(found, "125.00", "125.10")]
    assert job.source(TIME) == CAPTURED
