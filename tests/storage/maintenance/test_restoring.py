"""A repair or a restore parts no history and leaves nothing older. Strays stop neither."""

import shutil
import stat
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from procedures.common.errors import Refused
from procedures.common.text import Text
from storage.disk import database
from storage.exchange import keys
from storage.jobs import editing
from storage.lab import authority, people
from storage.maintenance import backup, restoring
from tests.support import cases
from tests.support.stations import Commands

ALL = ("calibrator", "checker", "approver")
TYPED = {"kind": "keyboard"}


@pytest.fixture
def fresh(cli, office, tmp_path):
    """A new computer that was set up under the lab's code before anybody thought of the backup."""
    fresh = Commands(cli, tmp_path / "fresh")
    fresh("init", "--sample", "--station", "A1")
    return fresh


@pytest.fixture
def earlier(lab):
    """A draft from the day of the lab's own clock, long before the new computer's."""
    return cases.add(lab, "cement-sieve-routine").job.id


def test_a_workspace_set_up_under_the_old_code_becomes_the_old_one(office, b1, fresh, lab):
    authority.change(
        lab, lab.lab, {"details": {**lab.details, "contact": "000-7"}}, people.find(lab, "approver")
    )
    kept, archive, lost = office.add(*ALL), office.back_up(), office.add(*ALL)
    fresh("sync", "stations")
    fresh("restore", archive)
    assert fresh.add() not in (kept, lost)
    assert (fresh.workspace.details, keys.own(fresh.workspace)) == (lab.details, keys.own(lab))
    b1.add("calibrator")
    assert b1.send(fresh).endswith("new")
    fresh("check")


def test_a_job_that_it_had_begun_meanwhile_gets_a_new_number(office, fresh, earlier):
    job_id, archive = office.sign(earlier, *ALL), office.back_up()
    file = fresh.workspace.open(fresh.add())
    editing.enter(file, {"instrument.serial": "OTHER"}, TYPED)
    assert f"was {job_id} here had a number from the backup" in fresh("restore", archive)
    rows = sorted(fresh.listed("serial", "state", "certificate").values())
    assert [row[:2] for row in rows] == [("OTHER", "draft"), ("SN772847", "issued")]
    assert rows[0][2] != rows[1][2]


def test_one_that_it_had_issued_is_a_conflict_until_an_approver_withdraws_one(
    office, fresh, earlier, tmp_path
):
    job_id, archive = office.sign(earlier, *ALL), office.back_up()
    fresh.add(*ALL)
    assert job_id in fresh.refused("restore", archive)
    fresh.approve("sync", "settle", job_id, "--keep", "there", status=1)
    notice = fresh.approve("sync", "settle", job_id, "--keep", "there", "--withdraw", tmp_path)
    assert Path(notice).name == f"{job_id}-withdrawal.pdf"
    assert fresh.certificate(job_id) == office.certificate(job_id)


def test_settling_two_jobs_under_one_number_keeps_the_other_as_a_draft(office, fresh, earlier):
    job_id, archive = office.sign(earlier, "calibrator"), office.back_up()
    fresh.add(*ALL)
    fresh.refused("restore", archive)
    moved = fresh.approve("sync", "settle", job_id, "--keep", "here").split()[-1].rstrip(".")
    assert fresh.workspace.read(moved).values == office.workspace.read(job_id).values


def test_a_new_laptop_keeps_its_own_key_if_the_backups_is_revoked(cli, office, b1, tmp_path):
    draft, archive = b1.add(), b1.back_up()
    office("sync", "revoke", "B1", "--by", "approver")
    pack = office("sync", "pack", "--to", "B1", "--out", office.stick, "--by", "approver")
    fingerprint, new = office.said.split()[-1], Commands(cli, tmp_path / "new")
    new("sync", "join", pack, "--fingerprint", fingerprint)
    key = keys.own(new.workspace)
    new("restore", archive)
    assert (keys.own(new.workspace), new.listed("state")) == (key, {draft: "draft"})


def test_what_a_person_has_changed_in_the_new_workspace_stays(office, fresh, lab):
    rename(lab, "checker", "示例乙")
    rename(fresh.workspace, "calibrator", "示例甲")
    fresh("restore", office.back_up())
    names = [people.find(fresh.workspace, who).name for who in ("checker", "calibrator")]
    assert names == ["示例乙", "示例甲"]
    fresh("check")


def rename(workspace, staff_id, name):
    person = replace(people.find(workspace, staff_id), name=name)
    authority.save_person(workspace, person, people.find(workspace, "approver"))


@pytest.mark.parametrize("changed_meanwhile", [True, False])
def test_a_newer_backup_over_an_older_one_leaves_no_register_older(
    office, b1, lab, changed_meanwhile
):
    older = office.back_up()
    rename(lab, "checker", "示例乙")
    lab.customers.update({"示例新客户": {"location": "车间"}})
    office("sync", "revoke", "B1", "--by", "approver")
    newer = office.back_up()
    office.replace(older)
    if changed_meanwhile:
        rename(office.workspace, "calibrator", "示例甲")
    for archive in (newer, older):
        office("restore", archive)
        restored = office.workspace
        names = [people.find(restored, who).name for who in ("checker", "calibrator")]
        assert names == ["示例乙", "示例甲" if changed_meanwhile else "示例校准员"]
        assert ("示例新客户" in restored.customers.all(), keys.trusted(restored)) == (True, [])
        office("check")


def test_a_restore_that_changes_nothing_holds_nothing_up(office, b1):
    job_id = office.add(*ALL[:2])
    office("restore", office.back_up())
    office.sign(job_id, "approver")


