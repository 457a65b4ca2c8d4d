"""A validation case with its known answer, and the outcome of running it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from procedures.common.text import Text, Words


@dataclass(frozen=True)
class Case:
    label: Words
    expected: str
    """From a specification, a rule or a separate calculation, and never from this program."""
    obtain: Callable[[], str]


@dataclass(frozen=True)
class Group:
    title: Text
    basis: Text
    """What is computed, and where the expected values come from."""
    cases: Sequence[Case]


@dataclass(frozen=True)
class Outcome:
    number: str
    label: Words
    expected: str
    obtained: str

    @property
    def agrees(self) -> bool:
        """The texts that the report prints are the ones compared, with no hidden tolerance."""
        return self.obtained == self.expected


def attempt(number: str, case: Case) -> Outcome:
    try:
        obtained = case.obtain()
    except Exception as error:  # A crash is a finding like any other, and the run goes on.
        # In ASCII, because a character that the font lacks would stop the report.
        obtained = f"{type(error).__name__}: {ascii(str(error))[1:-1][:120]}"
    return Outcome(number, case.label, case.expected, obtained)


def like(expected: str, value: float | None) -> str:
    """`value` to the decimals of `expected`, without the rounding code that is under test."""
    return "none" if value is None else f"{value:z.{len(expected.partition('.')[2])}f}"
