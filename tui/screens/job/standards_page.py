"""The page of standards: one for each role that the specification has."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from procedures.cells import Cell, Need
from procedures.plan import Plan
from procedures.standards import Standard
from procedures.text import SEMICOLON, Text, Words
from storage import recall, standards
from tui.canvas import Canvas
from tui.screens.base import Action
from tui.screens.dialogs import Option, Picker
from tui.screens.job.entry import edit_cells, enter
from tui.screens.job.page import JobPage
from tui.theme import Tone
from tui.widgets.listing import Listing, scroll_marks

if TYPE_CHECKING:
    from tui.screens.job.screen import JobScreen

_LINES = 3


def _whole(standard: Standard) -> bool:
    return all(cell.text for cell in standard.cells.values() if cell.need is not Need.OPTIONAL)


class StandardsPage(JobPage):
    key = "standards"
    title = Text("标准器", "Standards")

    def __init__(self, screen: "JobScreen") -> None:
        super().__init__(screen)
        self._listing = Listing()

    @property
    def standards(self) -> list[Standard]:
        return self.job.plan.standards

    @property
    def standard(self) -> Standard:
        return self.standards[min(self._listing.index, len(self.standards) - 1)]

    def mark(self) -> str:
        if all(map(_whole, self.standards)):
            return "!" if any(map(self._objections, self.standards)) else "✓"
        return "·" if any(standard.chosen for standard in self.standards) else " "

    def holds(self, path: str) -> bool:
        return path.startswith("standards.")

    def arrive(self, path: str = "") -> None:
        wanted = [n for n, s in enumerate(self.standards) if path.startswith(s.path + ".")]
        wanted += [n for n, standard in enumerate(self.standards) if not _whole(standard)]
        self._listing.index = wanted[0] if wanted else len(self.standards) - 1

    def place(self) -> str:
        return self.standard.cells["name"].path

    def take(self, key: str) -> bool:
        return self._listing.take(key, len(self.standards), paging=False)

    def actions(self) -> list[Action]:
        return [
            Action(("enter",), Text("继续", "Go on"), self._go_on, on_bar=True, in_menu=False),
            Action((" ",), Text("更换", "Pick"), self._pick, on_bar=True),
            Action(("ctrl+o",), Text("详情", "Details"), self._edit, on_bar=True),
        ]

    def _go_on(self) -> None:
        if not self.standard.chosen:
            self._pick()
        elif not _whole(self.standard):
            self._edit()
        else:
            self._next()

    def _next(self) -> None:
        if self.standard is self.standards[-1]:
            self.screen.onward()
        else:
            self._listing.index += 1

    def _pick(self) -> None:
        self.job.require_draft()
        standard = self.standard
        options = [
            Option(
                " ".join(found.details.get(name, "") for name in ("name", "serial", "value")),
                partial(enter, self.desk, self.file, found.changes, {"kind": "picked"}, self._next),
                ("! " if found.objections else "") + found.details.get("valid_until", ""),
                SEMICOLON.join(found.objections) if found.objections else "",
            )
            for found in recall.candidates(self.desk.workspace, self.job.plan, standard)
        ]
        if not options and not standard.chosen:
            self._edit()
            return
        blank = dict.fromkeys(cell.path for cell in standard.cells.values())
        another = partial(enter, self.desk, self.file, blank, {"kind": "keyboard"}, self._edit)
        options.append(Option(Text("输入另一件…", "Type in another…"), another))
        self.desk.show(Picker(self.desk, standard.label, options, standard.requirement))

    def _edit(self) -> None:
        standard = self.standard

        def cells(plan: Plan) -> Sequence[Cell]:
            return [plan.cells[cell.path] for cell in standard.cells.values()]

        lead = Text(
            "照证书填写。名称、编号、证书编号和有效期必填；U 或允许误差至少填一项。",
            "From its certificate. Name, serial, certificate, validity and U or MPE are needed.",
        )
        locked = []
        if known := standards.find(self.desk.workspace, standard):
            governed = known.governed(self.job.plan.text("date"))
            locked = [cell.path for name, cell in standard.cells.items() if name in governed]
            lead = Text(
                "准确度和证书只能由批准人在台账中更改。",
                "Its accuracy and certificate are changed in the register, by an approver.",
            )
        edit_cells(self.desk, self.file, standard.label, cells, lead, self._next, locked)

    def _objections(self, standard: Standard) -> list[Text]:
        return standard.objections(self.job.plan.text("date"))

    def _remark(self, standard: Standard) -> tuple[Words, Tone]:
        if not standard.chosen:
            return standard.requirement, "faint"
        if objections := self._objections(standard):
            return "! " + SEMICOLON.join(objections), "warning"
        if not _whole(standard):
            return Text(
                "! 资料不全，按 Enter 补充", "! Details are missing; press Enter"
            ), "warning"
        until = Text("有效期至 ", "until ") + standard.text("valid_until")
        return until + "  " + standard.stated_accuracy, "faint"

    def draw(self, canvas: Canvas) -> None:
        instruction = Text(
            "为每一项选定本次使用的标准器。", "Choose the standard that you use for each role."
        )
        rows = canvas.region(0, self.heading(canvas, self.title, instruction) + 1)
        shown = self._listing.window(len(self.standards), (rows.height + 1) // _LINES)
        for place, n in enumerate(shown):
            standard, y, current = self.standards[n], place * _LINES, n == self._listing.index
            x = rows.put(
                0,
                y,
                ("▶ " if current else "  ") + standard.label,
                "accent" if current else "plain",
                20,
            )
            name = " ".join(standard.text(detail) for detail in ("name", "serial", "value"))
            rows.put(
                x, y, name.strip() or "·", "cursor" if current else "strong", rows.width - x - 1
            )
            remark, tone = self._remark(standard)
            rows.region(4, y + 1, height=2).paragraph(0, remark, tone)
        scroll_marks(rows, shown, len(self.standards))
