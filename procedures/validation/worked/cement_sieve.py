"""The worked examples for the cement sieve: appendices D and E of its specification."""

from procedures.common.text import Text
from procedures.validation.examples import Example, Expected, Worked, series

_MISCOPIED = Text(
    "标准器的分量 40/√3 为 23.1 Pa，规范误抄为 21.3 Pa。",
    "The standard's term 40/√3 is 23.1 Pa, miscopied as 21.3 Pa.",
)
_READING = Text(
    "此点的估读分量 28.9 Pa 大于重复性 28.4 Pa，应取前者。",
    " Here the reading term, 28.9 Pa, exceeds the repeatability of 28.4 Pa and replaces it.",
)


def _table_row(point: str, s: str, printed: str, reported: str, why: Text = _MISCOPIED) -> Example:
    return Example(
        Text("筛析仪，表 D.7，", "Sieve, table D.7, ") + f"{point} Pa",
        f"pressure.{point}.forward",
        "Pa",
        components=f"21.3 {s}",
        printed=printed,
        unrounded="",
        reported=reported,
        why=why,
        without="readings.pressure[2].repeatability",
    )


_EXAMPLES = (
    Example(
        Text("筛析仪负压 -6000 Pa", "Sieve, pressure at -6000 Pa"),
        "pressure.-6000.forward",
        "Pa",
        components="21.3 43.9",
        printed="98",
        unrounded="95.11",
        reported="96",
        why=_MISCOPIED
        + Text(
            "所列数据的平均值为 -6126.5 Pa、s 为 41.6 Pa，规范印作 -6140 Pa 和 43.9 Pa。",
            " The listed values have mean -6126.5 Pa and s = 41.6 Pa, printed as -6140 and 43.9.",
        ),
    ),
    _table_row("-2000", "28.4", "71", "74", _MISCOPIED + _READING),
    _table_row("-4000", "33.3", "79", "82"),
    _table_row("-6000", "39.4", "90", "92"),
    _table_row("-8000", "40.8", "92", "94"),
    Example(
        Text("筛析仪时间控制", "Sieve, timer"),
        "timer.error",
        "s",
        components="0.058 0.143",
        printed="0.3",
        unrounded="0.3087",
        reported="0.31",
        why=Text(
            "仅修约不同：规范取一位有效数字。",
            "Only the rounding differs: the example keeps one digit.",
        ),
    ),
)

_SHEET = {
    "instrument": {
        "name": "水泥细度负压筛析仪",
        "model": "EX-1",
        "serial": "SN702310",
        "manufacturer": "示例仪器厂",
        "division": "500",
    },
    "environment": {"temperature": "22.0", "humidity": "65"},
    "standards": {
        "pressure": {
            "name": "精密压力表",
            "serial": "PG-01",
            "range": "(-10000~0) Pa",
            "certificate": "示例-PG-01",
            "issued_by": "示例计量院",
            "valid_until": "2099-12-31",
            "mpe": "40",
            "temperature_coefficient": "4",
        },
        "stopwatch": {
            "name": "电子秒表",
            "serial": "SW-01",
            "range": "(0~3600) s",
            "certificate": "示例-SW-01",
            "issued_by": "示例计量院",
            "valid_until": "2099-12-31",
            "mpe": "0.1",
        },
    },
    "readings": {
        "appearance": {"ok": True, "note": ""},
        "pressure": [
            {
                "point": -2000,
                "forward": {"standard": "-2000", "indicated": "-1800"},
                "reverse": {"standard": "-2005", "indicated": "-1900"},
            },
            {
                "point": -4000,
                "forward": {"standard": "-4000", "indicated": "-4050"},
                "reverse": {"standard": "-4005", "indicated": "-3900"},
            },
            {
                "point": -6000,
                "forward": {"standard": "-5990", "indicated": "-5800"},
                "reverse": {"standard": "-5990", "indicated": "-6150"},
                "repeatability": series(
                    "-6200 -6200 -6150 -6100 -6100 -6100 -6105 -6105 -6100 -6105"
                ),
            },
            {
                "point": -8000,
                "forward": {"standard": "-8000", "indicated": "-8050"},
                "reverse": {"standard": "-8005", "indicated": "-8150"},
            },
        ],
        "timer": {
            "set": "120",
            "measured": ["119.88", "120.06", "119.90"],
            "repeatability": series(
                "119.88 120.06 119.90 119.96 119.94 120.07 120.08 120.10 119.92 120.06"
            ),
        },
    },
}

_RESULTS = {
    "pressure.-2000.forward": Expected("200", "200.00000000", "74", "73.93691004"),
    "pressure.-2000.reverse": Expected("105", "105.00000000", "74", "73.93691004"),
    "pressure.-2000.hysteresis": Expected("95", "95.00000000"),
    "pressure.-4000.forward": Expected("-50", "-50.00000000", "82", "81.04870963"),
    "pressure.-4000.reverse": Expected("105", "105.00000000", "82", "81.04870963"),
    "pressure.-4000.hysteresis": Expected("155", "155.00000000"),
    "pressure.-6000.forward": Expected("190", "190.00000000", "96", "95.10812560"),
    "pressure.-6000.reverse": Expected("-160", "-160.00000000", "96", "95.10812560"),
    "pressure.-6000.hysteresis": Expected("350", "350.00000000"),
    "pressure.-8000.forward": Expected("-50", "-50.00000000", "94", "93.76509656"),
    "pressure.-8000.reverse": Expected("-145", "-145.00000000", "94", "93.76509656"),
    "pressure.-8000.hysteresis": Expected("95", "95.00000000"),
    "timer.error": Expected("0.12", "0.12000000", "0.31", "0.30869618"),
}

WORKED = Worked(
    "cement-sieve",
    _EXAMPLES,
    _SHEET,
    _RESULTS,
    warnings=["outside-reference"],  # 350 Pa of hysteresis at -6000 Pa.
)
