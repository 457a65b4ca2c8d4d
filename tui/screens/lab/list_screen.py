"""The base class of screens that are a list, in which Enter opens an item."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from procedures.common.text import Text, Words
from storage.lab.people import Person
from tui.desk import Desk, DeskScreen
from tui.screens.shared import identity
from tui.toolkit.action import Action, signpost
from tui.toolkit.canvas import Canvas
from tui.toolkit.listing import Listing
from tui.toolkit.theme import Tone


@dataclass(frozen=True)
class MenuItem:
    label: Words
    aside: Words
    run: Callable[[], object]
    tone: Tone = "plain"


class ListScreen(DeskScreen):
    heading: Text
    advice: Text
    """Said above the list."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._listing = Listing()
        self._approver: Person | None = None
        self._items = self.items()

    def items(self) -> Sequence[MenuItem]:
        raise NotImplementedError

    def own_actions(self) -> list[Action]:
        return []

    def title(self) -> Words:
        return self.heading

    def help(self) -> Sequence[Text]:
        return [self.advice]

    def actions(self) -> list[Action]:
        return [signpost("enter", Text("打开", "Open")), *self.own_actions(), *super().actions()]

    def resumed(self) -> None:
        self._items = self.items()

    def approved(self, then: Callable[[Person], object]) -> None:
        """An approver's PIN is asked for once, and lasts until this screen is left."""

        def remember(person: Person) -> None:
            self._approver = person
            then(person)
            self.resumed()

        if self._approver:
            remember(self._approver)
        else:
            identity.as_approver(self.desk, remember)

    def take(self, key: str) -> bool:
        if key == "enter" and self._items:
            self._items[min(self._listing.index, len(self._items) - 1)].run()
            return True
        return self._listing.take(key, len(self._items))

    def draw(self, canvas: Canvas) -> None:
        canvas = canvas.region(1, 0, canvas.width - 2)
        rows = canvas.region(0, canvas.paragraph(0, self.advice, "faint") + 1)
        self._listing.draw(rows, [(item.label, item.aside, item.tone) for item in self._items])
        if not self._items:
            rows.put(2, 0, Text("（空）", "(none)"), "faint")
