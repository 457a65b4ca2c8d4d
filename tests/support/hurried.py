"""The real app on the demo's lab, with a series that takes seconds: hurried.py HOME

Each tick moves the clock on, so all depends on the ticks and nothing on the real time.
"""

import sys
from pathlib import Path

from storage.workspace import Workspace
from tests.support.clock import HandClock
from tui import app, demo, launch
from tui.context import Context


def run(home):
    workspace = Workspace(home, HandClock())
    with demo.prepared(workspace, "en", home / "exports") as desk:
        tick = desk.tick

        def hurried():
            if any(desk.jobs.series()):
                workspace.clock.advance(seconds=30)
                for instrument in desk.bench.instruments.open.values():
                    instrument.monitor.ask(wait=True)
            return tick()

        desk.tick, app._TICK = hurried, 0.01
        launch.run(Context(home, "en"), desk, throwaway=True)


def readings_of_the_series(home):
    """How many are on disk."""
    workspace = Workspace(home)
    jobs = (workspace.read(path.stem) for path in workspace.jobs.glob("[!.]*.json"))
    boxes = [job for job in jobs if job.values.get("instrument.serial") == "EX2504"]
    return sum(path.startswith("readings.rounds") for job in boxes for path in job.values)


if __name__ == "__main__":
    run(Path(sys.argv[1]))
