"""One writer at a time in a workspace, across threads and processes."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from procedures.common.text import Text
from storage.disk.errors import NotSaved, not_saved

if TYPE_CHECKING:
    from filelock import BaseFileLock

PATIENCE = 30.0


class WriteLock:
    """Held only for one read-check-write. The system frees it if its holder dies."""

    def __init__(self, path: Path) -> None:
        self._path = path

    @cached_property
    def _lock(self) -> "BaseFileLock":
        from filelock import FileLock  # Not at start-up: the job list only reads.

        # Or Windows would make it anew for each entry, and a virus scanner look at each.
        return FileLock(self._path, preserve_lock_file=sys.platform == "win32")

    @contextmanager
    def held(self, patience: float = PATIENCE) -> Iterator[None]:
        try:
            self._lock.acquire(timeout=patience, poll_interval=0.005)
        except TimeoutError:
            raise NotSaved(
                Text(
                    "未保存：另一个 fieldcal 窗口正在写入此工作区。",
                    "Not saved: another fieldcal is writing to this workspace.",
                )
            ) from None
        except OSError as error:
            raise not_saved(self._path, error) from error
        try:
            yield
        finally:
            self._lock.release()
