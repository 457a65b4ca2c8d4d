"""A drying oven after JJF 1101-2019: nine sensors, read in rounds at each of several setpoints."""

from fractions import Fraction

from procedures.api import (
    Chamber,
    Limits,
    Number,
    Plan,
    Procedure,
    Text,
    checklist,
    resolves,
    uncertainty_within,
)

APPEARANCE = [Text("铭牌完整，箱门密封良好", "The nameplate is complete and the door seals")]


def declare(plan: Plan) -> None:
    scanner = plan.standard(
        "scanner",
        Text("温度巡检仪", "Scanner"),
        "°C",
        Text("分辨力 0.01 °C，U ≤ 0.3 °C", "Resolves 0.01 °C, with U ≤ 0.3 °C"),
        resolves("0.01"),
        uncertainty_within(Fraction("0.3"), at=100),
        corrected="by channel",
    )
    checklist(plan, "appearance", Text("外观", "Appearance"), "", APPEARANCE)

    label = Text("校准温度点数", "Number of setpoints")
    count = plan.count("readings.points", label, 3, least=1, most=6, free=True)
    setpoints = [
        plan.cell(
            f"readings.points[{n}].setpoint",
            Text("设定温度 {n}", "Setpoint {n}").format(n=n + 1),
            Number("°C"),
        )
        for n in range(count)
    ]
    chamber = Chamber(plan, scanner, Limits(deviation="2.0", uniformity="2.0", fluctuation="0.5"))
    chamber.setup("", setpoints, options=[count.cell])
    for n, setpoint in enumerate(setpoints):
        chamber.measure("", f"readings.points[{n}].rounds", setpoint, name=str(n + 1))


PROCEDURE = Procedure(
    id="drying-oven",
    instrument=Text("电热鼓风干燥箱", "Drying oven"),
    title=Text(
        "环境试验设备温度、湿度参数校准规范",
        "Calibration Specification for Environmental Testing Equipment "
        "for Temperature and Humidity Parameters",
    ),
    code="JJF 1101-2019",
    temperature=(15, 35),
    humidity=85,
    declare=declare,
)
