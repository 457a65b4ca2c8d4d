import re

import pytest

from storage.lab import people
from storage.workspace import Workspace
from tests.support import cases, scripts
from tests.support.app import burst, shown
from tui import launch
from tui.app import FieldcalApp


@pytest.mark.parametrize("procedure", cases.PROCEDURES)
async def test_keys_lead_from_home_to_both_documents(procedure, tmp_path, clock):
    name = f"{procedure}-routine"
    workspace = Workspace(tmp_path / "lab", clock).create(
        {"name": "示例院", "address": "示例路"}, "T1"
    )
    people.add_first(workspace, "first", "示例人员", "1234")
    app = FieldcalApp(launch.prepare(workspace, "zh", tmp_path / "out"))

    async with app.run_test(size=(80, 24)) as pilot:
        await burst(pilot, scripts.whole_job(name))
        assert "▶ 结果" in shown(pilot)
        assert "尚缺" not in shown(pilot)
        await burst(pilot, "<ctrl+e>")
        assert "打开 T1-2026-0001-certificate.pdf" in shown(pilot)

    wanted = cases.reported(cases.expected(name))
    assert cases.reported(workspace.read("T1-2026-0001").evaluation.results) == wanted
    for document in ("record", "certificate"):
        text = cases.pdf_text(tmp_path / "out" / f"T1-2026-0001-{document}.pdf")
        figures = set(re.findall(r"-?\d+(?:\.\d+)?", text))
        assert {figure for pair in wanted.values() for figure in pair if figure} <= figures
        assert cases.sheet(name)["instrument"]["serial"] in text
