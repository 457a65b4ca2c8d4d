"""Passes keys to the screens and draws them, with the menu, the help and the themes."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Literal

from procedures.common.errors import BadInput
from procedures.common.text import Language, Text
from tui.toolkit import chrome
from tui.toolkit.action import Action
from tui.toolkit.at_once import PasteQuestion, keys_of
from tui.toolkit.canvas import Canvas, Spot
from tui.toolkit.dialogs import Option, Picker
from tui.toolkit.help import help_page
from tui.toolkit.screen import Screen, Stack

_NOT_TAKEN = {
    "ctrl+c": Text(
        "退出请按 Ctrl+Q。要复制文字，请按住 Shift 用鼠标选择。",
        "Ctrl+Q quits. To copy text, select it with the mouse while you hold Shift.",
    ),
    # It comes as a key only when it could not be made a paste.
    "ctrl+v": Text(
        "剪贴板中没有文字，或无法读取。请重新复制，或用终端自己的粘贴功能。",
        "The clipboard holds no text, or cannot be read. Copy again, or use the terminal's paste.",
    ),
    "garbled": Text(
        "有一段输入无法识别，已丢弃，请核对刚才的输入。终端的编码应为 UTF-8。",
        "Some input was garbled, and was dropped. Check your entry. The terminal must send UTF-8.",
    ),
}


class Shell(Stack):
    def __init__(self, language: Language, theme: str, plain: bool) -> None:
        super().__init__()
        self.language, self.theme, self.plain = language, theme, plain
        self._seen: tuple[Screen | None, list[Spot]] = (None, [])
        """The screen as it was last drawn, until a key may have changed it."""
        self._tapped: Screen | None = None
        self._scrolled = False
        self.key_is_held = False
        """The key in hand only repeats by itself."""

    def switched(self, what: Literal["language", "theme", "plain"]) -> None:
        """The user has changed one of these."""

    def worry(self) -> Text | None:
        """Why it might be better not to quit now."""
        return None

    def press(self, key: str, *, held: bool = False) -> None:
        """Take one key: a character, or a name such as `enter`."""
        with self._input():
            self.key_is_held = held
            self._press(key)

    def _press(self, key: str) -> None:
        if key in _NOT_TAKEN:
            raise BadInput(_NOT_TAKEN[key])
        if not self.screen.take(key):
            action = next((a for a in self.actions() if key in a.keys), None)
            if action:
                action.run()

    def paste(self, text: str) -> None:
        with self._input():
            self.screen.paste(text)

    def take_at_once(self, text: str) -> None:
        """Values that were pasted without brackets, or typed while nothing was listening."""
        with self._input():
            match self.screen.if_pasted(text):
                case "nowhere":
                    for key in keys_of(text):
                        self.press(key)
                case "as typed":
                    self._type_until_refused(text)
                case "elsewhere":
                    typing = partial(self._type_until_refused, text)
                    self.show(PasteQuestion(self, text, partial(self.paste, text), typing))
                    self.host.bell()

    def _type_until_refused(self, text: str) -> None:
        """The value after a refused one would take its cell, and shift all that follow."""
        keys = keys_of(text)
        for done, key in enumerate(keys, 1):
            self.press(key)
            said, tone = self.notice or ("", "plain")
            refused = key in ("enter", "tab") and tone == "alarm"
            if refused and any(len(later) == 1 for later in keys[done:]):
                rest = Text("其后的值未填入。", " The values after it were not entered.")
                self.tell(said + rest, "alarm")
                return

    def tap(self, x: int, y: int, *, again: bool = False) -> None:
        """The second half of a double tap never acts on a screen that the first has opened."""
        if again and self._tapped is not self.screen:
            return
        self._tapped = self.screen
        if tap := next((spot.tap for spot in self._spots(x, y) if spot.tap), None):
            with self._input():
                tap()

    def wheel(self, x: int, y: int, lines: int) -> None:
        """It moves the view and never the cursor, so a brush of the touchpad enters nothing."""
        spots = [*self._spots(x, y), *self._spots()]
        if scroll := next((spot.scroll for spot in spots if spot.scroll), None):
            self._scrolled = True
            scroll(lines)

    def _spots(self, x: int | None = None, y: int | None = None) -> Iterator[Spot]:
        """Topmost first. Amid a burst of keys there are none: nobody has seen that screen yet."""
        screen, spots = self._seen
        for spot in reversed(spots) if screen is self.screen else ():
            if x is None or (x in spot.columns and y in spot.lines):
                yield spot

    @contextmanager
    def _input(self) -> Iterator[None]:
        self.notice, self._seen, self._scrolled = None, (None, []), False
        self.key_is_held = False
        self.keys_since_background += 1
        with self.guarded():
            yield

    def _tap_on_bar(self, action: Action) -> None:
        # A character might be typed instead of obeyed. A named key is its screen's to take.
        if len(action.keys[0]) == 1:
            action.run()
        else:
            self._press(action.keys[0])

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
            Action(("ctrl+q",), Text("退出", "Quit"), self.quit),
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
            canvas.scrolled = self._scrolled
            try:
                chrome.draw(canvas, self.screens, self.actions, self.notice, self._tap_on_bar)
            except Exception as error:
                if len(self.screens) == 1:
                    raise
                self.screens.pop()
                self.alarm(self.explain(error))
            else:
                self._seen = (self.screen, canvas.spots)
                return canvas

    def quit(self) -> None:
        for screen in reversed(self.screens):
            screen.leaving()
        if worry := self.worry():
            options = [
                Option(Text("不退出", "Stay"), lambda: None),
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
