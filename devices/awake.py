"""Keeping the computer from falling asleep while a series or a countdown runs."""

import subprocess
import sys
from contextlib import suppress

_ES_CONTINUOUS, _ES_SYSTEM_REQUIRED = 0x80000000, 0x00000001
# Each holds sleep off for as long as `cat` runs, and that ends with our pipe, even if we crash.
_INHIBITORS = {
    "darwin": ("caffeinate", "-i", "cat"),
    "linux": ("systemd-inhibit", "--what=idle:sleep", "--who=fieldcal", "--why=calibration", "cat"),
}


class Wakefulness:
    """Best effort: closing the lid may still suspend, and a series then shows missed rounds."""

    def __init__(self) -> None:
        self._held = False
        self._inhibitor: subprocess.Popen[bytes] | None = None

    def hold(self, wanted: bool) -> None:
        """Always from the same thread: on Windows the request belongs to the thread."""
        if wanted == self._held:
            return
        self._held = wanted
        if sys.platform == "win32":
            import ctypes

            flags = _ES_CONTINUOUS | (_ES_SYSTEM_REQUIRED if wanted else 0)
            ctypes.windll.kernel32.SetThreadExecutionState(ctypes.c_uint32(flags))
        elif wanted and (command := _INHIBITORS.get(sys.platform)):
            with suppress(OSError):
                quiet = subprocess.DEVNULL
                self._inhibitor = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet
                )
        elif self._inhibitor:
            self._inhibitor.terminate()
            self._inhibitor.communicate()
            self._inhibitor = None
