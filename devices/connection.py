"""One instrument on one port. It opens, sets up and reconnects by itself."""

from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import suppress

from devices.driver import Driver
from devices.link import Exchange, Link, Traffic
from devices.opening import open_port
from devices.ports import Port, locate
from devices.reading import DeviceError, Disconnected, Loss, Reply
from devices.settings import Settings
from procedures.common.text import COLON, COMMA, SPACE, Text

_TRAFFIC_LINES = 400


class Connection:
    """For one thread. Another may call `agree` and `transcript`, and take `traffic.copy()`."""

    def __init__(self, driver: Driver, port: Port, settings: Mapping[str, str]) -> None:
        self.driver = driver
        self.port = port
        """Where the adapter was last found."""
        self.traffic: Traffic = deque(maxlen=_TRAFFIC_LINES)
        self._opening: list[Exchange] = []
        self._instrument = driver.configured(settings)
        self._link: Link | None = None
        self._set_up = False

    @property
    def settings(self) -> Settings:
        """All of them, with the factory's and a profile's."""
        return self._instrument.settings

    def agree(self, losses: Iterable[Loss]) -> None:
        """The user's word holds for the next attempt to read."""
        self._instrument.agreed = frozenset(losses)

    def transcript(self) -> list[Exchange]:
        """The last set-up, and the latest traffic."""
        latest = list(self.traffic.copy())
        return [one for one in self._opening if not latest or one.at < latest[0].at] + latest

    def read(self) -> Reply:
        """At least one reading, measured after this call began; or else a DeviceError."""
        link = self._link or self._open()
        link.begin()
        agreed = self._instrument.agreed
        try:
            if not self._set_up:
                self._instrument.start(link)
                self._set_up, self._opening = True, list(self.traffic)
            reply = self._instrument.measure(link)
        except Disconnected:
            self._link = None
            link.close()
            raise
        except DeviceError:
            self._set_up = False
            link.distrust()
            raise
        finally:
            if agreed:
                self.agree(())
        if not reply.readings:
            raise DeviceError(_summary(reply.faults))
        return reply

    def close(self) -> None:
        link, self._link = self._link, None
        if link is None:
            return
        link.begin()
        with suppress(DeviceError):
            self._instrument.stop(link)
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
