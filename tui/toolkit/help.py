"""The help page: what the screen is for, and every key that works on it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from procedures.common.text import Text
from procedures.version import VERSION
from tui.toolkit.dialogs import Line, Page
from tui.toolkit.screen import Action

if TYPE_CHECKING:
    from tui.desk import Desk


def help_page(desk: "Desk", advice: Sequence[Text], actions: Sequence[Action]) -> Page:
    lines: list[Line] = [(paragraph, "plain") for paragraph in advice]
    lines += [("", "plain"), (Text("按键", "Keys"), "accent")]
    for action in actions:
        if action.keys:
            lines.append((f"{action.key_name:<10}" + action.label, "plain"))
    return Page(desk, Text("帮助", "Help") + f" · fieldcal {VERSION}", lines)
