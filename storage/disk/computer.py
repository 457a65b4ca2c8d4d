"""What belongs to this computer, and not to a workspace that several may share."""

import socket
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from platformdirs import user_state_path

from storage.disk import files
from storage.disk.errors import NotSaved
from storage.disk.history import SHORT, Stamp, digest
from storage.disk.locking import WriteLock
from storage.disk.register import Register

_Record = TypeVar("_Record", bound=Mapping[str, Any])


def state_folder() -> Path:
    return user_state_path("fieldcal-counts", appauthor=False)


def name() -> str:
    """Of this account on this computer."""
    return digest([socket.gethostname(), str(state_folder())])[:SHORT]


def _file_name(home: Path, *subject: str) -> str:
    return digest([str(home.resolve()), *subject])[:SHORT]


class Witness:
    """A rising count, again outside the workspace, in case an old copy of that is put back."""

    def __init__(self, home: Path, *subject: str) -> None:
        self._path = state_folder() / _file_name(home, *subject)

    def last(self) -> int:
        try:
            return int(self._path.read_bytes())
        except (OSError, ValueError):
            return 0

    def note(self, count: int) -> None:
        with suppress(NotSaved):
            files.write(self._path, str(count).encode("ascii"), durable=False)


class Memory:
    """Things that have been done once, kept outside the workspace for the same reason."""

    def __init__(self, home: Path, *subject: str) -> None:
        self._path = state_folder() / f"{_file_name(home, *subject)}.done"

    def __contains__(self, thing: str) -> bool:
        try:
            return digest(thing)[:SHORT].encode("ascii") in self._path.read_bytes()
        except OSError:
            return False

    def add(self, thing: str) -> None:
        with suppress(OSError), self._path.open("ab") as file:
            file.write(f"{digest(thing)[:SHORT]}\n".encode("ascii"))


class OwnRegister(Register[_Record]):
    """A register that each computer has to itself.

    The first computer to change one keeps the workspace's own files, which are also the ones that
    backups hold. Every other has a folder under `computers`.
    """

    def __init__(self, path: Path, lock: WriteLock) -> None:
        super().__init__(path, lock)
        self._computer, self._first = name(), path.parent / "computers" / "first"

    def _owner(self) -> str:
        try:
            owner = self._first.read_text(encoding="ascii", errors="replace")
        except OSError:
            return ""
        return owner if len(owner) == SHORT else ""

    @property
    def path(self) -> Path:
        if self._owner() in ("", self._computer):
            return self._path
        return self._first.with_name(self._computer) / self._path.name

    def update(self, changes: Mapping[str, _Record | None], stamp: Stamp | None = None) -> None:
        with self._lock.held():
            if not self._owner():
                files.write(self._first, self._computer.encode("ascii"))
            super().update(changes, stamp)
