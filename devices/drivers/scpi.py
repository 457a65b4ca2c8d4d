"""What the HP / Agilent / Keysight instruments share: SCPI, with its queue of errors."""

import re
from typing import ClassVar

from devices.drivers.base import Instrument, text_of
from devices.link import Link, garbled, line
from devices.reading import DeviceError
from devices.settings import (
    Between,
    Setting,
    Settings,
    items,
)
from procedures.common.text import Text, excerpt

# The exact shape, so that a reply which has lost a character is not another number.
DIGITS = r"[0-9]\.[0-9]{8}E[+-][0-9]{2}"
OVERLOAD = r"[+-]?9\.9[0-9]*E\+?37"
_IDENTITY = line(rb"[A-Za-z][^,\r\n]*(?:,[^,\r\n]*){3}")
_ERROR = line(rb'[+-]?[0-9]{1,5}, ?"[^\r\n]*')
_NUMBER = r"[+-]?[0-9]{1,9}(?:\.[0-9]*)?(?:E[+-]?[0-9]{1,2})?"
_QUEUE_LENGTH = 20
NPLC = Setting("nplc", Text("积分时间 NPLC", "Integration, NPLC"), Between("", least=0.02), "10")


class Scpi(Instrument):
    MODEL: ClassVar[str]

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._lacking: set[str] = set()

    @property
    def timeout(self) -> float:
        if "timeout" in self.settings:
            return super().timeout
        # A cycle of 50 Hz mains takes 20 ms, autozero doubles it, and a relay needs a moment.
        each = float(self.settings["nplc"]) * 0.04 + 0.05
        return 2 + each * len(items(self.settings.get("channels", "1")))

    def _identify(self, link: Link) -> None:
        self._lacking.clear()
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

    def _query(self, link: Link, query: str, shape: str = _NUMBER) -> str | None:
        """The answer, or None from firmware that lacks the query. An odd answer is an error."""
        name, request = query.partition(" ")[0], query.encode() + b"\n"
        if name in self._lacking:
            return None
        # Replies keep their order, so a slow answer would still come ahead of the error queue's.
        if (frame := link.ask_optional(request, line())) is None:
            if _ERROR(frame := link.ask(b"SYST:ERR?\n", line())):
                self._lacking.add(name)
                return None
            link.more(_ERROR)
        if not re.fullmatch(shape, answer := text_of(frame)):
            raise garbled(frame)
        return answer

    def _number(self, link: Link, query: str) -> float | None:
        return float(answer) if (answer := self._query(link, query)) else None
