"""The lab's details and settings."""

from collections.abc import Mapping
from functools import partial

from procedures import catalogue
from procedures.cells import Cell, Need, under
from procedures.plan import Procedure
from procedures.text import Text
from tui.desk import Desk
from tui.screens.dialogs import Option, Picker
from tui.screens.form import Form


def detail_cells(details: Mapping[str, str]) -> list[Cell]:
    fields = (
        ("name", Text("实验室名称", "Lab's name"), Need.REQUIRED),
        ("address", Text("地址", "Address"), Need.REQUIRED),
        ("contact", Text("联系方式（选填）", "Contact (optional)"), Need.OPTIONAL),
        ("name_en", Text("英文名称（选填）", "English name (optional)"), Need.OPTIONAL),
        ("font", Text("字体文件（选填）", "Font file (optional)"), Need.OPTIONAL),
    )
    return [Cell(name, label, text=details.get(name), need=need) for name, label, need in fields]


def menu(desk: Desk) -> None:
    options = [Option(Text("实验室信息", "The lab's details"), partial(_details, desk))]
    options += [
        Option(
            procedure.instrument,
            partial(_procedure, desk, procedure),
            Text("修约、CMC、分量", "rounding, CMC, terms"),
        )
        for procedure in catalogue.installed().values()
    ]
    desk.show(Picker(desk, Text("实验室设置", "Lab settings"), options))


def _details(desk: Desk) -> None:
    cells = detail_cells(desk.workspace.lab.get("details"))
    desk.show(
        Form(desk, Text("实验室信息", "The lab's details"), cells, partial(_save, desk, "details"))
    )


def _procedure(desk: Desk, procedure: Procedure) -> None:
    cells = procedure.plan(desk.workspace.settings(procedure)).settings
    lead = Text("只影响此后新建的任务。", "These apply to jobs started from now on.")

    def save(values: Mapping[str, str]) -> None:
        _save(desk, f"settings/{procedure.id}", under(values, "settings"))

    desk.show(Form(desk, procedure.instrument, cells, save, lead))


def _save(desk: Desk, key: str, values: Mapping[str, str]) -> None:
    desk.workspace.lab.update({key: dict(values)})
    desk.tell(Text("设置已保存。", "The settings are saved."))
