"""A dial pressure gauge, read three times at each of several points. The method is invented."""

from procedures.api import (
    Formula,
    Input,
    Label,
    Measurement,
    Plan,
    Point,
    Procedure,
    Quantity,
    Reference,
    Text,
    across,
    checklist,
    error_within,
    larger,
    standard_deviation,
    type_a,
)

TITLE = Text("压力示值误差", "Pressure error")
REPEATABILITY = Text("重复性", "Repeatability")


def declare(plan: Plan) -> None:
    needs = Text("最大允许误差不超过 ±0.5 kPa", "MPE within ±0.5 kPa")
    label = Text("数字压力计", "Manometer")
    standard = plan.standard("manometer", label, "kPa", needs, error_within("0.5", at=600))
    checks = [Text("指针无卡滞，表盘清晰", "The pointer moves freely and the dial is clear")]
    checklist(plan, "appearance", Text("外观", "Appearance"), "6.1", checks)

    how = Text(
        "加压使指针对准校准点，读标准器。", "Bring the pointer to the point, and read the standard."
    )
    step = Measurement(plan, "pressure", TITLE, "6.2", how, "kPa")
    division = step.detail("division", Text("分度值", "Scale division"), "kPa")
    cmc = plan.cmc("pressure", TITLE, "kPa")

    def declare_point(point: Point) -> None:
        quantity = Quantity("kPa", point.nominal.number, within=30, gap=5, standards=[standard])
        readings = point.readings("standard", point.label + " " + label, quantity, 3)

        def error() -> Formula:
            """6.2: what the gauge shows, less the mean of the standard's readings."""
            scatter = type_a(REPEATABILITY, standard_deviation(readings.values), len(readings))
            shown = Input(point.nominal.value, larger(scatter, division.as_resolution()))
            return shown - Input(readings.mean, [standard.uncertainty(readings.mean, readings)])

        key, name = f"pressure.{point.name}", point.label + " " + Label.ERROR
        item = point.result(key, name, "kPa", error, Reference.within("9.6"), cmc)
        at, results = (
            {Label.POINT: point.nominal.shown},
            {Label.ERROR: item, Label.U: item.uncertainty},
        )
        point.show({**at, **across(Label.MEASURED, readings), **results})
        point.certify(TITLE, {**at, **results})

    count = step.count("", 3, Label.POINTS, least=1, most=10)
    for point in step.points(count, ["200", "400", "600"]):
        declare_point(point)


PROCEDURE = Procedure(
    id="pressure-gauge",
    instrument=Text("指针式压力表", "Dial pressure gauge"),
    title=Text("压力表校准方法（示例）", "Calibration Method for Pressure Gauges (Example)"),
    code="示例 001",
    temperature=(15, 25),
    humidity=85,
    declare=declare,
)
