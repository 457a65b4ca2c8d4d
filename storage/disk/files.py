"""Reading and writing whole files, so that a crash leaves the old one or the new one."""

import errno
import os
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, TypeVar

from procedures.common.errors import BadInput
from storage.disk.errors import not_saved, too_large, unreadable

_Done = TypeVar("_Done")
_PAUSES = (0.005, 0.02, 0.05, 0.1, 0.2)


@contextmanager
def replacing(path: Path, *, durable: bool = True, private: bool = False) -> Iterator[BinaryIO]:
    """A temporary file beside `path`, which takes its place once it is whole and synced.

    A `private` one is readable by its owner alone, where the file system knows such a thing.
    """
    temporary = path.parent / f".{os.urandom(6).hex()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if private:
            temporary.touch(0o600)
        with temporary.open("w+b") as file:
            yield file
            if durable:
                sync(file)
        patiently(partial(temporary.replace, path))
        if durable:
            _sync_folder(path.parent)
    except OSError as error:
        raise not_saved(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)


def write(path: Path, data: bytes, *, durable: bool = True, private: bool = False) -> None:
    with replacing(path, durable=durable, private=private) as file:
        file.write(data)


def sync(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())


def set_aside(path: Path, folder: Path, *, private: bool = False) -> None:
    """Keep a copy of a doubtful file in `folder/aside`, before a good one takes its place."""
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        return
    except OSError as error:
        raise not_saved(path, error) from error
    write(
        folder / "aside" / f"{path.stem}-{zlib.crc32(data):08x}{path.suffix}", data, private=private
    )


def read_input(path: Path, limit: int) -> bytes:
    """A file that a user named. Nothing past `limit` bytes is ever read."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise BadInput(unreadable(error)).at(str(path)) from error
    if len(data) > limit:
        raise BadInput(too_large(limit)).at(str(path))
    return data


def patiently(act: Callable[[], _Done]) -> _Done:
    """A virus scanner holds a fresh file for a moment, and Windows refuses others meanwhile."""
    for pause in _PAUSES:
        try:
            return act()
        except PermissionError:
            time.sleep(pause)
    return act()


def rename(path: Path, new: Path) -> None:
    try:
        patiently(partial(path.replace, new))
    except OSError as error:
        raise not_saved(new, error) from error


def remove(path: Path) -> None:
    try:
        patiently(partial(path.unlink, missing_ok=True))
    except OSError as error:
        raise not_saved(path, error) from error


def _sync_folder(folder: Path) -> None:
    """Make the rename itself survive a power cut. Windows offers no handle for this."""
    if sys.platform == "win32":
        return
    handle = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(handle)
    except OSError as error:
        # Some network shares and sticks cannot sync a folder at all.
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise
    finally:
        os.close(handle)
