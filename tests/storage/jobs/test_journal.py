"""An open draft's file is appended to, and still loses nothing."""

import errno
import json
from pathlib import Path

import pytest
from tinydb import TinyDB

from procedures import catalogue
from storage.disk import database, files
from storage.disk.errors import Damaged
from storage.jobs import editing
from storage.jobs.jobfile import last_good_copy, read_job
from storage.lab import people
from storage.maintenance import integrity
from storage.signoff import withdrawal
from storage.workspace import Workspace
from tests.support import cases

TIME = "readings.timer.measured[{}]".format


def enter(file, n, text="120.1"):
    editing.enter(file, {TIME(n): text}, {"kind": "keyboard"}, reason="更正")


def format_of(path):
    return json.loads(path.read_bytes())["meta"]["1"]["format"]


@pytest.fixture
def file(lab):
    file = lab.new_job(catalogue.find("cement-sieve"), {}, {"kind": "sheet"})
    file.keep_journal()
    enter(file, 0)
    return file


def test_an_entry_adds_its_own_line_to_both_copies_and_makes_no_file(file):
    copies = (file.path, database.spare_of(file.path))
    before = [(path.stat().st_ino, path.read_bytes()) for path in copies]
    enter(file, 1)
    for path, (inode, data) in zip(copies, before, strict=True):
        added = path.read_bytes().removeprefix(data[:-2])
        assert (path.stat().st_ino, added.count(b"\n"), len(added) < 400) == (inode, 1, True)
    with TinyDB(file.path, encoding="utf-8", access_mode="r") as plain:
        assert plain.table("history").get(doc_id=4)["data"]["values"] == {TIME(1): "120.1"}


def test_it_is_synced_before_it_counts_as_saved(file, monkeypatch):
    synced = []
    monkeypatch.setattr(files.os, "fsync", lambda _: synced.append(file.path.read_bytes()))
    enter(file, 1, "120.77")
    assert [b"120.77" in data for data in synced] == [True]


def test_the_app_keeps_a_journal_only_while_a_draft_is_open(user, lab):
    path = cases.add(lab, "cement-sieve-routine", without="readings.timer.measured").path
    user.open(lab.open(path.stem)).type("120.1\n")
    assert format_of(path) == 3
    user.type("<escape>")
    assert format_of(path) == format_of(database.spare_of(path)) == 1
    user.type("\n120.2\n")
    user.desk.shut()
    assert format_of(path) == 1
    user.type("<escape>\n120.3\n<ctrl+s>+123456\n")
    assert (user.job.state, format_of(path)) == ("signed", 1)


def test_a_write_that_is_cut_off_at_any_byte_costs_only_its_own_entry(file):
    old, head, spare = file.path.read_bytes(), file.job.head, database.spare_of(file.path)
    enter(file, 1)
    new, start = file.path.read_bytes(), len(old) - 2
    spare.write_bytes(old)
    for end in range(start, len(new)):
        # A disk may have kept either end of the write, and the new length without the rest.
        for torn in (
            new[:end],
            new[:end].ljust(len(new), b"\0"),
            old.ljust(end + 1, b"\0") + new[max(end + 1, len(old)) :],
        ):
            file.path.write_bytes(torn)
            assert read_job(file.path, checking=True).head in (head, file.job.head), end


def test_damage_to_any_byte_of_the_tail_loses_nothing_that_was_saved(file):
    start = len(file.path.read_bytes()) - 30
    enter(file, 1)
    whole, refused = file.path.read_bytes(), 0
    for at in range(start, len(whole)):
        flipped = whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]
        for harmed in (whole[:at], flipped):
            file.path.write_bytes(harmed)
            try:
                assert read_job(file.path).head == file.job.head, at
            except Damaged:
                refused += 1
                assert last_good_copy(file.path).head == file.job.head, at
    assert refused > len(whole) - start


@pytest.mark.parametrize("spare", [None, b"", b"{", "cut too"])
def test_with_no_spare_to_vouch_for_it_a_cut_file_is_reported_and_then_salvaged(lab, file, spare):
    enter(file, 1)
    file.path.write_bytes(cut := file.path.read_bytes()[:-20])
    database.spare_of(file.path).write_bytes(cut if spare == "cut too" else spare or b"")
    if spare is None:
        database.spare_of(file.path).unlink()
    with pytest.raises(Damaged):
        lab.read(file.job.id)
    assert integrity.repair(lab) == [file.job.id]
    assert lab.read(file.job.id).values[TIME(0)] == "120.1"


def test_a_file_at_rest_is_never_salvaged(lab, file):
    file.close()
    for path in (file.path, database.spare_of(file.path)):
        path.write_bytes(path.read_bytes()[:-2] + b"\n")
    assert last_good_copy(file.path) is None


def test_a_disk_that_fills_amid_a_line_keeps_the_entry_for_the_retry(lab, file, monkeypatch):
    def full(handle):
        handle.truncate(handle.tell() - 40)
        raise OSError(errno.ENOSPC, "full")

    with monkeypatch.context() as patch:
        patch.setattr(files, "sync", full)
        enter(file, 1)
        assert "disk is full" in file.trouble.en
        assert TIME(1) not in lab.read(file.job.id).values
    assert file.save()
    enter(file, 2)
    assert (lab.read(file.job.id).head, integrity.check(lab)) == (file.job.head, [])


def test_a_spare_that_fell_behind_is_made_anew(file):
    (spare := database.spare_of(file.path)).write_bytes(old := spare.read_bytes())
    enter(file, 1)
    spare.write_bytes(old)
    enter(file, 2)
    assert spare.read_bytes() == file.path.read_bytes()


@pytest.mark.parametrize("share_is_slow_to_tell", [False, True])
def test_two_journals_on_one_job_take_turns(lab, file, monkeypatch, share_is_slow_to_tell):
    (other := Workspace(lab.home, lab.clock).opened().open(file.job.id)).keep_journal()
    status, real = file.path.stat(), Path.stat
    enter(other, 1)
    with monkeypatch.context() as patch:
        if share_is_slow_to_tell:
            patch.setattr(Path, "stat", lambda p, **k: status if p == file.path else real(p, **k))
        enter(file, 2)
    assert bool(file.trouble) == share_is_slow_to_tell
    assert file.save()
    assert {TIME(n) for n in range(3)} <= lab.read(file.job.id).values.keys()


def test_two_entries_at_once_are_both_stored(lab, file, clock):
    clock.advance(hours=-1)  # Which is noted, in an entry before the value's.
    enter(file, 1)
    assert lab.read(file.job.id).values[TIME(1)] == "120.1"


def test_a_job_that_is_sent_back_begins_a_new_journal(lab):
    (file := cases.add(lab, "cement-sieve-routine")).keep_journal()
    enter(file, 0)
    cases.signed(lab, file, "calibrator")
    withdrawal.send_back(lab, file, people.find(lab, "checker"), "请复核")
    enter(file, 1)
    assert (file.trouble, lab.read(file.job.id).head) == (None, file.job.head)


def test_a_job_that_has_left_the_screen_is_closed_when_its_wait_is_abandoned(user, lab):
    file = cases.add(lab, "curing-box-routine", without="readings.rounds")
    user.open(file).type("*").wait(seconds=1).type("<escape>")
    assert format_of(file.path) == 3
    user.wait(hours=2)
    assert format_of(file.path) == 1
