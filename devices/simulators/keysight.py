"""The Keysight voltmeter and scanner, with the state that their manuals describe."""

import re
from collections import defaultdict, deque
from dataclasses import dataclass
from typing import ClassVar

from devices.settings import Settings, items
from devices.simulators.model import Measure, Model, Probe

_OVERLOAD = 9.9e37
_ON = ("ON", "1")


class _Keysight(Model):
    IDENTITY: ClassVar[str]

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.errors: deque[str] = deque(maxlen=20)

    def respond(self, request: bytes) -> bytes | Measure:
        command = request.decode("latin-1").strip().upper()
        name, _, argument = command.partition(" ")
        if command == "READ?":
            if not (refusal := self.refusal()):
                return self.measure
            self.errors.append(refusal)
        elif command == "*CLS":
            self.errors.clear()
        elif name.endswith("?") and (answer := self._answer(name[:-1], argument)):
            return f"{answer}\r\n".encode()
        elif command and (name.endswith("?") or not self.obey(name, argument)):
            self.errors.append('-113,"Undefined header"')
        return b""

    def _answer(self, name: str, argument: str) -> str:
        if name == "SYST:ERR":
            return self.errors.popleft() if self.errors else '+0,"No error"'
        return self.IDENTITY if name == "*IDN" else self.answer(name, argument)

    def answer(self, name: str, argument: str) -> str:
        """Nothing if it has no such query."""
        raise NotImplementedError

    def obey(self, name: str, argument: str) -> bool:
        """False if it has no such command."""
        raise NotImplementedError

    def refusal(self) -> str:
        """Why it cannot measure now, if it cannot."""
        raise NotImplementedError


class Voltmeter(_Keysight):
    IDENTITY = "HEWLETT-PACKARD,34401A,0,11-5-2"
    _WITHOUT_EFFECT = (
        r'FUNC "VOLT:DC"|VOLT:DC:RANG 0\.1|VOLT:DC:NPLC (0\.02|0\.2|1|10|100)'
        r"|(ZERO|INP:IMP):AUTO ON|TRIG:SOUR IMM"
    )

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.remote = False
        self.null: float | None = None
        """In volts, while that math is on."""
        self.counts = {"SAMP:COUN": 1, "TRIG:COUN": 1}

    def answer(self, name: str, argument: str) -> str:
        return str(int(self.null is not None)) if name == "CALC:STAT" else ""

    def obey(self, name: str, argument: str) -> bool:
        if name in ("SYST:REM", "SYST:LOC"):
            self.remote = name == "SYST:REM"
        elif name == "CALC:STAT":
            self.null = (self.null or 0) if argument in _ON else None
        elif name in self.counts and argument.isdigit():
            self.counts[name] = int(argument)
        else:
            return bool(re.fullmatch(self._WITHOUT_EFFECT, f"{name} {argument}"))
        return True

    def refusal(self) -> str:
        return "" if self.remote else '+550,"Command not allowed in local"'

    def measure(self, probe: Probe) -> bytes:
        volts = _OVERLOAD if probe.broken() else probe.value("1", "V") - (self.null or 0)
        count = self.counts["SAMP:COUN"] * self.counts["TRIG:COUN"]
        return ",".join([f"{volts:+.8E}"] * count).encode() + b"\r\n"


@dataclass
class Channel:
    function: str = "VOLT"
    offset: float | None = None
    """The B of Mx+B, while scaling is on."""
    detects_open: bool = False
    junction: str = "INT"
    fixed: float = 0
    """The junction's temperature, where that is `FIX`."""

    @property
    def configuration(self) -> str:
        mark = "," if " " in self.function else " "
        return f'"{self.function}{mark}+1.000000E+00,+3.000000E-06"'


