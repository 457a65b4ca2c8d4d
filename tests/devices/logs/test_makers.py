"""Small files in the layouts of real loggers. The values and names are invented."""

import json
from pathlib import Path

import pytest

DATA = Path(__file__).parent / "data"
FILES = sorted(path for path in DATA.iterdir() if path.suffix != ".json")


@pytest.mark.parametrize("file", FILES, ids=lambda path: path.stem)
def test_each_layout_gives_its_result(cli, file):
    expected = json.loads(file.with_suffix(".expected.json").read_text("utf-8"))
    status, out, err = cli("log", "read", file, "--json", *expected.get("options", "").split())
    assert status == 0, err
    log = json.loads(out)
    # A channel's name may keep more of its heading.
    kept = [
        name[: len(right)]
        for name, right in zip(log["channels"], expected["channels"], strict=True)
    ]
    assert kept == expected["channels"]
    assert (log["units"], log["rows"]) == (expected["units"], expected["rows"])
