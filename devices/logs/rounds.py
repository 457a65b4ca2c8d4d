"""Picks a procedure's rounds out of a log that was taken more often."""

from bisect import bisect_left
from datetime import timedelta

from devices.logs.log import Log, Row


def tolerance(interval: timedelta) -> timedelta:
    """How far from its due time a row may be and still stand for the round."""
    return interval / 10


def pick_rounds(log: Log, start: int, interval: timedelta, count: int) -> list[Row | None]:
    """From row `start`, the row nearest each due time, or None. Nothing is interpolated."""
    rows = log.rows[start:]
    if not log.timed or not rows:
        return [rows[n] if n < len(rows) else None for n in range(count)]
    times = [row.elapsed for row in rows if row.elapsed is not None]
    # A round that is nearer to the row that was never logged is missing, not early.
    end = times[-1] + (times[-1] - times[-2:][0]) / 2
    picked: list[Row | None] = []
    free = 0
    for due in (times[0] + n * interval for n in range(count)):
        after = bisect_left(times, due, free)
        near = [(abs(times[i] - due), i) for i in (after - 1, after) if free <= i < len(times)]
        if near and due <= end and min(near)[0] <= tolerance(interval):
            index = min(near)[1]
            picked.append(rows[index])
            free = index + 1
        else:
            picked.append(None)
    return picked
