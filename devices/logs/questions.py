"""Questions about an ambiguous logger file, and notes on what was left out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from procedures.common.errors import Ambiguous
from procedures.common.text import COLON, COMMA, Text, Words, excerpt

_LISTED = 6


@dataclass
class Dialogue:
    """The answers given so far, and the notes for the one who gave them."""

    answers: Mapping[str, str]
    notes: list[Text] = field(default_factory=list)

    def ask(self, key: str, question: Text, choices: Mapping[str, Words]) -> str:
        if self.answers.get(key) not in choices:
            raise Ambiguous(question, key, list(choices.items()))
        return self.answers[key]

    def about(self, column: int) -> str:
        """`channel` or `skip`, if somebody has said which a column is."""
        return self.answers.get(column_key(column + 1), "")

    def is_channel(self, column: int, heading: str, cells: Sequence[str]) -> bool:
        question = Text(
            "第 {n} 列“{heading}”（{cells}）是测量通道吗？",
            "Is column {n}, '{heading}' ({cells}), a channel?",
        ).format(n=column + 1, heading=excerpt(heading), cells=excerpt("  ".join(cells[:4])))
        choices = {
            "skip": Text("不是，不采用", "no, leave it out"),
            "channel": Text("是，其中是读数", "yes, it holds readings"),
        }
        return self.ask(column_key(column + 1), question, choices) == "channel"

    def note(self, lines: Sequence[int], what: Text) -> None:
        if lines:
            self.notes.append(place(*lines) + COLON + what)


def column_key(number: int) -> str:
    """The key of the answer about a column, counted from 1."""
    return f"column {number}"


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
