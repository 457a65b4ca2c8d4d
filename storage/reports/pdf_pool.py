"""Making the PDFs of many jobs on every core."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import redirect_stderr, suppress
from functools import cache
from multiprocessing import connection, resource_tracker
from typing import Self

from procedures.common.errors import FieldcalError
from storage.disk.history import Act, Entry
from storage.jobs.job import Job
from storage.reports.content.letterhead import Letterhead
from storage.reports.pdf_documents import both_pdfs


def _from_history(entries: Sequence[Entry[Act]], letterhead: Letterhead) -> dict[str, bytes]:
    """A job's plan holds closures, so it is the history that travels to another process."""
    return both_pdfs(Job(entries), letterhead)


def cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, 61)  # Windows can wait for no more.


class PdfPool:
    """Renders jobs ahead of need. Whatever it fails to make, the caller renders itself."""

    def __init__(self, letterhead: Callable[[], Letterhead]) -> None:
        self._letterhead = cache(letterhead)
        self._pool: ProcessPoolExecutor | None = None
        self._begun: dict[Job, Future[dict[str, bytes]]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    @property
    def running(self) -> bool:
        return self._pool is not None

    def begin(self, jobs: Iterable[Job]) -> None:
        # A computer may allow no more processes, and a worker may have been killed.
        with suppress(OSError, BrokenExecutor, FieldcalError):
            self._pool = self._pool or _pool()
            for job in jobs:
                if job not in self._begun:
                    work = self._pool.submit(_from_history, job.entries, self._letterhead())
                    self._begun[job] = work

    def collect(self, job: Job) -> dict[str, bytes] | None:
        with suppress(BrokenExecutor):
            if work := self._begun.pop(job, None):
                return work.result()
        return None


def _pool() -> ProcessPoolExecutor:
    """Spawned and never forked, since the app has threads and open ports."""
    if sys.platform != "win32":
        # The tracker inherits standard error, and Textual's stand-in for that has no descriptor.
        with redirect_stderr(sys.__stderr__):
            resource_tracker.ensure_running()
    return ProcessPoolExecutor(cores(), multiprocessing.get_context("spawn"), _serve)


def _serve() -> None:
    """A worker leaves Ctrl+C to its parent, and does not outlive one that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        connection.wait([parent.sentinel])
        os._exit(1)
