"""The base class of every protocol."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import ClassVar

from devices.link import Link
from devices.reading import DeviceError, Loss, Reading, Reply
from devices.settings import Setting, Settings, escape
from procedures.common.text import Text


class Instrument(ABC):
    SETTINGS: ClassVar[tuple[Setting, ...]]
    UNITS: ClassVar[frozenset[str]]
    NO_DEFAULT_IN_APP: ClassVar[Settings] = {}
    """Settings that the app must ask for, each with what a binding that lacks it means."""

    given: frozenset[str] = frozenset()
    """The settings that somebody chose, as opposed to factory ones."""
    agreed: frozenset[Loss] = frozenset()
    """What the user has agreed to lose for the next reading."""

    def __init__(self, settings: Settings) -> None:
        """Raises BadInput if the settings contradict each other."""
        self.settings = settings

    @property
    def timeout(self) -> float:
        return float(self.settings["timeout"])

    @property
    def units(self) -> frozenset[str]:
        """What it delivers with these settings."""
        return self.UNITS

    def show(self, data: bytes) -> str:
        return escape(data)

    def start(self, link: Link) -> None:  # noqa: B027 - most instruments need no set-up.
        """Runs after opening, and again after any fault: the power may have been off."""

    def stop(self, link: Link) -> None:  # noqa: B027
        """Runs before closing, to leave the instrument as it was found."""

    @abstractmethod
    def measure(self, link: Link) -> Reply: ...


def gather(
    channels: Iterable[str],
    read: Callable[[str], Reading],
    raw: str,
    warnings: Iterable[Text] = (),
) -> Reply:
    """Read each channel out of a sound reply. One channel's fault leaves the others standing."""
    readings, faults = [], {}
    for channel in channels:
        try:
            readings.append(read(channel))
        except DeviceError as error:
            faults[channel] = error.text
    return Reply(tuple(readings), raw, faults, tuple(warnings))


def text_of(frame: bytes) -> str:
    return frame.decode("latin-1").strip("\r\n\0 ")
