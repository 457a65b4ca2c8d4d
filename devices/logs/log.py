"""A parsed logger file: channels, units and rows."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from procedures.common.text import Text


class Row(NamedTuple):
    time: datetime | None
    """By the logger's own clock. None unless the file gives both date and time."""
    values: Sequence[str | None]
    """Plain decimals with the file's digits, one for each channel. None is no reading."""
    line: int
    elapsed: timedelta | None
    """Since the first row. None if the file has no times of any kind."""
    name: str = ""
    """What a row without a date goes by: its time of day, its elapsed time or its number."""

    @property
    def label(self) -> str:
        """The time as a person would recognise it, or else the row's number."""
        return label_of(self.time, self.name)


def label_of(time: datetime | None, name: str) -> str:
    return time.isoformat(" ", "milliseconds" if time.microsecond else "seconds") if time else name


@dataclass(frozen=True)
class LeftOut:
    """A column of numbers that was not taken for a channel."""

    number: int
    """Counted from 1."""
    heading: str
    why: Text


@dataclass(frozen=True)
class Log:
    channels: list[str]
    headings: list[str]
    """Each channel's, as the file has it."""
    units: list[str]
    """Empty where the file does not say. Values are never converted."""
    rows: list[Row]
    """Oldest first."""
    notes: list[Text]
    """What was left out, and why."""
    left_out: list[LeftOut]

    @property
    def timed(self) -> bool:
        return bool(self.rows) and self.rows[0].elapsed is not None

    @property
    def layout(self) -> str:
        """The same for two files that have the same channels, headings and units."""
        columns = (self.channels, self.headings, self.units)
        return hashlib.sha256(ascii(columns).encode()).hexdigest()
