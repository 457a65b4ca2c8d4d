"""Jobs that release 0.1.0 signed and issued under the first rules, with its exports of them."""

import io
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest

from procedures.version import RULES, VERSION
from storage.jobs import editing
from storage.lab import people, seal
from storage.maintenance import integrity, sample_face
from storage.reports import export
from storage.signoff import rules, withdrawal
from storage.workspace import Workspace
from tests.support import cases
from tests.support.user import User

DATA = Path(__file__).parent / "data" / "format-1" / "rules-1"
# Issued: with a U too small and a skipped step; adjusted; adjusted, with ten rounds as a departure.
CHANGED, ADJUSTED, TEN_ROUNDS = (f"R1-2026-000{n}" for n in (1, 2, 3))
SIGNED_ALIKE, SIGNED_OTHERWISE, MISWIRED = (f"R1-2026-000{n}" for n in (4, 5, 6))
EMFS_IGNORED = "R1-2026-0007"
ISSUED = (CHANGED, ADJUSTED, TEN_ROUNDS, EMFS_IGNORED)


@pytest.fixture
def lab(tmp_path, clock):
    with zipfile.ZipFile(DATA / "backup.zip") as packed:
        packed.extractall(tmp_path / "old")
    return Workspace(tmp_path / "old", clock).opened()


def exported(lab, job_id, form):
    (path,) = export.export(lab, lab.read(job_id), lab.home.parent / "out", form)
    with zipfile.ZipFile(DATA / "exports.zip") as released:
        return path.read_bytes(), released.read(path.name)


@pytest.mark.parametrize("job_id", ISSUED)
@pytest.mark.parametrize("form", ["csv", "json", "dcc"])
def test_an_export_keeps_its_bytes(lab, job_id, form):
    now, then = exported(lab, job_id, form)
    assert now == then


def test_a_certificate_keeps_its_bytes_when_the_lab_gets_a_face_and_a_key(lab):
    approver = people.find(lab, "approver")
    sample_face.add(lab, approver)
    seal.make(lab, approver)
    with zipfile.ZipFile(DATA / "backup.zip") as packed:
        released = [packed.read(name) for name in packed.namelist() if name.endswith(".pdf")]
    for job_id in ISSUED:
        paths = export.export(lab, lab.read(job_id), lab.home.parent / "out", "pdf")
        assert [path.read_bytes() in released for path in paths] == [True, True]


@pytest.mark.parametrize("job_id", ISSUED)
def test_a_workbook_says_what_it_said(lab, job_id):
    sheets = (
        openpyxl.load_workbook(io.BytesIO(data)).active for data in exported(lab, job_id, "xlsx")
    )
    now, then = ([c for row in sheet.values for c in row if c is not None] for sheet in sheets)
    assert now == then


def test_check_passes_and_lists_what_todays_rules_would_change(fieldcal):
    status, out, _ = fieldcal("check")
    assert status == 0
    # 0.1 % of 601 r/min over √3, in place of 0.01/2.
    assert f"{CHANGED} (certificate C2026-R1-0001) is to be assessed" in out
    assert "-0.172 (U=0.045) → -0.17 (U=0.13)" in out
    assert f"{SIGNED_OTHERWISE} must be sent back" in out
    assert "R1-0007) is to be assessed: The couple has certified EMFs" in out
    assert not any(job_id in out for job_id in (ADJUSTED, TEN_ROUNDS, SIGNED_ALIKE))
    shown = json.loads(fieldcal("job", "show", CHANGED, "--json")[1])["results"]["speed.error"]
    assert (shown["reported_U"], "dof" in shown) == ("0.045", False)


def test_only_an_approver_acknowledges_and_only_what_is_listed(fieldcal, lab):
    def acknowledge(job_id, by):
        return fieldcal("job", "acknowledge", job_id, "--by", by, "--reason", "影响可忽略")[0]

    head = lab.read(CHANGED).head
    refused = [(CHANGED, "checker"), (ADJUSTED, "approver"), (SIGNED_OTHERWISE, "approver")]
    assert [acknowledge(*attempt) for attempt in refused] == [1, 1, 1]
    assert acknowledge(CHANGED, "approver") == acknowledge(EMFS_IGNORED, "approver") == 0
    status, out, _ = fieldcal("check")
    assert (status, "to be assessed" in out) == (0, False)
    assert "is acknowledged by 示例批准人: 影响可忽略" in out
    assert lab.read(CHANGED).head == head


def test_an_approver_acknowledges_in_the_app(lab):
    user = User(lab).menu("Checks").type("1\n")
    assert "is to be assessed" in user.words
    assert "C2026-R1-0001 is acknowledged" in user.type("\n\n1\n123456\n").words
    waiting = [found.id for found in integrity.survey(lab).affected if found.awaits_assessment]
    assert waiting == [EMFS_IGNORED]


def test_a_revision_has_todays_figures_and_takes_its_original_off_the_list(lab, quick_documents):
    job = cases.signed(lab, withdrawal.revise(lab, lab.read(CHANGED), "不确定度更正")).job
    assert job.evaluation.results["speed.error"].reported_expanded == "0.13"
    assert [found.id for found in integrity.survey(lab).affected] == [
        SIGNED_OTHERWISE,
        EMFS_IGNORED,
    ]


def test_a_signed_job_goes_on_if_its_figures_are_unchanged(lab):
    job = cases.signed(lab, lab.open(SIGNED_ALIKE), "checker", "approver").job
    approval = job.signatures["approver"].data
    assert (approval["software"], approval["rules"], job.rules) == (VERSION, RULES, RULES)
    assert job.evaluation.results["pressure.-2000.forward"].reported_dof == "∞"
    assert f"rules {RULES}" in cases.pdf_text(export.pdfs(lab, job)["record"])
    assert integrity.check(lab) == []


def test_a_signed_job_is_sent_back_if_they_are_not(fieldcal, lab):
    status, _, error = fieldcal(
        "job", "sign", SIGNED_OTHERWISE, "--as", "checker", "--by", "checker"
    )
    assert (status, "(drum.speed); send the job back" in error) == (1, True)
    file = lab.open(SIGNED_OTHERWISE)
    withdrawal.send_back(lab, file, people.find(lab, "checker"), "规则已更新")
    job = cases.signed(lab, file, "calibrator", "checker").job
    assert job.evaluation.results["drum.speed"].reported_expanded == "0.13"


def test_a_draft_that_todays_rules_refuse_still_takes_readings(lab):
    file = lab.open(MISWIRED)
    editing.enter(file, {"readings.rounds[15][0]": "20.01"}, {"kind": "keyboard"})
    assert "both A and B" in lab.read(MISWIRED).evaluation.obstacles()[-1].message.en


def test_todays_view_of_an_issued_job_is_declared_under_todays_rules(lab):
    issued = [lab.read(row.id) for row in lab.index.current() if row.state == "issued"]
    assert {(job.plan.rules, rules.today(job).plan.rules) for job in issued} == {(1, RULES)}
