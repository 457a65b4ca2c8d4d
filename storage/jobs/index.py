"""The job list. It is only a cache of the job files, checked against their sizes and times."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from operator import attrgetter
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

from procedures.common.errors import FieldcalError
from procedures.model import header
from procedures.model.header import HeaderField, Listed
from storage.disk import database, files
from storage.disk.errors import NewerFormat, NotSaved
from storage.disk.history import SHORT
from storage.jobs.acts import HandedOver, Returned
from storage.jobs.job import Job
from storage.jobs.jobfile import is_stray, last_good_copy, read_job

# Raised whenever older rows no longer fit `Summary`. The index is then rebuilt.
_VERSION = 7
_PAGE = 500


class Summary(NamedTuple):
    id: str
    state: str
    """One of the job's states, or `damaged` or `newer` for a file that cannot be opened."""
    procedure: str = ""
    date: str = ""
    customer: str = ""
    instrument: str = ""
    serial: str = ""
    certificate: str = ""
    replaces: str = ""
    created: str = ""
    model: str = ""
    manufacturer: str = ""
    months: str = ""
    """The recalibration interval that the customer agreed to."""
    order: str = ""
    keeper: str = ""
    """The station that answers for the job, once it is one that travels."""
    stations: str = ""
    """The others that have had a part in it."""
    handed_by: str = ""
    taken_back: bool = False
    returned: bool = False
    """Whether it is a draft again after a signature."""
    head: str = ""
    """The start of the last entry's hash."""
    fingerprint: str = ""
    """The start of an issued certificate's."""
    stamp: str = ""
    further: str = ""
    """The listed header fields that have no name above, each on a line."""

    @property
    def readable(self) -> bool:
        return self.state not in ("damaged", "newer")


# The header fields that rules ask for by name.
_NAMED = {
    "date": "date",
    "customer.name": "customer",
    "instrument.name": "instrument",
    "instrument.model": "model",
    "instrument.serial": "serial",
    "instrument.manufacturer": "manufacturer",
    "recalibration_months": "months",
    "order": "order",
}


def _further() -> list[str]:
    return [one.path for one in header.FIELDS if one.listed and one.path not in _NAMED]


def columns(where: Listed) -> dict[HeaderField, Callable[[Summary], str]]:
    """The header fields of a list, each with the way to read it from a row."""

    def further(path: str) -> Callable[[Summary], str]:
        line = _further().index(path)
        return lambda row: row.further.split("\n")[line] if row.further else ""

    return {
        one: attrgetter(_NAMED[one.path]) if one.path in _NAMED else further(one.path)
        for one in header.listed_in(where)
    }


def summarise(job: Job, stamp: str = "") -> Summary:
    named: dict[str, Any] = {name: job.values.get(path, "") for path, name in _NAMED.items()}
    return Summary(
        id=job.id,
        state=job.state,
        procedure=job.procedure_id,
        certificate=job.certificate,
        replaces=job.original,
        created=job.entries[0].at,
        keeper=job.keeper if job.travels else "",
        stations=" ".join(sorted(job.stations - {job.keeper})),
        handed_by=job.events(HandedOver)[-1].station if job.handed_to else "",
        taken_back=job.taken_back,
        returned=job.state == "draft" and bool(job.events(Returned)),
        head=job.head[:SHORT],
        fingerprint=job.fingerprint[:SHORT] if job.was_issued else "",
        stamp=stamp,
        further="\n".join(job.values.get(path, "") for path in _further()),
        **named,
    )


def stamp_of(file: Path | os.DirEntry[str]) -> str:
    status = file.stat()
    return f"{status.st_size}:{status.st_mtime_ns}"


def newest_first(rows: Iterable[Summary]) -> list[Summary]:
    return sorted(rows, key=lambda row: (row.date or "9", row.created, row.id), reverse=True)


