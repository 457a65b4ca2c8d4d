"""The rules for standards, scatter and coverage, tried on variants of the worked jobs."""

from procedures.common.text import Text
from procedures.validation.examples import Variant
from procedures.validation.worked import cement_sieve, coke_reactivity


def _standard(role: str, **details: str | None) -> dict[str, str | None]:
    return {f"standards.{role}.{name}": text for name, text in details.items()}


def _readings(path: str, texts: str) -> dict[str, str | None]:
    return {f"readings.{path}[{n}]": text for n, text in enumerate(texts.split())}


def _coke(label: Text, key: str, expected: str, *changes: dict[str, str | None]) -> Variant:
    merged = {path: text for some in changes for path, text in some.items()}
    return Variant(coke_reactivity.WORKED, label, merged, key, expected)


_STEADY_DRUM = _readings("drum.measured", "20.00 20.00 20.00")
_CERTIFIED = _standard("tachometer", U="0.004", k="2", mpe_percent="0.5")
_SCATTERED_DRUM = _readings("drum.measured", "19.50 20.00 20.50")
_STEADY_FLOW = _readings("flow[2].indicated", "5.00 " * 3) | _readings(
    "flow[2].standard", "5.000 " * 3
)
_CONTROL = _readings("deviation.control", "1100.0 " * 4)
_TABLE = _standard("thermocouple", corrections="300=-0.30; 1100=0.26")
_EMFS = _standard("thermocouple", emf_zinc="3.4440", emf_aluminium="5.8560", emf_copper="10.5690")

VARIANTS = (
    _coke(
        Text(
            "未加修正值：U=0.004 r/min 与 MPE ±0.5 % 取较大者",
            "Uncorrected: the larger of U=0.004 r/min and an MPE of ±0.5 %",
        ),
        "drum.speed",
        "20.00, U=0.12, k=2",
        _STEADY_DRUM,
        _CERTIFIED,
    ),
    _coke(
        Text("同上，已加修正值 0.01：取 U/k", "The same, corrected by 0.01: U/k"),
        "drum.speed",
        "20.0100, U=0.0071, k=2",
        _STEADY_DRUM,
        _CERTIFIED,
        _standard("tachometer", corrections="20=0.01"),
    ),
    _coke(
        Text("未加修正值，另有稳定性 0.1 r/min", "Uncorrected, with a stability of 0.1 r/min"),
        "drum.speed",
        "20.00, U=0.17, k=2",
        _STEADY_DRUM,
        _CERTIFIED,
        _standard("tachometer", stability="0.1"),
    ),
    _coke(
        Text("0.5级流量计：读数的 0.5 %", "A flowmeter of class 0.5: 0.5 % of the reading"),
        "flow.5.relative",
        "0.00, U=0.60, k=2",
        _STEADY_FLOW,
        _standard("flowmeter", mpe_percent=None, accuracy="0.5级"),
    ),
    Variant(
        cement_sieve.WORKED,
        Text(
            "0.25级压力表，(-10~10) kPa：量程的 0.25 %", "A gauge of class 0.25: of its 20 kPa span"
        ),
        _standard("pressure", mpe=None, accuracy="0.25级", range="(-10~10) kPa"),
        "pressure.-4000.forward",
        "-50, U=89, k=2",
    ),
    _coke(
        Text(
            "修正值表止于 1100 °C（+0.26），1122.00 °C 仍用端点的修正值",
            "A table that ends at 1100 °C (+0.26) still corrects 1122.00 °C",
        ),
        "temperature.deviation",
        "-22.26, U=0.33, k=2",
        _CONTROL,
        _readings("deviation.standard", "1122.00 " * 4),
        _TABLE,
    ),
    _coke(
        Text("同上，1122.01 °C 不加修正", "The same table does not correct 1122.01 °C"),
        "temperature.deviation",
        "-22.01, U=0.33, k=2",
        _CONTROL,
        _readings("deviation.standard", "1122.01 " * 4),
        _TABLE,
    ),
    _coke(
        Text(
            "测温仪按分度表换算，热电偶在 1100 °C 偏低 5.85 µV",
            "The readout converts by the reference table; the couple is 5.85 µV low at 1100 °C",
        ),
        "temperature.deviation",
        "-0.49, U=0.33, k=2",
        _CONTROL,
        _readings("deviation.standard", "1100.00 " * 4),
        _EMFS,
        _standard("thermometer", conversion="reference"),
    ),
    _coke(
        Text(
            "两次的重复性测量列不取代本次的 s=0.5 r/min",
            "A repeatability series of two does not replace today's s of 0.5 r/min",
        ),
        "drum.speed",
        "20.00, U=0.58, k=2",
        _SCATTERED_DRUM,
        {"readings.drum.repeatability#": "2"} | _readings("drum.repeatability", "20.00 20.00"),
    ),
    _coke(
        Text(
            "同上，有效自由度为 2，k 取自 t 分布", "With its 2 degrees of freedom, k is Student's t"
        ),
        "drum.speed",
        "20.0, U=1.4, k=4.53",
        _SCATTERED_DRUM,
        {"settings.coverage": "t"},
    ),
)
