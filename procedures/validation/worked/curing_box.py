"""The worked examples for the curing box: appendix A of its specification."""

from procedures.common.text import Text
from procedures.validation.examples import Example, Expected, Worked, series

_EXAMPLES = (
    Example(
        Text("养护箱温度上偏差", "Curing box, upper deviation"),
        "deviation.upper",
        "°C",
        components="0.30 0.003 0.06 0.058",
        printed="0.6",
        unrounded="0.6242",
        reported="0.63",
        why=Text(
            "仅修约不同：规范取一位有效数字。所据文本中各分量的算式缺失，其数值由正文推得。",
            "Only the rounding differs: the example keeps one digit. The components' formulas are "
            "missing from the copy used, so their values were derived from its text.",
        ),
    ),
)

_SHEET = {
    "instrument": {
        "name": "水泥恒温水养护箱",
        "model": "EX-1",
        "serial": "SN788213",
        "manufacturer": "示例仪器厂",
    },
    "environment": {"temperature": "22.0", "humidity": "60"},
    "standards": {
        "scanner": {
            "name": "温度巡检仪",
            "serial": "SC-01",
            "range": "(0~300) ℃",
            "certificate": "示例-SC-01",
            "issued_by": "示例计量院",
            "valid_until": "2099-12-31",
            "U": "0.12",
            "k": 2,
            "resolution": "0.01",
            "stability": "0.10",
        }
    },
    "readings": {
        "appearance": {"ok": True, "note": ""},
        "setpoint": "20.0",
        "interval_minutes": 2,
        "load": "",
        "channels": series("A B C D O E F G H"),
        "rounds": [
            series("20.04 20.10 20.04 20.13 20.22 20.15 19.92 20.05 19.91"),
            series("20.29 20.05 20.11 20.14 20.24 20.22 20.00 20.01 19.97"),
            series("20.38 19.97 19.89 20.05 20.10 20.11 19.86 19.91 19.80"),
            series("20.47 19.93 19.88 19.92 20.07 19.98 19.83 19.82 19.71"),
            series("20.58 19.95 19.90 20.03 20.11 20.08 19.87 19.97 19.80"),
            series("20.69 19.86 19.86 19.95 20.06 19.97 19.84 19.80 19.81"),
            series("20.79 20.03 19.98 20.05 20.28 20.07 19.93 19.99 19.86"),
            series("20.98 19.78 19.80 19.84 19.96 19.89 19.64 19.75 19.71"),
            series("20.87 20.04 20.02 20.10 20.17 20.11 19.97 19.97 19.86"),
            series("20.75 20.01 19.99 20.08 20.13 20.15 19.93 19.96 19.92"),
            series("20.61 20.07 20.03 20.15 20.23 20.18 19.94 20.04 19.89"),
            series("20.52 20.08 20.08 20.10 20.18 20.17 19.95 20.04 19.86"),
            series("20.31 19.92 19.93 19.98 20.11 20.03 19.86 19.94 19.74"),
            series("20.19 20.10 20.06 20.08 20.21 20.21 19.94 20.13 19.92"),
            series("20.06 20.02 19.96 20.05 20.13 20.06 19.91 19.95 19.83"),
            series("20.05 20.06 20.04 20.07 20.17 20.11 20.00 19.96 19.85"),
        ],
    },
}

_RESULTS = {
    "uniformity": Expected("0.66", "0.66312500", "0.29", "0.28089570"),
    "fluctuation": Expected("0.47", "0.47000000", "0.43", "0.42540961"),
    "deviation.upper": Expected("0.98", "0.98000000", "0.63", "0.62424354"),
    "deviation.lower": Expected("-0.36", "-0.36000000", "0.25", "0.24067613"),
}

WORKED = Worked("curing-box", _EXAMPLES, _SHEET, _RESULTS)
