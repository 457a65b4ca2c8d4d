"""Entries that could not be saved on quitting are shown, and are back at the next start."""

import errno
import shutil
import tempfile
from pathlib import Path

import pytest

from storage.exchange import rivals
from storage.jobs import editing, unsaved
from storage.jobs.acts import Entered
from storage.jobs.job import Job
from storage.jobs.jobfile import encoded
from tests.support import cases
from tests.support.user import User

TIME = "readings.timer.measured[{}]".format
TYPED = {"kind": "keyboard"}


def no_new_files(patch):
    """As on a full disk: what exists can be overwritten, and there is no temporary folder."""

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def opened(path, mode="r", real=Path.open, *rest, **options):
        return real(path, mode, *rest, **options) if "r" in mode else full()

    patch.setattr(Path, "open", opened)
    patch.setattr(tempfile, "gettempdir", full)


@pytest.fixture
def file(lab):
    return cases.add(lab, "cement-sieve-routine", without="readings.timer.measured")


def quit_unsaved(lab, file, monkeypatch):
    user = User(lab).open(file, TIME(0))
    with monkeypatch.context() as patch:
        no_new_files(patch)
        user.type("120.11\n120.22\n<ctrl+q>2\n")
        [said] = user.desk.shut()
    assert (user.gone, TIME(0) in lab.read(file.job.id).values) == (True, False)
    return said.en


def test_they_are_printed_and_the_app_takes_them_back(lab, file, monkeypatch):
    said = quit_unsaved(lab, file, monkeypatch)
    assert all(words in said for words in ("=120.11", "=120.22", "disk is full", "next start"))
    assert "taken back in" in User(lab).words
    assert [lab.read(file.job.id).values[TIME(n)] for n in (0, 1)] == ["120.11", "120.22"]
    assert "taken back in" not in User(lab).words


def test_so_does_any_command_but_not_while_the_disk_is_still_full(lab, file, monkeypatch, fieldcal):
    quit_unsaved(lab, file, monkeypatch)
    with monkeypatch.context() as patch:
        no_new_files(patch)
        assert "still waiting" in fieldcal("job", "list")[2]
    assert "120.22" in fieldcal("job", "history", file.job.id)[1]


def test_with_nowhere_to_keep_them_it_says_so(lab, file, monkeypatch):
    monkeypatch.setattr(unsaved, "reserve", lambda: None)
    said = quit_unsaved(lab, file, monkeypatch)
    assert all(words in said for words in ("=120.22", "write them down now"))


def test_another_workspace_leaves_them_alone(lab, file, monkeypatch, cli, tmp_path):
    quit_unsaved(lab, file, monkeypatch)
    assert cli("--home", shutil.copytree(lab.home, tmp_path / "other"), "job", "list")[2] == ""
    assert len(unsaved.waiting(lab.home)) == 1


@pytest.mark.parametrize(("since", "conflicts"), [(TIME(2), 0), (TIME(1), 1)])
def test_they_never_overwrite_a_later_value(lab, file, monkeypatch, since, conflicts):
    quit_unsaved(lab, file, monkeypatch)
    editing.enter(file, {since: "120.99"}, TYPED)
    User(lab)
    values = lab.read(file.job.id).values
    assert (values[since], TIME(0) in values) == ("120.99", not conflicts)
    assert [rival.values[TIME(1)] for rival in rivals.of(lab, file.job.id)] == [
        "120.22"
    ] * conflicts


def test_a_rescue_file_is_taken_in_once(lab, file, fieldcal, tmp_path):
    longer = file.job.extended(lab.stamp(Entered({TIME(0): "120.11"}, TYPED)))
    (path := tmp_path / "A1-2026-0001-unsaved-0a1b2c3d.json").write_bytes(encoded(longer))
    editing.enter(file, {"remarks": "补充"}, TYPED)
    assert "taken back in" in fieldcal("job", "recover", path)[1]
    assert "already" in fieldcal("job", "recover", path)[1]
    assert {TIME(0): "120.11", "remarks": "补充"}.items() <= lab.read(file.job.id).values.items()


def test_what_is_no_copy_of_a_job_here_is_refused(
    lab, file, fieldcal, tmp_path, clock, quick_documents
):
    clock.advance(minutes=1)
    twin = Job([lab.stamp(file.job.entries[0].act).after("")])
    issued = cases.signed(lab, cases.add(lab, "cement-sieve-routine")).job
    shutil.rmtree(lab.documents.folder)
    for data, status, why in (
        (b"{", 2, "not a whole copy"),
        (encoded(twin), 1, "another workspace"),
        (encoded(issued), 1, "documents are not here"),
    ):
        (tmp_path / "copy.json").write_bytes(data)
        found, _, said = fieldcal("job", "recover", tmp_path / "copy.json")
        assert (found, why in said) == (status, True)
