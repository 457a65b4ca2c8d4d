"""The HP / Agilent / Keysight 34401A voltmeter and 34970A scanner, which speak SCPI."""

import re
from typing import ClassVar

from devices.drivers.base import Instrument, gather, text_of
from devices.link import Link, garbled, line
from devices.reading import DeviceError, Reply
from devices.settings import CHANNELS, Between, Setting, Several, items, line_settings, one_of
from devices.units import reading
from procedures.common.kinds import Choice, Count
from procedures.common.text import Text, excerpt

# The exact shape, so that a reply which has lost a character is not another number.
_DIGITS = r"[0-9]\.[0-9]{8}E[+-][0-9]{2}"
_OVERLOAD = r"[+-]?9\.9[0-9]*E\+?37"
_IDENTITY = line(rb"[A-Za-z][^,\r\n]*(?:,[^,\r\n]*){3}")
_ERROR = line(rb'[+-]?[0-9]{1,5}, ?"[^\r\n]*')
_QUEUE_LENGTH = 20
_NPLC = Setting("nplc", Text("积分时间 NPLC", "Integration, NPLC"), Between("", least=0.02), "10")


class _Scpi(Instrument):
    MODEL: ClassVar[str]

    @property
    def timeout(self) -> float:
        if "timeout" in self.settings:
            return super().timeout
        # A cycle of 50 Hz mains takes 20 ms, autozero doubles it, and a relay needs a moment.
        each = float(self.settings["nplc"]) * 0.04 + 0.05
        return 2 + each * len(items(self.settings.get("channels", "1")))

    def _identify(self, link: Link) -> None:
        identity = link.ask_optional(b"*IDN?\n", _IDENTITY)
        if identity and text_of(identity).split(",")[1].strip() != self.MODEL:
            raise DeviceError(
                Text(
                    "所连仪器是“{found}”，不是 {model}。请改选驱动或串口。",
                    "The instrument is '{found}', not a {model}. Choose another driver or port.",
                ).format(found=excerpt(text_of(identity)), model=self.MODEL)
            )

    def _attempt(self, link: Link, *commands: str) -> str:
        """Send commands, empty the error queue, and give the first error if there was one."""
        for command in commands:
            link.send(command.encode() + b"\n")
        errors = []
        for _ in range(_QUEUE_LENGTH + 1):
            error = text_of(link.ask(b"SYST:ERR?\n", _ERROR))
            if int(error.partition(",")[0]) == 0:
                break
            errors.append(error)
        return errors[0] if errors else ""

    def _require(self, link: Link, *commands: str) -> None:
        if error := self._attempt(link, *commands):
            raise DeviceError(
                Text(
                    "仪器拒绝了测量设置：{error}。请核对驱动的各项设置。",
                    "The instrument refused its set-up: {error}. Check the driver's settings.",
                ).format(error=excerpt(error, 80))
            )


class Keysight34401A(_Scpi):
    MODEL = "34401A"
    UNITS = frozenset({"mV"})
    FAREWELL = b"SYST:LOC\n"
    SETTINGS = (_NPLC, *line_settings(9600, "7E2", timeout=None))

    def start(self, link: Link) -> None:
        link.send(b"SYST:REM\n")
        self._identify(link)
        # Under 100 characters at a time, after which the meter would ask us to wait.
        self._require(link, "*CLS", 'FUNC "VOLT:DC"', "VOLT:DC:RANG 0.1")
        self._require(
            link, f"VOLT:DC:NPLC {self.settings['nplc']}", "ZERO:AUTO ON", "INP:IMP:AUTO ON"
        )

    def measure(self, link: Link) -> Reply:
        frame = link.poll(b"READ?\n", line())
        if not re.fullmatch(f"[+-]{_DIGITS}|{_OVERLOAD}", volts := text_of(frame)):
            raise garbled(frame)
        return gather(["1"], lambda c: reading(c, volts, "V", self.UNITS), self.show(frame))


class Keysight34970A(_Scpi):
    MODEL = "34970A"
    UNITS = frozenset({"°C", "mV"})
    SETTINGS = (
        Setting("channels", CHANNELS, Several(Count(101, 340), distinct=True), "101:109"),
        Setting("sensor", Text("传感器", "Sensor"), one_of(*"KTJENSRB", "pt100", "mV"), "K"),
        Setting(
            "junction",
            Text("参考端", "Cold junction"),
            Choice((("INT", Text("内部补偿", "internal")), ("FIX", Text("冰点", "ice point")))),
            "INT",
        ),
        _NPLC,
        *line_settings(57600, flow="xonxoff", timeout=None),
    )

    @property
    def units(self) -> frozenset[str]:
        return frozenset({"mV" if self.settings["sensor"] == "mV" else "°C"})

    def start(self, link: Link) -> None:
        sensor, nplc = self.settings["sensor"], self.settings["nplc"]
        scan = f"(@{self.settings['channels']})"
        self._warnings: list[Text] = []
        self._identify(link)
        self._attempt(link)  # Errors left by someone else are not ours.
        if sensor == "mV":
            self._require(link, f"CONF:VOLT:DC 0.1,{scan}")
            self._attempt(link, f"VOLT:DC:NPLC {nplc},{scan}")
        elif sensor == "pt100":
            self._require(link, f"CONF:TEMP FRTD,85,{scan}", f"TEMP:NPLC {nplc},{scan}")
        else:
            self._require(link, f"CONF:TEMP TC,{sensor},{scan}", f"TEMP:NPLC {nplc},{scan}")
            self._set_up_couples(link, scan)
        self._require(link, f"ROUT:SCAN {scan}", "FORM:READ:CHAN ON")
        self._attempt(link, "FORM:READ:UNIT ON")

    def _set_up_couples(self, link: Link, scan: str) -> None:
        self._require(link, f"TEMP:TRAN:TC:RJUN:TYPE {self.settings['junction']},{scan}")
        if self.settings["junction"] == "FIX":
            self._require(link, f"TEMP:TRAN:TC:RJUN 0,{scan}")
        if self._attempt(link, f"TEMP:TRAN:TC:CHEC ON,{scan}"):
            self._warnings.append(
                Text(
                    "仪器未能开启断偶检测。请自行确认各热电偶完好。",
                    "The scanner cannot detect an open thermocouple. Check each one yourself.",
                )
            )

    def measure(self, link: Link) -> Reply:
        frame = link.poll(b"READ?\n", line())
        fields = [field.strip() for field in text_of(frame).split(",")]
        channels = items(self.settings["channels"])
        if len(fields) != 2 * len(channels) or sorted(fields[1::2]) != sorted(channels):
            raise garbled(frame)
        sweep, warnings = {}, self._warnings
        for channel, field in zip(fields[1::2], fields[::2], strict=True):
            match = re.fullmatch(f"([+-]?{_DIGITS}|{_OVERLOAD})(?: +([A-Za-z]+))?", field)
            if match is None:
                raise garbled(frame)
            if match[2] is None and "°C" in self.units:
                warnings = [*self._warnings, _NO_UNIT]
            sweep[channel] = (match[1], match[2] or ("C" if "°C" in self.units else "V"))
        return gather(
            channels, lambda c: reading(c, *sweep[c], self.units), self.show(frame), warnings
        )


_NO_UNIT = Text(
    "仪器未给出单位，按 ℃ 读取。请与仪器的显示核对。",
    "The scanner named no unit, so °C is assumed. Compare with its display.",
)
