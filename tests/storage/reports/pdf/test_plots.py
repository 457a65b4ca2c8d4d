from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pylopdf_fonts_zh_cn import sans_path

from procedures.common.text import Text
from procedures.model.adjustment import adjust
from procedures.model.steps import Plot
from storage.reports.pdf.axes import axis
from storage.reports.pdf.document import Document, Frame
from storage.reports.pdf.plots import figure


@pytest.mark.parametrize(
    ("values", "ticks"),
    [
        ([19.52, 20.24], "19.4 19.6 19.8 20.0 20.2 20.4"),
        ([-2000, -8000], "-8000 -6000 -4000 -2000"),
        ([-0.1, 0.1 + 0.2], "-0.1 0.0 0.1 0.2 0.3"),
        ([20.5, 20.5], "20.40 20.45 20.50 20.55 20.60"),
        ([-0.0], "-1.0 -0.5 0.0 0.5 1.0"),
    ],
)
def test_ticks_are_round(values, ticks):
    assert [f"{tick:f}" for tick in axis(values, 5).ticks] == ticks.split()


@given(st.lists(st.decimals(-(10**5), 10**5, places=4).map(float), min_size=1))
def test_an_axis_holds_every_value_in_a_few_ticks(values):
    found = axis(values, 7)
    assert 3 <= len(found.ticks) <= 9
    assert all(-1e-6 < found.share(value) < 1 + 1e-6 for value in values)


@pytest.mark.parametrize(
    ("case", "title"),
    [("curing-box-routine", "各测点温度"), ("coke-reactivity-routine", "轴向温度分布")],
)
def test_the_plot_is_in_the_record_alone(lab, case, title):
    _, record, certificate = lab.case(case)
    assert title in record
    assert title not in certificate


def test_an_adjusted_step_is_plotted_as_found(lab):
    job = lab.job("cement-sieve-routine")
    pressure = [step for step in job.plan.steps if step.key == "pressure"]
    words = lab.record(lab.enter(job, adjust(job.plan, pressure, "调整指针"), "adjustment")).words
    assert words.count("正、反行程示值误差") == 1, "nothing has been read again yet"
    assert words.index("调整前") < words.index("正、反行程示值误差") < words.index("调整后")


def test_odd_plots_stay_on_the_page_with_their_legends(printed):
    document = Document([sans_path()], Frame(Text("示例", "Example"), "示例实验室", "1"))
    plots = {
        "nothing": [("none", [])],
        "point": [("one", [(-3, 1100.25)]), ("none", [])],
        "wordy": [("名" * 200, [(0, 1), (1, 1)])],
        "forty": [(f"P{n}.", [(0, n), (2, -n)]) for n in range(40)],
    }
    for name, curves in plots.items():
        figure(document, Plot(Text(name, name), Text("横", "x"), Text("纵", "y"), curves))
    result = printed(document.render(datetime(2026, 3, 12, tzinfo=UTC)))
    assert [name for name in plots if name in result] == ["point", "wordy", "forty"]
    assert all(result.on(name) == result.on("forty") for name, _ in plots["forty"])
    assert result.strays() == []
