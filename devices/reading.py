"""An instrument's readings, and the errors raised when it gives none."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from procedures.common.errors import Refused
from procedures.common.text import Text


@dataclass(frozen=True)
class Reading:
    channel: str
    value: str
    """A plain decimal, with the instrument's own digits."""
    unit: str


@dataclass(frozen=True)
class Reply:
    readings: tuple[Reading, ...]
    raw: str
    """The reply's bytes made printable: escaped text, or hex pairs."""
    faults: Mapping[str, Text] = field(default_factory=dict)
    """Why a channel has no reading, while others do."""
    warnings: tuple[Text, ...] = ()
    reference_temperature: str | None = None
    """A flowmeter's reference in °C, when the instrument tells it."""


class DeviceError(Refused):
    """The instrument gave no reading that can be trusted."""


class Disconnected(DeviceError):
    """The port is gone, or cannot be opened."""
