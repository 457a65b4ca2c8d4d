"""What deserves a word about a job: the warnings of `calc`, and the departures among them."""

from dataclasses import dataclass
from typing import Literal

from procedures.text import Text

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


def departure(key: str, message: Text, path: str = "", code: Code = "departure") -> Finding:
    return Finding(code, message, path, f"departures.{key}")
