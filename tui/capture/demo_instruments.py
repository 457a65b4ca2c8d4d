"""Simulated standards for the sample lab, read through the real drivers."""

import random
from contextlib import ExitStack
from functools import partial

from devices import conversion
from devices.simulators import Simulator, simulate
from devices.simulators.text import FlowMeter
from procedures import catalogue
from procedures.blocks import thermocouples
from procedures.blocks.gas_flow import flowmeter_of
from procedures.metrology.type_s import reference_emf
from procedures.model.cells import Cell
from storage.jobs.series import first_reading
from storage.lab import bindings
from storage.lab.bindings import Binding
from tui.capture.bench import Bench

_DRIVERS = {"mV": "keysight-34401a", "Pa": "additel-681", "L/min": "alicat", "r/min": "lutron"}
_DEVICES = {"ambient": "xy-md02", "controller": "yudian-aibus"}
_HEATING = 12  # °C/min.


def _driver(cell: Cell, key: str) -> str | None:
    if cell.channel:
        return "keysight-34970a"
    by_unit = (_DRIVERS[unit] for unit in conversion.units_for(cell) if unit in _DRIVERS)
    return _DEVICES.get(key) or next(by_unit, None)


class DemoInstruments(ExitStack):
    """Each simulator shows about what the cell that it is watched for expects."""

    def __init__(self, bench: Bench, scatter: float = 1.0) -> None:
        super().__init__()
        self._bench, self._scatter, self._chance = bench, scatter, random.Random(1)
        self.simulators: dict[str, Simulator] = {}
        plans = (p.plan(p.example) for p in catalogue.installed().values())
        for cell in (cell for plan in plans for cell in plan.cells.values()):
            key = bindings.key_of(cell)
            if key and key not in self.simulators and (driver := _driver(cell, key)):
                self.simulators[key] = simulator = self.enter_context(simulate(driver))
                simulator.source = partial(self._true_value, key)
                junction = "0" if "mV" in conversion.units_for(cell) else ""
                binding = Binding(
                    driver, {"name": simulator.port}, simulator.settings, "", junction
                )
                bench.instruments.bind(key, binding)
        self.callback(bench.instruments.close)

    def _true_value(self, key: str, channel: str, unit: str) -> float:
        instrument = self._bench.instruments.open.get(key)
        cell = instrument.attending if instrument else None
        if key == "ambient" or cell is None or cell.quantity is None:
            return {"°C": 21.5, "%RH": 52.0}.get(unit, 0.0)
        quantity, value = cell.quantity, float(cell.quantity.near or 0)
        if meter := flowmeter_of(cell):
            value /= float(meter.factor_of(cell))
        if isinstance(model := self.simulators[key].model, FlowMeter):
            model.gas = quantity.gas or model.gas
        noise = float(quantity.gap or quantity.within / 3) / 60
        value += self._scatter * self._chance.gauss(0, noise)
        if cell.channel:
            value += self._scatter * random.Random(channel).uniform(-0.2, 0.2)
        for run in self._bench.latest_runs:
            if run.step.marks and bindings.key_of(first_reading(run.step)) == key:
                value = (
                    25 + _HEATING * (self._bench.clock() - run.series.origin).total_seconds() / 60
                )
        return reference_emf(value) if thermocouples.among(quantity.standards) else value
