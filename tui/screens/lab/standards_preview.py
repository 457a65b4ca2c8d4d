"""What a list of standards would bring, shown before anything is imported."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from procedures.common.text import COLON, Text, Words, excerpt
from storage.disk import files
from storage.lab import authority, standards, standards_list
from storage.lab.people import Person
from storage.lab.standards import Registered
from storage.lab.standards_list import StandardsList
from storage.lab.standards_list.vocabulary import (
    SKIP,
    answer_key,
    blanks,
    column_labels,
    kind_label,
)
from tui.desk import Desk
from tui.screens.lab.list_screen import ListScreen, MenuItem
from tui.screens.shared import standard_form
from tui.screens.shared.questions import Answers, name_of, read_asking
from tui.toolkit.dialogs import Option, Picker, TextPage
from tui.toolkit.theme import Tone

_LEFT_OUT = Text("不导入", "left out")


def preview(desk: Desk, by: Person, path: Path, answers: Answers | None = None) -> None:
    def read(answers: Answers) -> StandardsList:
        data = files.read_input(path, standards_list.MAX_BYTES)
        return standards_list.read_standards(data, answers)

    read_asking(
        desk, path, read, lambda found: desk.show(Preview(desk, by, path, found)), answers or {}
    )


class Preview(ListScreen):
    advice = Text(
        "尚未导入。Enter 查看一件标准器，或指定未识别的列和类别。",
        "Nothing is imported yet. Enter shows a standard, or assigns a column or a kind.",
    )

    def __init__(self, desk: Desk, by: Person, path: Path, found: StandardsList) -> None:
        self._by, self._path, self._found = by, path, found
        super().__init__(desk)

    def title(self) -> Words:
        return Text("导入 ", "Import ") + name_of(self._path)

    def items(self) -> Sequence[MenuItem]:
        return [*self._summary(), *self._strangers(), *self._standards(), *self._columns()]

    def _summary(self) -> Iterator[MenuItem]:
        found = self._found
        if found.faults:
            faults = Text("! 有 {n} 处须先改正", "! To be corrected first: {n}").format(
                n=len(found.faults)
            )
            yield MenuItem(
                faults, "", partial(self._read, faults, found.faults, "warning"), "warning"
            )
            for fault in found.faults[:3]:
                yield MenuItem(
                    "  " + fault, "", partial(self._read, faults, [fault], "warning"), "warning"
                )
        else:
            take = Text("导入这 {n} 件标准器", "Import these {n} standards")
            yield MenuItem(take.format(n=len(found.standards)), "", self._import, "strong")
        if found.notes:
            notes = Text(
                "{n} 条说明：未采用的内容和所作的假定", "{n} notes on what was left out or assumed"
            ).format(n=len(found.notes))
            yield MenuItem(notes, "", partial(self._read, notes, found.notes, "plain"), "accent")

    def _strangers(self) -> Iterator[MenuItem]:
        kinds = {kind: kind_label(kind) for kind in blanks()}
        for one in self._found.strangers:
            assign = partial(self._assign, answer_key("kind", one.name), one.name, kinds)
            unknown = Text("类别不明，不导入", "unknown kind, left out")
            yield MenuItem("? " + one.place + COLON + excerpt(one.name), unknown, assign, "warning")

    def _standards(self) -> Iterator[MenuItem]:
        known = {one.key: one for one in standards.registered(self.desk.workspace)}
        for key, one in self._found.standards.items():
            state = Text("更新", "update") if key in known else Text("新增", "new")
            if key in self._found.retired or (key in known and known[key].retired):
                state = Text("停用", "retired")
            unusable = "! " * bool(one.unusable())
            aside = kind_label(one.kind) + f"  {one.valid_until}  " + state
            yield MenuItem(unusable + one.title, aside, partial(self._choose, one))
        for key in sorted(self._found.retired & known.keys() - self._found.standards.keys()):
            view = partial(standard_form.view, self.desk, known[key])
            yield MenuItem(known[key].title, Text("停用", "retired"), view)

    def _columns(self) -> Iterator[MenuItem]:
        labels = column_labels()
        for column in sorted(self._found.columns, key=lambda column: bool(column.field)):
            assign = partial(self._assign, answer_key("column", column.title), column.title, labels)
            label = Text("列：", "Column: ") + excerpt(column.title)
            yield MenuItem(
                label,
                labels.get(column.field, _LEFT_OUT),
                assign,
                "plain" if column.field else "faint",
            )

    def _choose(self, standard: Registered) -> None:
        name, kinds = standard.lasting["name"], {kind: kind_label(kind) for kind in blanks()}
        options = [
            Option(
                Text("查看读到的资料", "Details as they were read"),
                partial(standard_form.view, self.desk, standard),
            ),
            Option(
                Text("更改类别，或不导入", "Another kind, or leave it out"),
                partial(self._assign, answer_key("kind", name), name, kinds),
            ),
        ]
        self.desk.show(Picker(self.desk, standard.title, options, standard.unusable() or ""))

    def _read(self, title: Text, lines: Sequence[Text], tone: Tone) -> None:
        self.desk.show(TextPage(self.desk, title, [(line, tone) for line in lines]))

    def _assign(self, key: str, subject: str, choices: dict[str, Text]) -> None:
        def again(choice: str) -> None:
            self.close()
            preview(self.desk, self._by, self._path, {**self._found.answers, key: choice})

        offered = {SKIP: _LEFT_OUT, **choices}
        options = [Option(label, partial(again, choice)) for choice, label in offered.items()]
        self.desk.show(Picker(self.desk, excerpt(subject), options))

    def _import(self) -> None:
        found = self._found
        authority.merge_standards(
            self.desk.workspace, found.standards.values(), self._by, found.retired
        )
        self.close()
        done = Text("已导入 {n} 件标准器。", "Standards imported: {n}.")
        self.desk.tell(done.format(n=len(found.standards)))
