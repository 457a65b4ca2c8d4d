import hashlib
from datetime import datetime, timedelta

import pytest

from tests.support import cases

ROUNDS = cases.sheet("curing-box-routine")["readings"]["rounds"]


def logged(names="ABCDOEFGH", time="%Y/%m/%d %H:%M:%S", start=datetime(2026, 3, 12, 9)):
    """A row every 10 s for 40 min. The case's rounds begin at 5 min; other rows read 19.00."""
    lines = ["示例巡检仪", ",".join(["时间", *names])]
    for n in range(241):
        number, off_beat = divmod(n - 30, 12)
        values = ROUNDS[number] if 0 <= number < 16 and not off_beat else ["19.00"] * 9
        lines.append(",".join([f"{start + timedelta(seconds=10 * n):{time}}", *values]))
    return "\r\n".join([*lines, ""]).encode("gbk")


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
    job = user.type("<ctrl+g>9:04\n" + "<down>" * 6 + "\n").job
    assert cases.reported(job.evaluation.results) == cases.reported(
        cases.expected("curing-box-routine")
    )
    assert job.evaluation.departures == []
    source = job.source("readings.rounds[15][8]")
    assert (source["name"], source["sha256"]) == (
        "巡检 1.csv",
        hashlib.sha256(logged()).hexdigest(),
    )


def test_other_channel_names_are_mapped_by_a_person_once(load):
    names = [f"CH{n}" for n in range(1, 10)]
    user = load(logged(names))
    assert "Position A" in user.screen
    job = user.type("2\n1\n<pagedown><ctrl+g>09:05\n\n").job
    assert job.values["readings.rounds[0][0]"] == ROUNDS[0][1]
    assert "Position A" not in load(logged(names)).screen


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
