"""An instrument's number and unit, turned into ours without inventing or losing a digit."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction

from devices.reading import DeviceError, Reading
from procedures.metrology.numbers import decimals, plain
from procedures.text import Text, excerpt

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


@dataclass(frozen=True)
class Unit:
    """A value in `ours` is (value + offset) × factor."""

    ours: str
    factor: Fraction = Fraction(1)
    offset: Decimal = Decimal(0)

    def convert(self, value: Decimal) -> Decimal:
        shifted = EXACT.add(value, self.offset) if self.offset else value
        factor = EXACT.divide(self.factor.numerator, self.factor.denominator).normalize(EXACT)
        result = EXACT.multiply(shifted, factor)
        if len(factor.as_tuple().digits) == 1:
            return result
        # Such a factor has digits without end. Keep two of the instrument's last step.
        step = factor.scaleb(int(value.as_tuple().exponent), EXACT)
        return result.quantize(Decimal(1).scaleb(step.adjusted() - 1), context=EXACT)


_PSI = Fraction("0.45359237") * Fraction("9.80665") / Fraction("0.0254") ** 2
_CUBIC_FOOT = Fraction("3.048") ** 3

# Columns of water are left out: makers refer them to 4 °C, 20 °C or 60 °F, 0.2 % apart.
_UNITS = {
    spelling: unit
    for spellings, unit in {
        "c ℃ degc cel": Unit("°C"),
        "f ℉ degf far": Unit("°C", Fraction(5, 9), Decimal(-32)),
        "k": Unit("°C", offset=Decimal("-273.15")),
        "v vdc": Unit("mV", Fraction(1000)),
        "mv": Unit("mV"),
        "uv µv μv": Unit("mV", Fraction(1, 1000)),
        "l/min lpm slpm slm nlpm": Unit("L/min"),
        "ml/min sccm nccm sml/m nml/m scm3/m ncm3/m": Unit("L/min", Fraction(1, 1000)),
        "sccs nccs sml/s nml/s": Unit("L/min", Fraction(60, 1000)),
        "slps nlps sl/s nl/s": Unit("L/min", Fraction(60)),
        "l/h slph nlph": Unit("L/min", Fraction(1, 60)),
        "m3/h sm3/h nm3/h": Unit("L/min", Fraction(1000, 60)),
        "scfm": Unit("L/min", _CUBIC_FOOT),
        "scfh": Unit("L/min", _CUBIC_FOOT / 60),
        "pa": Unit("Pa"),
        "hpa mbar": Unit("Pa", Fraction(100)),
        "kpa": Unit("Pa", Fraction(1000)),
        "bar": Unit("Pa", Fraction(100_000)),
        "mpa": Unit("Pa", Fraction(1_000_000)),
        "atm": Unit("Pa", Fraction(101_325)),
        "psi": Unit("Pa", _PSI),
        "mmhg": Unit("Pa", Fraction("133.322387415")),
        "kgf/cm2 kg/cm2": Unit("Pa", Fraction("98066.5")),
        "r/min rpm": Unit("r/min"),
        "%rh %": Unit("%RH"),
    }.items()
    for spelling in spellings.split()
}


def unit_named(name: str) -> Unit | None:
    # Gauges write megapascals as MPA, so case is ignored; but mPa is not that unit.
    return None if name == "mPa" else _UNITS.get(name.lstrip("°'`").lower())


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
    if found is None or found.ours not in wanted:
        raise DeviceError(
            Text(
                "仪器的单位“{unit}”不能换算为 {wanted}。请在仪器上改选单位。",
                "The instrument's unit '{unit}' does not convert to {wanted}. "
                "Choose another on the instrument.",
            ).format(unit=excerpt(unit), wanted=", ".join(sorted(wanted)))
        )
    if decimals(value) <= _MOST_DECIMALS:
        result, (least, most) = found.convert(value), _POSSIBLE[found.ours]
        if least < result < most and decimals(result) <= _MOST_DECIMALS:
            return Reading(channel, plain(result), found.ours)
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
    return unit.ours


def scaled(value: Decimal, scale: Decimal) -> Decimal:
    """A scale written as 0.10 adds no digit to the reading."""
    return EXACT.multiply(value, scale.normalize(EXACT))
