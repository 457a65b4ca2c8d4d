"""A header field is declared once, and then appears everywhere by itself."""

import io
import json

import openpyxl
import pytest

from procedures.catalogue import read_sheet
from procedures.common.text import Text
from procedures.model import header
from procedures.model.header import HeaderField, Listed, Printed
from storage.reports import export
from storage.reports.lists import ledger
from storage.workspace import Workspace
from tests.support import cases
from tests.support.user import User

ASSET = "WT-2026-0815"


@pytest.fixture
def declare():
    before = list(header.FIELDS)
    yield lambda **where: header.FIELDS.append(
        HeaderField("asset", Text("管理编号", "Asset"), **where)
    )
    header.FIELDS[:] = before


def files_of(lab, job, folder):
    def cells(path):
        return str(list(openpyxl.load_workbook(io.BytesIO(path.read_bytes())).active.values))

    ledger.write_ledger(lab, lab.index.current(), ledger.Selection(), folder / "ledger.csv")
    found = {name: cases.pdf_text(data) for name, data in export.pdfs(lab, job).items()}
    for form in ("csv", "json", "dcc"):
        found[form] = export.export(lab, job, folder, form)[0].read_text(encoding="utf-8")
    found["ledger"] = (folder / "ledger.csv").read_text(encoding="utf-8")
    return found | {"xlsx": cells(export.export(lab, job, folder, "xlsx")[0])}


def test_an_added_field_is_asked_for_printed_listed_and_found(lab, declare, tmp_path):
    cases.add(lab, "octane-meter-routine")
    lab.index.current()  # A cached list from before the field must not hide it.
    declare()
    lab = Workspace(lab.home, lab.clock).opened()
    file = cases.add(lab, "cement-sieve-routine")
    assert [gap.path for gap in file.job.evaluation.gaps()] == ["asset"]
    User(lab).open(file, "asset").type(f"{ASSET}\n")
    job = cases.signed(lab, lab.open(file.job.id)).job

    found = files_of(lab, job, tmp_path)
    assert [name for name, text in found.items() if ASSET not in text] == []
    assert read_sheet(found["json"].encode())[1]["asset"] == ASSET
    assert json.loads((lab.home / "index.json").read_bytes())[0]["further"] == ["asset"]
    assert "Jobs: 1" in User(lab).type("wt-2026-08").words


@pytest.mark.parametrize("printed", [Printed.CONDITIONS, Printed.OWN_HEADING, Printed.END])
def test_a_field_that_is_listed_nowhere_is_still_on_every_document(lab, declare, tmp_path, printed):
    declare(printed=printed, listed=Listed.NOWHERE)
    found = files_of(lab, cases.add(lab, "cement-sieve-routine", asset=ASSET).job, tmp_path)
    assert [name for name, text in found.items() if ASSET not in text] == ["csv", "ledger"]
    assert "Jobs: 0" in User(lab).type(ASSET).words
