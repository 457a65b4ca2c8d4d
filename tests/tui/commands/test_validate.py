"""`fieldcal validate` and its report."""

import platform
from datetime import UTC, datetime

import pypdfium2

from procedures.metrology import budget
from procedures.validation import suite
from procedures.version import VERSION
from storage.reports.pdf.validation import write_report


def text_of(path):
    pages = pypdfium2.PdfDocument(path.read_bytes())
    return "".join("".join(page.get_textpage().get_text_range().split()) for page in pages)


def test_the_report_holds_every_case_and_no_verdict(tmp_path):
    path, failed = write_report(tmp_path / "验证", datetime(2026, 3, 12, 9, tzinfo=UTC))
    text, outcomes = text_of(path), suite.run().outcomes
    assert failed == []
    for outcome in outcomes:
        assert "".join(outcome.expected.split()) * 2 + "一致" in text
    for fact in (
        VERSION,
        platform.python_version(),
        "uncertainties3",
        "2026-03-12",
        "审核人",
        "误抄",
    ):
        assert fact in text
    assert "合格" not in text


def test_the_command_needs_no_workspace_and_writes_here(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = cli("validate")
    (report,) = tmp_path.iterdir()
    assert (status, err) == (0, "")
    assert str(report) in out
    assert "cases agree" in out


def test_a_crash_fails_the_command_and_is_in_the_report(cli, tmp_path, monkeypatch):
    def crash(*_):
        raise ArithmeticError("broken ₂")  # The font has no such character.

    monkeypatch.setattr(budget, "propagate", crash)
    status, out, err = cli("validate", "--out", tmp_path)
    (report,) = tmp_path.glob("*.pdf")
    assert status == 1
    assert str(report) in out
    assert "expected U=0.50 °C, obtained ArithmeticError" in err
    assert "Issue no certificate" in err
    assert "ArithmeticError:broken" in text_of(report)
