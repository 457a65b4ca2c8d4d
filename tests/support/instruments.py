"""Simulators bound to a user's standards, showing what a test tells them to."""

from devices.simulators import simulate
from storage.jobs.acts import DisplayCompared
from storage.lab.bindings import Binding, note_comparison


class Shown:
    """A simulator's values, by channel or for all channels."""

    def __init__(self, simulator):
        self.simulator, self.value = simulator, 0.0
        simulator.source = self

    def __call__(self, channel, unit):
        value = self.value
        return float(value.get(channel, value.get(unit)) if isinstance(value, dict) else value)


def connect(stack, user, key, driver, *, compared=True, **binding):
    simulator = stack.enter_context(
        simulate(driver, **({"period": 0.005} if driver == "lutron" else {}))
    )
    shown = Shown(simulator)
    bound = Binding(driver, {"name": simulator.port}, simulator.settings, **binding)
    user.desk.bench.instruments.bind(key, bound)
    if compared:
        instrument = user.desk.bench.instruments.get(key)
        instrument.monitor.ask(wait=True)
        act = DisplayCompared(instrument.name, "0", "示例", "2026-03-01")
        note_comparison(user.workspace, key, instrument.set_up(instrument.monitor.latest), act)
    return shown


def round_of(readings):
    """One round of a curing box, on the scanner's channels 101 to 109."""
    return {str(channel): text for channel, text in enumerate(readings, 101)}
