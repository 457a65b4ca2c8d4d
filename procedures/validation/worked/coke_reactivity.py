"""The worked examples for the coke tester: appendices C, D and E of its specification."""

from procedures.common.text import Text
from procedures.metrology import budget
from procedures.validation.examples import Example, Expected, Worked, series, uncertain


def _relative_error(tested: float, standard: float) -> float:
    inputs = uncertain("5", tested), uncertain("4.9542", standard)
    return budget.propagate(lambda qm, qs: (qm - qs) / qs * 100, *inputs).expanded


_EXAMPLES = (
    Example(
        Text("焦炭测定仪温度偏差", "Coke tester, temperature"),
        "temperature.deviation",
        "°C",
        components="0.22 0.05 0.07 0.06 0.05",
        printed="0.50",
        unrounded="0.5546",
        reported="0.56",
        why=Text(
            "所列 10 个数据的 s 为 0.455 °C，规范印作 0.44 °C。规范又将测温仪的分量除以 √4，"
            "而标准器的误差不因取平均而减小。",
            "The ten listed values give s = 0.455 °C, printed as 0.44 °C. The example also divides "
            "the thermometer's term by √4, but a standard's error does not average out.",
        ),
    ),
    Example(
        Text("焦炭测定仪流量 5 L/min", "Coke tester, flow at 5 L/min"),
        "flow.5.relative",
        "%",
        components="0.0044 0.0093",
        printed="0.42",
        unrounded="0.6174",
        reported="0.62",
        why=Text(
            "按贝塞尔公式 s 为 0.0080 L/min，规范以 n 为除数得 0.0076 L/min。标准流量计的分量 "
            "0.025/√3 为 0.0144 L/min，规范印作 0.009 L/min。D.6 的算式还漏了一个平方。",
            "Bessel's formula gives s = 0.0080 L/min; the printed 0.0076 has the divisor n. The "
            "flowmeter's term 0.025/√3 is 0.0144 L/min, printed as 0.009. The expression in D.6 "
            "also lacks a square.",
        ),
        combine=_relative_error,
        how=Text(
            "，灵敏系数 1/4.9542 和 -5/4.9542²", ", with sensitivities 1/4.9542 and -5/4.9542²"
        ),
    ),
    Example(
        Text("焦炭测定仪转鼓转速", "Coke tester, drum speed"),
        "drum.speed",
        "r/min",
        components="0.17 0.007",
        printed="0.34",
        unrounded="0.0316",
        reported="0.032",
        why=Text(
            "所列数据的 s 为 0.0185 r/min，规范印作 0.19 r/min，约大十倍。另外，0.19/√3 为 0.11，"
            "印作 0.17；0.02/√3 为 0.012，印作 0.007。",
            "The listed values give s = 0.0185 r/min; the printed 0.19 is ten times that. Further, "
            "0.19/√3 is 0.11, printed as 0.17, and 0.02/√3 is 0.012, printed as 0.007.",
        ),
    ),
)

