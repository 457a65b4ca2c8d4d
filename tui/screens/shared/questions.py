"""Reading a file that may raise questions, and putting each to the user."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TypeVar

from procedures.common.errors import Ambiguous, BadInput
from procedures.common.text import Text
from tui.desk import Desk
from tui.toolkit.dialogs import Option, Picker

Answers = Mapping[str, str]
_Read = TypeVar("_Read")


def name_of(path: Path) -> str:
    """Without the stray surrogates that a name in a foreign encoding has."""
    return path.name.encode("utf-8", "replace").decode()


def read_asking(
    desk: Desk,
    path: Path,
    read: Callable[[Answers], _Read],
    done: Callable[[_Read], object],
    answers: Answers,
) -> None:
    def attempt() -> _Read | Ambiguous:
        try:
            return read(answers)
        except Ambiguous as question:
            return question
        except BadInput as error:
            raise error.at(name_of(path)) from None

    def attempted(outcome: _Read | Ambiguous) -> None:
        desk.notice = None
        if not isinstance(outcome, Ambiguous):
            done(outcome)
            return
        again = partial(read_asking, desk, path, read, done)
        options = [
            Option(label, partial(again, {**answers, outcome.key: choice}))
            for choice, label in outcome.choices
        ]
        desk.show(Picker(desk, name_of(path), options, outcome.text))

    desk.tell(Text("正在读取文件…", "Reading the file…"), "accent")
    desk.background(attempt, attempted)
