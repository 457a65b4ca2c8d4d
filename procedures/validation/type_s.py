"""Cases for the type S reference function, and for a couple with a certificate."""

from collections.abc import Callable
from functools import partial

from procedures.common.text import Text
from procedures.metrology.type_s import Couple
from procedures.validation.cases import Case, Group, like

_CHECK_VALUES = {
    "20": "0.112919",
    "23": "0.130660",
    "419.527": "3.446888",
    "660.323": "5.860128",
    "1000": "9.587098",
    "1064.18": "10.334204",
    "1084.62": "10.574801",
    "1100": "10.756545",
    "1200": "11.950549",
    "1664.5": "17.535957",
    "1768.1": "18.693541",
}
_DEVIATIONS = {
    "419.527": "-0.002888",
    "660.323": "-0.004128",
    "1084.62": "-0.005801",
    "1100": "-0.005850",
}
_NOMINAL, _CERTIFIED = Couple(), Couple((3.4440, 5.8560, 10.5690))

_EMF = Text("{x} °C 时的热电动势", "EMF at {x} °C")
_DEVIATION = Text("{x} °C 时对参考函数的偏差", "Deviation from the reference function at {x} °C")
_TEMPERATURE = Text("{x} mV 对应的温度", "Temperature at {x} mV")


def _case(label: Text, function: Callable[[float], float], x: str, y: str, unit: str) -> Case:
    return Case(label.format(x=x), f"{y} {unit}", lambda: f"{like(y, function(float(x)))} {unit}")


def reference_group() -> Group:
    cases = [_case(_EMF, _NOMINAL.emf, t, emf, "mV") for t, emf in _CHECK_VALUES.items()]
    cases += [
        _case(_TEMPERATURE, _NOMINAL.temperature, _CHECK_VALUES[t], f"{float(t):.3f}", "°C")
        for t in ("23", "419.527", "1100", "1664.5")
    ]
    basis = Text(
        "参考端为 0 °C。预期值由 ITS-90 参考函数（NIST Monograph 175 的系数）另行算出。",
        "The reference junction is at 0 °C. The expected values were calculated separately from "
        "the ITS-90 reference function, with the coefficients of NIST Monograph 175.",
    )
    return Group(Text("S 型热电偶参考函数", "The type S reference function"), basis, cases)


def certified_group() -> Group:
    warm = _TEMPERATURE + Text("，参考端 23 °C", ", cold junction at 23 °C")
    nominal = _TEMPERATURE + Text("，不用证书值", ", without the certificate")
    cases = [
        *(_case(_DEVIATION, _CERTIFIED.deviation, t, d, "mV") for t, d in _DEVIATIONS.items()),
        _case(_EMF, _CERTIFIED.emf, "1100", "10.750695", "mV"),
        _case(_TEMPERATURE, _CERTIFIED.temperature, "10.750", "1099.941", "°C"),
        _case(nominal, _NOMINAL.temperature, "10.750", "1099.447", "°C"),
        _case(warm, partial(_CERTIFIED.temperature, cold_junction=23), "10.620", "1099.997", "°C"),
    ]
    basis = Text(
        "虚构的证书值：锌点 3.4440 mV，铝点 5.8560 mV，铜点 10.5690 mV。"
        "偏差函数取过这三点的抛物线，预期值另行算出。此处只验证计算；该方法未与 JJG 75 原文核对。",
        "Invented certificate values: 3.4440 mV at zinc, 5.8560 mV at aluminium and 10.5690 mV at "
        "copper. The deviation is a parabola through the three, and the expected values were "
        "calculated separately. This checks the arithmetic only: the method has not been "
        "compared with the text of JJG 75.",
    )
    return Group(Text("有证书的标准热电偶", "A certified standard couple"), basis, cases)