def test_an_interrupted_restore_is_announced_all_the_same(office, b1, lab, tmp_path):
    job_id, archive = office.add(*ALL[:2]), backup.back_up(lab, tmp_path).path
    for copy in (lab.file_of(job_id), database.spare_of(lab.file_of(job_id))):
        copy.unlink()

    def stop(done, total):
        raise Refused(Text("停", "stop"))

    with pytest.raises(Refused, match="stop"):
        restoring.restore(lab, archive, stop)
    office("restore", archive)
    assert "has not heard from B1" in office.not_issued(job_id)


def test_a_conflict_that_was_settled_does_not_come_back(office, b1):
    job_id = b1.add("calibrator")
    b1.send(office)
    for station in (office, b1):
        station.approve("job", "return", job_id)
    b1.send(office)
    older = office.back_up()
    office.approve("sync", "settle", job_id, "--keep", "there")
    newer, head = office.back_up(), office.workspace.read(job_id).head
    office("restore", older)
    assert (office("sync", "conflicts"), office.workspace.read(job_id).head) == ("", head)
    office.replace(older)
    office("restore", newer)
    assert (office("sync", "conflicts"), office.workspace.read(job_id).head) == ("", head)


@pytest.mark.parametrize("spare", [True, False])
def test_a_repair_does_not_part_a_job_from_its_other_copies(office, b1, spare):
    job_id = b1.add("calibrator")
    b1.send(office)
    path = b1.workspace.file_of(job_id)
    (database.spare_of(path) if spare else path).write_bytes(b"{")
    b1("check", "--repair")
    office.sign(job_id, "checker")
    assert b1.workspace.read(job_id).head == office.workspace.read(job_id).entries[-2].hash


def test_an_issued_document_and_a_registers_spare_are_repaired(office, lab):
    job_id = office.add(*ALL)
    issued = office.certificate(job_id)
    lab.documents.path(lab.read(job_id).documents["certificate"]).write_bytes(b"%PDF other")
    database.spare_of(lab.staff.path).write_bytes(b"")
    assert all(name in office.refused("check") for name in (job_id, "staff.json"))
    office("check", "--repair")
    assert office.certificate(job_id) == issued


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permission bits")
def test_the_key_stays_private_through_repair_backup_and_restore(office, lab):
    archive, homes = office.back_up(), [office.home]
    lab.key.path.unlink()
    lab.key.path.write_bytes(b"{")
    office("check", "--repair")
    office.replace(archive)
    paths = [Path(archive), *(p for home in (*homes, office.home) for p in home.rglob("key*.json"))]
    assert [stat.S_IMODE(path.stat().st_mode) for path in paths] == [0o600] * 6


@pytest.mark.parametrize(
    "mark",
    [
        " (1)",
        " (示例的冲突副本 2026-03-12)",
        ".sync-conflict-20260312-090000-AB",
        "-DESKTOP-4F",
        " - 副本",
    ],
)
def test_a_sync_tools_copies_are_named_and_skipped(office, b1, mark, tmp_path):
    job_id = b1.add(*ALL)
    workspace = b1.workspace
    document = workspace.documents.path(workspace.read(job_id).documents["record"])
    owns = (
        document,
        workspace.file_of(job_id),
        database.spare_of(workspace.file_of(job_id)),
        workspace.staff.path,
    )
    copies = [shutil.copy(path, path.with_stem(path.stem + mark)) for path in owns]
    for command in (("check",), ("check", "--repair"), ("backup", "--out", tmp_path)):
        b1(*command)
        assert [copy.name in b1.said for copy in copies] == [True] * 4
    with zipfile.ZipFile(b1.out.strip()) as packed:
        assert [name for name in packed.namelist() if mark in name] == []
    assert (b1.send(office), b1.listed("state")) == (f"{job_id} new", {job_id: "issued"})
    assert all(copy.exists() for copy in copies)


def test_a_job_that_was_overwritten_with_another_is_damaged_and_no_stray(office):
    first = office.add()
    office.replace(office.back_up())
    second, workspace = office.add(), office.workspace
    shutil.copy(workspace.file_of(first), workspace.file_of(second))
    assert office.listed("state")[second] == "damaged"


def test_a_backup_takes_what_it_can_and_names_the_rest(office, lab, tmp_path):
    whole, broken = office.add(), office.add(*ALL)
    document = lab.documents.path(lab.read(broken).documents["record"])
    for path in (document, lab.customers.path):
        for copy in (path, database.spare_of(path)):
            copy.write_bytes(b"{")
    assert f"{broken}, customers.json" in office.refused("backup", "--out", tmp_path)
    office.replace(office.out.strip())
    assert office.listed("state")[whole] == "draft"


def test_a_key_that_either_side_has_revoked_stays_revoked_whatever_the_clocks(
    office, b1, fresh, lab
):
    keys.revoke(lab, "B1", people.find(lab, "approver"))
    keys.trust(fresh.workspace, keys.own(b1.workspace), people.find(lab, "approver"))
    fresh("restore", office.back_up())
    assert keys.trusted(fresh.workspace) == []


def test_what_a_newer_backup_has_sent_counts_as_sent(office, b1):
    b1.add("calibrator")
    b1.send(office)
    job_id, older = b1.add(*ALL[:2]), b1.back_up()
    b1("sync", "send", "--out", b1.stick / "lost")
    newer = b1.back_up()
    b1.replace(older)
    b1("restore", newer)
    assert "has been sent to the lab" in b1.not_issued(job_id)
