"""`fieldcal doctor`: the findings of `tui.diagnosis`, for people or for scripts."""

import platform
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from procedures.common.text import COLON, Text, Words, say
from procedures.version import VERSION
from storage.disk import files
from storage.workspace import Workspace
from tui import launch
from tui.commands.options import Json, context, option
from tui.context import Context, exports_folder
from tui.desk import Desk
from tui.diagnosis import Observation, findings
from tui.screens.guided_check import GuidedCheck

_LEVELS = {
    "ok": Text("正常", "ok"),
    "advice": Text("建议", "advice"),
    "fault": Text("故障", "FAULT"),
}
_GUIDED = Text(
    "另用一分钟，按提示检查小键盘、输入法、粘贴、响铃和字符宽度。",
    "Also take a minute to try the keypad, input method, paste, bell and character widths.",
)


def doctor(
    ctx: typer.Context,
    as_json: Json = False,
    guided: Annotated[bool, option("--guided", text=_GUIDED)] = False,
) -> None:
    here = context(ctx)
    tried = _guide(here) if guided else []
    found = findings(here.location) + tried
    if as_json:
        here.json(
            [
                {"subject": subject.en.lower(), "level": level, "message": say(text, here.language)}
                for subject, level, text in found
            ]
        )
    else:
        rows: list[tuple[Words, Words, Words]] = []
        for subject, level, text in found:
            first, *rest = say(text, here.language).splitlines()
            rows += [(subject, _LEVELS[level], first), *(("", "", line) for line in rest)]
        here.table(rows)
        if not guided:
            here.say("\nfieldcal doctor --guided" + COLON + _GUIDED)
    if guided:
        _write_report(here, found)
    if any(finding.level == "fault" for finding in found):
        raise typer.Exit(1)


def _guide(here: Context) -> list[Observation]:
    launch.require_terminal()
    # On no workspace, so that no series of the real one is taken up meanwhile.
    with TemporaryDirectory(prefix="fieldcal-") as empty:
        desk = Desk(Workspace(Path(empty)), here.language, Path(empty))
        desk.show(check := GuidedCheck(desk))
        launch.run(here, desk, throwaway=True)
    return check.found


def _write_report(here: Context, found: Sequence[Observation]) -> None:
    lines = [f"fieldcal {VERSION}, Python {platform.python_version()}, {platform.platform()}"]
    for language in ("zh", "en"):
        rows = (f"[{level}] " + subject + COLON + text for subject, level, text in found)
        lines += ["", *(say(row, language) for row in rows)]
    path = exports_folder(here.location) / "fieldcal-doctor.txt"
    files.write(path, "\n".join(lines).replace("\n", "\r\n").encode("utf-8-sig", "replace"))
    saved = Text("结果已保存，请交给维护人员：", "Please pass this report to the maintainers: ")
    here.warn(saved + str(path))
