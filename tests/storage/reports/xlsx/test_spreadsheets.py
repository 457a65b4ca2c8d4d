import csv
import io

import openpyxl
import pytest

from storage.jobs import editing
from storage.reports import lab_style
from storage.reports.content.record import record_of
from storage.reports.lists.results import results_csv
from storage.reports.xlsx.record import record_xlsx
from storage.reports.xlsx.values import Figure, csv_bytes
from tests.support import cases

FORMULAS = ("=1+1", "+86 10", "-A1", "@SUM(A1)", "＝1+1", "＋1", "－1", "＠A1", "\t=1", " =1")


def worksheet(lab, job, *, whole=False):
    """Its cells alone are read many times faster than the `whole`, with its merges."""
    data = io.BytesIO(record_xlsx(record_of(job, lab_style.letterhead(lab))))
    return openpyxl.load_workbook(data, read_only=not whole).active


def cells(sheet):
    return [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]


def numbers(sheet):
    """Each real number, with the decimals that its format shows."""
    return [
        f"{cell.value:.{cell.number_format.partition('.')[2].count('0')}f}"
        for cell in cells(sheet)
        if cell.data_type == "n"
    ]


def words(sheet):
    return "\n".join(cell.value for cell in cells(sheet) if cell.data_type == "s")


def rows(job):
    data = results_csv(job)
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize("name", cases.NAMES)
def test_readings_and_results_keep_their_digits(lab, name):
    job, expected = cases.add(lab, name).job, cases.reported(cases.expected(name))
    sheet = worksheet(lab, job)
    readings = {cell.text for cell in job.plan.cells.values() if cell.quantity and cell.text}
    assert readings | {value for value, _ in expected.values()} <= set(numbers(sheet))
    assert "合格" not in words(sheet)
    listed = {row["结果代号 Key"]: (row["结果 Result"], row["U"]) for row in rows(job)}
    assert expected.items() <= listed.items()


def test_in_a_workbook_text_stays_text(lab):
    typed = {
        "customer.name": "=HYPERLINK(A1)",
        "customer.address": "https://example.invalid/",
        "location": "{=1+1}",
        "instrument.serial": "0042",
        "instrument.model": "-5",
        "remarks": "<r>a & b</r>",
    }
    sheet = worksheet(lab, cases.add(lab, "octane-meter-worked", **typed).job, whole=True)
    assert set(typed.values()) <= {c.value for c in cells(sheet) if c.data_type == "s"}
    assert not any(cell.hyperlink or cell.data_type == "f" for cell in cells(sheet))
    assert sheet.page_setup.paperSize == 9


def test_a_reading_too_fine_for_a_spreadsheet_is_not_rounded(lab):
    fine = {"readings.timer.measured[0]": "120.12345678901234567"}
    job = cases.add(lab, "cement-sieve-routine", **fine).job
    assert "120.12345678901234567" in words(worksheet(lab, job))


def test_the_workbook_shows_corrections_and_amendments(lab):
    corrections = {"standards.stopwatch.corrections": "100=0.05; 200=0.05"}
    file = cases.add(lab, "cement-sieve-routine", **corrections)
    change = {"readings.timer.measured[0]": "120.10"}
    editing.enter(file, change, {"kind": "keyboard"}, reason="看错了")
    sheet = worksheet(lab, file.job)
    assert {"120.10", "120.15"} <= set(numbers(sheet))
    assert [cell.value for cell in cells(sheet) if cell.font.strike] == [120.14]
    assert "看错了" in words(sheet)


def test_in_csv_text_is_guarded_and_numbers_are_not():
    data = csv_bytes([[*FORMULAS, Figure("-0.50"), 'a,"b"']]).decode("utf-8-sig")
    assert data.endswith("\r\n")
    assert next(csv.reader([data])) == [*(f"'{text}" for text in FORMULAS), "-0.50", 'a,"b"']


@pytest.mark.parametrize(
    ("kind", "marks"),
    [("half-done", {"DRAFT", "SAMPLE"}), ("issued", {"SAMPLE"}), ("void", {"VOID", "SAMPLE"})],
)
def test_marks_are_on_every_page_and_every_row(lab, job_that_is, kind, marks):
    job = job_that_is(kind)
    sheet = worksheet(lab, job, whole=True)
    for text in (words(sheet), sheet.oddHeader.center.text, *(r["标记 Marks"] for r in rows(job))):
        assert marks <= set(text.split())
        assert kind != "issued" or "DRAFT" not in text


def test_an_adjusted_job_shows_before_and_after(lab, job_that_is):
    job = job_that_is("adjusted")
    timer = [row for row in rows(job) if row["结果代号 Key"] == "timer.error"]
    assert [(row["阶段 Stage"][:3], row["结果 Result"]) for row in timer] == [
        ("调整前", "-0.42"),
        ("调整后", "-0.02"),
    ]
    shown = numbers(worksheet(lab, job))
    assert shown.index("120.42") < shown.index("120.02")


def test_a_job_with_nothing_in_it_is_a_blank_form(lab, job_that_is):
    job = job_that_is("empty")
    assert job.id in words(worksheet(lab, job))
    assert rows(job) == []
