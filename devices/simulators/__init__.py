"""Simulated instruments that speak their bytes over a real port."""

import sys
from collections.abc import Mapping
from pathlib import Path

from devices import catalogue
from devices.drivers.additel import Additel286
from devices.drivers.alicat import Alicat
from devices.drivers.base import Instrument
from devices.drivers.fluke import Fluke1529
from devices.drivers.keysight_34401a import Keysight34401A
from devices.drivers.keysight_34970a import Keysight34970A
from devices.drivers.line import TextLine
from devices.drivers.lutron import Lutron
from devices.drivers.modbus import Modbus
from devices.drivers.pressure import Additel681, CrystalXP2i
from devices.drivers.yudian import YudianAibus
from devices.simulators import binary, keysight, readouts, text
from devices.simulators.model import Fault, Model
from devices.simulators.simulator import Simulator
from devices.simulators.wires import SocketWire, pseudo_terminal

__all__ = ["Fault", "Simulator", "simulate"]

_MODELS: dict[type[Instrument], type[Model]] = {
    Keysight34401A: keysight.Voltmeter,
    Keysight34970A: keysight.Scanner,
    Fluke1529: readouts.Readout,
    Additel286: readouts.ScanningReadout,
    Alicat: text.FlowMeter,
    Additel681: text.ColonGauge,
    CrystalXP2i: text.CrystalGauge,
    TextLine: text.LineTalker,
    Modbus: binary.ModbusServer,
    Lutron: binary.Tachometer,
    YudianAibus: binary.Controller,
}


def simulate(
    name: str,
    *,
    profiles: Path | None = None,
    over_socket: bool | None = None,
    period: float = 0.5,
    settings: Mapping[str, str] | None = None,
) -> Simulator:
    """Start a simulator for a driver. One that talks unasked sends a frame each `period`."""
    given = dict(settings or {})
    instrument = catalogue.find(name, profiles).configured(given)
    model = _MODELS[type(instrument)](instrument.settings)
    if over_socket is None:
        over_socket = sys.platform == "win32"
    return Simulator(model, SocketWire() if over_socket else pseudo_terminal(), given, period)
