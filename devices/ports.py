"""Serial ports, and how an adapter is recognised when it returns under another name."""

from dataclasses import dataclass

from serial.tools import list_ports as system

from devices.reading import Disconnected
from procedures.common.text import Text

# Whole batches of cheap adapters share these, so they identify nothing.
_SHARED_SERIALS = ("", "1", "A50285BI")


@dataclass(frozen=True)
class Port:
    name: str
    description: str = ""
    usb_serial: str = ""
    location: str = ""
    """The USB socket, and after a colon the adapter's interface."""
    usb_id: str = ""
    """Vendor and product, as in `1A86:7523`."""


def list_ports() -> list[Port]:
    return [
        Port(
            found.device,
            "" if found.description == "n/a" else found.description or "",
            found.serial_number or "",
            found.location or "",
            "" if found.vid is None else f"{found.vid:04X}:{found.pid or 0:04X}",
        )
        for found in sorted(system.comports())
    ]


def locate(port: Port) -> Port:
    """Where a remembered adapter is now. Another that has taken its name is never returned."""
    if "://" in port.name:
        return port
    present = list_ports()
    if not (port.usb_serial or port.location or port.usb_id):
        return next((other for other in present if other.name == port.name), port)
    matches = _matches(port, present)
    if len(matches) > 1:
        matches = [other for other in matches if other.location == port.location]
    if len(matches) != 1:
        raise Disconnected(
            Text(
                "找不到原在 {port} 的转换器。请插回原来的 USB 口，或重新选择串口。",
                "The adapter that was at {port} is not there. "
                "Plug it into the same USB socket, or choose the port again.",
            ).format(port=port.name)
        )
    return matches[0]


def _matches(port: Port, present: list[Port]) -> list[Port]:
    alike = [
        other
        for other in present
        if other.usb_serial == port.usb_serial and port.usb_id in ("", other.usb_id)
    ]
    if port.usb_serial.lstrip("0") not in _SHARED_SERIALS:
        # The ports of a multi-port adapter share its serial number.
        return [o for o in alike if len(alike) == 1 or _interface(o) == _interface(port)]
    if port.location:
        return [other for other in alike if other.location == port.location]
    return [other for other in alike if other.name == port.name]


def _interface(port: Port) -> str:
    return port.location.partition(":")[2]
