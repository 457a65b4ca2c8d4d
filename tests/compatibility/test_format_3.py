"""A draft as it was left when its app was killed. It must open whole in every later release."""

import shutil
import zipfile
from pathlib import Path

from storage.maintenance import integrity
from storage.workspace import Workspace

DATA = Path(__file__).parent / "data"


def test_a_journal_opens_whole_and_is_backed_up_for_any_release(cli, tmp_path, clock):
    with zipfile.ZipFile(DATA / "format-1" / "backup.zip") as packed:
        packed.extractall(home := tmp_path / "old")
    shutil.copy(DATA / "format-3" / "A1-2026-0002.json", home / "jobs")
    workspace = Workspace(home, clock).opened()
    values = workspace.read("A1-2026-0002").values
    times = [values[f"readings.timer.measured[{n}]"] for n in range(3)]
    assert (times, integrity.check(workspace)) == (["120.11", "120.22", "120.33"], [])
    with zipfile.ZipFile(cli("--home", home, "backup", "--out", tmp_path)[1].strip()) as packed:
        assert packed.read("jobs/A1-2026-0002.json").startswith(b'{"meta":{"1":{"format":1}}')
