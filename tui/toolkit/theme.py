"""Colours by meaning. Every meaning also has a mark or a word, so none depends on colour."""

from typing import Literal

from rich.style import Style

Tone = Literal[
    "plain", "strong", "faint", "accent", "good", "warning", "bar", "key", "cursor", "alarm"
]

_THEMES: dict[str, dict[Tone, str]] = {
    # For sunlight: full black on full white, and only dark colours.
    "daylight": {
        "plain": "#000000 on #ffffff",
        "strong": "bold #000000 on #ffffff",
        "faint": "#444444 on #ffffff",
        "accent": "bold #00308f on #ffffff",
        "good": "#005f00 on #ffffff",
        "warning": "bold #af0000 on #ffffff",
        "bar": "#ffffff on #00205f",
        "key": "bold #ffff87 on #00205f",
        "cursor": "bold #ffffff on #000000",
        "alarm": "bold #ffffff on #af0000",
    },
    "dark": {
        "plain": "#e4e4e4 on #121212",
        "strong": "bold #ffffff on #121212",
        "faint": "#a8a8a8 on #121212",
        "accent": "bold #87d7ff on #121212",
        "good": "#87ff87 on #121212",
        "warning": "bold #ffaf5f on #121212",
        "bar": "#e4e4e4 on #3a3a3a",
        "key": "bold #ffd75f on #3a3a3a",
        "cursor": "bold #000000 on #ffd75f",
        "alarm": "bold #ffffff on #af0000",
    },
}


def styles(theme: str) -> dict[Tone, Style]:
    return {tone: Style.parse(definition) for tone, definition in _THEMES[theme].items()}
