"""Checking, recovery, backups, and numbers that are never used twice."""

import json
import shutil
import zipfile

import pytest

from procedures.common.errors import BadInput, Refused
from storage.disk import database
from storage.jobs import editing, numbering
from storage.maintenance import backup, integrity, restoring, sample
from storage.reports import export
from storage.workspace import Workspace
from tests.support import cases

SIEVE = "cement-sieve-routine"
TYPED = {"kind": "keyboard"}


def replace_in(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


def drop_last_entry(path):
    tables = json.loads(path.read_bytes())
    tables["history"].popitem()
    path.write_text(json.dumps(tables), encoding="utf-8")


HARMS = {
    "edited": lambda path: replace_in(path, b"-1850", b"-1950"),
    "emptied": lambda path: path.write_bytes(b""),
    "deleted": lambda path: path.unlink(),
    "shortened": drop_last_entry,
    "spare edited": lambda path: replace_in(database.spare_of(path), b"-1850", b"-1950"),
}


@pytest.mark.parametrize("harm", HARMS)
def test_check_names_the_harmed_job_only_and_repair_brings_it_back(cli, lab, harm):
    sound, file = cases.add(lab, SIEVE).job, cases.signed(lab, cases.add(lab, SIEVE), "calibrator")
    HARMS[harm](file.path)
    status, _, error = cli("--home", lab.home, "check")
    assert (status, file.job.id in error, sound.id in error) == (1, True, False)

    assert cli("--home", lab.home, "check", "--repair")[0] == 0
    assert lab.read(file.job.id).head == file.job.head
    assert bool(list(lab.jobs.glob("aside/*"))) == (harm != "deleted")


def test_a_job_with_no_good_copy_stays_reported(cli, lab):
    path = cases.add(lab, SIEVE).path
    for copy in (path, database.spare_of(path)):
        copy.write_bytes(b"{")
    assert cli("--home", lab.home, "check", "--repair")[0] == 1
    assert path.read_bytes() == b"{"


def test_an_open_job_outlives_the_loss_of_its_file(lab):
    file = cases.add(lab, SIEVE)
    file.path.write_bytes(b"")
    editing.enter(file, {"location": "车间"}, TYPED)
    assert lab.read(file.job.id).head == file.job.head


def test_an_altered_certificate_is_found_and_never_exported(lab, quick_documents):
    job = cases.signed(lab, cases.add(lab, SIEVE)).job
    lab.documents.path(job.documents["certificate"]).write_bytes(b"%PDF forged")
    assert [problem.subject for problem in integrity.check(lab)] == [job.id]
    with pytest.raises(Refused, match="missing or altered"):
        export.pdfs(lab, job)


def test_a_register_edited_by_hand_is_found_and_a_damaged_one_is_read_from_its_spare(lab):
    tables = json.loads(lab.staff.path.read_bytes())
    tables["records"]["1"]["record"]["roles"].append("approver")
    lab.staff.path.write_text(json.dumps(tables), encoding="utf-8")
    lab.standards.path.write_bytes(b"")
    assert [problem.subject for problem in integrity.check(lab)] == ["staff.json", "standards.json"]
    assert "scanner/SC-01" in lab.standards.all()
    assert integrity.repair(lab) == ["standards.json"]


def test_a_backup_restores_whole_elsewhere_and_new_numbers_cannot_clash(
    cli, lab, tmp_path, quick_documents
):
    issued = cases.signed(lab, cases.add(lab, SIEVE)).job
    archive = cli("--home", lab.home, "backup", "--out", tmp_path / "stick")[1].strip()
    lost = cases.add(lab, SIEVE).job

    assert cli("--home", tmp_path / "new", "restore", archive)[0] == 0
    new = Workspace(tmp_path / "new", lab.clock).opened()
    assert integrity.check(new) == []
    assert export.pdfs(new, new.read(issued.id)) == export.pdfs(lab, issued)
    assert new.staff.all() == lab.staff.all()
    later = cases.add(new, SIEVE).job
    assert (later.id, later.certificate) != (lost.id, lost.certificate)
    assert later.id.startswith(lost.id + "-")


def test_a_restore_fills_gaps_and_never_goes_back(lab, tmp_path):
    gone, grown = cases.add(lab, SIEVE), cases.add(lab, SIEVE)
    archive = backup.back_up(lab, tmp_path).path
    editing.enter(grown, {"location": "车间"}, TYPED)
    cases.add(lab, SIEVE)
    for path in (gone.path, database.spare_of(gone.path)):
        path.unlink()
    assert restoring.restore(lab, archive).jobs == 1
    assert lab.read(gone.job.id).head == gone.job.head
    assert lab.read(grown.job.id).values["location"] == "车间"
    assert cases.add(lab, SIEVE).job.id == "A1-2026-0004"


def test_a_bad_backup_or_another_stations_changes_nothing(lab, tmp_path):
    cases.add(lab, SIEVE)
    good = backup.back_up(lab, tmp_path).path
    (cut := tmp_path / "cut.zip").write_bytes(good.read_bytes()[:-100])
    with (
        zipfile.ZipFile(good) as source,
        zipfile.ZipFile(altered := tmp_path / "altered.zip", "w") as target,
    ):
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"-1850", b"-1950"))
    for bad in (cut, altered):
        with pytest.raises(Refused, match="cut short or altered"):
            restoring.restore(Workspace(tmp_path / "new"), bad)
    assert not (tmp_path / "new").exists()
    with pytest.raises(Refused, match="backup of A1"):
        restoring.restore(sample.create(Workspace(tmp_path / "other"), "B2"), good)


