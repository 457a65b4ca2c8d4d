"""Checks of this computer, such as its clock and disk, with a remedy for each fault."""

import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal, NamedTuple

from pylopdf_fonts_zh_cn import sans_path, serif_path
from rich.cells import cell_len

from devices.catalogue import profile_problems
from devices.ports import list_ports
from procedures.common.errors import FieldcalError
from procedures.common.text import Text, Words
from storage.disk import files
from storage.disk.errors import NotSaved, cause
from storage.jobs.jobfile import read_job
from storage.lab import recovery
from storage.maintenance import only_copies
from storage.reports.content.fonts import repertoire
from storage.reports.content.letterhead import Letterhead
from storage.reports.pdf.canvas import PdfCanvas, TextRun
from storage.workspace import Workspace, default_home
from tui.context import exports_folder

Level = Literal["ok", "advice", "fault"]
_Remarks = Iterator[tuple[Level, Words]]

_COLUMNS, _ROWS = 80, 24
# Each sign has a plain form of the same width, so the test also holds in plain characters.
_SAMPLE = "温度 20.0 ℃ × → ─ │"
WIDTH_LINES = (f"|{_SAMPLE}|", f"|{'-' * cell_len(_SAMPLE)}|")
_FIRST_BUILD_WITH_ESCAPES = 14393  # Windows 10, version 1607.
_MB_NEEDED, _MB_COMFORTABLE = 50, 500
_YEARS = range(2025, 2061)
_BEIJING = timedelta(hours=8)
# A job may have come from a laptop whose clock is a little ahead.
_CLOCKS_DIFFER = timedelta(minutes=5)


class Observation(NamedTuple):
    subject: Text
    level: Level
    message: Words
    """What was found, and the remedy. Its line breaks matter."""


def findings(workspace: Workspace) -> list[Observation]:
    """The workspace need not exist, and is left as it was."""
    found: list[Observation] = []
    for subject, check in _CHECKS.items():
        try:
            for level, message in check(workspace):
                found.append(Observation(subject, level, message))
        except FieldcalError as error:
            found.append(Observation(subject, "fault", error.text))
        except OSError as error:
            failed = Text("无法检查：{why}。", "Could not be checked: {why}.")
            found.append(Observation(subject, "fault", failed.format(why=cause(error))))
    return found


def _terminal(_: Workspace) -> _Remarks:
    # Inside the app, `sys.stdout` is Textual's stand-in.
    stream = sys.__stdout__
    if stream and stream.isatty():
        yield _size(*shutil.get_terminal_size())
    else:
        redirected = Text(
            "输出不在终端上。要检查终端，请直接在其中运行 fieldcal doctor。",
            "Output is not a terminal. To check one, run fieldcal doctor directly in it.",
        )
        yield "advice", redirected
    yield _encoding(stream.encoding if stream else "ascii")
    if sys.platform == "win32":
        yield _console(sys.getwindowsversion().build, "WT_SESSION" in os.environ)
    compare = Text(
        "下面两行的右端应对齐。若不齐，请改用简易字符：fieldcal --plain、FIELDCAL_PLAIN=1，"
        "或在菜单中选择。",
        "These two lines should end together. If not, use plain characters: fieldcal --plain, "
        "FIELDCAL_PLAIN=1, or the app's menu.",
    )
    yield "ok", compare + "\n".join(("", *WIDTH_LINES))


def _size(columns: int, rows: int) -> tuple[Level, Words]:
    size = Text("{columns} 列，{rows} 行。", "{columns} columns, {rows} rows.")
    size = size.format(columns=columns, rows=rows)
    if columns >= _COLUMNS and rows >= _ROWS:
        return "ok", size
    return "advice", size + Text(
        "界面需要 {columns} 列 {rows} 行，请放大窗口或调小字号。",
        " The app needs {columns} by {rows}. Enlarge the window, or choose smaller type.",
    ).format(columns=_COLUMNS, rows=_ROWS)


