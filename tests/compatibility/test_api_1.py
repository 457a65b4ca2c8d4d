"""A specification as the manual of the first release taught it. Never change this one."""

from fractions import Fraction

import pytest

from procedures import api
from procedures.evaluation.evaluation import Evaluation

RELEASED = [
    "Chamber",
    "Input",
    "Item",
    "Limits",
    "Number",
    "Plan",
    "Procedure",
    "Quantity",
    "Reference",
    "Step",
    "Table",
    "Text",
    "checklist",
    "covers",
    "mean",
    "propagate",
    "rectangular",
    "resolves",
    "result_table",
    "standard_deviation",
    "type_a",
    "uncertainty_within",
    "values",
]
WORDS = api.Text("计时", "Timing")


def declare(plan):
    stopwatch = plan.standard(
        "stopwatch", WORDS, "s", WORDS, api.covers(0, 60), corrected="by value"
    )
    plan.detail("division", WORDS, api.Number("s"))
    setting = plan.cell("readings.set", WORDS, api.Number("s"), offer="60")
    count = plan.count("readings.times", WORDS, 2, least=2, most=5, free=True)
    cells = plan.series("readings.times", WORDS, api.Quantity("s", 60, 5, 1, [stopwatch]), count)
    dial = plan.term("dial", WORDS, "s", "0.2")

    def error():
        times = api.values(cells)
        scatter = api.type_a(WORDS, api.standard_deviation(times), len(times))
        return api.propagate(
            lambda set_time, measured: set_time - measured,
            api.Input(setting.value, [api.rectangular(WORDS, dial.value)]),
            api.Input(api.mean(times), [scatter, stopwatch.uncertainty(api.mean(times))]),
        )

    item = api.Item(
        "error", WORDS, "s", error, api.Reference.within("1"), plan.cmc("error", WORDS, "s")
    )
    table = api.Table(
        [WORDS] * (count + 3), [[setting, *cells, item, item.uncertainty]], WORDS, "s"
    )
    plan.steps.append(
        api.Step(
            "times", WORDS, "1", WORDS, [setting, *cells], table, items=[item], options=[count.cell]
        )
    )
    plan.certificate.append(api.result_table(WORDS, [item]))


def test_it_still_computes_and_every_name_is_still_there():
    values = {
        "readings.set": "60",
        "readings.times[0]": "59.7",
        "readings.times[1]": "59.9",
        "standards.stopwatch.U": "0.2",
    }
    procedure = api.Procedure("timer", WORDS, WORDS, "X", (10, 30), 85, declare)
    result = Evaluation(procedure, values).results["error"]
    variance = Fraction("0.1") ** 2 * 2 + Fraction("0.2") ** 2 / 3
    assert (result.value, result.expanded) == pytest.approx((0.2, 2 * variance**0.5))
    assert set(RELEASED) <= set(api.__all__)
