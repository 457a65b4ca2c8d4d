"""Well-signed bundles from a trusted station, and what is still checked in them."""

import json
import shutil
from dataclasses import replace

import pytest

from procedures.common.errors import BadInput
from storage.disk import archive, database
from storage.exchange import bundle, keys, receiving, sending
from storage.jobs.acts import Entered, Signed
from storage.jobs.job import Job
from storage.jobs.jobfile import tables_of
from storage.lab import people
from storage.reports import export
from storage.workspace import Workspace
from tests.support import cases
from tests.support.stations import contents

pytestmark = pytest.mark.usefixtures("quick_documents")

SIEVE = "cement-sieve-routine"
ID = "A1-2026-0001"
TYPED = {"kind": "keyboard"}


@pytest.fixture
def other(lab, tmp_path):
    """A station that trusts the sample lab's key."""
    other = Workspace(tmp_path / "other", lab.clock).create(lab.details, "C1", sample=True)
    keys.trust(other, keys.own(lab), people.find(lab, "approver"))
    keys.own(other)
    return other


def packed(lab, *members, to=""):
    return bundle.write(lab, lab.home.parent / "stick", members, kind="jobs", to=to)


def taken_in(other, path):
    (report,) = receiving.receive(other, [path])
    assert report.refusal is None
    return report


def refusal(other, path):
    before = contents(other)
    (report,) = receiving.receive(other, [path])
    assert contents(other) == before
    assert report.refusal.en in report.text.en
    return report.refusal.en


@pytest.mark.parametrize("name", ["record", "certificate"])
@pytest.mark.parametrize("instead", [b"%PDF another", None], ids=["another", "none"])
def test_an_issued_job_comes_with_the_pdfs_that_were_issued(lab, other, name, instead):
    job = cases.signed(lab, cases.add(lab, SIEVE)).job
    pdfs = export.pdfs(lab, job) | {name: instead}
    members = [(f"pdf/{ID}-{kind}.pdf", data) for kind, data in pdfs.items() if data]
    assert f"{ID}-{name}.pdf" in refusal(other, packed(lab, bundle.job_member(job), *members))


def test_receiving_again_mends_an_altered_pdf_and_a_damaged_job(lab, other, tmp_path):
    job = cases.signed(lab, cases.add(lab, SIEVE)).job
    (path,) = sending.send(lab, tmp_path).paths
    taken_in(other, path)
    other.documents.path(job.documents["record"]).write_bytes(b"%PDF another")
    other.file_of(ID).write_bytes(b"{")
    assert taken_in(other, path).jobs == {ID: "already here"}
    assert export.pdfs(other, other.read(ID)) == export.pdfs(lab, job)
    assert [kept.read_bytes() for kept in (other.jobs / "aside").iterdir()] == [b"{"]


def test_a_job_is_refused_under_another_name_or_in_a_newer_format(lab, other):
    name, data = bundle.job_member(cases.add(lab, SIEVE).job)
    for wrong in ("jobs/A1-2026-0002.json", f"jobs/{ID}.text"):
        assert "altered" in refusal(other, packed(lab, (wrong, data)))
    newer = json.dumps(json.loads(data) | {"meta": {"1": {"format": 99}}}).encode()
    assert "upgrade" in refusal(other, packed(lab, (name, newer)))


def begun_as(job, **facts):
    """The job's history, with other facts in its first entry."""
    first, *rest = job.entries
    job = Job([replace(first, data=first.data | facts).after("")])
    for entry in rest:
        job = job.extended(entry)
    return job


def test_a_job_whose_id_is_no_job_number_is_refused(lab, other):
    job = begun_as(cases.add(lab, SIEVE).job, id="spare/A1")
    assert "altered" in refusal(other, packed(lab, bundle.job_member(job)))


@pytest.mark.parametrize(
    ("act", "stamp"),
    [
        (Entered({"readings.timer.measured[9]": "120"}, TYPED), {}),
        (Entered({"standards.pressure.valid_until": "soon"}, TYPED), {}),
        (Entered({"remarks": "x"}, TYPED), {"name": "\ud800"}),
        (Entered({"remarks": "x"}, TYPED), {"at": "noon"}),
        (Signed("calibrator", "", frozen={"results": {"timer.error": {}}, "before": {}}), {}),
    ],
    ids=["no such cell", "no date", "no text", "no time", "no result"],
)
def test_a_job_that_would_not_open_is_refused(lab, other, act, stamp):
    job = cases.add(lab, SIEVE).job.extended(replace(lab.stamp(act), **stamp))
    data = json.dumps({"meta": {"1": {"format": database.FORMAT}}} | tables_of(job)).encode()
    assert ID in refusal(other, packed(lab, (f"jobs/{ID}.json", data)))


def test_a_job_of_a_specification_that_is_not_installed_is_kept_and_said_so_once(lab, other):
    job = begun_as(cases.add(lab, SIEVE).job, procedure="own-balance")
    path = packed(lab, bundle.job_member(job))
    [remark] = taken_in(other, path).remarks
    assert "own-balance is not installed" in remark.en
    assert (other.read(ID).head, taken_in(other, path).remarks) == (job.head, [])


def test_a_real_job_enters_a_real_lab_without_remark(lab, other):
    for station in (lab, other):
        station.this_station.merge({"sample": False})
    other.staff.update(lab.staff.all())
    job = cases.signed(lab, cases.add(lab, SIEVE), "calibrator").job
    report = taken_in(other, packed(lab, bundle.job_member(job)))
    assert (report.text.en, report.remarks) == (f"{report.path.name}: 1 new", [])


def test_a_bundle_holds_up_to_the_limit_of_jobs(lab, other, monkeypatch):
    monkeypatch.setattr(bundle, "MAX_JOBS", 1)
    members = [bundle.job_member(cases.add(lab, SIEVE).job) for _ in range(2)]
    assert "limit of 1 jobs" in refusal(other, packed(lab, *members))
    assert taken_in(other, packed(lab, members[0])).jobs == {ID: "new"}


@pytest.mark.parametrize(("kind", "why"), [("backup", "fieldcal restore"), ("jobs", "manifest")])
def test_another_kind_of_archive_is_refused(other, tmp_path, kind, why):
    archive.write(path := tmp_path / "x.fcal", {"kind": kind}, [])
    assert why in refusal(other, path)


def test_ones_own_bundle_and_one_for_another_station_are_skipped(lab, other):
    path = packed(lab, bundle.job_member(cases.add(lab, SIEVE).job), to="B2")
    for station, why in ((lab, "Written by this station"), (other, "Meant for B2")):
        report = taken_in(station, path)
        assert (report.jobs, [why in remark.en for remark in report.remarks]) == ({}, [True])


def test_a_folder_gives_its_bundles_but_no_hidden_or_other_file(lab):
    path = packed(lab)
    assert path.name.startswith("A1-20260312-090000-")
    for name in (f"._{path.name}", "notes.txt", "Z.FCAL"):
        shutil.copy(path, path.with_name(name))
    assert receiving.bundles_in([path.parent]) == [path, path.with_name("Z.FCAL")]


def test_a_path_that_does_not_exist_is_bad_input(tmp_path):
    with pytest.raises(BadInput, match="no such file"):
        receiving.bundles_in([tmp_path / "stick"])
