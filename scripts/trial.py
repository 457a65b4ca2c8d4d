"""Take an installed fieldcal from nothing to an issued certificate: trial.py PATH/TO/fieldcal"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHEET = ROOT / "tests" / "cases" / "cement-sieve-routine.json"
SAMPLE_PIN = "123456"
# By format, how each file's name ends and what its first bytes hold.
EXPORTS = {
    "pdf": {"-record.pdf": b"%PDF", "-certificate.pdf": b"%PDF"},
    "xlsx": {".xlsx": b"PK"},
    "csv": {".csv": b","},
    "json": {".json": b"{"},
    "dcc": {".xml": b"<?xml"},
}


def trial(program: Path, folder: Path) -> None:
    # Nothing may lead back to the checkout, or to the user's own workspace.
    env = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "FIELDCAL", "XDG"))}
    env |= {
        "HOME": str(folder),
        "FIELDCAL_HOME": str(folder / "工作 区"),
        "FIELDCAL_PIN": SAMPLE_PIN,
        "PYTHONIOENCODING": "utf-8",
    }

    def fieldcal(*arguments: str) -> str:
        done = subprocess.run(
            [program, *arguments],
            cwd=folder,
            env=env,
            capture_output=True,
            encoding="utf-8",
            errors="replace",  # The portable kit keeps to the code page. Ids and JSON survive.
            check=False,
        )
        if done.returncode:
            sys.exit(f"fieldcal {' '.join(arguments)} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    fieldcal("init", "--sample")
    job = fieldcal("job", "add", shutil.copy(SHEET, str(folder))).strip()
    for role in ("calibrator", "checker", "approver"):
        fieldcal("job", "sign", job, "--as", role, "--by", role)
    assert [row["state"] for row in json.loads(fieldcal("job", "list", "--json"))] == ["issued"]

    for form, expected in EXPORTS.items():
        fieldcal("export", job, "--format", form, "--out", "导出")
        for end, mark in expected.items():
            assert mark in (folder / "导出" / f"{job}{end}").read_bytes()[:200], end

    drivers = {driver["name"] for driver in json.loads(fieldcal("device", "drivers", "--json"))}
    assert {path.stem for path in (ROOT / "devices" / "profiles").glob("*.toml")} <= drivers
    fieldcal("validate")
    fieldcal("check")
    print(f"{program.name} issued {job} and exported it as {', '.join(EXPORTS)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="fieldcal-trial-") as scratch:
        trial(Path(sys.argv[1]).absolute(), Path(scratch))
