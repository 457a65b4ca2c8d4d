"""Restoring a backup. Whatever is newer in the workspace stays, and nothing stays older."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath

from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import Text
from storage.disk import archive, database, files
from storage.disk.errors import Damaged, not_saved
from storage.disk.history import SHORT
from storage.disk.progress import Progress, unreported
from storage.exchange import epochs, histories, rivals
from storage.exchange.deliveries import Deliveries
from storage.jobs.job import Job
from storage.jobs.jobfile import job_from, write_job
from storage.maintenance import integrity, only_copies, strays
from storage.maintenance.restoring_registers import Registers
from storage.workspace import Workspace

_LIMITS = (200_000_000, 200_000_000_000)
_STATION = "station.json"


@dataclass
class Restored:
    jobs: int = 0
    conflicts: list[str] = field(default_factory=list)
    remarks: list[Text] = field(default_factory=list)

    @property
    def text(self) -> Text:
        done = Text("备份完好，恢复了 {n} 个任务。", "The backup is sound; {n} jobs were restored.")
        lines = [done.format(n=self.jobs), *self.remarks]
        if self.conflicts:
            parted = Text(
                "下列任务与备份中的版本不同，两份都已保留，请在“数据交换”中处理冲突：",
                "These differ from the backup. Both are kept, as conflicts to settle (Exchange): ",
            )
            lines.append(parted + ", ".join(self.conflicts))
        return Text("\n", "\n").join(lines)


@dataclass(frozen=True)
class Backup:
    """One that has been verified whole."""

    files: archive.Archive

    @property
    def station(self) -> str:
        return str(self.files.manifest["station"])

    def names(self, folder: str) -> list[str]:
        """Earlier releases took strays along too."""
        paths = (PurePosixPath(name) for name in self.files.hashes)
        own = strays.OWN_NAMES.get(folder, archive.SAFE_NAME)
        return [str(p) for p in paths if str(p.parent) == folder and own.fullmatch(p.name)]

    def tables(self, name: str) -> database.Tables:
        return database.decode(self.files.read(name), name) if name in self.files.hashes else {}

    def job(self, name: str) -> Job:
        return job_from(self.tables(name))


@contextmanager
def opened(workspace: Workspace, path: Path) -> Iterator[Backup]:
    try:
        with archive.opened(path, _LIMITS) as packed:
            if packed.manifest.get("kind") != "backup" or _STATION not in packed.hashes:
                raise Refused(Text("这不是 fieldcal 的备份。", "This is not a fieldcal backup."))
            _verify(workspace, backup := Backup(packed))
            yield backup
    except FieldcalError as error:
        raise error.at(path.name) from None


def _verify(workspace: Workspace, backup: Backup) -> None:
    for name in backup.files.hashes:
        member = PurePosixPath(name)
        if str(member.parent) == "jobs":
            if backup.job(name).id != member.stem:
                raise archive.damaged(name)
        elif str(member.parent) == "." and member.stem in workspace.registers:
            backup.tables(name)
        elif str(member.parent) in strays.OWN_NAMES:
            backup.files.read(name)
        else:
            raise archive.damaged(name)


def restore(workspace: Workspace, path: Path, progress: Progress = unreported) -> Restored:
    """One that is interrupted is simply run again."""
    with opened(workspace, path) as backup:
        exists = _require_same_station(workspace, backup)
        try:
            workspace.jobs.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise not_saved(workspace.home, error) from error
        saved = {name: backup.tables(f"{name}.json") for name in workspace.registers}
        registers, outcome = Registers(workspace, saved, exists=exists), Restored()
        interrupted = exists and workspace.epochs.read().get("due", False)
        with workspace.lock.held():
            if exists:
                workspace.epochs.merge({"due": True})
            had_forgotten = registers.restore()
        _restore_files(workspace, backup)
        heads = _restore_jobs(workspace, backup, outcome, progress, stranger=registers.stranger)
        if not exists:
            # Last, because it is what makes the folder a workspace.
            registers.restore_station()
            Registers(workspace, saved, exists=True).restore()
    changed = interrupted or had_forgotten or outcome.jobs or outcome.conflicts
    workspace.epochs.merge({"due": bool(changed)})
    integrity.repair(workspace)
    if not changed:
        return outcome
    # The backup that the workspace last wrote may be lost with whatever made this restore needful.
    workspace.copies.update({"automatic": None, "backup": None})
    only_copies.note(workspace, "backup", path, heads)
    outcome.remarks += _advice(workspace, backup)
    return outcome


def _require_same_station(workspace: Workspace, backup: Backup) -> bool:
    """Returns whether there is a workspace at all."""
    try:
        if not workspace.exists:
            return False
    except Damaged:
        return False
    if workspace.station != backup.station:
        raise Refused(
            Text(
                "这是 {other} 的备份，本工作区是 {own}。请恢复到一个空文件夹。",
                "This is a backup of {other}, and this workspace is {own}. "
                "Restore into an empty folder.",
            ).format(other=backup.station, own=workspace.station)
        )
    return True


def _restore_files(workspace: Workspace, backup: Backup) -> None:
    for name in backup.names("documents"):
        if not workspace.documents.read(PurePosixPath(name).stem):
            workspace.documents.store(backup.files.read(name))
    for name in backup.names("profiles"):
        if not (workspace.home / name).exists():
            files.write(workspace.home / name, backup.files.read(name))


def _restore_jobs(
    workspace: Workspace, backup: Backup, outcome: Restored, progress: Progress, *, stranger: bool
) -> dict[str, str]:
    """Returns the heads that the backup holds."""
    others: dict[str, dict[str, list[Job]]] = {rivals.OPEN: {}, rivals.SETTLED: {}}
    for name in backup.names("conflicts"):
        with suppress(Damaged):
            other = backup.job(name)
            others[name.split(".")[-2]].setdefault(other.id, []).append(other)
            if rivals.SETTLED in name.split("."):
                database.write(workspace.home / name, backup.tables(name))
    names, heads = backup.names("jobs"), {}
    damaged = {row.id for row in workspace.index.current() if not row.readable}
    for done, name in enumerate(names, 1):
        job = backup.job(name)
        heads[job.id], losers = job.head[:SHORT], others[rivals.SETTLED].get(job.id, [])
        with workspace.lock.held():
            if stranger and _make_room(workspace, job, outcome):
                joined = "new"
            else:
                joined = histories.join(workspace, job, partial(_is_among, losers))
            for rival in others[rivals.OPEN].get(job.id, ()):
                histories.join(workspace, rival)
        outcome.jobs += joined in ("new", "updated") or job.id in damaged
        if joined == "conflict":
            outcome.conflicts.append(job.id)
        progress(done, len(names))
    return heads


def _is_among(losers: list[Job], ours: Job) -> bool:
    return any(loser.extends(histories.substance(ours)) for loser in losers)


def _make_room(workspace: Workspace, job: Job, outcome: Restored) -> bool:
    """A workspace that was set up afresh may have given the job's number to another."""
    ours = histories.held(workspace, job.id)
    if not ours or ours.extends(job) or job.extends(ours) or Deliveries(workspace).has_left(job.id):
        return False
    if not (new := histories.renumber(workspace, ours)):
        return False
    rivals.keep(workspace, ours, rivals.SETTLED)
    write_job(workspace.file_of(job.id), job)
    moved = Text(
        "本机的 {id} 与备份中的任务同号，现改为草稿 {new}。",
        "The job that was {id} here had a number from the backup, and is now the draft {new}.",
    )
    outcome.remarks.append(moved.format(id=job.id, new=new))
    return True


def _advice(workspace: Workspace, backup: Backup) -> Iterator[Text]:
    if backup.files.manifest.get("partial"):
        yield Text(
            "这是自动备份，只含当时别处没有的任务。如有完整备份，请一并恢复，先后不限。",
            "This automatic copy holds only the jobs that were nowhere else. "
            "Restore the last full backup too, if there is one; the order does not matter.",
        )
    if codes := epochs.awaited(workspace):
        yield Text(
            "请与 {codes} 互发一次数据包：对方会补发较新的任务。在此之前，原有的任务不能签发。",
            "Exchange bundles with {codes}, to get back what is newer. "
            "Until then, the older jobs cannot be issued.",
        ).format(codes=", ".join(codes))
    yield Text(
        "{day} 之后的更改（人员、标准器、新设置或吊销的电脑）如已丢失，须重新进行；"
        "此后发出的证书如别处没有副本，本机无从知道，签发前请核对。",
        "Changes since {day} to staff, standards and stations must be made again if lost. "
        "Before issuing, make sure of any certificate since then that no other station holds.",
    ).format(day=str(backup.files.manifest.get("created", ""))[:10])
