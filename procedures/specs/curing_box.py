"""实验室用水泥恒温水养护箱校准规范: constant-temperature water curing boxes for cement."""

from fractions import Fraction

from procedures.api import (
    Chamber,
    Limits,
    Number,
    Plan,
    Procedure,
    Text,
    checklist,
    covers,
    resolves,
    uncertainty_within,
)

_APPEARANCE = (
    Text(
        "铭牌有名称、型号、编号、制造厂、电源、功率、控温范围和准确度",
        "The nameplate gives name, model, serial, maker, supply, power, range and accuracy",
    ),
    Text("箱体完好，附件、备件齐全", "The box is sound, with all accessories and spares"),
    Text("开关、按钮、旋钮灵活可靠，显示正常", "Switches and knobs work, and so does the display"),
)


def _declare(plan: Plan) -> None:
    label = Text("温度巡检仪", "Scanner")
    needs = Text("分辨力 0.01 °C，U ≤ 0.15 °C", "Resolves 0.01 °C, with U ≤ 0.15 °C")
    checks = covers(10, 30), resolves("0.01"), uncertainty_within(Fraction("0.15"), at=20)
    scanner = plan.standard("scanner", label, "°C", needs, *checks, corrected="by channel")
    checklist(plan, "appearance", Text("外观", "Appearance"), "5.1", _APPEARANCE)
    setpoint = plan.cell(
        "readings.setpoint", Text("设定温度", "Setpoint"), Number("°C"), offer="20.0"
    )
    if setpoint.number is not None and not 19 <= setpoint.number <= 21:
        outside = Text(
            "设定温度 {text} °C 超出规范适用范围 (20±1) °C",
            "The setpoint {text} °C is outside the specification's scope of (20±1) °C",
        )
        plan.depart("setpoint", outside.format(text=setpoint.text), setpoint)
    chamber = Chamber(plan, scanner, Limits(deviation="1", uniformity="1", fluctuation="0.5"))
    chamber.setup("7.2.2", [setpoint])
    chamber.measure("7.2.3", "readings.rounds", setpoint)


PROCEDURE = Procedure(
    id="curing-box",
    instrument=Text("水泥恒温水养护箱", "Cement curing box"),
    title=Text(
        "实验室用水泥恒温水养护箱校准规范",
        "Calibration Specification for Laboratory Constant-Temperature Water Curing Boxes",
    ),
    code="JJF XXXX—XXXX",
    temperature=(15, 35),
    humidity=85,
    declare=_declare,
)
