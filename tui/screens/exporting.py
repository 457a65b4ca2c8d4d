"""Exporting from the app: where the files went, and an offer to open them."""

import os
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from procedures.errors import Refused
from procedures.text import Text
from storage import export as exporter
from tui.desk import Desk
from tui.screens.dialogs import Option, Picker


def export(desk: Desk, job_id: str) -> None:
    job = desk.jobs.open(job_id).job
    desk.tell(
        Text("正在生成 {id} 的文件…", "Making the files of {id}…").format(id=job.id), "accent"
    )
    desk.background(
        partial(exporter.export, desk.workspace, job, desk.exports), partial(offer, desk)
    )


def offer(desk: Desk, paths: Sequence[Path]) -> None:
    # A dialog that opens by itself would swallow a reading that is being typed.
    if desk.keys_since_background:
        desk.tell(_where(paths))
    else:
        present(desk, paths)


def _where(paths: Sequence[Path]) -> Text:
    return Text("已导出到 {folder}", "Exported to {folder}").format(folder=paths[0].parent)


def present(desk: Desk, paths: Sequence[Path]) -> None:
    desk.notice = None
    options = [
        Option(Text("打开 ", "Open ") + path.name, partial(launch, path)) for path in paths[::-1]
    ]
    options.append(Option(Text("打开文件夹", "Open the folder"), partial(launch, paths[0].parent)))
    desk.show(Picker(desk, Text("导出完成", "Exported"), options, _where(paths)))


def launch(path: Path) -> None:
    """Hand a file to the desktop's own viewer."""
    try:
        if sys.platform == "win32":
            os.startfile(path)
        else:
            opener = "open" if sys.platform == "darwin" else "xdg-open"
            quiet = subprocess.DEVNULL
            subprocess.Popen([opener, path.absolute()], stdin=quiet, stdout=quiet, stderr=quiet)
    except OSError:
        raise Refused(
            Text(
                "本机没有能打开它的程序。文件在 {path}", "Nothing here can open it. It is at {path}"
            ).format(path=path)
        ) from None
