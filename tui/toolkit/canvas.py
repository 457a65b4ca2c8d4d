"""A grid of terminal cells to draw on. It has no markup, so any text is shown as it is."""

from collections.abc import Iterator
from copy import copy
from functools import lru_cache
from itertools import groupby
from typing import Literal

from rich.cells import get_character_cell_size

from procedures.common import line_breaking
from procedures.common.text import Language, Words, is_invisible, say
from tui.toolkit.plain import plain
from tui.toolkit.theme import Tone

Align = Literal["left", "right", "centre"]
Runs = tuple[tuple[str, Tone], ...]


@lru_cache(maxsize=4096)
def _cells(text: str) -> tuple[str, ...]:
    """One string for each cell. The right half of a wide character is empty."""
    cells: list[str] = []
    for character in (c for c in text if not is_invisible(c)):
        size = get_character_cell_size(character)
        if not character.isprintable():
            cells.append(" " if character.isspace() else "?")
        elif size:
            cells += (character, "")[:size]
    return tuple(cells)


@lru_cache(maxsize=1024)
def _wrapped(text: str, width: int) -> tuple[str, ...]:
    """Empty text, and a line break at its end, each take a line."""
    return tuple(line_breaking.wrap(text + "\n", width, lambda piece: len(_cells(piece))))


class Canvas:
    def __init__(self, width: int, height: int, language: Language, *, plain: bool = False) -> None:
        self.width, self.height, self.language = width, height, language
        self._plain = plain
        self._left = self._top = 0
        self._text = [[" "] * width for _ in range(height)]
        self._tones: list[list[Tone]] = [["plain"] * width for _ in range(height)]
        self._caret = [0, 0]

    def region(
        self, x: int, y: int, width: int | None = None, height: int | None = None
    ) -> "Canvas":
        """A part of this canvas with its own origin. Nothing drawn on it leaves it."""
        part = copy(self)
        part._left, part._top = self._left + x, self._top + y
        part.width = max(min(self.width if width is None else width, self.width - x), 0)
        part.height = max(min(self.height if height is None else height, self.height - y), 0)
        return part

    def say(self, words: Words) -> str:
        text = say(words, self.language)
        return plain(text) if self._plain else text

    def measure(self, words: Words) -> int:
        return len(_cells(self.say(words)))

    def put(
        self,
        x: int,
        y: int,
        words: Words,
        tone: Tone = "plain",
        width: int | None = None,
        align: Align = "left",
    ) -> int:
        """Write on one line, padded to `width` and cut with a visible mark. Returns the next x."""
        cells = list(_cells(self.say(words)))
        room = min(len(cells) if width is None else width, self.width - x)
        if not 0 <= y < self.height or room <= 0 or x < 0:
            return x
        if len(cells) > room:
            if not cells[room - 1]:
                cells[room - 2] = " "
            cells[room - 1 :] = self.say("…")
        spare = room - len(cells)
        before = {"left": 0, "right": spare, "centre": spare // 2}[align]
        line, start = self._text[self._top + y], self._left + x
        end = start + room
        # Half of a wide character cannot stay behind.
        if not line[start]:
            line[start - 1] = " "
        if end < len(line) and not line[end]:
            line[end] = " "
        line[start:end] = [" "] * before + cells + [" "] * (spare - before)
        self._tones[self._top + y][start:end] = [tone] * room
        return x + room

    def wrap(self, words: Words, width: int) -> list[str]:
        return list(_wrapped(self.say(words), width))

    def paragraph(self, y: int, words: Words, tone: Tone = "plain", lead: str = "") -> int:
        """Write wrapped text that hangs from `lead`. Returns the next y."""
        x = self.put(0, y, lead, tone) if lead else 0
        lines = self.wrap(words, self.width - max(x, self.measure(lead)))
        for offset, line in enumerate(lines):
            self.put(x, y + offset, line, tone)
        return y + len(lines)

    def fill(self, tone: Tone = "plain") -> None:
        for y in range(self.height):
            self.put(0, y, "", tone, self.width)

    def frame(self, title: Words) -> "Canvas":
        """Clear this region and draw a border around it. Returns the inside."""
        self.fill()
        rule = "─" * (self.width - 2)
        self.put(0, 0, f"┌{rule}┐", "accent")
        self.put(0, self.height - 1, f"└{rule}┘", "accent")
        for y in range(1, self.height - 1):
            self.put(0, y, "│", "accent")
            self.put(self.width - 1, y, "│", "accent")
        self.region(2, 0, self.width - 4).put(0, 0, " " + title + " ", "accent")
        return self.region(2, 1, self.width - 4, self.height - 2)

    def place_caret(self, x: int, y: int) -> None:
        """Where an input method should open its window."""
        self._caret[:] = self._left + x, self._top + y

    @property
    def caret(self) -> tuple[int, int]:
        return self._caret[0], self._caret[1]

    def rows(self) -> Iterator[Runs]:
        for line, tones in zip(self._text, self._tones, strict=True):
            runs, start = [], 0
            for tone, same in groupby(tones):
                end = start + len(list(same))
                runs.append(("".join(line[start:end]), tone))
                start = end
            yield tuple(runs)
