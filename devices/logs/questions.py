"""Questions about an ambiguous logger file, and notes on what was left out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from procedures.common.errors import BadInput
from procedures.common.text import COLON, COMMA, Text, Words

_LISTED = 6


class Ambiguous(BadInput):
    """The file can be read in more than one way. Read it again with `answers[key]` set."""

    def __init__(self, text: Text, key: str, choices: Sequence[tuple[str, Words]]) -> None:
        super().__init__(text)
        self.key = key
        self.choices = choices

    def at(self, place: Words) -> Self:
        return type(self)(place + COLON + self.text, self.key, self.choices)


@dataclass
class Dialogue:
    """The answers given so far, and the notes for the one who gave them."""

    answers: Mapping[str, str]
    notes: list[Text] = field(default_factory=list)

    def ask(self, key: str, question: Text, choices: Mapping[str, Words]) -> str:
        if self.answers.get(key) not in choices:
            raise Ambiguous(question, key, list(choices.items()))
        return self.answers[key]

    def note(self, lines: Sequence[int], what: Text) -> None:
        if lines:
            self.notes.append(place(*lines) + COLON + what)


def place(*lines: int) -> Text:
    """`Line 4`, or `Lines 1-3, 9`: short however many there are."""
    runs: list[list[int]] = []
    for line in sorted(lines):
        if runs and line <= runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    listed = COMMA.join(str(a) if a == b else f"{a}-{b}" for a, b in runs[:_LISTED])
    if len(runs) > _LISTED:
        words = Text("第 {listed} 等 {n} 行", "Lines {listed} and others, {n} in all")
    else:
        words = Text("第 {listed} 行", "Lines {listed}" if len(lines) > 1 else "Line {listed}")
    return words.format(listed=listed, n=len(lines))