_SHEET = {
    "instrument": {
        "name": "焦炭反应性及反应后强度测定仪",
        "model": "EX-1",
        "serial": "SN789443",
        "manufacturer": "示例仪器厂",
        "temperature_resolution": "0.1",
        "flow_resolution": "0.01",
    },
    "environment": {"temperature": "22.0", "humidity": "50"},
    "standards": {
        "thermocouple": {
            "name": "一等标准铂铑10-铂热电偶",
            "serial": "TC-01",
            "range": "(300~1100) ℃",
            "certificate": "示例-TC-01",
            "issued_by": "示例计量院",
            "valid_until": "2099-12-31",
        },
        "thermometer": {
            "name": "精密测温仪",
            "serial": "TM-01",
            "range": "(0~1300) ℃",
            "certificate": "示例-TM-01",
            "issued_by": "示例计量院",
            "valid_until": "2099-12-31",
            "mpe_percent": "0.02",
            "resolution": "0.01",
        },
        "flowmeter": {
            "name": "标准气体流量计",
            "serial": "FM-01",
            "range": "(0~10) L/min",
            "certificate": "示例-FM-01",
            "issued_by": "示例计量院",
            "valid_until": "2099-12-31",
            "mpe_percent": "0.5",
        },
        "tachometer": {
            "name": "非接触式转速表",
            "serial": "TA-01",
            "range": "(10~9000) r/min",
            "certificate": "示例-TA-01",
            "issued_by": "示例计量院",
            "valid_until": "2099-12-31",
            "mpe_percent": "0.1",
            "resolution": "0.01",
        },
        "ruler": {
            "name": "钢直尺",
            "serial": "RU-01",
            "range": "(0~300) mm",
            "certificate": "示例-RU-01",
            "issued_by": "示例计量院",
            "valid_until": "2099-12-31",
            "mpe": "0.1",
        },
    },
    "readings": {
        "heating": [
            {"minutes": "0", "temperature": "25.82"},
            {"minutes": "30.7", "temperature": "400.68"},
            {"minutes": "93.0", "temperature": "1050.43"},
        ],
        "deviation": {
            "control": ["1100.0", "1099.8", "1100.1", "1099.7"],
            "standard": ["1101.55", "1101.46", "1101.05", "1101.62"],
            "repeatability": series("-0.8 0.4 -0.3 0.2 0.6 0.2 -0.5 -0.2 0.3 0.4"),
        },
        "fluctuation": series(
            "1101.49 1100.27 1101.26 1102.20 1101.85 1101.68 1100.85 1101.40 "
            "1101.28 1101.16 1102.20 1101.01 1102.01 1101.19 1101.32"
        ),
        "uniformity": {
            "control": [
                series(
                    "1100.4 1100.1 1100.0 1100.1 1099.8 1099.8 1099.8 1100.1 "
                    "1100.1 1099.9 1100.2 1100.3 1100.3 1099.8 1100.1"
                ),
                series(
                    "1099.8 1099.9 1099.9 1100.1 1099.9 1100.1 1099.9 1100.2 "
                    "1099.9 1100.3 1099.9 1099.7 1100.0 1100.1 1099.9"
                ),
            ],
            "standard": [
                series(
                    "1099.27 1099.81 1100.21 1100.44 1101.26 1101.37 1101.33 1101.15 "
                    "1101.09 1101.07 1101.06 1100.76 1100.56 1100.03 1099.45"
                ),
                series(
                    "1099.48 1099.79 1100.29 1100.66 1100.79 1101.34 1101.25 1101.39 "
                    "1101.36 1101.18 1100.98 1100.98 1100.73 1100.02 1099.29"
                ),
            ],
        },
        "flow": [
            {
                "point": "0.8",
                "gas": "N2",
                "full_scale": 5,
                "indicated": ["0.80", "0.79", "0.80"],
                "standard": ["0.796", "0.794", "0.783"],
            },
            {
                "point": "2",
                "gas": "N2",
                "full_scale": 5,
                "indicated": ["2.00", "2.00", "2.00"],
                "standard": ["1.976", "1.958", "1.956"],
            },
            {
                "point": "5",
                "gas": "CO2",
                "full_scale": 10,
                "indicated": ["5.00", "5.00", "5.00"],
                "standard": ["4.942", "4.956", "4.961"],
                "repeatability": series(
                    "4.942 4.956 4.961 4.949 4.965 4.952 4.958 4.944 4.951 4.964"
                ),
            },
        ],
        "drum": {
            "measured": ["20.08", "20.12", "20.09"],
            "repeatability": series("20.08 20.12 20.09 20.08 20.11 20.10 20.12 20.13 20.10 20.08"),
        },
    },
}

_RESULTS = {
    "heating.to_400": Expected("12.2", "12.21042345"),
    "heating.to_1050": Expected("10.4", "10.42937400"),
    "temperature.deviation": Expected("-1.52", "-1.52000000", "0.56", "0.55464895"),
    "temperature.fluctuation": Expected("0.96", "0.96500000"),
    "temperature.uniformity": Expected("2.16", "2.16500000"),
    "flow.0.8.error": Expected("0.006", "0.00566667", "0.014", "0.01368578"),
    "flow.0.8.relative": Expected("0.7", "0.71639275", "1.8", "1.73267689"),
    "flow.0.8.of_full_scale": Expected("0.11", "0.11333333"),
    "flow.2.error": Expected("0.037", "0.03666667", "0.018", "0.01751952"),
    "flow.2.relative": Expected("1.87", "1.86757216", "0.91", "0.90025537"),
    "flow.2.of_full_scale": Expected("0.73", "0.73333333"),
    "flow.5.error": Expected("0.047", "0.04700000", "0.031", "0.03031647"),
    "flow.5.relative": Expected("0.95", "0.94891985", "0.62", "0.61735833"),
    "flow.5.of_full_scale": Expected("0.47", "0.47000000"),
    "drum.speed": Expected("20.097", "20.09666667", "0.032", "0.03156389"),
}

WORKED = Worked(
    "coke-reactivity",
    _EXAMPLES,
    _SHEET,
    _RESULTS,
    warnings=["budget-incomplete"],  # The example states no U for the thermocouple.
)
