"""The coke furnace's heating rate, for which the specification gives no method."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from procedures.api import (
    Measurement,
    Plan,
    Quantity,
    Reference,
    Rows,
    Standard,
    Text,
    Uncomputable,
    result_table,
)

_RATE, _TIME = Text("升温速度", "Heating rate"), Text("时间", "Time")
_TEMPERATURE = Text("标准温度", "Temperature")
_RULING = Text(
    "规范未给出升温速度的校准方法，此为实验室方法：温升除以所用时间。",
    "The specification gives no method for the heating rate. "
    "This is the lab's: the rise divided by the time it took.",
)
# Each mark's threshold in °C, its name, and about when it comes.
_MARKS = (
    (None, Text("开始", "Start"), Quantity("min", 0, 30)),
    (400, Text("到 400 °C", "At 400 °C"), Quantity("min", 40, 35)),
    (1050, Text("到 1050 °C", "At 1050 °C"), Quantity("min", 110, 80)),
)


def heating_rate(plan: Plan, standards: Sequence[Standard]) -> None:
    how = Text(
        "选做，实验室方法。记下开始、到 400 °C 和到 1050 °C 时的时间与标准温度。",
        "Optional, by the lab's method. Note time and standard temperature at the start, "
        "at 400 °C and at 1050 °C.",
    )
    keys = Text("不做按 PgDn。", "PgDn passes it by.")
    step = Measurement(plan, "heating", _RATE, "", how, keys=keys)
    for n, (at, name, when) in enumerate(_MARKS):
        heat = Quantity("°C", at or 60, 30 if at else 60, standards=standards, rough=True)
        time = step.reading(f"[{n}].minutes", name + " " + _TIME, when, offer=None if at else "0")
        step.mark(at, time, step.reading(f"[{n}].temperature", name + " " + _TEMPERATURE, heat))
    times, temperatures = step.cells[::2], step.cells[1::2]

    def rate(n: int) -> Fraction:
        """The lab's method: the rise from one mark to the next, over the time it took."""
        rise = temperatures[n + 1].value - temperatures[n].value
        if (minutes := times[n + 1].value - times[n].value) <= 0:
            raise Uncomputable(Text("时间必须递增。", "The times must increase."))
        return rise / minutes

    limit = Reference.between("8", "16")
    items = [
        step.result(
            f"heating.to_{end}", _RATE + span, "°C/min", partial(rate, n), limit, ruling=_RULING
        )
        for n, (end, span) in enumerate(((400, " (≤400 °C)"), (1050, " (400~1050 °C)")))
    ]
    read: Rows = {"": [name for _, name, _ in _MARKS], _TIME + "/min": times}
    rates: Rows = {Text("速度", "Rate") + "/(°C/min)": ["/", *items]}
    step.show({**read, _TEMPERATURE + "/°C": temperatures, **rates})
    if step.optional():
        title = Text("升温速度（实验室方法）", "Heating rate (the lab's method)")
        plan.certificate.append(result_table(title, items, references=True))
