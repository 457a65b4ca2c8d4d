"""Unexpected errors: a log file for the maintainers, and a message for the user."""

import platform
import tempfile
import traceback
from contextlib import suppress
from pathlib import Path

from platformdirs import user_log_path

from procedures.common.errors import FieldcalError
from procedures.common.text import COLON, Text
from procedures.version import VERSION
from storage.disk import files
from storage.disk.errors import NotSaved, cause
from storage.disk.history import digest, system_clock


def explain(error: Exception) -> Text:
    """What to tell the user about any error at all."""
    if isinstance(error, FieldcalError):
        return error.text
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}" + COLON + cause(error)
    return _report(error)


def _report(error: Exception) -> Text:
    # Without local variables, one of which might be a PIN.
    trace = "".join(traceback.format_exception(error))
    about = f"fieldcal {VERSION}, Python {platform.python_version()}, {platform.platform()}"
    log = f"{system_clock().isoformat()}\n{about}\n\n{trace}".encode("utf-8", "replace")
    calm = Text(
        "fieldcal 遇到了意外的问题。已保存的数据不受影响。",
        "fieldcal ran into an unexpected problem. Everything that was saved is intact.",
    )
    # Named by what went wrong, so that an error at every tick fills no disk.
    name = f"error-{digest(trace)[:8]}.log"
    folders = [user_log_path("fieldcal", appauthor=False)]
    with suppress(OSError):  # Python finds no temporary folder if it cannot write to any.
        folders.append(Path(tempfile.gettempdir()))
    for folder in folders:
        try:
            files.write(folder / name, log, durable=False)
        except NotSaved:
            continue
        return (
            calm
            + Text("请把此日志交给维护人员：", " Please pass on this log: ")
            + str(folder / name)
        )
    return calm
