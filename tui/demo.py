"""The app on a throwaway sample lab, with simulated instruments and a fast clock."""

import tempfile
from datetime import datetime
from pathlib import Path

from platformdirs import user_documents_path

from procedures.common.text import Text
from storage.disk.history import system_clock
from storage.maintenance import sample
from storage.workspace import Workspace
from tui import launch
from tui.capture.demo_instruments import DemoInstruments
from tui.context import Context

DEMO_SPEED = 30


def run(here: Context) -> None:
    launch.require_terminal()
    began = system_clock()

    def fast_clock() -> datetime:
        return (began + (datetime.now().astimezone() - began) * DEMO_SPEED).replace(microsecond=0)

    exports = user_documents_path() / "fieldcal-demo"
    with tempfile.TemporaryDirectory(prefix="fieldcal-demo-", ignore_cleanup_errors=True) as home:
        workspace = sample.create(Workspace(Path(home), fast_clock))
        sample.add_jobs(workspace, share=0.5)
        sample.sign_some(workspace, sample.add_jobs(workspace, share=1))
        workspace.index.current()
        desk = launch.prepare(workspace, here.language, exports)
        desk.tell(
            Text(
                "演示：数据均为虚构，时钟快 {n} 倍，PIN 为 {pin}。按 Ctrl+E 即可看到证书。",
                "Demo: all data is invented, the clock runs {n} times fast, and the PIN is {pin}. "
                "Press Ctrl+E to see a certificate.",
            ).format(n=DEMO_SPEED, pin=sample.PIN),
            "accent",
        )
        with DemoInstruments(desk.bench):
            launch.run(here, desk, throwaway=True)
    if exports.exists():
        here.say(
            Text("演示中导出的文件在 {path}", "The demo's exports are in {path}").format(
                path=exports
            )
        )
