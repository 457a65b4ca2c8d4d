"""Thermometer readouts that measure by themselves, and are asked for their latest values."""

import re
from datetime import datetime, timedelta
from functools import partial

from devices.settings import Settings, items
from devices.simulators.model import Measure, Model, Probe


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


class ScanningReadout(Model):
    """An Additel 286 with Pt100s, whose scan was started on the panel."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.channels = items(settings["channels"]) or [f"CH1-0{n}A" for n in range(1, 10)]
        self.scanning = True
        self._measured = datetime(2026, 1, 1)

    def respond(self, request: bytes) -> bytes | Measure:
        return self.measure if request.strip().upper() == b"SCAN:DATA:LAST? 1" else b""

    def measure(self, probe: Probe) -> bytes:
        self._measured += timedelta(seconds=self.scanning)
        groups = []
        for channel in self.channels:
            celsius = probe.value(channel, "C")
            ohms, value = f"{100 + 0.39 * celsius:.6f}", f"{celsius:.4f}"
            if probe.broken(channel == self.channels[0]):
                ohms = value = "------"
            groups.append(f"{channel},1281,1,{self._measured} 000,{ohms},{ohms},1001,1,{value};")
        return f'"{"".join(groups)}"\r\n'.encode()
