"""Starting the app."""

import gc
import os
import sys
import tempfile
from datetime import datetime
from pathlib import Path

from procedures.common.errors import BadInput
from procedures.common.text import Language, Text
from storage.disk.history import system_clock
from storage.workspace import Workspace, default_home
from tui.context import Context
from tui.desk import Desk

DEMO_SPEED = 30


def exports_folder(workspace: Workspace) -> Path:
    """Where people will look: the default home is hidden, so its exports go to Documents."""
    if workspace.home != default_home():
        return workspace.home.absolute() / "exports"
    return _documents() / "fieldcal"


def _documents() -> Path:
    from platformdirs import user_documents_path

    return user_documents_path()


def prepare(workspace: Workspace, language: Language, exports: Path) -> Desk:
    """A desk at its first screen."""
    desk = Desk(workspace, language, exports)
    if workspace.exists and workspace.opened().staff.all():
        desk.go_home()
    else:
        from tui.screens.welcome import Welcome

        desk.show(welcome := Welcome(desk))
        welcome.ask()
    return desk


def _require_terminal() -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise BadInput(
            Text(
                "界面需要在终端中运行。用 --help 查看可供脚本使用的命令。",
                "The app needs a terminal. --help lists the commands that scripts can use.",
            )
        )


def _run(here: Context, desk: Desk) -> None:
    desk.plain |= here.plain
    # The kitty protocol garbles what an input method sends. Textual reads this when imported.
    os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")
    from tui.app import FieldcalApp

    gc.freeze()
    # Each entry leaves a whole plan behind. Collecting less often keeps that off most keys.
    gc.set_threshold(20_000)
    gc.enable()
    try:
        FieldcalApp(desk).run(mouse=False)
    finally:
        for path in desk.shut():
            kept = Text(
                "未能保存的输入另存于 {path}", "Entries that could not be saved are in {path}"
            )
            here.warn(kept.format(path=path))


def app(here: Context) -> None:
    _require_terminal()
    # Start-up makes many objects and no garbage, so looking for some would only delay it.
    gc.disable()
    _run(here, prepare(here.location, here.language, exports_folder(here.location)))


def demo(here: Context) -> None:
    from storage.maintenance import sample
    from tui.capture.demo_instruments import Rig

    _require_terminal()
    began = system_clock()

    def fast_clock() -> datetime:
        return (began + (datetime.now().astimezone() - began) * DEMO_SPEED).replace(microsecond=0)

    exports = _documents() / "fieldcal-demo"
    with tempfile.TemporaryDirectory(prefix="fieldcal-demo-", ignore_cleanup_errors=True) as home:
        workspace = sample.create(Workspace(Path(home), fast_clock))
        sample.add_jobs(workspace, share=0.5)
        sample.sign_off(workspace, sample.add_jobs(workspace, share=1))
        workspace.index.current()
        desk = prepare(workspace, here.language, exports)
        desk.tell(
            Text(
                "演示：数据均为虚构，时钟快 {n} 倍，PIN 为 {pin}。按 Ctrl+E 即可看到证书。",
                "Demo: all data is invented, the clock runs {n} times fast, and the PIN is {pin}. "
                "Press Ctrl+E to see a certificate.",
            ).format(n=DEMO_SPEED, pin=sample.PIN),
            "accent",
        )
        with Rig(desk.bench):
            _run(here, desk)
    if exports.exists():
        here.say(
            Text("演示中导出的文件在 {path}", "The demo's exports are in {path}").format(
                path=exports
            )
        )
