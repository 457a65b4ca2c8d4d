"""Instruments with a text protocol of their own."""

import re

from devices.drivers.line import TextLine
from devices.settings import Settings
from devices.simulators.model import Fault, Measure, Model, Probe

_COLUMNS = (
    "D00 ID_ NAME______________________ TYPE_______ WIDTH NOTES___________________",
    "D01 700 Unit ID                    string          1",
    "D02 002 Abs Press                  s decimal     7/3 010 02 PSIA",
    "D03 003 Flow Temp                  s decimal     7/2 002 02 `C",
    "D04 004 Volu Flow                  s decimal     7/3 007 02 LPM",
    "D05 005 Mass Flow                  s decimal     7/3 007 02 SLPM",
    "D06 703 Gas                        string          6",
    "D07 701 *Error                     string          3 ADC",
)
_ALICAT_REPLIES = {
    "??D*": _COLUMNS,
    "VE": ("  10v20.0-R24 Jan  9 2025,15:04:07",),
    "DCFRT S": ("+25.00 2 `C",),
    "DCFRP S": ("+14.696 10 PSIA",),
}
_ALICAT_FLAGS: dict[Fault | None, str] = {Fault.OVERLOAD: " VOV MOV", Fault.FLAGS: " HLD LCK"}


class FlowMeter(Model):
    """An Alicat meter, referred to 25 °C."""

    FAULTS = frozenset({Fault.OVERLOAD, Fault.FLAGS, Fault.SPLIT_COLUMN})

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.gas, self.unit = "Air", settings.get("unit", "SLPM")
        """As chosen on its panel."""

    @property
    def _letter(self) -> str:
        return self.settings["address"].upper()

    def respond(self, request: bytes) -> bytes | Measure:
        command = request.decode("latin-1").strip().upper()
        if command == self._letter:
            return self.measure
        if not command.startswith(self._letter):
            return b""
        lines = (_ALICAT_REPLIES | {"DCU 5": (f"7 {self.unit}",)}).get(command[1:], ())
        return "".join(f"{self._letter} {line}\r" for line in lines).encode() or b"?\r"

    def measure(self, probe: Probe) -> bytes:
        mass, flags = probe.value("1", self.unit), _ALICAT_FLAGS.get(probe.fault, "")
        places = 3 if abs(mass) < 100 else 1
        # The gas is at 22 °C, and so takes less room than at the reference.
        flows = f"{mass * 295.15 / 298.15:+07.{places}f} {mass:+07.{places}f}"
        warmth = "+02 .00" if probe.fault is Fault.SPLIT_COLUMN else "+022.00"
        return f"{self._letter} +14.696 {warmth} {flows} {self.gas:>6}{flags}\r".encode()


class ColonGauge(Model):
    FAULTS = frozenset({Fault.OVERLOAD})

    @property
    def _address(self) -> int:
        return 1 if self.settings["address"] == "255" else int(self.settings["address"])

    def respond(self, request: bytes) -> bytes | Measure:
        match = re.match(rb"([0-9]{1,3}):([RW]):(\w+)", request)
        if match is None or int(match[1]) not in (255, self._address):
            return b""
        if match.group(2, 3) == (b"R", b"MRMD"):
            return self.measure
        return b"%03d:E:%s:1001\0" % (self._address, match[3])

    def measure(self, probe: Probe) -> bytes:
        # What a real gauge says when over its range is not known.
        value = "------" if probe.broken() else f"{probe.value('1', 'kPa'):.4f}"
        return f"{self._address:03}:F:MRMD:{value}:KPA\0".encode()


class CrystalGauge(Model):
    FAULTS = frozenset({Fault.OVERLOAD})

    def respond(self, request: bytes) -> bytes | Measure:
        return self.measure if request.strip() == b"?P,U" else b"N,0       \r\n"

    def measure(self, probe: Probe) -> bytes:
        # The manual gives no over-range reply, so a documented failure stands in.
        value = "ERR 1" if probe.broken() else f"{probe.value('1', 'kPa'):.3f}"
        return f"{value:>10}\r\n{'kPa':>10}\r\n".encode()


class LineTalker(Model):
    """Whatever the settings of the line driver describe."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._layout = TextLine(settings)

    @property
    def streams(self) -> bool:
        return not self._layout.request

    def cut(self, received: bytes) -> int:
        at = received.find(self._layout.request)
        return 0 if at < 0 else at + len(self._layout.request)

    def respond(self, request: bytes) -> bytes | Measure:
        return self.measure

    def measure(self, probe: Probe) -> bytes:
        placed, labelled = {}, []
        for index, (channel, field) in enumerate(self._layout.fields.items()):
            number = probe.value(channel, field.unit) / float(field.scale)
            value = "*****" if probe.broken(index == 0) else f"{number:.4f}"
            if field.place.isdigit():
                placed[int(field.place)] = value
            else:
                labelled.append(field.place + value)
        words = [placed.get(place, "0") for place in range(1, max(placed, default=0) + 1)]
        text = (self._layout.separator or " ").join(words + labelled)
        return text.encode() + (self._layout.terminator or b"\r\n")
