import hashlib
from datetime import datetime, timedelta

import pytest

from tests.support import cases
from tests.support.user import text_of

ROUNDS = cases.sheet("curing-box-routine")["readings"]["rounds"]


NAMED = [f"{position}(℃)" for position in "ABCDOEFGH"]
NUMBERED = [f"CH{n}(℃)" for n in range(1, 10)]


def logged(names=NAMED, time="%Y/%m/%d %H:%M:%S", change=lambda n, values: values):
    """A row every 10 s for 40 min. The case's rounds begin at 5 min; other rows read 19.00."""
    lines, start = ["示例巡检仪", ",".join(["时间", *names])], datetime(2026, 3, 12, 9)
    for n in range(241):
        number, off_beat = divmod(n - 30, 12)
        values = ROUNDS[number] if 0 <= number < 16 and not off_beat else ["19.00"] * 9
        lines.append(",".join([f"{start + timedelta(seconds=10 * n):{time}}", *change(n, values)]))
    return "\r\n".join([*lines, ""]).encode("gbk")


def taken(user):
    return user.job.values.get("readings.rounds[0][0]")


@pytest.fixture
def load(user, lab, tmp_path):
    user.open(cases.add(lab, "curing-box-routine", without="readings.rounds"))

    def load(data):
        (path := tmp_path / "巡检 1.csv").write_bytes(data)
        return user.type(f'<ctrl+g>"{path}"\n')

    return load


def test_a_chosen_window_of_a_log_gives_the_rounds(load):
    user = load(logged())
    assert "09:10:00" in user.screen
    job = user.type("<ctrl+g>9:04\n" + "<right>" * 18 + "-" + "\n").job
    assert cases.reported(job.evaluation.results) == cases.reported(
        cases.expected("curing-box-routine")
    )
    assert job.evaluation.departures == []
    source = job.source("readings.rounds[15][8]")
    assert (source["name"], source["sha256"]) == (
        "巡检 1.csv",
        hashlib.sha256(logged()).hexdigest(),
    )


def test_each_position_is_shown_beside_its_column(load):
    user = load(logged(NUMBERED)).type("<ctrl+g>09:05\n")
    assert "Check the column at each position" in user.screen
    assert f"O CH5(℃) °C {' '.join(values[4] for values in ROUNDS[:3])} " in user.words
    assert "Line 1: Left out" in user.words
    assert "16 09:35:00" not in user.words
    assert f"16 09:35:00 {' '.join(ROUNDS[15])}" in user.type("<pagedown>").words


def test_columns_named_after_the_positions_go_there_in_any_order(load):
    user = load(logged([f"测点{position}(℃)" for position in "abcdefgho"]))
    assert "O 测点o(℃)" in user.words


def test_a_narrow_screen_shows_the_rounds_in_parts(load):
    user = load(logged()).type("<ctrl+g>09:05\n" + "<pagedown>" * 4)
    assert text_of(user.desk, 60).splitlines()[-3].endswith(ROUNDS[15][8])


def test_a_confirmed_layout_is_remembered_with_its_answers(load):
    file = logged([f"CH{n}" for n in range(1, 10)], time="%d/%m/%Y %H:%M:%S")
    user = load(file).type("1\n<ctrl+o>2\n1\n<pagedown><ctrl+g>09:05\n\n2\n")
    assert taken(user) == ROUNDS[0][1]
    user.type("<ctrl+z>").desk.screen.jump("readings.rounds[0][0]")
    assert "layout last confirmed" in load(file).screen
    assert taken(user.type("<ctrl+g>09:05\n\n")) == ROUNDS[0][1]
    assert "Which day" in load(logged(NUMBERED, time="%d/%m/%Y %H:%M:%S")).screen


def test_a_layout_that_was_only_looked_at_is_not_remembered(load):
    load(logged(NUMBERED)).type("<escape>")
    assert "layout last confirmed" not in load(logged(NUMBERED)).screen


def test_no_mapping_is_proposed_when_the_counts_differ(load):
    user = load(logged(["室温(℃)", *NUMBERED], change=lambda n, values: ["20.50", *values]))
    assert "10 channels for 9 positions" in user.words
    assert "Fill in: Position A" in user.type("\n<pagedown>").words
    user.type("".join(f"{n}\n" for n in range(1, 10)) + "<ctrl+g>09:05\n")
    assert "· 室温(℃)" in user.words
    assert taken(user.type("\n")) == ROUNDS[0][0]


def test_an_unnamed_unit_is_asked_about(load):
    user = load(logged("ABCDOEFGH")).type("<ctrl+g>09:05\n\n")
    assert "names no unit for A, B" in user.words
    assert taken(user.type("\n")) is None
    assert taken(user.type("\n2\n")) == ROUNDS[0][0]


def test_another_unit_is_refused(load):
    user = load(logged(["A(℉)", *NAMED[1:]])).type("<ctrl+g>09:05\n\n2\n")
    assert "Channel A is in °F, not in °C" in user.words
    assert taken(user) is None


@pytest.mark.parametrize(
    ("first", "doubt"),
    [
        (lambda n: "68.10", "A: CH1 is about 68.1, far from the setpoint of 20 °C"),
        (lambda n: f"{19 + n / 120:.3f}", "A: CH1 counts upwards"),
    ],
)
def test_an_odd_column_is_questioned(load, first, doubt):
    user = load(logged(NUMBERED, change=lambda n, values: [first(n), *values[1:]]))
    assert doubt in user.type("<ctrl+g>09:05\n").words
    assert "These are the right columns" in user.type("\n").screen
    assert taken(user.type("\n")) is None


def test_a_column_that_was_left_out_can_be_taken_back(load):
    user = load(logged(["编号", *NUMBERED[1:]], change=lambda n, values: ["20", *values[1:]]))
    assert "Not a channel (a counter): 编号" in user.words
    assert taken(user.menu("left-out").type("1\n<ctrl+g>09:05\n\n2\n")) == "20"


def test_an_ambiguous_date_is_a_question(load):
    user = load(logged(time="%d/%m/%Y %H:%M:%S"))
    assert "12/03/2026" in user.screen
    assert "241 rows" in user.type("1\n").screen


def test_a_window_past_the_end_leaves_cells_empty_and_says_so(load):
    user = load(logged()).type("<ctrl+g>09:13\n")
    assert "18 cells have no reading" in user.screen
    assert user.type("\n").job.evaluation.results == {}


def test_a_file_that_is_no_log_is_named(load):
    assert "巡检 1.csv:" in load(b"").words