def _encoding(name: str) -> tuple[Level, Words]:
    stated = Text("编码为 {name}。", "The encoding is {name}.").format(name=name)
    if name.lower().startswith("utf"):
        return "ok", stated
    return "advice", stated + Text(
        "有些字符可能无法显示，请把终端设为 UTF-8，并设置 PYTHONUTF8=1。",
        " Some characters may not show. Set the terminal to UTF-8, and set PYTHONUTF8=1.",
    )


def _console(build: int, windows_terminal: bool) -> tuple[Level, Words]:
    if windows_terminal:
        return "ok", "Windows Terminal"
    if build < _FIRST_BUILD_WITH_ESCAPES:
        return "fault", Text(
            "此 Windows 的控制台无法显示界面，请升级到 Windows 10 1607 或更新的版本。",
            "This Windows console cannot draw the app. Upgrade to Windows 10 1607 or later.",
        )
    return "advice", Text(
        "可能是传统控制台。建议改用 Windows Terminal；否则请在窗口属性中取消“使用旧版控制台”。",
        "This may be the old console. Prefer Windows Terminal, "
        "or else clear 'Use legacy console' in the window's properties.",
    )


def _font(workspace: Workspace) -> _Remarks:
    lab = Letterhead.of_fonts(workspace.details)
    own = lab.font
    remedy = (
        Text("字体文件在实验室信息中设置。", " The font file is set in the lab's details.")
        if own
        else Text("请重新安装 fieldcal。", " Install fieldcal again.")
    )
    for path in [Path(own)] if own else [sans_path(), serif_path()]:
        try:
            # A font's outlines are read only when a page is finished.
            canvas = PdfCanvas([path])
            canvas.new_page()
            canvas.write(TextRun("校准证书 20.0 ℃ ±", 10), 20, 20)
            canvas.finish("", "", workspace.clock())
        except FieldcalError as error:
            yield "fault", error.text + remedy
        else:
            usable = Text("{name} 可用于打印。", "{name} prints.")
            yield "ok", usable.format(name=own or path.name)
    for path in (path for path in lab.fallbacks if not repertoire(path)):
        unread = Text("无法读取备用字体 {path}。", "The fallback font {path} cannot be read.")
        yield "advice", unread.format(path=path)


def _ports(workspace: Workspace) -> _Remarks:
    ports = list_ports()
    for port in ports:
        name = f"{port.name} {port.description}".strip()
        if sys.platform == "win32" or os.access(port.name, os.R_OK | os.W_OK):
            yield "ok", name
        else:
            denied = Text(
                "{name}：没有权限。请运行 sudo usermod -aG dialout $USER，然后重新登录。",
                "{name}: permission is denied. Run sudo usermod -aG dialout $USER, "
                "then log in again.",
            )
            # An adapter was plugged in to be used. A built-in port may lead nowhere.
            yield "fault" if port.usb_id else "advice", denied.format(name=name)
    if not ports:
        absent = Text(
            "没有找到串口。如需从标准器取数，请插入转换器并安装其驱动程序。",
            "No serial port found. To read from a standard, plug in an adapter "
            "and install its driver.",
        )
        yield "advice", absent
    for problem in profile_problems(workspace.home / "profiles"):
        yield "fault", problem + Text("\n请修改或移走此文件。", "\nMend or remove this file.")


def _permissions(workspace: Workspace) -> _Remarks:
    for folder in _folders(workspace):
        try:
            _probe(_nearest(folder))
        except NotSaved as error:
            unwritable = Text(
                "无法写入 {folder}。{why}请检查权限和杀毒软件的设置，或用 --home 另选文件夹。",
                "Cannot write to {folder}. {why} Check its permissions and the virus scanner's "
                "settings, or choose another folder with --home.",
            )
            yield "fault", unwritable.format(folder=folder, why=error.text)
        else:
            yield "ok", Text("可以写入 {folder}", "Can write to {folder}").format(folder=folder)


def _probe(folder: Path) -> None:
    """Save as a job is saved. The second write is the one that replaces a file."""
    path = folder / f".fieldcal-probe-{secrets.token_hex(4)}"
    try:
        for data in (b"first", b"second"):
            files.write(path, data)
    finally:
        with suppress(OSError):
            path.unlink()


