"""Finding text as it is typed, and Chinese also by its pinyin initials."""

import os
import re
from collections.abc import Iterable
from functools import cache

from procedures.common.numbers import narrow
from procedures.common.text import Text, Words, say
from tui.toolkit.canvas import Canvas
from tui.toolkit.line_edit import LineEdit

NO_MATCH = Text("没有相符的。按 Esc 清除查找。", "Nothing matches. Esc clears the search.")


@cache
def initials(character: str) -> frozenset[str]:
    """Those of all its readings. No guess is made, so 重庆, 长治 and the surname 曾 are found."""
    if character.isascii() or not character.isalpha():
        return frozenset()
    # The dictionary of phrases would only choose among readings, and costs 40 MB.
    os.environ.setdefault("PYPINYIN_NO_PHRASES", "true")
    from pypinyin import Style, pinyin

    found = pinyin(character, Style.FIRST_LETTER, heteronym=True, errors="ignore")
    return frozenset(letter for readings in found for letter in readings)


def by_initials(word: str, texts: Iterable[str]) -> set[str]:
    """The texts in which letters of `word` stand for characters. Brackets are passed over."""
    if not (re.search("[a-z]", word) and (chinese := [t for t in texts if not t.isascii()])):
        return set()
    known = set("".join(chinese))
    places = (re.escape(k) + "".join(c for c in known if k in initials(c)) for k in word)
    pattern = re.compile(r"[\s()（）·-]{0,3}".join(f"[{p}]" for p in places), re.IGNORECASE)
    return set(filter(pattern.search, chinese))


def words_of(query: str) -> list[str]:
    return narrow(query).casefold().split()


def finds(query: str, words: Words) -> bool:
    """Whether each word of a query is there, in either language."""
    text = narrow(f"{say(words, 'zh')}\n{say(words, 'en')}").casefold()
    return all(word in text or by_initials(word, [text]) for word in words_of(query))


class SearchLine(LineEdit):
    """While it is empty, the keys that are a list's commands are not typed into it."""

    def take(self, key: str) -> bool:
        return (bool(self.text) or key not in ("+", "?", "？", " ")) and super().take(key)

    def draw_labelled(self, canvas: Canvas, *, always: bool = False) -> None:
        """Unless `always`, an empty one is only a rule."""
        if not (self.text or always):
            canvas.put(0, 0, "─" * canvas.width, "rule")
            return
        x = canvas.put(0, 0, Text("查找：", "Search: "), "accent")
        self.draw(canvas.region(x, 0, height=1))
