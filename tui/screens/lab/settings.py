"""The lab's details and settings, which only an approver changes."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from procedures import catalogue
from procedures.common.fields import Need
from procedures.common.text import Text, Words
from procedures.model.cells import Cell
from procedures.model.paths import under
from procedures.model.procedure import Procedure
from storage.jobs import numbering
from storage.lab import authority
from storage.lab.people import Person
from tui.desk import Desk
from tui.screens.lab.list_screen import Item, ListScreen
from tui.toolkit.form import Form

_DETAILS, _NUMBERS = Text("实验室信息", "The lab's details"), Text("编号格式", "Number patterns")
_LATER_JOBS = Text("只影响此后新建的任务。", "These apply to jobs started from now on.")


def detail_cells(details: Mapping[str, str]) -> list[Cell]:
    fields = (
        ("name", Text("实验室名称", "Lab's name"), Need.REQUIRED),
        ("address", Text("地址", "Address"), Need.REQUIRED),
        ("contact", Text("联系方式（选填）", "Contact (optional)"), Need.OPTIONAL),
        ("name_en", Text("英文名称（选填）", "English name (optional)"), Need.OPTIONAL),
        ("font", Text("字体文件（选填）", "Font file (optional)"), Need.OPTIONAL),
        ("fallback_fonts", Text("备用字体（用;分隔）", "Fallback fonts (a; b)"), Need.OPTIONAL),
    )
    return [
        Cell(name, label, text=details.get(name) or None, need=need) for name, label, need in fields
    ]


class Settings(ListScreen):
    heading = Text("实验室设置", "Lab settings")
    advice = Text(
        "只有批准人可以更改，每次更改都记入日志。",
        "Only an approver can change these, and each change is logged.",
    )

    def items(self) -> Sequence[Item]:
        def item(label: Text, aside: Words, edit: Callable[[Desk, Person], None]) -> Item:
            return Item(label, aside, partial(self.approved, partial(edit, self.desk)))

        what = Text("代号、修约、k、CMC、分量", "code, rounding, k, CMC, terms")
        return [
            item(_DETAILS, "", _details),
            item(_NUMBERS, "", _numbers),
            *(
                item(p.instrument, what, partial(_procedure, p))
                for p in catalogue.installed().values()
            ),
        ]


def show(desk: Desk) -> None:
    desk.show(Settings(desk))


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


def _procedure(procedure: Procedure, desk: Desk, by: Person) -> None:
    def save(values: Mapping[str, str]) -> None:
        _save(desk, by, f"settings/{procedure.id}", under(values, "settings"))

    cells = procedure.plan(desk.workspace.settings(procedure)).settings
    desk.show(Form(desk, procedure.instrument, cells, save, _LATER_JOBS))


def _save(desk: Desk, by: Person, key: str, values: Mapping[str, str]) -> None:
    authority.change(desk.workspace, desk.workspace.lab, {key: dict(values)}, by)
    desk.tell(Text("设置已保存。", "The settings are saved."))
