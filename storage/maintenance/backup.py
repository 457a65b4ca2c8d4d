"""Backing up a workspace to one zip file, and restoring it without losing newer work."""

import hashlib
import secrets
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import Text
from storage.disk import archive, database, files
from storage.disk.errors import Damaged, NewerFormat, not_saved
from storage.disk.progress import Progress, unreported
from storage.jobs.jobfile import job_from, last_good_copy, read_job, tables_of, write_job
from storage.maintenance import integrity
from storage.workspace import Workspace

_FOLDERS = ("jobs", "documents", "profiles", "conflicts")
_LIMITS = (200_000_000, 200_000_000_000)
_STATION = "station.json"


@dataclass
class Outcome:
    path: Path
    jobs: int = 0
    left: list[str] = field(default_factory=list)
    """Jobs that a backup could not take, or that a restore found with another history."""

    def backed_up(self) -> Text:
        done = Text("已备份并校验 {n} 个任务：{path}", "Backed up and verified {n} jobs: {path}")
        lost = Text("\n已损坏，未能备份：", "\nDamaged, and not in the backup: ") + ", ".join(
            self.left
        )
        return done.format(n=self.jobs, path=self.path) + (lost if self.left else "")

    def restored(self) -> Text:
        done = Text("备份完好，恢复了 {n} 个任务。", "The backup is sound; {n} jobs were restored.")
        parted = Text(
            "\n下列任务与备份的历史不同，未改动；备份中的版本在 jobs/aside：",
            "\nThese differ from the backup and are unchanged; its copies are in jobs/aside: ",
        )
        return done.format(n=self.jobs) + (parted + ", ".join(self.left) if self.left else "")


def back_up(workspace: Workspace, folder: Path, progress: Progress = unreported) -> Outcome:
    now = workspace.clock()
    name = f"fieldcal-{workspace.station}-{now:%Y%m%d-%H%M%S}-{secrets.token_hex(2)}.zip"
    outcome = Outcome(folder / name)

    def members() -> Iterator[tuple[str, bytes]]:
        # Jobs, then their documents, then the count: each covers all that came before it.
        ids = integrity.job_ids(workspace)
        for done, job_id in enumerate(ids, 1):
            if data := _job_bytes(workspace, job_id):
                outcome.jobs += 1
                yield f"jobs/{job_id}.json", data
            else:
                outcome.left.append(job_id)
            progress(done, len(ids))
        for part in _FOLDERS[1:]:
            for path in sorted((workspace.home / part).glob("[!.]*.*")):
                yield f"{part}/{path.name}", path.read_bytes()
        for register in integrity.registers(workspace):
            yield register.path.name, database.encode(register.tables())

    facts = {"kind": "backup", "station": workspace.station, "created": now.isoformat()}
    archive.write(outcome.path, facts, members())
    return outcome


def _job_bytes(workspace: Workspace, job_id: str) -> bytes | None:
    try:
        job = last_good_copy(workspace.file_of(job_id))
    except NewerFormat:
        return (workspace.file_of(job_id)).read_bytes()
    return database.encode(tables_of(job)) if job else None


def restore(workspace: Workspace, path: Path, progress: Progress = unreported) -> Outcome:
    """Fill in what is missing or damaged. Anything newer in the workspace stays."""
    outcome = Outcome(path)
    try:
        with archive.opened(path, _LIMITS) as backup:
            _verify(workspace, backup)
            try:
                workspace.jobs.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise not_saved(workspace.home, error) from error
            # The station's own file comes last, so an interrupted restore is simply run again.
            names = sorted(backup.hashes, key=lambda name: name == _STATION)
            for done, name in enumerate(names, 1):
                with workspace.lock.held():
                    _restore(workspace, PurePosixPath(name), backup.read(name), outcome)
                progress(done, len(names))
    except FieldcalError as error:
        raise error.at(path.name) from None
    return outcome


def _verify(workspace: Workspace, backup: archive.Archive) -> None:
    if backup.manifest.get("kind") != "backup" or _STATION not in backup.hashes:
        raise Refused(Text("这不是 fieldcal 的备份。", "This is not a fieldcal backup."))
    with suppress(Damaged):
        if workspace.exists and workspace.station != backup.manifest["station"]:
            raise Refused(
                Text(
                    "这是 {other} 的备份，本工作区是 {own}。请恢复到一个空文件夹。",
                    "This is a backup of {other}, and this workspace is {own}. "
                    "Restore into an empty folder.",
                ).format(other=backup.manifest["station"], own=workspace.station)
            )
    for name in backup.hashes:
        member, data = PurePosixPath(name), backup.read(name)
        if str(member.parent) == "jobs":
            if job_from(database.decode(data, name)).id != member.stem:
                raise archive.damaged(name)
        elif str(member.parent) == "." and member.stem in workspace.registers:
            database.decode(data, name)
        elif str(member.parent) not in _FOLDERS:
            raise archive.damaged(name)


def _restore(workspace: Workspace, member: PurePosixPath, data: bytes, outcome: Outcome) -> None:
    target = workspace.home / member
    match str(member.parent):
        case "jobs":
            _restore_job(workspace, target, data, outcome)
        case ".":
            _restore_register(workspace, member.stem, data)
        case part:
            sound = target.exists() and (
                part != "documents"
                or hashlib.sha256(target.read_bytes()).hexdigest() == member.stem
            )
            if not sound:
                files.write(target, data)


def _restore_job(workspace: Workspace, target: Path, data: bytes, outcome: Outcome) -> None:
    saved = job_from(database.decode(data, target.name))
    held = last_good_copy(workspace.file_of(saved.id))
    if held and not (saved.extends(held) or held.extends(saved)):
        files.write(workspace.jobs / "aside" / f"{saved.id}-backup-{saved.head[:8]}.json", data)
        outcome.left.append(saved.id)
        return
    best = held if held and held.extends(saved) else saved
    with suppress(Damaged):
        if read_job(target).head == best.head:
            return
    files.set_aside(target, workspace.jobs)
    write_job(target, best)
    outcome.jobs += 1


def _restore_register(workspace: Workspace, name: str, data: bytes) -> None:
    register = workspace.registers[name]
    register.mend()
    with suppress(Damaged):
        if register.all().get("station") if name == "station" else register.tables():
            return
    files.set_aside(register.path, workspace.home)
    tables = database.decode(data, name)
    for row in tables.get("records", {}).values() if name == "station" else ():
        # Numbers given out since the backup are unknown here, so later ones are set apart.
        if row["key"] == "station":
            row["record"]["suffix"] = "-" + "".join(
                secrets.choice("ABCDEFGHJKMNPQRSTUVWXYZ") for _ in range(3)
            )
    database.AtomicStorage(register.path).write(tables)
