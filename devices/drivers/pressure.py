"""Digital pressure gauges: the Additel ADT681 and the Crystal XP2i."""

import re

from devices.drivers.base import Instrument, gather, text_of
from devices.link import Link, garbled, line, matching
from devices.reading import DeviceError, Reply
from devices.settings import ADDRESS, BYTES, Setting, line_settings, unescape
from devices.units import reading
from procedures.common.kinds import Count
from procedures.common.text import Text, excerpt

_ANY_GAUGE = 255
_COLON_REPLY = matching(rb"(?<![^\r\n\0]) *[0-9]{1,3}:[FE]:[^\r\n\0]*(?:\r\n?|[\n\0])")

# Two fields of ten characters. A greeting after a reset, or an acknowledgement, is passed over.
_XP2I_REPLY = matching(
    rb"(?<![^\r\n\0])(?:[ -~]{10}\r\n[ -~]{10}\r\n| *(?:BATT|ERR 1) *\r\n(?:[ -~]{10}\r\n)?)"
)
_XP2I_FAULTS = {
    "BATT": Text("压力表电池耗尽。请更换电池。", "The gauge's battery is flat. Replace it."),
    "ERR 1": Text(
        "压力表数据存储器故障（ERR 1）。请送修。",
        "The gauge's data memory has failed (ERR 1). Have it repaired.",
    ),
}


class Additel681(Instrument):
    UNITS = frozenset({"Pa"})
    SETTINGS = (
        Setting("address", ADDRESS, Count(0, 255), str(_ANY_GAUGE)),
        Setting("terminator", Text("请求结束符", "Request terminator"), BYTES, r"\0"),
        *line_settings(9600, "8N2"),
    )

    def measure(self, link: Link) -> Reply:
        address = int(self.settings["address"])
        request = f"{address}:R:MRMD:1".encode() + unescape(self.settings["terminator"])
        frame = link.poll(request, _COLON_REPLY)
        sender, status, *fields = (field.strip() for field in text_of(frame).split(":"))
        if status == "E":
            raise DeviceError(
                Text(
                    "压力表报告错误 {code}。请查看其显示和说明书。",
                    "The gauge reports error {code}. See its display and manual.",
                ).format(code=excerpt(fields[-1]))
            )
        if len(fields) != 3 or fields[0] != "MRMD" or address not in (_ANY_GAUGE, int(sender)):
            raise garbled(frame)
        _, number, unit = fields
        return gather(["1"], lambda c: reading(c, number, unit, self.UNITS), self.show(frame))


class CrystalXP2i(Instrument):
    UNITS = frozenset({"Pa"})
    SETTINGS = line_settings(9600, pause="0.05")

    def start(self, link: Link) -> None:
        # Ends whatever half of a command the gauge is holding.
        link.ask_optional(b"\r", line(rb"[ANX],[0-9] *"))

    def measure(self, link: Link) -> Reply:
        frame = link.poll(b"?P,U\r", _XP2I_REPLY)
        number, _, unit = (part.strip() for part in text_of(frame).partition("\r\n"))
        if number in _XP2I_FAULTS:
            return Reply((), self.show(frame), {"1": _XP2I_FAULTS[number]})
        if re.fullmatch(r"[+-]?[0-9]+", number):  # A true value always has a point.
            raise garbled(frame)
        return gather(["1"], lambda c: reading(c, number, unit, self.UNITS), self.show(frame))
