"""Screens, and the stack on which they lie."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Literal, Protocol, TypeVar

from procedures.common.text import News, Text, Words
from tui.toolkit.action import Action
from tui.toolkit.canvas import Canvas
from tui.toolkit.theme import Tone

_Result = TypeVar("_Result")
Landing = Literal["nowhere", "as typed", "elsewhere"]
"""Where some values would land as a paste, beside where typing puts them."""


class Host(Protocol):
    """What the screens need of the terminal app."""

    def bell(self) -> None: ...

    def exit(self) -> None: ...

    def keep_awake(self, wanted: bool) -> None: ...

    def in_background(self, work: Callable[[], Callable[[], None]]) -> None:
        """Run `work` in a thread, and then what it returns in the app's own."""


class Screen:
    modal = False
    """A dialog, drawn over the screen below it."""

    def __init__(self, stack: "Stack") -> None:
        self.stack = stack

    def title(self) -> Words:
        return "fieldcal"

    def status(self) -> tuple[Words, Tone]:
        return "", "bar"

    def help(self) -> Sequence[Text]:
        return ()

    def actions(self) -> list[Action]:
        return [Action(("escape",), Text("返回", "Back"), self.close, on_bar=True, in_menu=False)]

    def take(self, key: str) -> bool:
        """Typing and moving. A key that is not taken here may be an action's."""
        return False

    def paste(self, text: str) -> None:
        pass

    def if_pasted(self, text: str) -> Landing:
        return "nowhere"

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
        self.stack.close(self)


class Stack:
    """The open screens, the notice line under them, and work in the background."""

    host: Host

    def __init__(self) -> None:
        self.screens: list[Screen] = []
        self.notice: tuple[Words, Tone] | None = None
        self._announced: tuple[Sequence[News], tuple[Words, Tone] | None] = ((), None)
        self.working = 0
        """How many pieces of work are running in the background."""
        self.keys_since_background = 0

    def explain(self, error: Exception) -> Text:
        """What to tell the user about an error."""
        raise NotImplementedError

    def typed(self, text: str) -> None:
        """Called with each text that has been entered, for any warning about it."""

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

    def tell(self, words: Words, tone: Tone = "good") -> None:
        self.notice = (words, tone)

    def alarm(self, words: Words) -> None:
        """Ring the bell, and say what is wrong."""
        self.tell("! " + words, "alarm")
        self.host.bell()

    def announce(self, news: Sequence[News]) -> None:
        """Ring the bell for what has happened by itself. Bad news comes first."""
        rings = any(not (one.good and one.about) for one in news)
        if not rings:
            # A recovery must not hide another alarm, or a message that is not ours.
            standing, notice = self._announced
            if self.notice not in (None, notice):
                return
            over = {one.about for one in news}
            news = [*(one for one in standing if self.notice and one.about not in over), *news]
        ranked = sorted(news, key=lambda one: one.good)[:3]
        words = Text("\n", "\n").join("✓ " * one.good + one.words for one in ranked)
        self.notice = (words, "good") if ranked[0].good else ("! " + words, "alarm")
        self._announced = (ranked, self.notice)
        if rings:
            self.host.bell()

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """A refusal rings the bell and says why. No error ends the app."""
        try:
            yield
        except Exception as error:
            self.alarm(self.explain(error))

    def background(self, work: Callable[[], _Result], done: Callable[[_Result], object]) -> None:
        """Run slow work off the screen's thread, and then `done` on it."""

        def run() -> Callable[[], None]:
            try:
                return partial(finish, partial(done, work()))
            except Exception as error:
                return partial(finish, partial(self.alarm, self.explain(error)))

        def finish(outcome: Callable[[], object]) -> None:
            self.working -= 1
            with self.guarded():
                outcome()

        self.working += 1
        self.keys_since_background = 0
        self.host.in_background(run)
