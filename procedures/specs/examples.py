"""Fictitious standards and details for each specification, from which the sample lab is made."""


def _standard(role: str, name: str, serial: str, span: str, **facts: str) -> dict[str, str]:
    details = {"name": name, "serial": serial, "range": span, "certificate": f"示例-{serial}"}
    details |= {"issued_by": "示例计量院", "valid_until": "2099-12-31", **facts}
    return {f"standards.{role}.{key}": text for key, text in details.items()}


_MATERIALS = [
    _standard(
        f"materials[{n}]",
        "研究法辛烷值标准物质",
        f"RM-0{n + 1}",
        "RON",
        code=f"示例-RON{value[:2]}",
        value=value,
        U="0.1",
        k="2",
    )
    for n, value in enumerate(("92.2", "95.2", "98.0"))
]

EXAMPLES = {
    "coke-reactivity": {
        "instrument.temperature_resolution": "0.1",
        "instrument.flow_resolution": "0.01",
    }
    | {"instrument.flow_reference": "20", "standards.flowmeter.reference_temperature": "25"}
    | {f"readings.flow[{n}].full_scale": scale for n, scale in enumerate(("5", "5", "10"))}
    | _standard("thermocouple", "一等标准铂铑10-铂热电偶", "TC-01", "(300~1100) ℃", U="0.6", k="2")
    | _standard(
        "thermometer", "精密测温仪", "TM-01", "(0~1300) ℃", mpe_percent="0.02", resolution="0.01"
    )
    | _standard("flowmeter", "标准气体流量计", "FM-01", "(0~10) L/min", mpe_percent="0.5")
    | _standard(
        "tachometer",
        "非接触式转速表",
        "TA-01",
        "(10~9000) r/min",
        mpe_percent="0.1",
        resolution="0.01",
    )
    | _standard("ruler", "钢直尺", "RU-01", "(0~300) mm", mpe="0.1"),
    "cement-sieve": {"instrument.division": "200"}
    | _standard(
        "pressure", "数字压力表", "PG-01", "(-10000~0) Pa", mpe="40", temperature_coefficient="4"
    )
    | _standard("stopwatch", "电子秒表", "SW-01", "(0~3600) s", mpe="0.1"),
    "octane-meter": {"instrument.resolution": "0.01"}
    | _standard(
        "tachometer", "转速表", "TA-02", "(0~1000) r/min", mpe_percent="0.05", resolution="0.1"
    )
    | {path: text for material in _MATERIALS for path, text in material.items()},
    "curing-box": _standard(
        "scanner",
        "温度巡检仪",
        "SC-01",
        "(0~300) ℃",
        U="0.12",
        k="2",
        resolution="0.01",
        stability="0.10",
    ),
}
