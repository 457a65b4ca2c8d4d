"""Measure fieldcal beside its baselines, and print a Markdown table. Nothing asserts a time."""

import argparse
import compileall
import os
import platform
import tempfile
from pathlib import Path

from tests.benchmark import batch, interactive
from tests.benchmark.labs import Labs

PARTS = {
    "entry": interactive.entry,
    "typing": interactive.typing,
    "list": interactive.job_list,
    "ten-years": interactive.ten_years,
    "idle": interactive.idle,
    "keys": interactive.keys,
    "documents": batch.documents,
    "check": batch.check,
    "receive": batch.receive,
    "log": batch.log,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; or all")
    parser.add_argument("--keep", metavar="DIR", help="keep the large labs here, for the next run")
    given = parser.parse_args()
    if unknown := set(given.parts) - PARTS.keys():
        parser.error(f"no such part: {', '.join(unknown)}")
    for package in ("devices", "procedures", "storage", "tui"):  # As an installed copy is.
        compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)
    print(f"{platform.platform()}, Python {platform.python_version()}, {os.cpu_count()} cores\n")
    print("| What | Measured | Baseline | Target |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        labs = Labs(Path(given.keep or scratch).absolute())
        os.environ["XDG_STATE_HOME"] = str(labs.folder)
        for part in given.parts or PARTS:
            for row in PARTS[part](labs):
                print("| " + " | ".join(row) + " |", flush=True)
