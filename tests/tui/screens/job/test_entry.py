"""Typing into a job: order, slips, undo, paste and timers."""

import errno

import pytest

from storage.disk import files
from storage.workspace import Workspace
from tests.support import cases
from tests.support.user import User

FIRST = "readings.rounds[0][0]"


@pytest.fixture
def box(user, lab):
    """At the first cell of an empty curing-box grid."""
    return user.open(cases.add(lab, "curing-box-routine", without="readings.rounds"))


@pytest.fixture
def sieve(user, lab):
    return user.open(cases.add(lab, "cement-sieve-routine", without="readings.pressure"))


def test_the_cursor_goes_down_the_points_and_back_up(sieve):
    visited = []
    for point in (2000, 4000, 6000, 8000, 8000, 6000, 4000, 2000):
        visited.append(sieve.place.removeprefix("readings.pressure"))
        sieve.type(f"\n-{point}\n")
    assert visited == [f"[{n}].forward.standard" for n in (0, 1, 2, 3)] + [
        f"[{n}].reverse.standard" for n in (3, 2, 1, 0)
    ]


def test_enter_alone_takes_the_nominal_point_and_the_history_says_so(sieve):
    sieve.type("\n-2.05kPa\n")
    job = sieve.job
    assert job.values["readings.pressure[0].forward.standard"] == "-2000"
    assert job.source("readings.pressure[0].forward.standard")["kind"] == "offered"
    assert job.values["readings.pressure[0].forward.indicated"] == "-2050"
    assert "-50" in sieve.screen


def test_a_second_enter_does_not_skip_a_reading(box):
    box.type("20.01\n\n20.02\n")
    assert box.job.values["readings.rounds[0][1]"] == "20.02"
    assert box.bells == 1


@pytest.mark.parametrize("entry", ["20,05", "20 05", "20.0.5", "20.05kPa"])
def test_a_refused_entry_rings_stays_in_view_and_is_replaced_by_the_next(box, entry):
    box.type(f"{entry}\n")
    assert (box.bells, box.place) == (1, FIRST)
    assert f"Round 1 A: {entry}" in box.screen
    assert FIRST not in box.job.values
    assert box.type("２０。０５\n").job.values[FIRST] == "20.05"


@pytest.mark.parametrize(
    ("entry", "advice"),
    [("2004", "decimal point"), ("-20.04", "positive"), ("21.04", "far from its neighbours")],
)
def test_a_slip_is_held_at_its_cell(box, entry, advice):
    box.type(f"20.01\n20.02\n{entry}\n\n")
    assert advice in box.words
    assert "readings.rounds[0][2]" not in box.job.values


@pytest.mark.parametrize("confirmation", ["+", "27.5\n"])
def test_an_unusual_true_value_is_confirmed_by_plus_or_by_typing_it_again(box, confirmation):
    job = box.type("27.5\n" + confirmation).job
    assert job.values[FIRST] == "27.5"
    assert job.confirmed(FIRST)


def test_the_keypad_slash_clears_and_then_undoes_leaving_a_trace(box):
    box.type("20.01\n20.02\n20.9/")
    assert box.job.values["readings.rounds[0][1]"] == "20.02"
    job = box.type("//").job
    assert not any(path.startswith(("readings.rounds", "timing")) for path in job.values)
    assert [(a.old, a.new) for a in job.amendments()] == [("20.01", None), ("20.02", None)]
    assert box.place == FIRST
    assert "nothing to undo" in box.type("/").words


def test_what_is_typed_is_entered_before_the_cursor_leaves_and_holds_up_a_quit(box):
    assert box.type("20.01<down>").job.values[FIRST] == "20.01"
    box.type("20.02<ctrl+q>")
    assert not box.gone
    assert box.type("<pagedown>").job.values["readings.rounds[1][0]"] == "20.02"


def test_a_pasted_block_fills_the_grid_as_one_entry(box):
    rounds = cases.sheet("curing-box-routine")["readings"]["rounds"]
    box.paste("".join("\t".join(row) + "\r\n" for row in rounds))
    wanted = cases.reported(cases.expected("curing-box-routine"))
    assert cases.reported(box.job.evaluation.results) == wanted
    assert box.job.evaluation.departures == []
    assert FIRST not in box.type("<ctrl+z>").job.values


def test_a_pasted_column_goes_down_and_a_row_across(box):
    values = box.type("<right>").paste("20.1\n20.2\n").paste("19.9\t\t19.8").job.values
    found = {path[15:]: text for path, text in values.items() if path.startswith("readings.rounds")}
    assert found == {"[0][0]": "19.9", "[0][1]": "20.1", "[1][1]": "20.2", "[0][2]": "19.8"}


def test_a_table_of_one_column_takes_a_pasted_row(user, lab):
    user.open(cases.add(lab, "coke-reactivity-routine", without="readings.fluctuation"))
    user.paste("\t".join(cases.sheet("coke-reactivity-routine")["readings"]["fluctuation"]))
    assert user.job.evaluation.results["temperature.fluctuation"].reported == "0.80"


@pytest.mark.parametrize(
    ("text", "message"),
    [("20.1\t2o.2", "Round 1 B: '2o.2' is not a number"), ("20\t" * 10, "do not fit")],
)
def test_a_bad_paste_changes_nothing(box, text, message):
    assert message in box.paste(text).words
    assert FIRST not in box.job.values


def test_a_paste_with_a_slip_asks_first(box):
    box.paste("20.1\t2002\t20.0").type("\n")
    assert FIRST not in box.job.values
    assert box.paste("20.1\t2002\t20.0").type("2\n").job.confirmed("readings.rounds[0][1]")


def test_a_wait_counts_down_survives_a_restart_and_rings_once(box, lab):
    box.type("*").wait(minutes=10)
    assert "Settling, 20:00 to go" in box.screen

    again = User(Workspace(lab.home, lab.clock)).wait(minutes=19)
    assert "Settling, 1:00 to go" in again.screen
    assert again.bells == 0
    assert "time to read" in again.wait(minutes=1).wait(seconds=1).screen
    assert again.bells == 1


def test_rounds_fall_due_from_the_first_one_without_drift(box):
    box.type("20.0\n" * 9).wait(seconds=140).type("20.0\n" * 9)
    assert "Round 3 in 1:40" in box.screen


def test_a_wait_cut_short_is_recorded_and_its_reason_is_asked_for_later(user, lab):
    user.open(cases.add(lab, "coke-reactivity-routine", without="readings.deviation"))
    user.type("*").wait(minutes=4).type("1100.0\n" * 8 + "<ctrl+r>")
    assert "waited 4:00 of 10:00" in user.words
    ((_, reason),) = user.type("\nfurnace was already steady\n").job.evaluation.departures
    assert reason == "furnace was already steady"


def test_a_full_disk_says_not_saved_keeps_the_value_and_tries_again(box, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(files.os, "fsync", full)
        box.type("20.01\n20.02\n")
        assert "2 NOT SAVED" in box.screen
        assert "the disk is full" in box.words
        assert "unsaved entries" in box.type("<ctrl+q>").words
        assert FIRST not in box.type("\n").job.values
    for _ in range(8):
        box.wait(seconds=0.25)
    assert "saved 09:00:00" in box.screen
    assert box.job.values["readings.rounds[0][1]"] == "20.02"
