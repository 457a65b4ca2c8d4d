"""What the screens share: the workspace, the stack of screens, open jobs and the notice line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

from procedures.common.text import Language, Text, Words, say
from storage.workspace import Workspace
from tui import crash_log
from tui.capture.open_jobs import OpenJobs
from tui.toolkit import chrome
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import Option, Picker
from tui.toolkit.help import help_page
from tui.toolkit.screen import Action, Screen
from tui.toolkit.theme import Tone

if TYPE_CHECKING:
    from tui.capture.bench import Bench

_Result = TypeVar("_Result")


def _is_good(words: Words) -> bool:
    return say(words, "en").startswith("✓")


class Host(Protocol):
    """What the desk needs of the terminal app."""

    def bell(self) -> None: ...

    def exit(self) -> None: ...

    def keep_awake(self, wanted: bool) -> None: ...

    def in_background(self, work: Callable[[], Callable[[], None]]) -> None:
        """Run `work` in a thread, and then what it returns in the app's own."""


class Desk:
    host: Host

    def __init__(self, workspace: Workspace, language: Language, exports: Path) -> None:
        self.workspace, self.language, self.exports = workspace, language, exports
        choices = workspace.local.get("choices")
        self.theme: str = choices.get("theme", "daylight")
        self.plain: bool = choices.get("plain", False)
        self.screens: list[Screen] = []
        self.notice: tuple[Words, Tone] | None = None
        self.jobs = OpenJobs(workspace)
        self._bench: Bench | None = None
        self._ticked = workspace.clock()
        self.working = 0
        """How many pieces of work are running in the background."""
        self.keys_since_background = 0

    @property
    def bench(self) -> "Bench":
        """The instruments. Their drivers are loaded only when somebody needs one."""
        if self._bench is None:
            from tui.capture.bench import Bench

            self._bench = Bench(self.workspace, self.jobs)
        return self._bench

    def shut(self) -> list[Path]:
        """Give the ports back and save what is left. Returns any files of rescued entries."""
        if self._bench:
            self._bench.instruments.close()
        return self.jobs.close()

    @property
    def screen(self) -> Screen:
        return self.screens[-1]

    def show(self, screen: Screen) -> None:
        self.screens.append(screen)

    def close(self, screen: Screen) -> None:
        if screen in self.screens:
            self.screens.remove(screen)
            if self.screens:
                self.screen.resumed()

    def go_home(self) -> None:
        """Begin at the job list. Entries need a name, so it asks who is at work if nobody is."""
        from tui.screens.home import Home

        self.workspace.opened()
        self.screens[:] = [Home(self)]
        if not self.workspace.author.staff:
            from tui.screens.shared import identity

            identity.switch(self)

    def tell(self, words: Words, tone: Tone = "good") -> None:
        self.notice = (words, tone)

    def alarm(self, words: Words) -> None:
        """Ring the bell. Good news, which begins with a tick, may deserve that too."""
        good = _is_good(words)
        self.tell(words if good else "! " + words, "good" if good else "alarm")
        self.host.bell()

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """A refusal rings the bell and says why. No error ends the app, or a series with it."""
        try:
            yield
        except Exception as error:
            self.alarm(crash_log.explain(error))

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

    def tick(self) -> bool:
        """Do what is due. Returns whether the screen may have changed."""
        # A countdown changes once a second, and so does the clock.
        now, before = self.workspace.clock(), self._ticked
        busy, self._ticked = self.jobs.busy and now != before, now
        with self.guarded():
            alarms = list(self.jobs.tick())
            if self._bench or any(self.jobs.series()):
                alarms += self.bench.tick()
            self.host.keep_awake(self.jobs.timing)
            if alarms:
                worst_first = sorted(alarms, key=_is_good)
                self.alarm(Text("\n", "\n").join(worst_first[:3]))
            # The screen under a dialog goes on too, or a value would be stale when it closes.
            shown = next(screen for screen in reversed(self.screens) if not screen.modal)
            return shown.tick() or busy or bool(alarms) or self.working > 0
        return True

    def background(self, work: Callable[[], _Result], done: Callable[[_Result], object]) -> None:
        """Run slow work off the screen's thread, and then `done` on it."""

        def run() -> Callable[[], None]:
            try:
                return partial(finish, partial(done, work()))
            except Exception as error:
                return partial(finish, partial(self.alarm, crash_log.explain(error)))

        def finish(outcome: Callable[[], object]) -> None:
            self.working -= 1
            with self.guarded():
                outcome()

        self.working += 1
        self.keys_since_background = 0
        self.host.in_background(run)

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
                self.alarm(crash_log.explain(error))
            else:
                return canvas

    def choose(self, **choices: object) -> None:
        """Remember a choice of this computer's user, once there is a workspace to keep it in."""
        if self.workspace.exists:
            self.workspace.local.merge("choices", **choices)

    def quit(self) -> None:
        for screen in reversed(self.screens):
            screen.leaving()
        if worry := self.jobs.worry():
            options = [
                Option(Text("留下", "Stay"), lambda: None),
                Option(Text("仍然退出", "Quit anyway"), self.host.exit),
            ]
            self.show(Picker(self, Text("退出？", "Quit?"), options, lead=worry))
        else:
            self.host.exit()

    def _switch_language(self) -> None:
        self.language = "en" if self.language == "zh" else "zh"
        self.choose(language=self.language)

    def _switch_theme(self) -> None:
        self.theme = "dark" if self.theme == "daylight" else "daylight"
        self.choose(theme=self.theme)

    def _switch_plain(self) -> None:
        self.plain = not self.plain
        self.choose(plain=self.plain)

    def _menu(self) -> None:
        options = [Option(a.label, a.run, a.key_name) for a in self.actions() if a.in_menu]
        self.show(Picker(self, Text("菜单", "Menu"), options))

    def _help(self) -> None:
        self.show(help_page(self, self.screen.help(), self.actions()))
