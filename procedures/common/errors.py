"""Errors meant for people. Each names the cause and, where there is one, the remedy."""

from collections.abc import Sequence
from typing import Self

from procedures.common.text import COLON, Text, Words


class FieldcalError(Exception):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text

    def __str__(self) -> str:
        return self.text.en

    def at(self, place: Words) -> Self:
        """The same error, led by where it happened: a file, a path in a sheet, a row."""
        return type(self)(place + COLON + self.text)


class BadInput(FieldcalError):
    """What was typed or read is malformed. Commands exit with status 2."""


class Refused(FieldcalError):
    """The request is well formed, but a rule or a fault stops it. Commands exit with status 1."""


class Ambiguous(BadInput):
    """A file can be read in more than one way. Read it again with `answers[key]` set."""

    def __init__(self, text: Text, key: str, choices: Sequence[tuple[str, Words]]) -> None:
        super().__init__(text)
        self.key = key
        self.choices = choices

    def at(self, place: Words) -> Self:
        return type(self)(place + COLON + self.text, self.key, self.choices)
