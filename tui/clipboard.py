"""The system's clipboard. On Linux it needs xclip, xsel or wl-clipboard."""

from contextlib import suppress

import pyperclip

_UNAVAILABLE = (pyperclip.PyperclipException, OSError, UnicodeError)


def read() -> str:
    """Empty if it holds no text, or cannot be read."""
    with suppress(*_UNAVAILABLE):
        return str(pyperclip.paste())
    return ""


def holds(text: str) -> bool:
    """A console changes line ends as it pastes."""
    return read().strip().splitlines() == text.strip().splitlines()


def write(text: str) -> bool:
    with suppress(*_UNAVAILABLE):
        pyperclip.copy(text)
        return True
    return False
