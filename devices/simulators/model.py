"""The base class of simulated instruments: their replies, without a port."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar

from devices.settings import Settings
from devices.units import unit_named

Source = Callable[[str, str], float]
"""The true value of a channel, in one of our units."""


class Fault(StrEnum):
    SILENT = "silent"
    LATE = "late"  # Held back, until it can pass for the next measurement.
    STALE = "stale"  # An old reply comes just ahead of the true one.
    HALF_LINE = "half-line"
    NOISE = "noise"  # Bytes without end, as at a wrong baud rate.
    ECHO = "echo"
    UNPLUG = "unplug"  # In the middle of a reply.
    DENIED = "denied"  # The port may not be opened.
    NEGATIVE = "negative"
    BAD_CHECKSUM = "bad-checksum"
    OVERLOAD = "overload"
    OPEN_CHANNEL = "open-channel"  # The first channel only.
    FLAGS = "flags"  # Harmless status flags lengthen the reply.
    SPLIT_COLUMN = "split-column"  # One damaged byte makes two columns of one.


@dataclass(frozen=True)
class Probe:
    """The world as one measurement finds it."""

    source: Source
    fault: Fault | None = None

    def value(self, channel: str, unit: str) -> float:
        """In the instrument's own `unit`."""
        found = unit_named(unit)
        assert found is not None
        true = self.source(channel, found.base)
        if self.fault is Fault.NEGATIVE:
            true = -abs(true)
        return true / float(found.factor) - float(found.offset)

    def broken(self, first_channel: bool = True) -> bool:
        return self.fault is Fault.OVERLOAD or (self.fault is Fault.OPEN_CHANNEL and first_channel)


Measure = Callable[[Probe], bytes]


class Model:
    FAULTS: ClassVar[frozenset[Fault]] = frozenset({Fault.OVERLOAD, Fault.OPEN_CHANNEL})
    """Those that it can show in a reply. The faults of the line are open to every model."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @property
    def streams(self) -> bool:
        return False

    def cut(self, received: bytes) -> int:
        """The length of the first whole request, or 0."""
        match = re.match(rb"[^\r\n\0]*(?:\r\n?|[\n\0])", received)
        return match.end() if match else 0

    def respond(self, request: bytes) -> bytes | Measure:
        """A fixed reply, which may be empty, or the measurement that makes one."""
        return b""

    def measure(self, probe: Probe) -> bytes:
        raise NotImplementedError
