"""The HP / Agilent / Keysight 34401A voltmeter. It keeps none of these settings when turned off."""

import re

from devices.drivers.base import gather, text_of
from devices.drivers.scpi import DIGITS, NPLC, OVERLOAD, Scpi
from devices.link import Link, garbled, line
from devices.reading import DeviceError, Reply
from devices.settings import line_settings
from devices.units import reading
from procedures.common.text import Text

_VOLTS = f"[+-]{DIGITS}|{OVERLOAD}"


class Keysight34401A(Scpi):
    MODEL = "34401A"
    UNITS = frozenset({"mV"})
    SETTINGS = (NPLC, *line_settings(9600, "7E2", timeout=None))

    def start(self, link: Link) -> None:
        link.send(b"SYST:REM\n")
        self._identify(link)
        # Under 100 characters at a time, after which the meter would ask us to wait.
        self._require(link, "*CLS", 'FUNC "VOLT:DC"', "VOLT:DC:RANG 0.1")
        self._require(
            link, f"VOLT:DC:NPLC {self.settings['nplc']}", "ZERO:AUTO ON", "INP:IMP:AUTO ON"
        )
        # Null and the counts outlast choosing the same function again.
        self._attempt(link, "CALC:STAT OFF", "SAMP:COUN 1", "TRIG:COUN 1", "TRIG:SOUR IMM")
        if self._number(link, "CALC:STAT?"):
            raise DeviceError(
                Text(
                    "仪器的运算功能（如 Null）未能关闭，读数会有偏移。请在面板上关闭。",
                    "The meter's math, such as Null, stays on and would shift the readings. "
                    "Turn it off on the panel.",
                )
            )

    def stop(self, link: Link) -> None:
        link.send(b"SYST:LOC\n")

    def measure(self, link: Link) -> Reply:
        frame = link.poll(b"READ?\n", line())
        volts, *more = text_of(frame).split(",")
        if not all(re.fullmatch(_VOLTS, value) for value in (volts, *more)):
            raise garbled(frame)
        if more:
            raise DeviceError(
                Text(
                    "仪器一次给出 {n} 个读数。请把采样次数（N SAMPLES）设为 1。",
                    "The meter sent {n} readings at once. Set its sample count (N SAMPLES) to 1.",
                ).format(n=len(more) + 1)
            )
        return gather(["1"], lambda c: reading(c, volts, "V", self.UNITS), self.show(frame))
