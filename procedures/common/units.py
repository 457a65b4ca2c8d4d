"""The one table of units: how each is spelt, and how it converts."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal, get_args

Medium = Literal["typed", "wire", "heading"]
"""Where a spelling is met: in typed text, in an instrument's reply, or in a logger's file."""


@dataclass(frozen=True)
class Unit:
    """A value in `base` is (value + offset) × factor.

    `spellings` are read everywhere. The others hold in one medium only, because elsewhere they
    are words: `FAR` from a thermometer is Fahrenheit, but in a heading it is a place.
    """

    symbol: str
    spellings: str = ""
    base: str = ""
    factor: Fraction | int = 1
    offset: Decimal = Decimal(0)
    typed: str = ""
    wire: str = ""
    heading: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "base", self.base or self.symbol)


_PSI = Fraction("0.45359237") * Fraction("9.80665") / Fraction("0.0254") ** 2
_CUBIC_FOOT = Fraction("3.048") ** 3
_MILLI = Fraction(1, 1000)

# Columns of water are left out: makers refer them to 4 °C, 20 °C or 60 °F, 0.2 % apart.
_TABLE = (
    Unit(
        "°C",
        "℃ °c ºc ˚c c degc deg.c degreec degreesc celsius 度 摄氏度",
        wire="cel",
        heading="oc degreecelsius degreescelsius degcelsius centigrade gradc",
    ),
    Unit(
        "°F",
        "℉ °f ºf ˚f f degf deg.f degreef degreesf fahrenheit 华氏度 华氏",
        "°C",
        Fraction(5, 9),
        Decimal(-32),
        wire="far",
        heading="degreefahrenheit degreesfahrenheit degfahrenheit",
    ),
    Unit("K", "k °k degk kelvin 开尔文", "°C", offset=Decimal("-273.15")),
    Unit("%RH", "%rh rh% rh %r.h. %rf", typed="%", wire="%"),
    Unit("%", heading="%"),
    Unit("mV", "mv mvdc"),
    Unit("V", "v vdc", "mV", 1000, heading="volt volts voltdc"),
    Unit("μV", "μv uv", "mV", _MILLI),
    Unit("mA", "ma"),
    Unit("μS", heading="μS µS"),
    Unit("Ω", "ω ohm"),
    Unit("Pa", "pa", typed="帕"),
    Unit("hPa", "hpa mbar", "Pa", 100),
    Unit("kPa", "kpa", "Pa", 1000, typed="千帕"),
    Unit("bar", "bar", "Pa", 100_000),
    # Only capitals tell these two apart, but gauges write megapascals as MPA.
    Unit("MPa", "MPa", "Pa", 1_000_000, wire="mpa"),
    Unit("mPa", "mPa"),
    Unit("atm", "", "Pa", 101_325, wire="atm"),
    Unit("psi", "psi", "Pa", _PSI),
    Unit("mmHg", "", "Pa", Fraction("133.322387415"), wire="mmhg"),
    Unit("kgf/cm²", "", "Pa", Fraction("98066.5"), wire="kgf/cm2 kg/cm2"),
    Unit("L/min", "l/min lpm", wire="slpm slm nlpm sl/m nl/m sl/min nl/min", heading="slpm slm"),
    Unit(
        "mL/min",
        "ml/min",
        "L/min",
        _MILLI,
        wire="sccm nccm sml/m nml/m scm3/m ncm3/m",
        heading="sccm",
    ),
    Unit("mL/s", "", "L/min", 60 * _MILLI, wire="sccs nccs sml/s nml/s"),
    Unit("L/s", "", "L/min", 60, wire="slps nlps sl/s nl/s"),
    Unit("L/h", "", "L/min", Fraction(1, 60), wire="l/h slph nlph sl/h nl/h"),
    Unit("mL/h", "", "L/min", _MILLI / 60, wire="sml/h nml/h scm3/h ncm3/h"),
    Unit("μL/min", "", "L/min", _MILLI**2, wire="sul/m nul/m sμl/m nμl/m"),
    Unit("m³/min", "", "L/min", 1000, wire="sm3/m nm3/m"),
    Unit("m³/d", "", "L/min", Fraction(1000, 1440), wire="sm3/d nm3/d"),
    Unit("in³/min", "", "L/min", _CUBIC_FOOT / 1728, wire="sin3/m"),
    Unit("ft³/d", "", "L/min", _CUBIC_FOOT / 1440, wire="scfd"),
    Unit("m³/h", "", "L/min", Fraction(1000, 60), wire="m3/h sm3/h nm3/h"),
    Unit("ft³/min", "", "L/min", _CUBIC_FOOT, wire="scfm"),
    Unit("ft³/h", "", "L/min", _CUBIC_FOOT / 60, wire="scfh"),
    Unit("r/min", "r/min rpm 转/分"),
    Unit("Hz", "hz"),
    Unit("s", "s sec secs seconds 秒"),
    Unit("ms", "ms msec 毫秒", "s", _MILLI),
    Unit("μs", "μs us", "s", _MILLI**2),
    Unit("min", "min mins minutes 分 分钟"),
    Unit("h", "h hr hours 小时"),
    Unit("mm", typed="mm"),
    Unit("cm", "", "mm", 10, typed="cm"),
    Unit("m", "", "mm", 1000, typed="m"),
    Unit("mL", typed="ml"),
    Unit("L", "", "mL", 1000, typed="l"),
    Unit("", typed="ron"),
)
_SPELT = {
    (medium, spelling): unit
    for unit in _TABLE
    for medium in get_args(Medium)
    for spelling in f"{unit.spellings} {getattr(unit, medium)}".split()
}


def unit_spelt(spelling: str, medium: Medium) -> Unit | None:
    bare = spelling.replace("% ", "%")
    return _SPELT.get((medium, bare)) or _SPELT.get((medium, bare.casefold()))


def power_of_ten(spelling: str, base: str) -> int | None:
    """What converts a typed unit to `base`. Any other factor would invent or lose digits."""
    unit = unit_spelt(spelling, "typed")
    if unit is None or unit.base != base or unit.offset:
        return None
    power = round(math.log10(unit.factor))
    return power if Fraction(10) ** power == unit.factor else None
