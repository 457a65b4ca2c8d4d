"""Findings: a job's warnings, and its departures from the specification."""

from dataclasses import dataclass
from typing import Literal

from procedures.common.text import Text
from procedures.model.paths import Section

Code = Literal[
    "incomplete",
    "environment",
    "outside-reference",
    "suspect-reading",
    "departure",
    "budget-incomplete",
    "standard-expired",
    "standard-unsuitable",
]


@dataclass(frozen=True)
class Finding:
    code: Code
    message: Text
    path: str = ""
    """The cell to look at."""
    departure: str = ""
    """For a departure from the specification, the path at which its reason is kept."""
    blocks: bool = False
    """No certificate is signed while it stands."""
    steps: frozenset[str] = frozenset()
    """The steps whose results it stops or weakens, where it is shown from the first reading."""


def departure(
    key: str,
    message: Text,
    path: str = "",
    code: Code = "departure",
    steps: frozenset[str] = frozenset(),
) -> Finding:
    return Finding(code, message, path, Section.DEPARTURES.path(key), steps=steps)


def slug(path: str) -> str:
    """A path as part of a departure's key."""
    words = "".join(c if c.isalnum() else " " for c in path.removeprefix(Section.READINGS.path("")))
    return "-".join(words.split())
