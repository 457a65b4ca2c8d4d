"""The Keysight voltmeter and scanner, and the Fluke readout."""

import re
from collections import deque
from datetime import datetime
from functools import partial
from typing import ClassVar

from devices.settings import Settings, items
from devices.simulators.model import Measure, Model, Probe

_OVERLOAD = 9.9e37


class _Keysight(Model):
    IDENTITY: ClassVar[str]
    ACCEPTED: ClassVar[str]
    """The commands that it takes without changing what it would reply."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.errors: deque[str] = deque(maxlen=20)

    def respond(self, request: bytes) -> bytes | Measure:
        command = request.decode("latin-1").strip().upper()
        if command == "*IDN?":
            return f"{self.IDENTITY}\r\n".encode()
        if command == "SYST:ERR?":
            return (self.errors.popleft() if self.errors else '+0,"No error"').encode() + b"\r\n"
        if command == "READ?":
            if not (refusal := self.refusal()):
                return self.measure
            self.errors.append(refusal)
        elif command == "*CLS":
            self.errors.clear()
        elif command and not self.obey(command) and not re.fullmatch(self.ACCEPTED, command):
            self.errors.append('-113,"Undefined header"')
        return b""

    def obey(self, command: str) -> bool:
        raise NotImplementedError

    def refusal(self) -> str:
        """Why it cannot measure now, if it cannot."""
        raise NotImplementedError


class Voltmeter(_Keysight):
    IDENTITY = "HEWLETT-PACKARD,34401A,0,11-5-2"
    ACCEPTED = (
        r'FUNC "VOLT:DC"|VOLT:DC:RANG 0\.1|VOLT:DC:NPLC (0\.02|0\.2|1|10|100)'
        r"|(ZERO|INP:IMP):AUTO ON"
    )
    _remote = False

    def obey(self, command: str) -> bool:
        if known := command in ("SYST:REM", "SYST:LOC"):
            self._remote = command == "SYST:REM"
        return known

    def refusal(self) -> str:
        return "" if self._remote else '+550,"Command not allowed in local"'

    def measure(self, probe: Probe) -> bytes:
        return f"{_OVERLOAD if probe.broken() else probe.value('1', 'V'):+.8E}\r\n".encode()


class Scanner(_Keysight):
    IDENTITY = "HEWLETT-PACKARD,34970A,0,13-2-2"
    ACCEPTED = r"(TEMP:TRAN:TC:(RJUN|RJUN:TYPE|CHEC)|(TEMP|VOLT:DC):NPLC) [\w.]+,\(@[0-9:,]+\)"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._scan: list[str] = []
        self._units: dict[str, str] = {}
        self._fields: set[str] = set()

    def obey(self, command: str) -> bool:
        if match := re.fullmatch(r"(CONF:TEMP|CONF:VOLT:DC|ROUT:SCAN) .*\(@([0-9:,]+)\)", command):
            self._scan = sorted(items(match[2]))
            if match[1] != "ROUT:SCAN":
                self._units |= dict.fromkeys(self._scan, "C" if "TEMP" in match[1] else "VDC")
                self._fields.clear()
        elif match := re.fullmatch(r"FORM:READ:(UNIT|CHAN) ON", command):
            self._fields.add(match[1])
        return match is not None

    def refusal(self) -> str:
        return "" if self._scan else '+113,"Channel list: empty scan list"'

    def measure(self, probe: Probe) -> bytes:
        fields = []
        for channel in self._scan:
            unit = self._units.get(channel, "VDC")
            value = round(probe.value(channel, unit), 3 if unit == "C" else 9)
            number = f"{_OVERLOAD if probe.broken(channel == self._scan[0]) else value:+.8E}"
            fields.append(f"{number} {unit}" if "UNIT" in self._fields else number)
            if "CHAN" in self._fields:
                fields.append(channel)
        return ",".join(fields).encode() + b"\r\n"


class Readout(Model):
    """It measures so fast that every value is new."""

    _stamped = False

    def respond(self, request: bytes) -> bytes | Measure:
        command = request.decode("latin-1").strip().upper()
        if command == "FORM:STAM ON":
            self._stamped = True
        elif command == "FORM:STAM?":
            return b"1\r\n" if self._stamped else b"0\r\n"
        elif command == "*IDN?":
            return b"HART,1529,0,1.11\r\n"
        elif match := re.fullmatch(r"(?:FETC|MEAS|READ)\? ([1-4])", command):
            return partial(self.measure, channel=match[1])
        return b""

    def measure(self, probe: Probe, channel: str = "1") -> bytes:
        if not self._stamped:
            return f"{probe.value(channel, 'V'):.7f}\r\n".encode()
        broken = probe.broken(channel == items(self.settings["channels"])[0])
        value = "........" if broken else f"{probe.value(channel, 'mV'):.4f}"
        now = datetime.now()
        stamp = f"{now.hour},{now.minute},{now.second},{now.year},{now.month},{now.day}"
        return f"1,{channel},{value},mV,{stamp}\r\n".encode()
