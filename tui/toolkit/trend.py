"""A run of numbers as one line of bars."""

from collections.abc import Sequence

_BARS = "▁▂▃▄▅▆▇"


def trend(values: Sequence[float], least_span: float = 0) -> str:
    """Differences that are small beside `least_span` stay flat."""
    low = min(values, default=0)
    height = max(max(values, default=0) - low, least_span) or 1
    return "".join(_BARS[round((value - low) / height * (len(_BARS) - 1))] for value in values)
