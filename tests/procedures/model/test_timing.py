"""Waits and intervals, on times that the tests supply."""

from datetime import datetime, timedelta

import pytest

from procedures import catalogue
from procedures.common.fields import Changes, changed
from procedures.evaluation.evaluation import Evaluation
from procedures.model.timing import Countdown, Timetable
from procedures.sheets.writer import write_sheet
from tests.support.sheets import evaluate


def at(minutes: float) -> datetime:
    return datetime.fromisoformat("2026-03-12T09:00:00+08:00") + timedelta(minutes=minutes)


class Job:
    """One timed step, worked through as the app would."""

    def __init__(self, key: str, values: Changes | None = None) -> None:
        procedure = catalogue.find("curing-box" if key == "rounds" else "coke-reactivity")
        self.key, self.evaluation = key, Evaluation(procedure, changed({}, values or {}))

    @property
    def table(self) -> Timetable:
        return next(table for table in self.evaluation.timetables if table.step.key == self.key)

    @property
    def departures(self) -> list[str]:
        return [finding.message.en for finding, _ in self.evaluation.departures]

    def apply(self, changes: Changes) -> None:
        plan = self.evaluation.plan
        self.evaluation = Evaluation(plan.procedure, changed(plan.values, changes))

    def wait(self, minutes: float) -> None:
        self.apply(self.table.start_wait(at(minutes)))

    def read(self, *times: float) -> None:
        for minutes in times:
            table = self.table
            assert table.next_round is not None
            changes = {cell.path: "1100" for cell in table.timing.rounds[table.next_round]}
            self.apply({**changes, **table.stamps(changes, at(minutes))})


@pytest.mark.parametrize(
    ("key", "minutes"),
    [("deviation", 10), ("fluctuation", 10), ("uniformity", 10), ("flow", 10), ("rounds", 30)],
)
def test_wait_counts_down_from_its_start(key: str, minutes: int) -> None:
    job = Job(key)
    assert job.table.countdown() is None
    job.wait(5)
    assert job.table.countdown() == Countdown(0, at(5 + minutes), settling=True)


def test_late_rounds_do_not_shift_the_schedule() -> None:
    job = Job("rounds")
    job.read(0, 2.3, 4.4)
    assert job.table.countdown() == Countdown(3, at(6), settling=False)
    assert job.departures == []


def test_countdown_ends_with_the_last_round() -> None:
    job = Job("fluctuation")
    job.read(*range(0, 30, 2))
    assert job.table.countdown() is None


def test_times_survive_a_sheet() -> None:
    job = Job("fluctuation")
    job.wait(0)
    job.read(10, 12)
    job.evaluation = evaluate(write_sheet(job.evaluation.plan))
    assert job.table.countdown() == Countdown(2, at(14), settling=False)


def test_correcting_a_reading_keeps_its_time() -> None:
    job = Job("fluctuation")
    job.read(0)
    assert job.table.stamps({"readings.fluctuation[0]": "1100"}, at(9)) == {}


@pytest.mark.parametrize(("dwell", "due"), [(None, 21), ("3", 14)])
def test_each_position_has_its_own_dwell(dwell: str | None, due: int) -> None:
    job = Job("uniformity", {"settings.terms.dwell": dwell})
    job.wait(0)
    job.read(11)
    assert job.table.countdown() == Countdown(1, at(due), settling=True)
    job.read(due)
    assert job.departures == []


@pytest.mark.parametrize(
    ("waited", "departures"), [(10, []), (7.5, ["Deviation: waited 7:30 of 10:00 (min:s)"])]
)
def test_wait_cut_short_is_a_departure(waited: float, departures: list[str]) -> None:
    job = Job("deviation")
    job.wait(0)
    job.read(waited)
    assert job.departures == departures


def test_steady_box_may_be_read_early_and_the_record_says_so() -> None:
    job = Job("rounds")
    job.wait(0)
    job.read(12)
    assert job.departures == []
    [note] = job.evaluation.waits()
    assert "waited 12:00 of 30:00" in note.en


def test_untimed_wait_is_noted() -> None:
    job = Job("deviation")
    job.read(0)
    [note] = job.evaluation.waits()
    assert "not timed" in note.en


def test_uneven_rounds_are_a_departure() -> None:
    job = Job("rounds")
    job.read(0, 1, 6)
    assert job.departures == ["Readings: rounds were 1:00 to 5:00 apart instead of 2:00 (min:s)"]


def test_rounds_without_a_time_among_timed_ones_are_noted() -> None:
    job = Job("rounds")
    job.apply({cell.path: "20" for cell in job.table.timing.rounds[0]})
    job.read(100, 102)
    assert "rounds 1 have no recorded time" in list(job.evaluation.waits())[-1].en
