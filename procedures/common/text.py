"""Words for people, always in both languages."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

Language = Literal["zh", "en"]


@dataclass(frozen=True, slots=True)
class Text:
    """One phrase in Chinese and English. The pair stands where it is used, so neither gets lost."""

    zh: str
    en: str

    def format(self, **fields: object) -> "Text":
        """Fill `{name}` placeholders; a field that is a `Text` follows the language."""
        return Text(
            self.zh.format(**{name: say(value, "zh") for name, value in fields.items()}),
            self.en.format(**{name: say(value, "en") for name, value in fields.items()}),
        )

    def __add__(self, other: "Words") -> "Text":
        return Text(self.zh + say(other, "zh"), self.en + say(other, "en"))

    def __radd__(self, other: str) -> "Text":
        return Text(other + self.zh, other + self.en)

    def without(self, lead: "Text") -> "Text":
        return Text(self.zh.removeprefix(lead.zh), self.en.removeprefix(lead.en))

    def join(self, parts: Iterable["Words"]) -> "Text":
        listed = list(parts)
        return Text(
            self.zh.join(say(part, "zh") for part in listed),
            self.en.join(say(part, "en") for part in listed),
        )


Words = Text | str
"""Ours to translate, or a plain string (a number, a user's text) that reads the same in both."""


class News(NamedTuple):
    """Something that happened by itself, and deserves the bell."""

    words: Words
    good: bool = False
    about: str = ""
    """Good news about the same thing takes bad news off the screen, without the bell."""


COMMA = Text("、", ", ")
COLON = Text("：", ": ")
SEMICOLON = Text("；", "; ")
SPACE = Text(" ", " ")


def say(words: object, language: Language) -> str:
    if isinstance(words, Text):
        return words.zh if language == "zh" else words.en
    return str(words)


def as_text(words: object) -> Text:
    """A lab may write its own specification's words in one language."""
    if isinstance(words, Text):
        return words
    if isinstance(words, str):
        return Text(words, words)
    raise TypeError(f"{words!r} is neither a Text nor a string")


def is_invisible(character: str) -> bool:
    """A mark that pasted text brings along, such as a zero-width space or a variation selector."""
    selector = "\ufe00" <= character <= "\ufe0f" or "\U000e0100" <= character <= "\U000e01ef"
    return selector or unicodedata.category(character) == "Cf"


def excerpt(text: str, limit: int = 40) -> str:
    """Enough of some input to recognise it in a message, with nothing a terminal would obey."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:limit])
    return shown + ("..." if len(text) > limit else "")
