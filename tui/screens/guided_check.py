"""What only a person at the computer can check: keypad, input method, paste, bell and widths."""

from typing import NamedTuple

from procedures.common.numbers import narrow
from procedures.common.text import Text, Words, excerpt
from tui import clipboard
from tui.diagnosis import WIDTH_LINES, Level, Observation
from tui.toolkit.action import Action, signpost
from tui.toolkit.canvas import Canvas
from tui.toolkit.line_edit import LineEdit
from tui.toolkit.screen import Screen, Stack

_BLOCK = "20.01\t-6.1\r\n20.02\t校准\r\n"


class _Check(NamedTuple):
    subject: Text
    task: Text
    expected: str
    remedy: Text
    level: Level = "fault"


_KEYPAD = _Check(
    Text("小键盘", "Keypad"),
    Text(
        "打开 NumLock，用数字小键盘输入  1234567890.-+*/  再按小键盘的 Enter。",
        "With NumLock on, type  1234567890.-+*/  on the keypad, and then its Enter.",
    ),
    "1234567890.-+*/",
    Text("请改用主键盘上的数字键。", " Use the main keyboard's digits."),
)
_INPUT_METHOD = _Check(
    Text("输入法", "Input method"),
    Text(
        "保持 NumLock 打开，用中文输入法输入  校准  再按 Enter。",
        "With NumLock still on, type  校准  (jiaozhun) with a Chinese input method, then Enter.",
    ),
    "校准",
    Text("请换一种输入法，或改用 Windows Terminal。", " Try another one, or Windows Terminal."),
)
_PASTE = _Check(
    Text("粘贴", "Paste"),
    Text(
        "剪贴板中已放入两行两列的样例。请按 Ctrl+V。",
        "A sample of two rows and two columns is now on the clipboard. Press Ctrl+V.",
    ),
    _BLOCK,
    Text("在此电脑上请逐个键入读数。", " Type readings one by one on this computer."),
)
_BELL = _Check(
    Text("响铃", "Bell"),
    Text(
        "听到响铃了吗？按 1 表示听到，按 2 表示没有，按空格再响一次。",
        "Did you hear the bell? Press 1 for yes, 2 for no, or Space to hear it again.",
    ),
    "1",
    Text(
        "输入有误和计时结束都靠响铃提醒。请检查音量和系统的提示音。",
        " It tells of slips and of waits that are over. Check the volume and the system's sounds.",
    ),
    "advice",
)
_WIDTHS = _Check(
    Text("字符宽度", "Widths"),
    Text(
        "下面两行的右端对齐吗？按 1 表示对齐，按 2 表示不齐。",
        "Do these two lines end together? Press 1 for yes, or 2 for no.",
    ),
    "1",
    Text("请在菜单中选择“简易字符”。", " Choose Plain characters in the menu."),
    "advice",
)
_CHECKS = (_KEYPAD, _INPUT_METHOD, _PASTE, _BELL, _WIDTHS)


class GuidedCheck(Screen):
    def __init__(self, stack: Stack) -> None:
        super().__init__(stack)
        self.found: list[Observation] = []
        self._line = LineEdit()

    @property
    def _check(self) -> _Check:
        return _CHECKS[min(len(self.found), len(_CHECKS) - 1)]

    def title(self) -> Words:
        title = Text("交互检查 {n}/{m}", "Guided check, {n} of {m}")
        return title.format(n=_CHECKS.index(self._check) + 1, m=len(_CHECKS))

    def actions(self) -> list[Action]:
        return [
            signpost("escape", Text("做不到", "It does not work")),
            Action(("pagedown",), Text("跳过", "Skip"), self._skip, on_bar=True),
        ]

    def take(self, key: str) -> bool:
        if self._check in (_BELL, _WIDTHS) and len(key) == 1:
            if narrow(key) in "12":
                self._judge(narrow(key) == "1")
            else:
                self.stack.host.bell()
        elif key == "enter" and self._line.text:
            self._judge(self._line.text == self._check.expected, self._line.text)
        elif key == "escape":
            self._judge(False, self._line.text)
        else:
            return self._line.take(key)
        return True

    def paste(self, text: str) -> None:
        if self._check is _PASTE:
            self._judge(text.strip().splitlines() == _BLOCK.splitlines(), text)

    def _judge(self, works: bool, received: str = "") -> None:
        failed = Text("不正常。", "It does not work.")
        if received:
            got = Text("收到的是 {text}。", " What came was {text}.")
            failed += got.format(text=excerpt(ascii(received), 80))
        if works:
            self._next("ok", Text("正常。", "It works."))
        else:
            self._next(self._check.level, failed + self._check.remedy)

    def _skip(self) -> None:
        self._next("advice", Text("未检查。", "Not checked."))

    def _next(self, level: Level, message: Text) -> None:
        if len(self.found) < len(_CHECKS):
            self.found.append(Observation(self._check.subject, level, message))
        self._line.set("")
        if len(self.found) == len(_CHECKS):
            self.stack.host.exit()
        elif self._check is _PASTE and not clipboard.write(_BLOCK):
            self._next("advice", Text("无法使用剪贴板。", "The clipboard cannot be used."))
        elif self._check is _BELL:
            self.stack.host.bell()

    def draw(self, canvas: Canvas) -> None:
        inside, check = canvas.region(2, 1, canvas.width - 4), self._check
        for y, done in enumerate(self.found):
            inside.put(0, y, ("✓ " if done.level == "ok" else "! ") + done.subject, "faint")
        inside.heading(len(_CHECKS), check.subject)
        y = inside.paragraph(len(_CHECKS) + 2, check.task) + 1
        if check is _WIDTHS:
            for offset, line in enumerate(WIDTH_LINES):
                inside.put(0, y + offset, line)
        elif check is not _BELL:
            self._line.draw(inside.region(0, y, 40, 1), "cursor")
