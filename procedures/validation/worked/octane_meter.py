"""The worked examples for the octane meter: appendix A of its specification."""

from procedures.common.text import Text
from procedures.metrology.rounding import round_uncertainty
from procedures.validation.examples import Example, Expected, Worked, combined


def _in_stages(scatter: float, reagents: float, blending: float, material: float) -> float:
    """The example rounds u up for the mean, and again for the error, before doubling it."""
    measured = round_uncertainty(combined(scatter, reagents, blending) / 2)
    return float(2 * round_uncertainty(combined(float(measured), material) / 2))


_EXAMPLES = (
    Example(
        Text("辛烷值 95.2", "Octane number 95.2"),
        "octane.2.error",
        "",
        components="0.032 0.05 0.07 0.05",
        printed="0.22",
        unrounded="0.1809",
        reported="0.19",
        why=Text(
            "示例有 3 个读数，却按 2 个取了极差系数 1.13 和除数 √2，应为 1.69 和 √3。"
            "分量 0.041 和 0.061 在合成前已进为 0.05 和 0.07。",
            "The example has three readings but takes the range coefficient and divisor for two: "
            "1.13 and √2, not 1.69 and √3. It also rounds 0.041 and 0.061 up to 0.05 and 0.07 "
            "before combining them.",
        ),
        combine=_in_stages,
        how=Text("，逐级向上修约", ", rounded up at each stage"),
    ),
)

_SHEET = {
    "instrument": {
        "name": "辛烷值测定仪",
        "model": "EX-1",
        "serial": "SN602479",
        "manufacturer": "示例仪器厂",
        "resolution": "0.01",
    },
    "environment": {"temperature": "22.0", "humidity": "57"},
    "standards": {
        "tachometer": {
            "name": "转速表",
            "serial": "TA-02",
            "range": "(0~1000) r/min",
            "certificate": "示例-TA-02",
            "issued_by": "示例计量院",
            "valid_until": "2099-12-31",
            "mpe_percent": "0.05",
            "resolution": "0.1",
        },
        "materials": [
            {
                "name": "研究法辛烷值标准物质",
                "serial": "RM-201",
                "range": "RON",
                "certificate": "示例-RM-201",
                "issued_by": "示例计量院",
                "valid_until": "2099-12-31",
                "code": "GBW(E)120201",
                "value": "92.2",
                "U": "0.1",
                "k": 2,
            },
            {
                "name": "研究法辛烷值标准物质",
                "serial": "RM-203",
                "range": "RON",
                "certificate": "示例-RM-203",
                "issued_by": "示例计量院",
                "valid_until": "2099-12-31",
                "code": "GBW(E)120203",
                "value": "95.2",
                "U": "0.1",
                "k": 2,
            },
            {
                "name": "研究法辛烷值标准物质",
                "serial": "RM-205",
                "range": "RON",
                "certificate": "示例-RM-205",
                "issued_by": "示例计量院",
                "valid_until": "2099-12-31",
                "code": "GBW(E)120205",
                "value": "98.0",
                "U": "0.1",
                "k": 2,
            },
        ],
    },
    "readings": {
        "speed": {"set": "600", "measured": ["598.7", "598.6", "598.8"]},
        "octane": [
            {"material": "GBW(E)120201", "measured": ["92.32", "92.26", "92.23"]},
            {"material": "GBW(E)120203", "measured": ["95.05", "95.05", "95.00"]},
            {"material": "GBW(E)120205", "measured": ["98.18", "98.14", "98.14"]},
        ],
    },
}

_RESULTS = {
    "speed.error": Expected("0.217", "0.21713713", "0.062", "0.06100346"),
    "octane.1.error": Expected("0.07", "0.07000000", "0.20", "0.19154168"),
    "octane.1.repeatability": Expected("0.09", "0.09000000"),
    "octane.2.error": Expected("-0.17", "-0.16666667", "0.19", "0.18089894"),
    "octane.2.repeatability": Expected("0.05", "0.05000000"),
    "octane.3.error": Expected("0.15", "0.15333333", "0.18", "0.17939279"),
    "octane.3.repeatability": Expected("0.04", "0.04000000"),
}

WORKED = Worked("octane-meter", _EXAMPLES, _SHEET, _RESULTS)
