"""Passes keys to the screens and draws them, with the menu, the help and the themes."""

from typing import Literal

from procedures.common.text import Language, Text
from tui.toolkit import chrome
from tui.toolkit.action import Action
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import Option, Picker
from tui.toolkit.help import help_page
from tui.toolkit.screen import Stack


class Shell(Stack):
    def __init__(self, language: Language, theme: str, plain: bool) -> None:
        super().__init__()
        self.language, self.theme, self.plain = language, theme, plain

    def switched(self, what: Literal["language", "theme", "plain"]) -> None:
        """The user has changed one of these."""

    def worry(self) -> Text | None:
        """Why it might be better not to quit now."""
        return None

    def press(self, key: str) -> None:
        """Take one key: a character, or a name such as `enter`."""
        self.notice = None
        self.keys_since_background += 1
        with self.guarded():
            if not self.screen.take(key):
                action = next((a for a in self.actions() if key in a.keys), None)
                if action:
                    action.run()

    def paste(self, text: str) -> None:
        self.notice = None
        with self.guarded():
            self.screen.paste(text)

    def actions(self) -> list[Action]:
        own = self.screen.actions()
        common = [
            Action(("f2", "ctrl+l"), Text("English", "中文"), self._switch_language),
            Action(
                ("ctrl+t",), Text("日光/深色主题", "Daylight or dark theme"), self._switch_theme
            ),
            Action(
                (),
                Text("简易字符（显示错位时用）", "Plain characters (if lines are askew)"),
                self._switch_plain,
            ),
            Action(("ctrl+q", "ctrl+c"), Text("退出", "Quit"), self.quit),
        ]
        if self.screen.modal:
            return own + common
        return [
            *own,
            Action(("ctrl+p", "f4"), Text("菜单", "Menu"), self._menu, on_bar=True, in_menu=False),
            Action(("?", "？"), Text("帮助", "Help"), self._help, on_bar=True),
            *common,
        ]

    def draw(self, width: int, height: int) -> Canvas:
        while True:
            canvas = Canvas(width, height, self.language, plain=self.plain)
            try:
                chrome.draw(canvas, self.screens, self.actions(), self.notice)
            except Exception as error:
                if len(self.screens) == 1:
                    raise
                self.screens.pop()
                self.alarm(self.explain(error))
            else:
                return canvas

    def quit(self) -> None:
        for screen in reversed(self.screens):
            screen.leaving()
        if worry := self.worry():
            options = [
                Option(Text("留下", "Stay"), lambda: None),
                Option(Text("仍然退出", "Quit anyway"), self.host.exit),
            ]
            self.show(Picker(self, Text("退出？", "Quit?"), options, lead=worry))
        else:
            self.host.exit()

    def _switch_language(self) -> None:
        self.language = "en" if self.language == "zh" else "zh"
        self.switched("language")

    def _switch_theme(self) -> None:
        self.theme = "dark" if self.theme == "daylight" else "daylight"
        self.switched("theme")

    def _switch_plain(self) -> None:
        self.plain = not self.plain
        self.switched("plain")

    def _menu(self) -> None:
        options = [Option(a.label, a.run, a.key_name) for a in self.actions() if a.in_menu]
        self.show(Picker(self, Text("菜单", "Menu"), options))

    def _help(self) -> None:
        self.show(help_page(self, self.screen.help(), self.actions()))
