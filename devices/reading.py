"""An instrument's readings, and the errors raised when it gives none."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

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
    gas: str = ""
    """The gas that a flowmeter is set to, when it tells."""
    set_up: str = ""
    """How the instrument says that it measures, in its own terms."""


class DeviceError(Refused):
    """The instrument gave no reading that can be trusted."""


class Disconnected(DeviceError):
    """The port is gone, or cannot be opened."""


class Loss(Enum):
    """What a reading would cost the instrument's owner."""

    SCAN = auto()
    READINGS = auto()
    SCALING = auto()
    SET_UP = auto()


class NeedsConsent(DeviceError):
    """Reading would erase or change something that the instrument holds. Nothing was done."""

    def __init__(self, text: Text, losses: frozenset[Loss] = frozenset()) -> None:
        super().__init__(text)
        self.losses = losses
