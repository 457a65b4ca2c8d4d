"""Instruments that speak in bytes: Modbus RTU, Lutron's frame and AIBUS."""

import math
import struct
from functools import partial

from devices.drivers.modbus import Modbus, Slot, reordered, sealed
from devices.settings import Settings, items
from devices.simulators.model import Fault, Measure, Model, Probe

_REQUEST_BYTES = 8


def _flipped(frame: bytes, at: int, probe: Probe) -> bytes:
    """One wrong bit in the value, which only the checksum gives away."""
    if probe.fault is not Fault.BAD_CHECKSUM:
        return frame
    return frame[:at] + bytes([frame[at] ^ 1]) + frame[at + 1 :]


class ModbusServer(Model):
    """Whatever the settings of the Modbus driver describe."""

    FAULTS = Model.FAULTS | {Fault.BAD_CHECKSUM}

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._slots = Modbus(settings).slots

    def cut(self, received: bytes) -> int:
        # Silence cannot be timed on a pseudo-terminal, so a request is found by its CRC.
        for end in range(_REQUEST_BYTES, len(received) + 1):
            if sealed(received[end - _REQUEST_BYTES : end - 2])[-2:] == received[end - 2 : end]:
                return end
        return 0

    def respond(self, request: bytes) -> bytes | Measure:
        address, function, first, count = struct.unpack(">BBHH", request[-_REQUEST_BYTES:-2])
        if address != int(self.settings["address"]):
            return b""
        if function != int(self.settings["function"]):
            return self._exception(function, 1)
        wanted = range(first, first + count)
        if count > 125 or not any(slot.register in wanted for slot in self._slots.values()):
            return self._exception(function, 2)
        return partial(self._registers, wanted)

    def _exception(self, function: int, code: int) -> bytes:
        return sealed(bytes([int(self.settings["address"]), function | 0x80, code]))

    def _registers(self, wanted: range, probe: Probe) -> bytes:
        address, function = int(self.settings["address"]), int(self.settings["function"])
        words: dict[int, bytes] = {}
        for index, (channel, slot) in enumerate(self._slots.items()):
            number = probe.value(channel, slot.unit) / float(slot.scale)
            data = self._open_mark(slot) if probe.broken(index == 0) else _packed(slot, number)
            if data is None:
                return self._exception(function, 4)
            data = reordered(data, self.settings["order"])
            words |= {slot.register: data[:2]} | ({slot.register + 1: data[2:]} if data[2:] else {})
        block = b"".join(words.get(register, b"\0\0") for register in wanted)
        return _flipped(sealed(bytes([address, function, len(block)]) + block), 4, probe)

    def _open_mark(self, slot: Slot) -> bytes | None:
        marks = [float(mark) for mark in items(self.settings["invalid"])]
        if slot.format == ">f":
            return _packed(slot, marks[0] if marks else math.nan)
        fitting = (_packed(slot, mark) for mark in marks if mark.is_integer())
        return next(filter(None, fitting), None)


def _packed(slot: Slot, number: float) -> bytes | None:
    """None if the register cannot hold the number."""
    try:
        return struct.pack(slot.format, round(number, 3) if slot.format == ">f" else round(number))
    except (struct.error, OverflowError):
        return None


class Tachometer(Model):
    FAULTS = frozenset({Fault.OVERLOAD})

    @property
    def streams(self) -> bool:
        return True

    def measure(self, probe: Probe) -> bytes:
        speed = probe.value("1", "r/min")
        places = 2 if abs(speed) < 100 else 1
        digits = "\x18" * 8 if probe.broken() else f"{round(abs(speed) * 10**places):08}"
        return f"\x024{self.settings['display']}27{int(speed < 0)}{places}{digits}\r".encode()


class Controller(Model):
    """A Yudian controller that shows one decimal, with its setpoint at 1100 °C."""

    FAULTS = Model.FAULTS | {Fault.BAD_CHECKSUM, Fault.FLAGS}
    _PARAMETERS = ((0x00, 11000), (0x0C, 1))

    def cut(self, received: bytes) -> int:
        at = received.find(bytes([0x80 + int(self.settings["address"])] * 2) + b"\x52")
        return at + _REQUEST_BYTES if 0 <= at <= len(received) - _REQUEST_BYTES else 0

    def respond(self, request: bytes) -> bytes | Measure:
        code, _, check = struct.unpack("<BHH", request[-5:])
        if check != code * 256 + 0x52 + int(self.settings["address"]):
            return b""
        return partial(self.measure, parameter=dict(self._PARAMETERS).get(code, 0))

    def measure(self, probe: Probe, parameter: int = 0) -> bytes:
        tenths = round(probe.value("1", "C") * 10)
        over = probe.broken() or abs(tenths) > 0x7FFF
        status = 0x60 | (0x10 if over else 0) | (0x03 if probe.fault is Fault.FLAGS else 0)
        body = struct.pack("<HhBBH", tenths & 0xFFFF, 11000, 35, status, parameter)
        check = sum(struct.unpack("<4H", body)) + int(self.settings["address"])
        return _flipped(body + struct.pack("<H", check & 0xFFFF), 0, probe)