def _disk(workspace: Workspace) -> _Remarks:
    by_disk = {_nearest(folder).stat().st_dev: folder for folder in _folders(workspace)[::-1]}
    for folder in by_disk.values():
        free = shutil.disk_usage(_nearest(folder)).free // 10**6
        left = Text("{folder} 所在磁盘剩余 {n} MB。", "{n} MB free for {folder}.")
        left = left.format(folder=folder, n=free)
        if free >= _MB_COMFORTABLE:
            yield "ok", left
        else:
            remedy = Text("请先清理磁盘再去现场。", " Make room before going on site.")
            yield "advice" if free >= _MB_NEEDED else "fault", left + remedy


def _folders(workspace: Workspace) -> list[Path]:
    jobs = [workspace.jobs.absolute()] if os.path.lexists(workspace.jobs) else []
    return [workspace.home.absolute(), *jobs, exports_folder(workspace)]


def _nearest(folder: Path) -> Path:
    """The folder, or the one in which it would be made."""
    return next(filter(os.path.lexists, (folder, *folder.parents)), folder)


def _clock(workspace: Workspace) -> _Remarks:
    now, latest = workspace.clock(), _latest_entry(workspace)
    stated = Text("现在是 {now}。", "It is {now}.").format(now=now.isoformat(" ", "minutes"))
    remedy = Text(
        "记录和证书使用本机时间，请先校正系统时间。",
        " Records and certificates take their time from this computer. Set its clock first.",
    )
    if now.year not in _YEARS:
        yield "fault", stated + Text("年份明显有误。", " The year cannot be right.") + remedy
    elif latest and latest - now > _CLOCKS_DIFFER:
        behind = Text("早于最近一条记录（{at}）。", " That is before the latest entry ({at}).")
        yield "fault", stated + behind.format(at=latest.isoformat(" ", "minutes")) + remedy
    elif now.utcoffset() != _BEIJING:
        zone = Text(
            "时区不是北京时间（UTC+8）。如非有意，请在系统设置中更改。",
            " The zone is not Beijing time (UTC+8). Unless that is meant, change it in the system.",
        )
        yield "advice", stated + zone
    else:
        yield "ok", stated


def _latest_entry(workspace: Workspace) -> datetime | None:
    """From the index and the file saved last, since reading every job could take minutes."""
    rows = workspace.index.cached().values()
    times = [datetime.fromisoformat(row.created) for row in rows if row.created]
    # A damaged job is for `fieldcal check` to report.
    with suppress(FieldcalError, OSError):
        paths = workspace.jobs.glob("[!.]*.json")
        if last := max(paths, key=lambda path: path.stat().st_mtime, default=None):
            times.append(read_job(last).entries[-1].time)
    return max(times, default=None)


def _safety(workspace: Workspace) -> _Remarks:
    # Windows puts what such a Python writes to AppData in a folder that goes when it does.
    if "\\windowsapps\\" in sys.base_prefix.lower() and workspace.home == default_home():
        from_the_store = Text(
            "此 Python 来自 Microsoft Store，卸载它会连同工作区一起删除。"
            "请先备份，再改用免安装版并从备份恢复。",
            "This Python is from the Microsoft Store, and uninstalling it deletes the workspace. "
            "Make a backup, change to the portable kit, and restore it there.",
        )
        yield "fault", from_the_store
    if not workspace.exists:
        return
    if rows := only_copies.find(workspace, workspace.index.cached().values()):
        yield "advice", only_copies.reminder(len(rows))
    if recovery.is_needed(workspace):
        yield "advice", recovery.NO_WAY_BACK


_CHECKS: dict[Text, Callable[[Workspace], _Remarks]] = {
    Text("终端", "Terminal"): _terminal,
    Text("字体", "Font"): _font,
    Text("串口", "Ports"): _ports,
    Text("权限", "Permissions"): _permissions,
    Text("磁盘", "Disk"): _disk,
    Text("时钟", "Clock"): _clock,
    Text("数据安全", "Precautions"): _safety,
}
