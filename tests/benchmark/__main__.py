"""Measure fieldcal beside its baselines, and print a Markdown table. Nothing here asserts a time.

uv run python -m tests.benchmark [start typing search documents idle keys receive log]
"""

import os
import platform
import sys
import tempfile
from pathlib import Path

from tests.benchmark import batch, interactive
from tests.benchmark.labs import Labs

MEASUREMENTS = {
    "start": interactive.start,
    "typing": interactive.typing,
    "search": interactive.search,
    "idle": interactive.idle,
    "keys": interactive.keys,
    "documents": batch.documents,
    "receive": batch.receive,
    "log": batch.log,
}

if __name__ == "__main__":
    chosen = [MEASUREMENTS[name] for name in sys.argv[1:] or MEASUREMENTS]
    print(f"{platform.platform()}, Python {platform.python_version()}, {os.cpu_count()} cores\n")
    print("| What | Measured | Baseline | Target |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_STATE_HOME"] = scratch
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed copy has its bytecode.
        labs = Labs(Path(scratch))
        for measure in chosen:
            for row in measure(labs):
                print("| " + " | ".join(row) + " |", flush=True)
