from datetime import datetime, timedelta

import pytest

from devices.logs import pick_rounds, read_log

START = datetime(2026, 3, 25, 23, 45)


def rounds(seconds, start=0, count=16, form="%Y-%m-%d %H:%M:%S"):
    """Each row's value is the second at which it was logged."""
    rows = "".join(f"{START + timedelta(seconds=s):{form}},{s}.5\n" for s in seconds)
    picked = pick_rounds(read_log(f"Time,A\n{rows}".encode()), start, timedelta(minutes=2), count)
    return [row and int(float(row.values[0])) for row in picked]


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S", "%H:%M:%S"])
def test_a_log_every_ten_seconds_gives_sixteen_rounds_across_midnight(form):
    assert rounds(range(0, 2400, 10), start=3, form=form) == list(range(30, 1831, 120))


@pytest.mark.parametrize(
    ("seconds", "expected"),
    [
        ([0, 110, 123, 236, 250], [0, 123, 236]),
        ([0, 115, 125, 240], [0, 115, 240]),
        ([0, 132, 228, 300], [0, 132, 228]),
        ([0, 107, 133, 240], [0, None, 240]),
        ([0, 119, 239], [0, 119, 239]),
        (range(0, 240, 10), [0, 120, None]),
        ([0], [0, None, None]),
    ],
    ids=["nearest", "tie", "at the tolerance", "gap", "jitter", "ends early", "one row"],
)
def test_due_times(seconds, expected):
    assert rounds(seconds, count=3) == expected


def test_without_times_rows_follow_one_another():
    log = read_log(b"A\n20.1\n20.2\n20.3\n")
    picked = pick_rounds(log, 1, timedelta(minutes=2), 3)
    assert [row and row.values[0] for row in picked] == ["20.2", "20.3", None]