def test_numbers_do_not_repeat_when_an_old_copy_of_the_folder_is_put_back(lab, tmp_path):
    shutil.copytree(lab.home, tmp_path / "old")
    first = cases.add(lab, SIEVE).job
    shutil.rmtree(lab.home)
    shutil.copytree(tmp_path / "old", lab.home)
    assert cases.add(lab, SIEVE).job.id != first.id


def test_numbers_follow_the_labs_patterns(lab):
    lab.lab.update(
        {
            "numbering": {
                "job": "{year}{month}{day}-{station}-{seq:3}",
                "certificate": "示校字 {station}/{seq:6}",
            }
        }
    )
    job = cases.add(lab, SIEVE).job
    assert (job.id, job.certificate) == ("20260312-A1-001", "示校字 A1/000001")


@pytest.mark.parametrize(
    "pattern", ["{seq}", "{station}", "{station}{seq}", "{station}/{seq}", "{station}-{seq}{x}"]
)
def test_a_pattern_that_could_clash_or_is_no_file_name_is_refused(pattern):
    with pytest.raises(BadInput):
        numbering.Pattern(names_files=True).parse(pattern)


def test_an_older_file_put_back_cannot_be_issued_a_second_time(lab, quick_documents):
    file = cases.signed(lab, cases.add(lab, SIEVE), "calibrator", "checker")
    older = file.path.read_bytes()
    cases.signed(lab, file, "approver").path.write_bytes(older)
    with pytest.raises(Refused, match="contradicts its spare"):
        lab.open(file.job.id)
    assert integrity.recover(lab, file.job.id).state == "issued"


def test_an_open_job_keeps_its_readings_when_older_files_are_put_back(lab):
    file = cases.add(lab, SIEVE)
    older = file.path.read_bytes()
    editing.enter(file, {"location": "车间"}, TYPED)
    for path in (file.path, database.spare_of(file.path)):
        path.write_bytes(older)
    editing.enter(file, {"remarks": "备注"}, TYPED)
    assert {"location": "车间", "remarks": "备注"}.items() <= lab.read(file.job.id).values.items()


@pytest.mark.parametrize("name", ["lab.json", "staff.json"])
def test_a_register_lost_with_its_spare_is_named(lab, name):
    for path in (lab.home / name, database.spare_of(lab.home / name)):
        path.unlink()
    assert [problem.subject for problem in integrity.check(lab)] == [name]
