"""What undo takes back, and what it leaves."""

import pytest

from procedures.common.errors import Refused
from storage.jobs import adjusting, editing
from storage.jobs.acts import ScaleConfirmed
from storage.signoff import withdrawal
from tests.support import cases

SIEVE = "cement-sieve-routine"
TIMES = [f"readings.timer.measured[{n}]" for n in range(3)]
TYPED = {"kind": "keyboard"}
UNATTENDED = [{"kind": "instrument", "series": True}, {"kind": "program"}]


@pytest.fixture
def file(lab):
    return cases.add(lab, SIEVE, without=tuple(TIMES))


def times(file):
    return [file.job.values.get(path) for path in TIMES]


@pytest.mark.parametrize("source", UNATTENDED)
def test_undo_does_not_overwrite_a_value_that_came_later(file, source):
    editing.enter(file, {TIMES[0]: "120.10", TIMES[1]: "120.20"}, {"kind": "paste"})
    editing.enter(file, {TIMES[1]: "120.25"}, source)
    assert editing.undo(file) == {TIMES[0]: None}
    assert times(file) == [None, "120.25", None]


def test_undo_passes_over_a_note(file):
    editing.enter(file, {TIMES[0]: "120.10"}, TYPED)
    file.record(ScaleConfirmed("stopwatch", "120.10"))
    editing.undo(file)
    assert times(file) == [None] * 3


def test_undo_stops_at_an_adjustment(file):
    editing.enter(file, dict.fromkeys(TIMES, "125.00"), TYPED)
    adjusting.adjust(file, [file.job.plan.step_of(TIMES[0])], "调定时器")
    with pytest.raises(Refused, match="nothing to undo"):
        editing.undo(file)


def test_undo_does_not_reach_what_was_typed_into_a_revisions_original(lab, file, quick_documents):
    editing.enter(file, dict.fromkeys(TIMES, "120.10"), TYPED)
    revision = withdrawal.revise(lab, cases.signed(lab, file).job, "更正")
    with pytest.raises(Refused, match="nothing to undo"):
        editing.undo(revision)
