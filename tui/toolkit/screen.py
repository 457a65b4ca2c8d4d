"""What every screen is, and the actions that it offers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from procedures.common.text import Text, Words
from tui.toolkit.canvas import Canvas
from tui.toolkit.theme import Tone

if TYPE_CHECKING:
    from tui.desk import Desk

_KEY_NAMES = {" ": "Space", "escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", "delete": "Del"}


@dataclass(frozen=True)
class Action:
    """Something a person can do. The key bar, the menu and the help are all made from these."""

    keys: Sequence[str]
    label: Text
    run: Callable[[], object]
    on_bar: bool = False
    in_menu: bool = True

    @property
    def key_name(self) -> str:
        return _KEY_NAMES.get(self.keys[0], self.keys[0].title()) if self.keys else ""


def signpost(key: str, label: Text) -> Action:
    """A place on the key bar for a key that `Screen.take` handles."""
    return Action((key,), label, lambda: None, on_bar=True, in_menu=False)


class Screen:
    modal = False
    """A dialog, drawn over the screen below it."""

    def __init__(self, desk: "Desk") -> None:
        self.desk = desk

    def title(self) -> Words:
        return "fieldcal"

    def status(self) -> tuple[Words, Tone]:
        return self.desk.workspace.author.name, "bar"

    def help(self) -> Sequence[Text]:
        return ()

    def actions(self) -> list[Action]:
        return [Action(("escape",), Text("返回", "Back"), self.close, on_bar=True, in_menu=False)]

    def take(self, key: str) -> bool:
        """Typing and moving. A key that is not taken here may be an action's."""
        return False

    def paste(self, text: str) -> None:
        pass

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def tick(self) -> bool:
        """Called four times a second. Returns whether to draw again."""
        return False

    def resumed(self) -> None:
        """The screen above this one has closed."""

    def leaving(self) -> None:
        """The screen or the app is about to close. Raise a refusal to stay."""

    def close(self) -> None:
        self.leaving()
        self.desk.close(self)
