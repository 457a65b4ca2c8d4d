"""Plain characters, for consoles that draw ℃, ± and box lines two cells wide."""

import unicodedata
from functools import lru_cache

_MARKS = str.maketrans(
    dict(zip("─│┌┐└┘├┤┬┴┼▶»✓·…↑↓←→—“”×µ▁▂▃▄▅▆▇", '-|+++++++++>>*.~^v<>-""xu__.-=^^', strict=True))
    | {"°": "", "℃": "C", "±": "+/-", "≤": "<=", "≥": ">="}
)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Nothing of ambiguous width is left. Chinese characters are wide everywhere, and stay."""
    return "".join(map(_unambiguous, text.translate(_MARKS)))


def _unambiguous(character: str) -> str:
    if unicodedata.east_asian_width(character) != "A":
        return character
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"
