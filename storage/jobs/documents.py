"""Issued records and certificates, each stored twice under its SHA-256."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path

from storage.disk import files
from storage.disk.database import spare_of
from storage.disk.errors import NotSaved


class Documents:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, sha256: str) -> Path:
        # A name that comes out of a received job must not lead out of the folder.
        return self.folder / f"{re.sub('[^0-9a-f]', '', sha256)}.pdf"

    def store(self, data: bytes) -> str:
        """Returns its hash."""
        path = self.path(sha256 := hashlib.sha256(data).hexdigest())
        files.write(path, data)
        with suppress(NotSaved):
            files.write(spare_of(path), data, durable=False)
        return sha256

    def read(self, sha256: str) -> bytes | None:
        """None if it is missing or altered."""
        return _whole(self.path(sha256), sha256)

    def spare(self, sha256: str) -> bytes | None:
        return _whole(spare_of(self.path(sha256)), sha256)


def _whole(path: Path, sha256: str) -> bytes | None:
    try:
        data = path.read_bytes()
    except OSError:
        return None
    return data if hashlib.sha256(data).hexdigest() == sha256 else None