class Index:
    """Its file is a JSON array: a heading, and then pages of rows. Each is on a line of its own."""

    def __init__(self, path: Path, jobs: Path) -> None:
        self._path, self._jobs = path, jobs
        self._rows: dict[str, Summary] | None = None
        self._offered: dict[str, Summary] = {}
        self._loading = Lock()

    def cached(self) -> dict[str, Summary]:
        """The list as last seen, newest first, without touching a job file."""
        with self._loading:
            if self._rows is None:
                self._rows = {row.id: row for row in self._stored()}
            return self._rows

    def first_page(self) -> dict[str, Summary] | None:
        """Of a long list that is not loaded yet."""
        rows = list(islice(self._stored(), _PAGE)) if self._rows is None else []
        return {row.id: row for row in rows} if len(rows) == _PAGE else None

    def _stored(self) -> Iterator[Summary]:
        with suppress(OSError, ValueError, TypeError), self._path.open("rb") as lines:
            if json.loads(lines.readline()[1:]) == _heading():
                for line in lines:
                    # Most texts recur, such as a customer's name. Each is held once.
                    once = dict[object, object]().setdefault
                    for row in json.loads(line[1:]):
                        yield Summary._make(map(once, row, row))

    def _store(self, rows: list[Summary]) -> None:
        with suppress(NotSaved), files.replacing(self._path, durable=False) as file:
            file.write(f"[{json.dumps(_heading())}\n".encode())
            for start in range(0, len(rows), _PAGE):
                page = json.dumps(rows[start : start + _PAGE], ensure_ascii=False)
                file.write(f",{page}\n".encode())
            file.write(b"]")

    def current(self) -> list[Summary]:
        """Every job, newest first. Only files that have changed are read."""
        known, rows = self.cached(), {}
        for name, item in _listing(self._jobs):
            with suppress(FileNotFoundError):
                stamp, row = stamp_of(item), self._offered.pop(name, None) or known.get(name)
                row = row if row and row.stamp == stamp else self._read(name, stamp)
                # The same text as `name`, but one that is already held.
                rows[row.id if row.readable else name] = row
        for name, _ in _listing(self._jobs / database.SPARE):
            if name not in rows:
                rows[name] = self._unreadable(name, "damaged")
        for name in [name for name, row in rows.items() if not row.readable]:
            if is_stray(self._jobs / f"{name}.json"):
                del rows[name]
        if rows == known:
            return list(known.values())
        self._store(ordered := newest_first(rows.values()))
        # This may have run behind the screens, on which a job was begun or changed meanwhile.
        noted = [row for row in self.cached().values() if row is not known.get(row.id)]
        self._rows = {row.id: row for row in ordered}
        for row in noted:
            self._note(row)
        return ordered

    def offer(self, row: Summary) -> None:
        """Save the next `current` from reading a file again, if that still has the row's stamp."""
        self._offered[row.id] = row

    def note(self, job: Job) -> None:
        """Show a job's latest state at once. The next `current` confirms it from the file."""
        self._note(summarise(job))

    def _note(self, row: Summary) -> None:
        rows = self.cached()
        self._rows = rows | {row.id: row} if row.id in rows else {row.id: row} | rows

    def _read(self, name: str, stamp: str) -> Summary:
        try:
            return summarise(read_job(self._jobs / f"{name}.json"), stamp)
        except FieldcalError as error:
            return self._unreadable(name, "newer" if isinstance(error, NewerFormat) else "damaged")

    def _unreadable(self, name: str, state: str) -> Summary:
        # No stamp, so it is read again: the trouble may pass, as when a scanner holds the file.
        row = self.cached().get(name, Summary(name, state))
        with suppress(FieldcalError):
            row = summarise(job) if (job := last_good_copy(self._jobs / f"{name}.json")) else row
        return row._replace(state=state, stamp="")


def _heading() -> dict[str, object]:
    return {"index": _VERSION, "further": _further()}


def _listing(folder: Path) -> Iterator[tuple[str, os.DirEntry[str]]]:
    with suppress(FileNotFoundError), os.scandir(folder) as found:
        yield from (
            (i.name[:-5], i) for i in found if i.name.endswith(".json") and i.name[0] != "."
        )
