"""Reminders of work that exists nowhere else, and the copies that are made unasked."""

import zipfile

import pytest

from storage.disk import database
from storage.jobs import editing
from storage.maintenance import backup, only_copies
from tests.support import cases
from tests.support.user import User

SIEVE = "cement-sieve-routine"


@pytest.fixture
def stick(tmp_path):
    (stick := tmp_path / "U 盘").mkdir()
    return stick


def only_here(station):
    return {row.id for row in only_copies.find(station.workspace)}


def jobs_in(path):
    with zipfile.ZipFile(path) as packed:
        return {name[5:-5] for name in packed.namelist() if name.startswith("jobs/")}


def test_work_is_only_here_until_it_is_confirmed_or_backed_up_elsewhere(office, b1):
    signed, draft = b1.add("calibrator"), b1.add()
    b1.send(office)
    b1("backup", "--out", b1.home / "backups")
    assert only_here(b1) == {signed, draft}
    office.send(b1)
    assert only_here(b1) == {draft}
    b1.back_up()
    assert only_here(b1) == set()
    b1.sign(draft, "calibrator")
    assert only_here(b1) == {draft}


@pytest.mark.parametrize("order", [1, -1])
def test_the_copy_and_the_last_backup_restore_everything_in_either_order(office, b1, stick, order):
    old, backed_up = b1.add("calibrator", "checker", "approver"), b1.back_up()
    first = b1.add()
    b1("autocopy", stick)
    second = b1.add()
    copy = b1("autocopy")
    assert (jobs_in(copy), len(list(stick.iterdir())), b1("autocopy")) == ({first, second}, 1, "")
    one, other = (backed_up, copy)[::order]
    b1.replace(one)
    b1("restore", other)
    assert b1.listed("state") == {old: "issued", first: "draft", second: "draft"}
    b1("check")


def test_the_folder_must_be_there_and_outside_the_workspace(office, stick):
    office.add()
    office("autocopy", status=2)
    assert "outside the workspace" in office.refused("autocopy", office.home / "jobs")
    office("autocopy", stick)
    stick.rename(stick.with_name("pulled"))
    office.add()
    assert "Plug the stick in" in office.refused("autocopy")
    assert not stick.exists()
    office("autocopy", "--off")
    office("autocopy", status=2)


def test_one_file_a_day_is_kept_for_a_week_and_a_restored_station_overwrites_none(
    office, lab, clock, stick
):
    backup.choose_folder(lab, stick)
    for _ in range(9):
        clock.advance(days=1)
        cases.add(lab, SIEVE)
        last = backup.copy_automatically(lab).path
    kept = sorted(stick.iterdir())
    assert (len(kept), len(jobs_in(last))) == (7, 9)
    office.replace(kept[0])
    (restored := office.workspace).clock = clock
    cases.add(restored, SIEVE)
    assert backup.copy_automatically(restored).path not in kept


def test_the_app_reminds_and_then_copies_by_itself(lab, stick):
    file = cases.add(lab, SIEVE)
    user = User(lab).wait()
    assert "Jobs that exist only here: 1" in user.screen
    assert [said.en[:28] for said in user.desk.copier.on_quitting()] == [
        "Jobs that exist only here: 1"
    ]

    user.menu("Checks").type(f"automatically\n{stick}\n").wait()
    assert ("only here:" in user.screen, jobs_in(next(stick.iterdir()))) == (False, {file.job.id})
    away = stick.rename(stick.with_name("pulled"))
    editing.enter(file, {"remarks": "补充"}, {"kind": "keyboard"})
    assert "Plug the stick in" not in user.wait(minutes=4).words
    assert "The folder for automatic copies" in user.wait(minutes=1).words
    away.rename(stick)
    assert (user.desk.copier.on_quitting(), only_copies.find(lab)) == ([], [])


@pytest.mark.parametrize("harm", ["emptied", "deleted", "older"])
def test_a_copy_that_is_all_that_is_left_of_a_job_is_never_replaced(office, lab, stick, harm):
    job_id = office.add()
    older = (path := lab.file_of(job_id)).read_bytes()
    office.sign(job_id, "calibrator")
    office("autocopy", stick)
    for copy in (path, database.spare_of(path)):
        copy.write_bytes(older if harm == "older" else b"")
        if harm == "deleted":
            copy.unlink()
    office.add()
    assert job_id in office.refused("autocopy")
    [kept] = stick.glob("*-kept-*")
    office("restore", kept)
    assert office.listed("state")[job_id] == "signed"
