"""Work on every core."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import redirect_stderr, suppress
from itertools import islice
from multiprocessing import connection, resource_tracker
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
WORTH_IT = 100
"""So many jobs take longer than starting the processes does."""
_BATCH = 10


def count() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, 61)  # Windows can wait for no more.


def mapped(
    work: Callable[[_Item], _Result], items: Iterable[_Item], total: int
) -> Generator[_Result, None, None]:
    """In order, with few items held at a time. What no other process could do is done here."""
    if total < WORTH_IT or count() < 2:
        yield from map(work, items)
        return
    rest = iter(items)
    begun: deque[tuple[list[_Item], Future[list[_Result]] | None]] = deque()
    workers = None
    with suppress(OSError):
        workers = pool()
    try:
        while True:
            while len(begun) < 3 * count() and (batch := list(islice(rest, _BATCH))):
                future = None
                with suppress(OSError, BrokenExecutor):
                    future = workers.submit(_each, work, batch) if workers else None
                begun.append((batch, future))
            if not begun:
                return
            batch, future = begun.popleft()
            results = None
            with suppress(BrokenExecutor):
                results = future.result() if future else None
            yield from results or map(work, batch)
    finally:
        if workers:
            workers.shutdown(cancel_futures=True)


def _each(work: Callable[[_Item], _Result], batch: list[_Item]) -> list[_Result]:
    return list(map(work, batch))


def pool() -> ProcessPoolExecutor:
    """Spawned and never forked, since the app has threads and open ports."""
    if sys.platform != "win32":
        # The tracker inherits standard error, and Textual's stand-in for that has no descriptor.
        with redirect_stderr(sys.__stderr__):
            resource_tracker.ensure_running()
    return ProcessPoolExecutor(count(), multiprocessing.get_context("spawn"), _serve)


def _serve() -> None:
    """A worker leaves Ctrl+C to its parent, and does not outlive one that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        connection.wait([parent.sentinel])
        os._exit(1)
