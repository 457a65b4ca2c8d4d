"""Tachometers that send Lutron's 16-byte frame, unasked and without a checksum."""

import re
from decimal import Decimal

from devices.drivers.base import Instrument, gather
from devices.link import Link, garbled, hex_pairs, matching
from devices.reading import DeviceError, Reading, Reply
from devices.settings import Setting, line_settings
from devices.units import OVERLOAD, reading
from procedures.common.kinds import Count
from procedures.common.text import Text

_UNITS = {b"27": "r/min", b"11": "ft/min", b"60": "m/min", b"01": "°C", b"02": "°F"}


class Lutron(Instrument):
    UNITS = frozenset({"r/min"})
    SETTINGS = (
        Setting("display", Text("显示区（1 上，2 下）", "Display (1 upper)"), Count(1, 2), "1"),
        *line_settings(9600, timeout="3", settle="0.1"),
    )

    def show(self, data: bytes) -> str:
        return hex_pairs(data)

    def measure(self, link: Link) -> Reply:
        display = self.settings["display"].encode()
        frame = link.overhear(matching(b"\x024" + display + rb"[^\x02\r]{12}\r"))
        unit, sign, places, digits = frame[3:5], frame[5:6], frame[6:7], frame[7:15]
        if not re.fullmatch(rb"[01][0-3]", sign + places):
            raise garbled(frame, hex_pairs)

        def read(channel: str) -> Reading:
            if not digits.isdigit():
                raise DeviceError(OVERLOAD)
            value = Decimal(-int(digits) if sign == b"1" else int(digits)).scaleb(-int(places))
            return reading(channel, value, _UNITS.get(unit, hex_pairs(unit)), self.UNITS)

        return gather(["1"], read, self.show(frame))
