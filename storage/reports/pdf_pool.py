"""Making the PDFs of many jobs on every core."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import suppress
from functools import cache
from typing import Self

from procedures.common.errors import FieldcalError
from storage.disk import cores
from storage.disk.history import Act, Entry
from storage.jobs.job import Job
from storage.reports.content.letterhead import Letterhead
from storage.reports.pdf_documents import both_pdfs


def _from_history(entries: Sequence[Entry[Act]], letterhead: Letterhead) -> dict[str, bytes]:
    """A job's plan holds closures, so it is the history that travels to another process."""
    return both_pdfs(Job(entries), letterhead)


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
            self._pool = self._pool or cores.pool()
            for job in jobs:
                if job not in self._begun:
                    work = self._pool.submit(_from_history, job.entries, self._letterhead())
                    self._begun[job] = work

    def collect(self, job: Job) -> dict[str, bytes] | None:
        with suppress(BrokenExecutor):
            if work := self._begun.pop(job, None):
                return work.result()
        return None
