"""What can be reached from home. Screens are imported when they are opened, not at start-up."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from procedures.common.text import Text
from storage.jobs.index import Summary
from tui.desk import Desk
from tui.toolkit.screen import Action

if TYPE_CHECKING:
    from tui.screens.home import Home


def _later(module: str, function: str, *arguments: object) -> Callable[[], object]:
    return lambda: getattr(import_module(f"tui.screens.{module}"), function)(*arguments)


def open_row(desk: Desk, row: Summary | None) -> None:
    from tui.screens.job.start import new_job, open_job

    if row is None:
        new_job(desk)
    else:
        open_job(desk, row.id)


def home(desk: Desk, screen: "Home") -> list[Action]:
    actions = [
        Action(("+", "ctrl+n"), Text("新建", "New job"), partial(open_row, desk, None), True)
    ]
    if row := screen.selected:
        actions += [
            Action(
                ("ctrl+e",),
                Text("导出", "Export"),
                _later("shared.exporting", "export", desk, row.id),
                True,
            ),
            Action(
                (),
                Text("同一现场的下一台器具", "Next instrument at this site"),
                _later("job.start", "next_instrument", desk, row.id),
            ),
            Action(
                (),
                Text("导出为其他格式", "Export in another format"),
                _later("shared.exporting", "choose_format", desk, row.id),
            ),
            Action((), Text("导出列出的全部任务", "Export all listed jobs"), screen.export_listed),
        ]
    return [
        *actions,
        Action(
            ("ctrl+d",),
            Text("设备与串口", "Devices and ports"),
            _later("lab.devices", "show", desk),
        ),
        Action(("f5",), Text("刷新列表", "Refresh the list"), screen.reload),
        Action(
            ("ctrl+w",),
            Text("更换操作人员", "Who is at work"),
            _later("shared.identity", "switch", desk),
        ),
        Action(
            ("ctrl+x",), Text("数据交换", "Exchange"), _later("lab.exchange", "show", desk), True
        ),
        Action(
            (),
            Text("台账与到期提醒", "Ledger and instruments due"),
            _later("lab.ledger", "menu", desk),
        ),
        Action(
            (),
            Text("空白记录表", "A blank paper form"),
            _later("shared.exporting", "blank_form", desk),
        ),
        Action((), Text("标准器台账", "Standards"), _later("lab.standards", "show", desk)),
        Action((), Text("人员", "Staff"), _later("lab.staff", "show", desk)),
        Action((), Text("实验室设置", "Lab settings"), _later("lab.settings", "show", desk)),
        Action(
            (), Text("检查与备份", "Checks and backups"), _later("lab.maintenance", "menu", desk)
        ),
    ]
