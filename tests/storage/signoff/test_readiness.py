"""What stops a signature, and what only comes close."""

import pytest

from procedures.common.errors import Refused
from storage.jobs import editing, series, swapping
from storage.signoff import readiness
from tests.support import cases

SIEVE, BOX, COKE = "cement-sieve-routine", "curing-box-routine", "coke-reactivity-routine"
TYPED = {"kind": "keyboard"}
CONVERTED = {"kind": "instrument", "cold_junction": "0"}
COUPLE = "standards.thermocouple."
EMFS = {"emf_zinc": "3.4440", "emf_aluminium": "5.8560", "emf_copper": "10.5690"}
OTHER_EMF = {COUPLE + "emf_copper": "10.5700"}
HOT = "readings.deviation.standard[0]"


def obstacles(lab, file):
    return [found.message.en for found in readiness.obstacles(lab, file.job)]


def test_nothing_is_signed_while_a_series_is_running(lab, clock):
    file = cases.add(lab, BOX)
    series.start(file, series.Series("rounds", 15, clock()))
    with pytest.raises(Refused, match="series is still running"):
        cases.signed(lab, file, "calibrator")
    series.end(file, "rounds")
    assert cases.signed(lab, file, "calibrator").job.state == "signed"


def test_a_job_without_readings_is_told_what_is_missing_and_no_more(lab):
    said = obstacles(lab, cases.add(lab, SIEVE, without="readings"))
    assert said
    assert all("missing" in words for words in said)


@pytest.mark.parametrize(
    "dates", [{"received": "2026-03-12"}, {"date": "2024-12-31"}], ids=["same day", "typed later"]
)
def test_dates_that_can_be_true_stop_nothing(lab, dates):
    assert obstacles(lab, cases.add(lab, SIEVE, **dates)) == []


def test_the_first_day_of_2025_is_the_first_on_which_a_job_is_signed(lab, clock):
    clock.now = clock.now.replace(2025, 1, 1)
    file = cases.add(lab, SIEVE, date="2025-01-01")
    assert obstacles(lab, file) == []
    clock.advance(days=-1)
    assert "battery" in obstacles(lab, file)[0]


def test_a_missing_date_is_not_said_to_come_before_the_receipt(lab):
    [why] = obstacles(lab, cases.add(lab, SIEVE, without="date", received="2026-03-10"))
    assert "missing" in why


def test_a_signature_from_this_computers_future_blames_this_clock(lab, clock):
    clock.advance(days=2)
    file = cases.signed(lab, cases.add(lab, SIEVE), "calibrator")
    clock.advance(days=-1)
    assert "this clock was wrong" in obstacles(lab, file)[0]


@pytest.mark.parametrize(
    ("listed", "in_the_job", "count"),
    [
        ({"valid_until": "2026-03-12"}, "2099-12-31", 0),
        ({"valid_until": "2026-03-11"}, "2099-12-31", 1),
        ({"valid_until": "2026-03-11"}, "2026-03-11", 1),
        ({"valid_until": "2026-03-11", "certificate": "去年的证书"}, "2099-12-31", 0),
    ],
)
def test_the_register_ends_a_certificate_of_the_same_number_after_its_last_day(
    lab, listed, in_the_job, count
):
    gauge = lab.standards.get("pressure/PG-01")
    gauge["certificates"][0] |= {"certificate": "示例-PG-01"} | listed
    lab.standards.update({"pressure/PG-01": gauge})
    file = cases.add(lab, SIEVE, **{"standards.pressure.valid_until": in_the_job})
    assert ["ran out on 2026-03-11" in why for why in obstacles(lab, file)] == [True] * count


def with_one_converted_reading(lab, **couple):
    changes = {COUPLE + name: text for name, text in (EMFS | couple).items()}
    changes["standards.thermometer.conversion"] = "reference"
    file = cases.add(lab, COKE, without=HOT, **changes)
    editing.enter(file, {HOT: "1100.00"}, CONVERTED)
    return file


def test_a_couples_emfs_are_not_applied_again_to_a_converted_reading(lab):
    assert with_one_converted_reading(lab).job.plan.cells[HOT].value == 1100


def test_other_emfs_do_not_matter_to_a_couple_that_has_a_table(lab):
    file = with_one_converted_reading(lab, corrections="300=0.1; 1100=0.2")
    editing.enter(file, OTHER_EMF, TYPED, reason="抄错")
    assert obstacles(lab, file) == []


def test_a_reading_converted_for_a_couple_that_was_then_replaced_stands(lab):
    file = with_one_converted_reading(lab)
    other = OTHER_EMF | {COUPLE + "serial": "TC-02"}
    swapping.swap(file, file.job.plan.standards[0], other, swapping.Swap.REPLACE)
    assert obstacles(lab, file) == []


def test_putting_a_stale_reading_back_by_undo_does_not_make_it_fresh(lab):
    file = with_one_converted_reading(lab)
    editing.enter(file, OTHER_EMF, TYPED, reason="抄错")
    editing.enter(file, {HOT: "1100.01"}, TYPED, reason="重读")
    assert obstacles(lab, file) == []
    editing.undo(file)
    [why] = obstacles(lab, file)
    assert "1 readings were converted before" in why


def test_a_job_with_no_couple_has_no_conversion_to_go_stale(lab):
    time = "readings.timer.measured[0]"
    file = cases.add(lab, SIEVE, without=time)
    editing.enter(file, {time: "120.14"}, CONVERTED)
    assert obstacles(lab, file) == []
