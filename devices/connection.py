"""One instrument on one port. It opens, sets up and reconnects by itself."""

from collections import deque
from collections.abc import Mapping
from contextlib import suppress

from devices.driver import Driver
from devices.link import Link, Traffic
from devices.opening import open_port
from devices.ports import Port, locate
from devices.reading import DeviceError, Disconnected, Reply
from procedures.common.text import COLON, COMMA, SPACE, Text

_TRAFFIC_LINES = 200


class Connection:
    """For one thread. Another may take `traffic.copy()`."""

    def __init__(self, driver: Driver, port: Port, settings: Mapping[str, str]) -> None:
        self.driver = driver
        self.port = port
        """Where the adapter was last found."""
        self.traffic: Traffic = deque(maxlen=_TRAFFIC_LINES)
        self._instrument = driver.configured(settings)
        self._link: Link | None = None
        self._set_up = False

    def read(self) -> Reply:
        """At least one reading, measured after this call began; or else a DeviceError."""
        link = self._link or self._open()
        link.begin()
        try:
            if not self._set_up:
                self._instrument.start(link)
                self._set_up = True
            reply = self._instrument.measure(link)
        except Disconnected:
            self._link = None
            link.close()
            raise
        except DeviceError:
            self._set_up = False
            link.distrust()
            raise
        if not reply.readings:
            raise DeviceError(_summary(reply.faults))
        return reply

    def close(self) -> None:
        link, self._link = self._link, None
        if link is None:
            return
        if self._instrument.FAREWELL:
            with suppress(DeviceError):
                link.send(self._instrument.FAREWELL)
        link.close()

    def _open(self) -> Link:
        instrument, found = self._instrument, locate(self.port)
        opened = open_port(found.name, instrument.settings)
        self._link = Link(
            opened, instrument.settings, instrument.timeout, instrument.show, self.traffic
        )
        self.port, self._set_up = found, False
        return self._link


def channel_fault(channels: list[str], fault: Text) -> Text:
    return Text("通道 ", "Channel ") + COMMA.join(channels) + COLON + fault


def _summary(faults: Mapping[str, Text]) -> Text:
    if len(faults) == 1:
        return next(iter(faults.values()))
    return SPACE.join(
        channel_fault([channel for channel in faults if faults[channel] == fault], fault)
        for fault in dict.fromkeys(faults.values())
    )
