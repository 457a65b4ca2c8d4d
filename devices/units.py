"""Converting an instrument's number and unit without adding or losing a digit."""

import re
from collections.abc import Collection
from decimal import Context, Decimal

from devices.reading import DeviceError, Reading
from procedures.common.numbers import decimals, plain
from procedures.common.text import Text, excerpt
from procedures.common.units import Unit, unit_spelt

NUMBER = r"[+-]?(?:[0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})(?:[eE][+-]?[0-9]{1,3})?"
EXACT = Context(prec=120)

OVERLOAD = Text(
    "超量程或传感器开路。请检查传感器、接线和量程。",
    "Overload or open sensor. Check the sensor, its wiring and the range.",
)

# Beyond these a number is a fault code, or bytes read in the wrong way.
_POSSIBLE = {
    "°C": (-273.15, 3000),
    "mV": (-1e6, 1e6),
    "L/min": (-1e5, 1e5),
    "Pa": (-1e9, 1e9),
    "r/min": (-1e6, 1e6),
    "%RH": (-5, 110),
}
_MOST_DECIMALS = 20
OURS = frozenset(_POSSIBLE)


def unit_named(name: str) -> Unit | None:
    """The unit of an instrument's reply, if it converts to one of ours."""
    unit = unit_spelt(name.lstrip("°'`"), "wire")
    return unit if unit and unit.base in OURS else None


def converted(value: Decimal, unit: Unit) -> Decimal:
    """A value in the unit's base."""
    shifted = EXACT.add(value, unit.offset) if unit.offset else value
    factor = EXACT.divide(unit.factor.numerator, unit.factor.denominator).normalize(EXACT)
    result = EXACT.multiply(shifted, factor)
    if len(factor.as_tuple().digits) == 1:
        return result
    # Such a factor has digits without end. Keep two of the instrument's last step.
    step = factor.scaleb(int(value.as_tuple().exponent), EXACT)
    return result.quantize(Decimal(1).scaleb(step.adjusted() - 1), context=EXACT)


def reading(channel: str, number: str | Decimal, unit: str, wanted: Collection[str]) -> Reading:
    """`number` in the instrument's `unit`, as a reading in one of the `wanted` units."""
    if isinstance(number, str) and not re.fullmatch(NUMBER, number):
        raise DeviceError(
            Text(
                "仪器给出的“{text}”不是数值。请查看仪器的显示和传感器。",
                "The instrument gave '{text}' for a number. Check its display and sensor.",
            ).format(text=excerpt(number))
        )
    found, value = unit_named(unit), Decimal(number)
    if not value.is_finite() or value.copy_abs() >= Decimal("9E37"):
        raise DeviceError(OVERLOAD)
    if found is None or found.base not in wanted:
        raise DeviceError(
            Text(
                "仪器的单位“{unit}”不能换算为 {wanted}。请在仪器上改选单位。",
                "The instrument's unit '{unit}' does not convert to {wanted}. "
                "Choose another on the instrument.",
            ).format(unit=excerpt(unit), wanted=", ".join(sorted(wanted)))
        )
    if decimals(value) <= _MOST_DECIMALS:
        result, (least, most) = converted(value, found), _POSSIBLE[found.base]
        if least < result < most and decimals(result) <= _MOST_DECIMALS:
            return Reading(channel, plain(result), found.base)
    raise DeviceError(
        Text(
            "{value} {unit} 不可能是测得值。请检查传感器，以及数据类型、字节顺序和倍率。",
            "{value} {unit} cannot be a measurement. "
            "Check the sensor, and the data type, byte order and scale.",
        ).format(value=f"{value:.6g}", unit=unit)
    )


def ours(name: str) -> str:
    """Our unit for one that a setting has already accepted."""
    unit = unit_named(name)
    assert unit is not None
    return unit.base


def scaled(value: Decimal, scale: Decimal) -> Decimal:
    """A scale written as 0.10 adds no digit to the reading."""
    return EXACT.multiply(value, scale.normalize(EXACT))
