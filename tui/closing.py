"""A window that is closed ends the app as Ctrl+Q does, so that what is unsaved is rescued."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event

_GRACE = 4.5  # Seconds. Windows ends the process after five.

if sys.platform == "win32":
    import ctypes

    @contextmanager
    def on_close(stop: Callable[[], None]) -> Iterator[None]:
        """The process lives until the block ends. `stop` is called in another thread."""
        finished = Event()

        def closing(event: int) -> bool:
            stop()
            finished.wait(_GRACE)  # The process ends as soon as this returns.
            return True

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(closing)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            finished.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)

else:

    @contextmanager
    def on_close(stop: Callable[[], None]) -> Iterator[None]:
        before = {n: signal.signal(n, lambda *_: stop()) for n in (signal.SIGHUP, signal.SIGTERM)}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)
