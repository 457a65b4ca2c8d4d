"""焦炭反应性及反应后强度测定仪校准规范: testers of coke reactivity and strength after reaction."""

from procedures.api import (
    Formula,
    Label,
    Measurement,
    Plan,
    Procedure,
    Quantity,
    Reference,
    Standard,
    Text,
    across,
    checklist,
    class_within,
    covers,
    result_table,
)
from procedures.specs.coke_reactivity.flow import flow
from procedures.specs.coke_reactivity.furnace import furnace

_PREPARATION = (
    Text("反应器空载并已固定", "The reactor is unloaded and fixed in place"),
    Text(
        "控温热电偶和标准热电偶已插入套管，位于恒温区中心",
        "Both thermocouples are in their sheaths, at the centre of the hot zone",
    ),
    Text(
        "标准流量计已串入气路，气密性良好",
        "The standard flowmeter is in line and the gas path is tight",
    ),
)
_DRUM_RULING = Text(
    "本软件约定：转速表的误差不因取平均而减小，不除以次数的平方根。",
    "Our ruling: the tachometer's error does not shrink with more readings.",
)


def _drum(plan: Plan) -> None:
    needs = Text(
        "非接触式，可测 20 r/min，不低于 0.5 级",
        "Non-contact, reads 20 r/min, class 0.5 or better",
    )
    label, checks = Text("转速表", "Tachometer"), (covers(20, 20), class_within("0.5", at=20))
    tachometer = plan.standard("tachometer", label, "r/min", needs, *checks)
    how = Text(
        "在转鼓上偏离中心处作标记，启动转鼓，用转速表测量三次。",
        "Mark the drum off its centre, start it, and read the tachometer three times.",
    )
    title = Text("转鼓转速", "Drum speed")
    step = Measurement(plan, "drum", title, "6.2.5", how, "r/min")
    quantity = Quantity("r/min", 20, 4, gap=0.6, standards=[tachometer])
    speeds = step.readings("measured", title, quantity, step.count("measured", 3, most=10))
    test = step.repeatability(Text("转鼓", "Drum"), quantity)

    def speed() -> Formula:
        """6.2.5: the mean of the tachometer's readings."""
        return test.mean_of(speeds, tachometer)

    limit, cmc = Reference.within("0.6", of="20"), plan.cmc("drum", title, "r/min")
    item = step.result("drum.speed", title, "r/min", speed, limit, cmc, ruling=_DRUM_RULING)
    step.show({**across(Label.MEASURED, speeds), Label.MEAN: speeds.shown_mean()})
    step.record({**across(Label.MEASURED, speeds), Label.MEAN: item, Label.U: item.uncertainty})
    plan.certificate.append(result_table(title, [item], references=True))


def _long_enough(ruler: Standard) -> Text | None:
    span = ruler.span
    if span is None or span[1] > 200:
        return None
    return Text("测量范围不大于 200 mm", "it is no longer than 200 mm")


def _declare(plan: Plan) -> None:
    title = Text("校准准备", "Preparation")
    checklist(plan, "preparation", title, "6.2.1", _PREPARATION, precondition=True)
    profile = furnace(plan)
    flow(plan)
    _drum(plan)
    label, needs = Text("钢直尺", "Steel ruler"), Text("测量范围大于 200 mm", "Longer than 200 mm")
    plan.standard("ruler", label, "mm", needs, _long_enough, corrected="never").serves(profile)


PROCEDURE = Procedure(
    id="coke-reactivity",
    instrument=Text("焦炭反应性及反应后强度测定仪", "Coke reactivity tester"),
    title=Text(
        "焦炭反应性及反应后强度测定仪校准规范",
        "Calibration Specification for Testers of Coke Reactivity and Strength after Reaction",
    ),
    code="JJF(黔) XX—20XX",
    temperature=(18, 28),
    humidity=80,
    declare=_declare,
)
