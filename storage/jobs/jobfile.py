"""Reading a job's file, and appending entries to it safely."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import Text
from procedures.model.consistency import require_consistent
from storage.disk import database, files, journal
from storage.disk.errors import Damaged, NewerFormat, NotSaved
from storage.disk.history import Act, Entry, Stamp, verified
from storage.disk.locking import PATIENCE, WriteLock
from storage.jobs.acts import ClockWentBack, Entered, HandedOver, Noted, Signed
from storage.jobs.job import Job
from storage.jobs.numbering import JOB_ID

# The screen must not hang behind another process; what could not be saved is tried again.
_BRIEFLY = 0.2


def job_from(tables: database.Tables) -> Job:
    return Job(verified(tables.get("history", {}).values()))


def read_job(path: Path, *, checking: bool = False) -> Job:
    """A job's file, unless its spare shows that an older or another version has been put there.

    With `checking`, a damaged spare is an error too.
    """
    spare_data = spare = None
    with suppress(OSError):
        # The spare is written second, so reading it first can never show it ahead of the file.
        spare_data = database.spare_of(path).read_bytes()
    data = database.read_bytes(path)
    # Only a spare can show that a torn line had never been reported as saved.
    job = _job_in(data, path, may_be_torn=bool(spare_data) and spare_data != data)
    try:
        if spare_data not in (None, data):
            spare = _job_in(spare_data, path, may_be_torn=True)
    except NewerFormat:
        if checking:
            raise
    except Damaged as error:
        _job_in(data, path, may_be_torn=False)
        if checking:
            raise Damaged(database.ITS_SPARE + error.text) from None
    if spare and not job.extends(spare):
        raise Damaged(
            Text(
                "文件 {name} 与备用副本不符：有记录在本软件之外被删除或改写。"
                "可用 fieldcal check --repair 恢复。",
                "The file {name} contradicts its spare copy: entries were removed or rewritten "
                "outside fieldcal. fieldcal check --repair can recover it.",
            ).format(name=path.name)
        )
    return job


def read_copy(path: Path) -> Job:
    return _job_in(database.read_bytes(path), path, may_be_torn=True)


def _job_in(data: bytes | None, path: Path, *, may_be_torn: bool) -> Job:
    if data is None:
        raise Damaged(
            Text("文件 {name} 已丢失。", "The file {name} is gone.").format(name=path.name)
        )
    try:
        tables = database.decode(data, path.name)
    except Damaged:
        if not (may_be_torn and (tables := journal.before_the_tear(data, path.name) or {})):
            raise
    job = job_from(tables)
    if job.id != path.stem:
        raise Damaged(
            Text(
                "文件 {name} 中是另一个任务 {id}。", "The file {name} holds another job, {id}."
            ).format(name=path.name, id=job.id)
        )
    return job


def last_good_copy(path: Path) -> Job | None:
    """The longer of the file and its spare, of those that are whole."""
    copies = []
    for candidate in (database.spare_of(path), path):
        with suppress(Damaged):
            copies.append(read_copy(candidate))
    return max(copies, key=lambda job: len(job.entries), default=None)


def mend(path: Path) -> Job | None:
    """Put the last good copy in place, as it is: one more entry would part it from other copies.

    What was there is kept in `aside`.
    """
    if job := last_good_copy(path):
        for copy in (path, database.spare_of(path)):
            with suppress(Damaged):
                if job.extends(read_copy(copy)) and copy != path:
                    continue
            files.set_aside(copy, path.parent)
        write_job(path, job)
    return job


def is_stray(path: Path) -> bool:
    """Whether a name is no job's own, such as that of a sync tool's `ID-DESKTOP.json`."""
    if not JOB_ID.fullmatch(path.stem):
        return True
    held = set()
    for copy in (path, database.spare_of(path)):
        with suppress(FieldcalError):
            held.add(job_from(database.read_tables(copy) or {}).id)
    return path.stem not in held and any(map(path.stem.startswith, held))


def tables_of(job: Job) -> database.Tables:
    version = database.SECOND if job.needs_format_2 else database.FORMAT
    history = {str(n): entry.to_json() for n, entry in enumerate(job.entries, 1)}
    return database.marked(version) | {"history": history}


def encoded(job: Job) -> bytes:
    return database.encode(tables_of(job))


def write_job(path: Path, job: Job) -> None:
    database.write(path, tables_of(job))


class JobFile:
    """An open job. `job` includes the entries that are still waiting for the disk."""

    def __init__(self, path: Path, lock: WriteLock, stamp: Stamp) -> None:
        self.path, self._lock, self._stamp = path, lock, stamp
        self._seen = self._identity()
        self._saved = self.job = read_job(path)
        self._journalled = False
        self._journal: journal.Journal | None = None
        self.trouble: Text | None = None
        """Why the last save failed, until one succeeds."""

    @property
    def unsaved(self) -> tuple[Entry[Act], ...]:
        return self.job.entries[len(self._saved.entries) :]

    def keep_journal(self) -> None:
        """For a job that will take many entries. Each is then appended, until `close`."""
        self._journalled = True

    def close(self) -> None:
        """Leave a file that every release reads. If that fails, the journal is as good."""
        self._journalled, self._journal = False, None
        with suppress(FieldcalError):
            if journal.is_journal(database.read_bytes(self.path) or b"") and not self.unsaved:
                with self._lock.held(_BRIEFLY):
                    self._catch_up()
                    write_job(self.path, self.job)
                    self._seen = self._identity()

    def record(self, act: Act) -> None:
        """Append an entry. If the disk fails it is kept, `trouble` says why, and `save` retries."""
        job = self._append(self.job, self._stamp(act))
        if isinstance(act, Entered):
            require_consistent(job.plan)
        self.job = job
        self.save()

    def save(self) -> bool:
        try:
            with self._lock.held(_BRIEFLY):
                self._catch_up()
                self._write(self.job)
        except NotSaved as error:
            self.trouble = error.text
        else:
            self.trouble = None
        return self.trouble is None

    def commit(self, build: Callable[[Job], Entry[Act]]) -> None:
        """Append an entry that must be on disk or not happen at all, such as a signature.

        `build` sees the job as it is under the lock, so what it checks stays true.
        """
        with self._lock.held(PATIENCE):
            self._catch_up()
            self._write(self._append(self.job, build(self.job)))
            self.trouble = None

    def refresh(self) -> None:
        """Take in what another process has written."""
        if not self.unsaved:
            self._catch_up()

    def _append(self, job: Job, entry: Entry[Act]) -> Job:
        if job.handed_away_from(entry.station) and not isinstance(entry.act, HandedOver | Noted):
            raise Refused(
                Text(
                    "此任务已移交给 {to}。如需在本机继续，请先在菜单中收回。",
                    "This job was handed to {to}. Take it back first to go on here.",
                ).format(to=job.handed_to)
            )
        last = job.entries[-1]
        # An approval's documents name the entry before it, so nothing may slip in there.
        closes = job.was_issued or (isinstance(entry.act, Signed) and entry.act.documents)
        if entry.station == last.station and entry.time < last.time and not closes:
            job = job.extended(replace(entry, kind=Noted.kind, data=ClockWentBack(last.at).data))
        return job.extended(entry)

    def _write(self, job: Job) -> None:
        if fresh := job.entries[len(self._saved.entries) :]:
            # After a failure, nobody knows how the file ends.
            kept, self._journal = self._journal, None
            if not (self._journalled and job.state == "draft"):
                write_job(self.path, job)
            elif kept and len(fresh) == 1:  # Two lines could reach the disk in either order.
                kept.add(fresh[0].to_json())
                self._journal = kept
            else:
                rows = [entry.to_json() for entry in job.entries]
                self._journal = journal.Journal(self.path, "history", rows)
            self._seen = self._identity()
        self._saved = self.job = job

    def _identity(self) -> tuple[int, ...]:
        try:
            status = self.path.stat()
        except OSError:
            return ()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _catch_up(self) -> None:
        """If the file has changed under us, put our waiting entries after what it holds now."""
        if (seen := self._identity()) == self._seen:
            return
        self._journal = None
        stored = job = self._stored_or_mended()
        # A write that failed only at its last sync has in fact arrived.
        arrived = {entry.hash for entry in stored.entries}
        waiting = [entry for entry in self.unsaved if entry.hash not in arrived]
        try:
            for entry in waiting:
                job = job.extended(entry)
        except Refused as error:
            kept = self.path.parent / "aside" / f"{job.id}-unsaved-{self.job.head[:8]}.json"
            files.write(kept, encoded(self.job))
            self._seen, self._saved, self.job = seen, stored, stored
            elsewhere = Text(
                "任务已在别处被改动，刚才的输入另存于 {path}，可用 fieldcal job recover 取回。",
                " It was changed elsewhere; what you just entered is kept in {path}, "
                "for fieldcal job recover.",
            )
            raise Refused(error.text + elsewhere.format(path=kept)) from None
        self._seen, self._saved, self.job = seen, stored, job

    def _stored_or_mended(self) -> Job:
        """If the file is damaged or has gone back in time, put the best copy in its place."""
        with suppress(Damaged):
            stored = read_job(self.path)
            if stored.head == self._saved.head or not self._saved.extends(stored):
                return stored
        with self._lock.held(_BRIEFLY):
            best = self._saved
            with suppress(Damaged):
                if (spare := read_copy(database.spare_of(self.path))).extends(best):
                    best = spare
            files.set_aside(self.path, self.path.parent)
            write_job(self.path, best)
        return best
