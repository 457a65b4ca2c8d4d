"""The help page: what the screen is for, and every key that works on it."""

from collections.abc import Sequence

from procedures.common.text import Text
from procedures.version import VERSION
from tui.toolkit.action import Action
from tui.toolkit.dialogs import TextPage
from tui.toolkit.screen import Stack
from tui.toolkit.scroll import TonedLine


def help_page(stack: Stack, advice: Sequence[Text], actions: Sequence[Action]) -> TextPage:
    lines: list[TonedLine] = [(paragraph, "plain") for paragraph in advice]
    lines += [("", "plain"), (Text("按键", "Keys"), "accent")]
    for action in actions:
        if action.keys:
            lines.append((f"{action.key_name:<10}" + action.label, "plain"))
    return TextPage(stack, Text("帮助", "Help") + f" · fieldcal {VERSION}", lines)
