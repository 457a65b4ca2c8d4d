"""A grid of terminal cells to draw on. It has no markup, so any text is shown as it is."""

from collections.abc import Callable, Iterator
from copy import copy
from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple

from rich.cells import get_character_cell_size

from procedures.common import line_breaking
from procedures.common.text import Language, Words, is_invisible, say
from tui.toolkit.plain import plain
from tui.toolkit.theme import Tone

Align = Literal["left", "right", "centre"]
Runs = tuple[tuple[str, Tone], ...]


class Spot(NamedTuple):
    """A part of the screen that answers a tap, or else the wheel."""

    columns: range
    lines: range
    tap: Callable[[], object] | None = None
    scroll: Callable[[int], object] | None = None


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


@lru_cache(maxsize=4096)
def _fitted(text: str, room: int, align: Align, cut_mark: str) -> tuple[str, ...]:
    cells = list(_cells(text))
    if len(cells) > room:
        if not cells[room - 1]:
            cells[room - 2] = " "
        cells[room - 1 :] = cut_mark
    spare = room - len(cells)
    before = {"left": 0, "right": spare, "centre": spare // 2}[align]
    return (*" " * before, *cells, *" " * (spare - before))


@lru_cache(maxsize=512)
def _runs(cells: tuple[str, ...], tones: tuple[Tone, ...]) -> Runs:
    """Most lines are as they were at the last key."""
    runs, start = [], 0
    for tone, same in groupby(tones):
        end = start + len(list(same))
        runs.append(("".join(cells[start:end]), tone))
        start = end
    return tuple(runs)


@lru_cache(maxsize=1024)
def _wrapped(text: str, width: int) -> tuple[str, ...]:
    """A line that fits keeps its spaces, as one of a table must. An empty one is a line too."""
    lines: list[str] = []
    for line in text.split("\n"):
        fits = len(_cells(line)) <= width
        lines += [line] if fits else line_breaking.wrap(line, width, lambda part: len(_cells(part)))
    return tuple(lines)


class Canvas:
    def __init__(self, width: int, height: int, language: Language, *, plain: bool = False) -> None:
        self.width, self.height, self.language = width, height, language
        self._plain = plain
        self._cut_mark = self.say("…")
        self._left = self._top = 0
        self._text = [[" "] * width for _ in range(height)]
        self._tones: list[list[Tone]] = [["plain"] * width for _ in range(height)]
        self._caret = [0, 0]
        self.spots: list[Spot] = []
        """In the order of drawing, so a later one lies on top."""
        self.scrolled = False
        """The wheel was turned last, so a list may leave its cursor out of sight."""

    def region(
        self, x: int, y: int, width: int | None = None, height: int | None = None
    ) -> "Canvas":
        """A part of this canvas with its own origin. Nothing drawn on it leaves it."""
        part = copy(self)
        part._left, part._top = self._left + x, self._top + y
        part.width = max(min(self.width if width is None else width, self.width - x), 0)
        part.height = max(min(self.height if height is None else height, self.height - y), 0)
        return part

    @property
    def wording(self) -> tuple[Language, bool]:
        """All that the width of some words depends on."""
        return self.language, self._plain

    def say(self, words: Words) -> str:
        text = words if isinstance(words, str) else say(words, self.language)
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
        text = self.say(words)
        room = min(len(_cells(text)) if width is None else width, self.width - x)
        if not 0 <= y < self.height or room <= 0 or x < 0:
            return x
        line, start = self._text[self._top + y], self._left + x
        end = start + room
        # Half of a wide character cannot stay behind.
        if not line[start]:
            line[start - 1] = " "
        if end < len(line) and not line[end]:
            line[end] = " "
        line[start:end] = _fitted(text, room, align, self._cut_mark)
        self._tones[self._top + y][start:end] = [tone] * room
        return x + room

    def fit(self, words: Words, width: int, align: Align = "left") -> str:
        """What `put` would write, as text."""
        return "".join(_fitted(self.say(words), width, align, self._cut_mark)) if width > 0 else ""

    def clip(self, words: Words, width: int) -> str:
        """Cut in the middle if it is too long: names often differ only at their ends."""
        shown = text = self.say(words)
        keep = min(len(text), width)
        while self.measure(shown) > width and keep >= 0:
            shown = text[: keep - keep // 2] + self._cut_mark + text[len(text) - keep // 2 :]
            keep -= 1
        return shown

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

    def heading(self, y: int, words: Words) -> None:
        """A title, with a rule from it to the right edge."""
        x = self.put(0, y, words, "accent") + 1
        self.put(x, y, "─" * (self.width - x), "rule")

    def frame(self, title: Words, tone: Tone = "accent") -> "Canvas":
        """Clear this region and draw a border around it. Returns the inside."""
        self.fill()
        rule = "─" * (self.width - 2)
        self.put(0, 0, f"┌{rule}┐", tone)
        self.put(0, self.height - 1, f"└{rule}┘", tone)
        for y in range(1, self.height - 1):
            self.put(0, y, "│", tone)
            self.put(self.width - 1, y, "│", tone)
        self.region(2, 0, self.width - 4).put(0, 0, " " + title + " ", "accent")
        return self.region(2, 1, self.width - 4, self.height - 2)

    def cover(self) -> None:
        """Fade what is drawn here, and make it deaf to taps, since a dialog goes on top."""
        self.spots.clear()
        for tones in self._tones[self._top : self._top + self.height]:
            tones[self._left : self._left + self.width] = ["covered"] * self.width

    def on_tap(
        self, y: int, tap: Callable[[], object], x: int = 0, width: int | None = None
    ) -> None:
        """For a stretch of one line; by default all of it."""
        end = self.width if width is None else min(x + width, self.width)
        if 0 <= y < self.height:
            line = self._top + y
            self.spots.append(
                Spot(range(self._left + x, self._left + end), range(line, line + 1), tap)
            )

    def on_wheel(self, scroll: Callable[[int], object]) -> None:
        columns = range(self._left, self._left + self.width)
        self.spots.append(Spot(columns, range(self._top, self._top + self.height), None, scroll))

    def place_caret(self, x: int, y: int) -> None:
        """Where an input method should open its window."""
        self._caret[:] = self._left + x, self._top + y

    @property
    def caret(self) -> tuple[int, int]:
        return self._caret[0], self._caret[1]

    def rows(self) -> Iterator[Runs]:
        return map(_runs, map(tuple, self._text), map(tuple, self._tones))
