"""The files that scanners and loggers save, read as channels and timed rows."""

from devices.logs.log import Log, Row
from devices.logs.questions import column_key
from devices.logs.reader import collector_paused, read_log
from devices.logs.rounds import pick_rounds, tolerance
from devices.logs.selection import Selection
from procedures.common.spreadsheet import MAX_BYTES

__all__ = [
    "MAX_BYTES",
    "Log",
    "Row",
    "Selection",
    "collector_paused",
    "column_key",
    "pick_rounds",
    "read_log",
    "tolerance",
]
