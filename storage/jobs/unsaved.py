"""Jobs whose last entries could not be saved, kept outside the workspace until the next start.

The room for them is taken while there is some: a full disk still lets a file be overwritten.
"""

import base64
import binascii
import tempfile
import zlib
from contextlib import suppress
from pathlib import Path

from storage.disk import computer, database, files
from storage.disk.errors import Damaged, NotSaved
from storage.disk.history import SHORT, digest
from storage.jobs.job import Job
from storage.jobs.jobfile import encoded, job_from

_ROOM = 1_000_000


def _places() -> list[Path]:
    """Each holds a line for each job, led by its workspace, and then spaces."""
    places = [computer.state_folder() / "unsaved"]
    with suppress(OSError):  # Python finds no temporary folder if it cannot write to any.
        places.append(Path(tempfile.gettempdir()) / f"fieldcal-unsaved-{computer.name()}")
    return places


def _lead(home: Path) -> bytes:
    return digest(str(home.resolve()))[:SHORT].encode("ascii")


def _lines(place: Path) -> list[bytes]:
    try:
        return place.read_bytes().split()
    except OSError:
        return []


def _overwrite(place: Path, lines: list[bytes]) -> None:
    place.parent.mkdir(parents=True, exist_ok=True)
    with place.open("r+b" if place.exists() else "xb") as file:
        file.write(b"\n".join(lines).ljust(place.stat().st_size))
        files.sync(file)


def reserve() -> None:
    with suppress(NotSaved, OSError):
        if not (place := _places()[0]).exists():
            files.write(place, b" " * _ROOM, durable=False, private=True)


def keep(home: Path, job: Job) -> bool:
    line = _lead(home) + base64.b64encode(zlib.compress(encoded(job)))
    for place in _places():
        with suppress(OSError):
            _overwrite(place, [*_lines(place), line])
            return True
    return False


def waiting(home: Path) -> list[Job]:
    found, lead = [], _lead(home)
    for line in (line for place in _places() for line in _lines(place) if line.startswith(lead)):
        # A line that was cut short was never reported as kept.
        with suppress(binascii.Error, zlib.error, Damaged):
            data = zlib.decompress(base64.b64decode(line.removeprefix(lead)))
            found.append(job_from(database.decode(data, "")))
    return found


def forget(home: Path) -> None:
    for place in _places():
        lines = _lines(place)
        if (others := [line for line in lines if not line.startswith(_lead(home))]) != lines:
            with suppress(OSError):
                _overwrite(place, others)
