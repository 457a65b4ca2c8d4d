import io
import multiprocessing
import re
from contextlib import redirect_stderr

import pypdfium2
import pytest

from procedures.common.errors import Refused
from storage.reports import export, lab_style
from storage.signoff import withdrawal
from tests.support import cases
from tui.screens.lab import ledger
from tui.screens.shared import exporting

CASE = "curing-box-worked"


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize(
    ("form", "suffix"), [("xlsx", "xlsx"), ("csv", "csv"), ("json", "json"), ("dcc", "xml")]
)
def test_a_damaged_job_is_named_and_stops_no_other(cli, lab, tmp_path, form, suffix):
    bad, good = (cases.add(lab, CASE).job.id for _ in range(2))
    lab.path_of(bad).write_bytes(b"{")
    out = tmp_path / "out"
    status, _, error = cli("--home", lab.home, "export", bad, good, "--out", out, "--format", form)
    assert (status, bad in error, names(out)) == (1, True, [f"{good}.{suffix}"])


def test_an_unknown_id_writes_nothing(cli, lab, tmp_path):
    good = cases.add(lab, CASE).job.id
    assert cli("--home", lab.home, "export", good, "A1-9", "--out", tmp_path / "out")[0] == 2
    assert not (tmp_path / "out").exists()


def test_a_sheet_never_takes_the_place_of_its_job(cli, lab):
    job = cases.add(lab, CASE).job
    assert cli("--home", lab.home, "export", job.id, "--out", lab.jobs, "--format", "json")[0] == 2
    assert lab.read(job.id).head == job.head


def test_an_issued_job_needs_no_procedure_and_holds_its_own_dcc(cli, lab, tmp_path, monkeypatch):
    job, out = cases.signed(lab, cases.add(lab, CASE)).job, tmp_path / "out"
    cli("--home", lab.home, "export", job.id, "--out", out, "--format", "dcc")
    monkeypatch.setattr("procedures.catalogue.installed", dict)
    assert cli("--home", lab.home, "export", job.id, "--out", out)[0] == 0
    data = (out / f"{job.id}-certificate.pdf").read_bytes()
    assert data == export.stored(lab, job, "certificate")
    document = pypdfium2.PdfDocument(data)
    attached = [bytes(document.get_attachment(n).get_data()) for n in range(2)]
    assert (out / f"{job.id}.xml").read_bytes() in attached


def test_a_void_job_gets_no_label_and_stops_no_other(cli, lab, tmp_path):
    void, good, out = cases.add(lab, CASE), cases.add(lab, CASE).job.id, tmp_path / "out"
    withdrawal.void(lab, void, "录错了器具")
    status, _, error = cli("--home", lab.home, "label", void.job.id, good, "--out", out, "--sheet")
    assert (status, void.job.id in error, names(out)) == (1, True, [f"{good}-label.pdf"])
    page = pypdfium2.PdfDocument(out / f"{good}-label.pdf")[0]
    assert page.get_size() == pytest.approx((595.3, 841.9), abs=0.1)


def test_a_blank_form_needs_no_workspace(cli, tmp_path):
    home, out = tmp_path / "nowhere", tmp_path / "out"
    assert cli("--home", home, "form", "curing-box", "--out", out)[0] == 0
    assert "校准机构" in cases.pdf_text((out / "curing-box-form.pdf").read_bytes())
    assert not home.exists()


def test_a_blank_form_is_chosen_on_screen_and_bears_the_lab(user, lab):
    exporting.blank_form(user.desk)
    assert "Open cement-sieve-form.pdf" in user.type("sieve\n").screen
    text = cases.pdf_text((user.desk.exports / "cement-sieve-form.pdf").read_bytes())
    assert lab_style.letterhead(lab).name in text
    assert "SAMPLE" in text


class NoDescriptor(io.StringIO):
    """Standard error as Textual leaves it."""

    def fileno(self):
        return -1


def test_a_batch_comes_back_in_order_from_other_processes(lab, quick_documents, monkeypatch):
    monkeypatch.setattr(export, "POOL_FROM", 2)
    monkeypatch.setattr("storage.disk.cores.count", lambda: 2)
    draft, odd = cases.add(lab, CASE).job, cases.signed(lab, cases.add(lab, CASE), "calibrator").job
    lab.staff.merge("calibrator", {"signature": "bm8gaW1hZ2U="})
    issued = cases.signed(lab, cases.add(lab, CASE)).job
    with redirect_stderr(NoDescriptor()):
        rendered, stored, refusal = export.pdfs_of(lab, [draft, issued, odd])
    assert draft.id in cases.pdf_text(rendered["record"])
    assert stored == export.pdfs(lab, issued)
    assert isinstance(refusal, Refused)
    assert not multiprocessing.active_children()


def test_a_batch_is_read_only_a_little_ahead(lab, quick_documents, monkeypatch):
    monkeypatch.setattr("storage.disk.cores.count", lambda: 1)
    jobs = iter([cases.add(lab, CASE).job] * 100)
    next(export.pdfs_of(lab, jobs))
    assert len(list(jobs)) > 50


def test_a_format_is_chosen_on_screen(user, lab):
    good, bad = (cases.add(lab, CASE).job.id for _ in range(2))
    exporting.choose_format(user.desk, good)
    assert re.search(r"Open C2026-A1-0001_\w+\.xml", user.type("dcc\n").screen)
    lab.path_of(bad).write_bytes(b"{")
    exporting.export_many(user.desk, [bad, good])
    assert f"! {bad}" in user.type("csv\n").screen
    assert re.search(r"Open C2026-A1-0001_\w+\.csv", user.type("<escape>").screen)


def test_the_ledger_and_the_due_list_are_made_on_screen(user, lab):
    old = cases.add(lab, CASE, date="2025-03-10").job
    cases.add(lab, "octane-meter-worked")
    ledger.menu(user.desk)
    assert "Jobs selected: 1." in user.type("1\n\n2025-12-31\n<pagedown>").screen
    user.type("csv\n<escape>")
    ledger.menu(user.desk)
    assert "2 d overdue" in user.type("2\n\n").screen
    user.type("<ctrl+e>csv\n")
    written = sorted(user.desk.exports.iterdir())
    assert [path.name.split("-")[0] for path in written] == ["due", "ledger"]
    assert all(old.id in path.read_text("utf-8") for path in written)
