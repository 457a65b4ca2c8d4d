"""The lab's details and settings, which only an approver changes."""

from collections.abc import Mapping
from functools import partial

from procedures import catalogue
from procedures.cells import Cell, Need, under
from procedures.plan import Procedure
from procedures.text import Text
from storage import authority, numbering
from storage.people import Person
from tui.desk import Desk
from tui.screens import identity
from tui.screens.dialogs import Option, Picker
from tui.screens.form import Form

_DETAILS, _NUMBERS = Text("实验室信息", "The lab's details"), Text("编号格式", "Number patterns")
_LATER_JOBS = Text("只影响此后新建的任务。", "These apply to jobs started from now on.")


def detail_cells(details: Mapping[str, str]) -> list[Cell]:
    fields = (
        ("name", Text("实验室名称", "Lab's name"), Need.REQUIRED),
        ("address", Text("地址", "Address"), Need.REQUIRED),
        ("contact", Text("联系方式（选填）", "Contact (optional)"), Need.OPTIONAL),
        ("name_en", Text("英文名称（选填）", "English name (optional)"), Need.OPTIONAL),
        ("font", Text("字体文件（选填）", "Font file (optional)"), Need.OPTIONAL),
    )
    return [
        Cell(name, label, text=details.get(name) or None, need=need) for name, label, need in fields
    ]


def menu(desk: Desk) -> None:
    identity.as_approver(desk, partial(_menu, desk))


def _menu(desk: Desk, by: Person) -> None:
    options = [
        Option(_DETAILS, partial(_details, desk, by)),
        Option(_NUMBERS, partial(_numbers, desk, by)),
    ]
    what = Text("代号、修约、CMC、分量", "code, rounding, CMC, terms")
    options += [
        Option(procedure.instrument, partial(_procedure, desk, by, procedure), what)
        for procedure in catalogue.installed().values()
    ]
    desk.show(Picker(desk, Text("实验室设置", "Lab settings"), options))


def _details(desk: Desk, by: Person) -> None:
    cells = detail_cells(desk.workspace.lab.get("details"))
    desk.show(Form(desk, _DETAILS, cells, partial(_save, desk, by, "details")))


def _numbers(desk: Desk, by: Person) -> None:
    patterns = numbering.PATTERNS | desk.workspace.lab.get("numbering")
    labels = {
        "job": Text("任务（记录）编号", "Job number"),
        "certificate": Text("证书编号", "Certificate number"),
    }
    cells = [
        Cell(n, label, numbering.Pattern(n == "job"), patterns[n]) for n, label in labels.items()
    ]
    desk.show(Form(desk, _NUMBERS, cells, partial(_save, desk, by, "numbering"), _LATER_JOBS))


def _procedure(desk: Desk, by: Person, procedure: Procedure) -> None:
    def save(values: Mapping[str, str]) -> None:
        _save(desk, by, f"settings/{procedure.id}", under(values, "settings"))

    cells = procedure.plan(desk.workspace.settings(procedure)).settings
    desk.show(Form(desk, procedure.instrument, cells, save, _LATER_JOBS))


def _save(desk: Desk, by: Person, key: str, values: Mapping[str, str]) -> None:
    authority.change(desk.workspace, desk.workspace.lab, {key: dict(values)}, by)
    desk.tell(Text("设置已保存。", "The settings are saved."))
