"""Earlier results, plots, plain characters and staying awake."""

import unicodedata

import pytest

from storage.jobs import adjusting
from tests.support import cases
from tests.support.user import User

SIEVE = "cement-sieve-routine"
TIME = "readings.timer.measured[2]"


def last_year(lab, times, **changes):
    times = {f"readings.timer.measured[{n}]": text for n, text in enumerate(times)}
    return cases.signed(
        lab, cases.add(lab, SIEVE, date="2025-03-10", **times, **changes), "calibrator"
    )


# Today's error is -0.42 s. With the same scatter both U are 0.39 s, and together 0.5515 s.
@pytest.mark.parametrize(("error", "rings"), [("119.87", False), ("119.86", True)])
def test_a_change_beyond_both_uncertainties_rings_at_the_last_reading(user, lab, error, rings):
    same_scatter = {
        f"readings.timer.repeatability[{n}]": t
        for n, t in enumerate(("120.14", "120.22", "120.42"))
    }
    last_year(lab, (error, "120", "120"), **same_scatter, **{"readings.timer.repeatability#": "3"})
    user.open(cases.add(lab, SIEVE, without=TIME)).type("120.42\n")
    assert user.bells == rings
    assert ("on 2025-03-10 and is now -0.42" in user.type("<ctrl+s>").words) == rings


def test_earlier_results_stand_beside_todays_with_a_drift_plot(user, lab):
    last_year(lab, ("119.1", "119.2", "119.3"))
    user.open(cases.add(lab, SIEVE)).type("<pagedown>")
    assert "Timer error 0.90 -0.42 !-1.32" in user.words
    assert "-2000 Pa Reverse error 155 155 0" in user.words
    screen = user.type("<end>\n").screen
    assert all(words in screen for words in ("2025-03-10", "2026-03-12", "x +U"))


@pytest.mark.parametrize(
    "changes", [{"instrument.serial": "other"}, {"instrument.manufacturer": "别的厂"}]
)
def test_another_instrument_is_not_compared(user, lab, changes):
    last_year(lab, ("119.1", "119.2", "119.3"), **changes)
    assert "Earlier" not in user.open(cases.add(lab, SIEVE)).screen


def test_drift_is_judged_as_found(user, lab):
    last_year(lab, ("119.1", "119.2", "119.3"))
    file = cases.add(lab, SIEVE)
    adjusting.adjust(file, [step for step in file.job.plan.steps if step.key == "timer"], "调整")
    user.open(file).type("119.1\n119.2\n119.3\n<pagedown>")
    assert "Timer error 0.90 -0.42" in user.words


@pytest.mark.parametrize(
    ("name", "cell", "wanted"),
    [
        ("curing-box-worked", "readings.rounds[0][0]", ("20.98", "19.64", "Time/min")),
        (
            "cement-sieve-worked",
            "readings.pressure[0].forward.standard",
            ("200", "-160", "-8000", "o Forward"),
        ),
        ("coke-reactivity-worked", "readings.uniformity.control[0][0]", ("Position/mm", "140")),
    ],
)
def test_each_plot_spans_its_data(user, lab, name, cell, wanted):
    screen = user.open(cases.add(lab, name), cell).type("<ctrl+f>").screen
    assert all(words in screen for words in wanted), screen


@pytest.mark.parametrize("language", ["zh", "en"])
def test_plain_characters_leave_nothing_of_ambiguous_width(lab, language):
    user = User(lab, language).open(
        cases.add(lab, "coke-reactivity-worked", location="Ⅰ号炉 ℃"), "location"
    )
    user.menu("Plain")
    for _ in user.desk.screen.pages:
        for screen in (user.screen, user.type("?").screen, user.type("<escape><ctrl+f>").screen):
            assert {c for c in screen if unicodedata.east_asian_width(c) == "A"} == set()
        user.type("<escape>" * user.desk.screen.modal + "<pagedown>")
    assert User(lab).desk.plain