class Scanner(_Keysight):
    """It comes set up for type K, unless its settings name another sensor."""

    IDENTITY = "HEWLETT-PACKARD,34970A,0,13-2-2"
    TERMINALS = 20.1
    """In °C. A resistor gives no voltage, so as a thermocouple it shows just this."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.scan = items(settings["channels"])
        sensor = settings["sensor"].replace("own", "K")
        function = {"pt100": "TEMP FRTD,85", "mV": "VOLT"}.get(sensor, f"TEMP TC,{sensor}")
        self.channels = defaultdict(
            Channel, {c: Channel(function, detects_open=True) for c in self.scan}
        )
        self.pt100_wired = sensor == "pt100"
        self.stored, self.scanning = 0, False
        fields = (f"FORM:READ:{field}" for field in ("UNIT", "TIME", "CHAN", "ALAR"))
        self.switches = dict.fromkeys(fields, False)
        self.trigger = {"TRIG:SOUR": "IMM", "TRIG:COUN": "1"}

    def answer(self, name: str, argument: str) -> str:
        if name in self.switches:
            return str(int(self.switches[name]))
        listed = f"(@{','.join(self.scan)})"
        whole = {
            "DATA:POIN": f"+{self.stored}",
            "STAT:OPER:COND": f"+{16 * self.scanning}",
            "ROUT:SCAN": f"#{len(str(len(listed)))}{len(listed)}{listed}",
            "TRIG:SOUR": self.trigger["TRIG:SOUR"],
            "TRIG:COUN": f"{float(self.trigger['TRIG:COUN'].replace('INF', '9.900002E37')):+.8E}",
        }
        each = (
            {
                "CONF": c.configuration,
                "CALC:SCAL:STAT": str(int(c.offset is not None)),
                "TEMP:TRAN:TC:CHEC": str(int(c.detects_open)),
                "TEMP:TRAN:TC:RJUN:TYPE": c.junction,
                "TEMP:TRAN:TC:RJUN": f"{c.fixed:+.8E}",
            }.get(name, "")
            for c in map(self.channels.__getitem__, _listed(argument))
        )
        return whole.get(name) or ",".join(filter(None, each))

    def obey(self, name: str, argument: str) -> bool:
        if name == "ABOR":
            self.scanning = False
        elif self.scanning:
            self.errors.append('+261,"Not able to execute while scan initiated"')
        elif name in self.switches:
            self.switches[name] = argument in _ON
        elif name == "ROUT:SCAN":
            self.scan = sorted(_listed(argument))
        elif self._set_up(name, argument):
            self.stored = 0
        else:
            return False
        return True

    def _set_up(self, name: str, argument: str) -> bool:
        value, listed = argument.partition(",(@")[0], _listed(argument)
        if name in self.trigger:
            self.trigger[name] = value
        elif name in ("CONF:TEMP", "CONF:VOLT:DC"):
            function = f"TEMP {value}" if name == "CONF:TEMP" else "VOLT"
            self.channels |= {channel: Channel(function) for channel in listed}
            self.scan, self.switches = sorted(listed), dict.fromkeys(self.switches, False)
            self.trigger = {"TRIG:SOUR": "IMM", "TRIG:COUN": "1"}
        elif name == "TEMP:TRAN:TC:RJUN":
            for channel in listed:
                self.channels[channel].fixed = float(value)
        elif name == "TEMP:TRAN:TC:CHEC":
            for channel in listed:
                self.channels[channel].detects_open = value in _ON
        elif name == "TEMP:TRAN:TC:RJUN:TYPE":
            for channel in listed:
                self.channels[channel].junction = value
        else:
            return name in ("TEMP:NPLC", "VOLT:DC:NPLC")
        return True

    def refusal(self) -> str:
        if self.scanning:
            return '-213,"Init ignored"'
        if self.trigger["TRIG:SOUR"] == "BUS":
            return '-214,"Trigger deadlock"'
        return "" if self.scan else '+113,"Channel list: empty scan list"'

    def measure(self, probe: Probe) -> bytes:
        self.stored, fields = 0, []
        for name in self.scan:
            channel = self.channels[name]
            unit = "C" if channel.function.startswith("TEMP") else "VDC"
            value = probe.value(name, unit)
            if self.pt100_wired and channel.function.startswith("TEMP TC"):
                value = self.TERMINALS
            value = round(value + (channel.offset or 0), 3 if unit == "C" else 9)
            number = f"{_OVERLOAD if probe.broken(name == self.scan[0]) else value:+.8E}"
            fields.append(f"{number} {unit}" if self.switches["FORM:READ:UNIT"] else number)
            extras = {"TIME": "000000000.017", "CHAN": name, "ALAR": "0"}
            fields += [
                text for field, text in extras.items() if self.switches[f"FORM:READ:{field}"]
            ]
        sweeps = int(min(float(self.trigger["TRIG:COUN"]), 10))
        return ",".join(fields * sweeps).encode() + b"\r\n"


def _listed(argument: str) -> list[str]:
    match = re.search(r"\(@([0-9:,]+)\)", argument)
    return items(match[1]) if match else []
