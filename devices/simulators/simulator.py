"""Runs a simulated instrument on a port, with the faults that real lines have."""

import random
import threading
import time
from collections import deque
from collections.abc import Mapping
from typing import Self

from devices.simulators.model import Fault, Measure, Model, Probe, Source
from devices.simulators.wires import Wire
from procedures.common.errors import BadInput
from procedures.common.text import Text, excerpt

_IN_THE_REPLY = {
    Fault.BAD_CHECKSUM,
    Fault.OVERLOAD,
    Fault.OPEN_CHANNEL,
    Fault.FLAGS,
    Fault.SPLIT_COLUMN,
}
_NOISE = bytes([0xF8, 0x80, 0xFE, 0x98, 0xE6]) * 1000
_TICK = 0.02
_LONGEST_REQUEST = 1024

# A typical value and its scatter.
_TYPICAL = {
    "°C": (20.0, 0.03),
    "mV": (10.7565, 0.0003),
    "L/min": (5.0, 0.002),
    "Pa": (-5000.0, 0.5),
    "r/min": (1450.0, 0.2),
    "%RH": (55.0, 0.1),
}


class Simulator:
    def __init__(
        self, model: Model, wire: Wire, settings: Mapping[str, str], period: float
    ) -> None:
        self.port = wire.name
        self.settings = settings
        """What a Connection needs to read it."""
        scatter = random.Random(0)
        self.source: Source = lambda channel, unit: scatter.gauss(*_TYPICAL[unit])
        self.model, self._wire, self._period = model, wire, period
        self._faults: deque[Fault] = deque()
        self._lasting: Fault | None = None
        self._previous = self._held = b""
        self._plugged = False
        self._stop = threading.Event()
        self._thread: threading.Thread | None = None
        self.plug()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def faults(self) -> list[Fault]:
        """Those that this instrument can show."""
        return [f for f in Fault if f not in _IN_THE_REPLY or f in self.model.FAULTS]

    def inject(self, fault: Fault | str, times: int | None = 1) -> None:
        """Spoil the next `times` measurements, or with None all until `heal`.

        A driver may drop a reply and ask again, so one reading can use up more than one.
        """
        if fault not in self.faults:
            raise BadInput(
                Text(
                    "此模拟仪器没有故障“{fault}”。可用的有：{known}。",
                    "This simulator has no fault '{fault}'. It has: {known}.",
                ).format(fault=excerpt(fault), known=", ".join(self.faults))
            )
        if fault == Fault.DENIED:
            self.plug()
            self._wire.deny()
        elif times is None:
            self._lasting = Fault(fault)
        else:
            self._faults.extend([Fault(fault)] * times)

    def heal(self) -> None:
        self._faults, self._lasting = deque(), None

    def plug(self) -> None:
        if not self._plugged:
            self._halt()
            self._wire.plug()
            self._plugged = True
            self._stop.clear()
            self._thread = threading.Thread(target=self._serve, name="simulator", daemon=True)
            self._thread.start()

    def unplug(self) -> None:
        self._halt()
        self._pull()

    def close(self) -> None:
        self._halt()
        self._wire.close()

    def _halt(self) -> None:
        self._stop.set()
        if self._thread:
            self._thread.join()

    def _pull(self) -> None:
        if self._plugged:
            self._stop.set()
            self._plugged, self._held = False, b""
            self._wire.unplug()

    def _serve(self) -> None:
        received, due = b"", time.monotonic()
        while not self._stop.is_set():
            if self.model.streams and time.monotonic() >= due:
                due = time.monotonic() + self._period
                self._measure(self.model.measure, b"")
                continue
            wait = min(max(due - time.monotonic(), 0), _TICK) if self.model.streams else _TICK
            received = received[-_LONGEST_REQUEST:] + self._wire.read(wait)
            while self._plugged and (length := self.model.cut(received)):
                request, received = received[:length], received[length:]
                reply = self.model.respond(request)
                if isinstance(reply, bytes):
                    self._wire.write(reply)
                else:
                    self._measure(reply, request)

    def _measure(self, measure: Measure, request: bytes) -> None:
        faults = self._faults
        fault = faults.popleft() if faults else self._lasting
        reply = measure(Probe(self.source, fault))
        held, self._held = self._held, b""
        match fault:
            case Fault.SILENT:
                sent = b""
            case Fault.LATE:
                sent, self._held = b"", reply
            case Fault.STALE:
                sent = (self._previous or reply) + reply
            case Fault.HALF_LINE | Fault.UNPLUG:
                sent = reply[: len(reply) * 2 // 3]
            case Fault.NOISE:
                sent = _NOISE
            case Fault.ECHO:
                sent = request + reply
            case _:
                sent = held + reply
        if fault is None:
            self._previous = reply
        self._wire.write(sent)
        if fault is Fault.UNPLUG:
            self._pull()
