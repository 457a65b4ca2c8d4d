"""The cells and steps with which every job begins."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from procedures.cells import Cell, Need
from procedures.kinds import Count, Day
from procedures.steps import Step
from procedures.text import Text

if TYPE_CHECKING:
    from procedures.plan import Plan, Procedure


def declare(plan: "Plan") -> tuple[list[Cell], list[Cell], list[Cell]]:
    """The cells before the specification's own details, those after, and the seldom needed."""
    cell, optional, to_sign = plan.cell, Need.OPTIONAL, Need.TO_SIGN
    before = [
        cell("customer.name", Text("委托单位", "Customer")),
        cell("customer.address", Text("单位地址", "Address"), need=to_sign),
        cell("location", Text("校准地点", "Place"), need=to_sign),
        cell("instrument.name", Text("器具名称", "Instrument"), offer=plan.procedure.instrument.zh),
        cell("instrument.model", Text("型号规格", "Model"), need=optional),
        cell("instrument.serial", Text("出厂编号", "Serial number")),
        cell("instrument.manufacturer", Text("制造单位", "Manufacturer"), need=optional),
    ]
    after = [cell("date", Text("校准日期", "Date of calibration"), Day())]
    extras = [
        cell("received", Text("接收日期", "Date of receipt"), Day(), need=optional),
        cell("sampling", Text("抽样说明", "Sampling"), need=optional),
        cell(
            "recalibration_months",
            Text("客户同意的复校间隔（月）", "Agreed interval (months)"),
            Count(1, 120),
            need=optional,
        ),
        cell("remarks", Text("备注", "Remarks"), need=optional),
    ]
    cell("adjustment.note", Text("调整说明", "Adjustment"), need=optional)
    return before, after, extras


def identity_step(cells: Sequence[Cell], extras: Sequence[Cell]) -> Step:
    instruction = Text(
        "填写委托单位，并照铭牌填写被校器具。",
        "Enter the customer, and the instrument from its nameplate.",
    )
    return Step("identity", Text("委托信息", "Customer"), "", instruction, cells, options=extras)


def environment_step(procedure: "Procedure", cells: Sequence[Cell]) -> Step:
    low, high = procedure.temperature
    instruction = Text(
        "规范要求 ({low}~{high}) °C，≤{humidity} %RH。超出时照实填写，将记为偏离。",
        "The specification asks for {low} to {high} °C and at most {humidity} %RH. "
        "Note what you find; anything else is recorded as a departure.",
    ).format(low=low, high=high, humidity=procedure.humidity)
    return Step("environment", Text("环境条件", "Environment"), "", instruction, cells)
