"""Starting the app."""

import gc
import sys
from pathlib import Path

from procedures.common.errors import BadInput, Refused
from procedures.common.text import Language, Text
from storage.jobs import unsaved
from storage.workspace import Workspace
from tui.closing import on_close
from tui.context import Context, exports_folder, taken_back
from tui.desk import Desk
from tui.navigation import Navigation
from tui.toolkit.dialogs import TextPage


def prepare(workspace: Workspace, language: Language, exports: Path) -> Desk:
    """A desk at its first screen."""
    unsaved.reserve()
    rescued = taken_back(workspace) if workspace.exists else []
    desk = Desk(workspace, language, exports)
    desk.go = navigation = Navigation(desk)
    navigation.start()
    if rescued:
        title = Text("上次未保存的输入", "Entries that were not saved")
        desk.show(TextPage(desk, title, [(said, "accent") for said in rescued]))
    return desk


def require_terminal() -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise BadInput(
            Text(
                "界面需要在终端中运行。用 --help 查看可供脚本使用的命令。",
                "The app needs a terminal. --help lists the commands that scripts can use.",
            )
        )


def run(here: Context, desk: Desk, *, throwaway: bool = False) -> None:
    desk.plain |= here.plain
    from tui.app import FieldcalApp

    gc.freeze()
    gc.set_threshold(100_000)  # The app collects between keys, long before that.
    gc.enable()
    textual = FieldcalApp(desk)
    with on_close(textual.stop):
        try:
            textual.run_or_raise()
        finally:
            lost = desk.shut()
            for said in lost:
                here.warn(said)
        for said in () if throwaway else desk.copier.on_quitting():
            here.warn(said)
    if lost:
        raise Refused(Text("退出时有输入未保存。", "Not everything was saved on quitting."))


def app(here: Context) -> None:
    require_terminal()
    # Start-up makes many objects and no garbage, so looking for some would only delay it.
    gc.disable()
    run(here, prepare(here.location, here.language, exports_folder(here.location)))
