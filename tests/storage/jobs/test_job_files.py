import errno
import json
from pathlib import Path

import pytest
from tinydb import TinyDB

from storage.disk import files
from storage.disk.errors import Damaged, NewerFormat
from storage.jobs import editing
from storage.jobs.acts import Noted
from storage.workspace import Workspace
from tests.support import cases

TYPED = {"kind": "keyboard"}
TIME = "readings.timer.measured[{}]".format


@pytest.fixture
def file(lab):
    return cases.add(lab, "cement-sieve-routine", without="readings.timer.measured")


def test_an_entry_is_on_disk_with_its_time_person_and_source(lab, file):
    editing.enter(file, {TIME(0): "120.10"}, TYPED)
    with TinyDB(file.path, encoding="utf-8", access_mode="r") as plain:
        last = plain.table("history").all()[-1]
    assert last["data"] == {"values": {TIME(0): "120.10"}, "source": TYPED}
    assert (last["at"], last["name"]) == ("2026-03-12T09:00:00+08:00", "示例校准员")


def test_a_job_keeps_the_settings_that_it_began_with(lab, file):
    lab.lab.update({"settings/cement-sieve": {"digits": "1"}})
    later = cases.add(lab, "cement-sieve-routine").job
    assert later.evaluation.results["timer.error"].reported_expanded == "0.4"
    assert (
        lab.read(file.job.id).evaluation.results["pressure.-2000.forward"].reported_expanded == "74"
    )


@pytest.mark.parametrize("failing", ["write", "fsync", "folder sync", "replace"])
def test_a_failed_save_leaves_a_whole_file_and_the_retry_stores_each_entry_once(
    lab, file, monkeypatch, failing
):
    def fail(*_):
        raise OSError(errno.EIO, "I/O error")

    def half_written(path, mode, real=Path.open, **options):
        if path.suffix == ".tmp":
            with real(path, mode) as handle:
                handle.write(b'{"meta"')
            fail()
        return real(path, mode, **options)

    before = len(file.job.entries)
    target = {
        "write": (Path, "open", half_written),
        "fsync": (files.os, "fsync", fail),
        "folder sync": (files, "_sync_folder", fail),
        "replace": (Path, "replace", fail),
    }
    with monkeypatch.context() as patch:
        patch.setattr(*target[failing])
        editing.enter(file, {TIME(0): "120.1"}, TYPED)
        editing.enter(file, {TIME(1): "120.2"}, TYPED)
        assert "Not saved" in file.trouble.en
        assert file.unsaved
    assert len(lab.read(file.job.id).entries) >= before
    assert file.save()
    assert len(lab.read(file.job.id).entries) == before + 2
    assert not list(lab.jobs.glob(".*.tmp"))


def test_a_replace_that_a_virus_scanner_blocks_is_retried(tmp_path, monkeypatch):
    refusals, real = [PermissionError(), PermissionError()], Path.replace

    def replace(source, target):
        if refusals:
            raise refusals.pop()
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(files.time, "sleep", lambda _: None)
    files.write(tmp_path / "a", b"whole")
    assert (tmp_path / "a").read_bytes() == b"whole"


def test_two_processes_do_not_overwrite_each_other(lab, file):
    other = Workspace(lab.home, lab.clock).opened().open(file.job.id)
    editing.enter(file, {TIME(0): "120.1"}, TYPED)
    editing.enter(other, {TIME(1): "120.2"}, TYPED)
    editing.enter(file, {TIME(2): "120.3"}, TYPED)
    values = lab.read(file.job.id).values
    assert [values[TIME(n)] for n in range(3)] == ["120.1", "120.2", "120.3"]


def test_a_locked_workspace_keeps_the_value_for_later(lab, file, monkeypatch):
    monkeypatch.setattr("storage.jobs.jobfile._BRIEFLY", 0)
    with Workspace(lab.home).lock.held():
        editing.enter(file, {TIME(0): "120.1"}, TYPED)
    assert "another fieldcal" in file.trouble.en
    assert file.save()
    assert lab.read(file.job.id).values[TIME(0)] == "120.1"


def test_a_clock_that_jumps_back_is_noted(lab, file, clock):
    clock.advance(hours=-2)
    editing.enter(file, {TIME(0): "120.1"}, TYPED)
    (note,) = lab.read(file.job.id).events(Noted)
    assert note.data == {"event": "clock-back", "from": "2026-03-12T09:00:00+08:00"}


@pytest.mark.parametrize(
    "harm",
    [lambda d: b"", lambda d: d[:200], lambda d: b"[]", lambda d: d.replace(b"-1850", b"-1950")],
    ids=["empty", "cut", "other", "edited"],
)
def test_a_harmed_file_is_refused_and_the_others_still_list(lab, file, harm):
    other = cases.add(lab, "curing-box-worked").job.id
    file.path.write_bytes(harm(file.path.read_bytes()))
    with pytest.raises(Damaged):
        lab.read(file.job.id)
    states = {row.id: row.state for row in lab.index.current()}
    assert states == {file.job.id: "damaged", other: "draft"}


def test_a_file_of_a_newer_format_is_refused_untouched(lab, file):
    newer = file.path.read_bytes().replace(b'"format":1', b'"format":99')
    file.path.write_bytes(newer)
    with pytest.raises(NewerFormat, match="upgrade"):
        lab.open(file.job.id)
    assert [row.state for row in lab.index.current()] == ["newer"]
    assert file.path.read_bytes() == newer


@pytest.mark.parametrize("content", [None, "", "[1]", json.dumps({"index": 1, "jobs": [[1]]})])
def test_a_lost_index_is_rebuilt(lab, file, content):
    rows, path = lab.index.current(), lab.home / "index.json"
    path.unlink() if content is None else path.write_text(content, encoding="utf-8")
    assert Workspace(lab.home).index.current() == rows


def test_a_reading_does_not_rewrite_the_index_yet_the_list_is_never_stale(lab, file):
    lab.index.current()
    before = (lab.home / "index.json").read_bytes()
    editing.enter(file, {"instrument.serial": "NEW"}, TYPED)
    assert (lab.home / "index.json").read_bytes() == before
    assert Workspace(lab.home).index.current()[0].serial == "NEW"
