"""Backing up a workspace to one zip file, by hand or automatically."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import Text
from storage.disk import archive, database, files
from storage.disk.errors import Damaged, NewerFormat, NotSaved
from storage.disk.history import SHORT, digest
from storage.disk.progress import Progress, unreported
from storage.exchange import keys, rivals
from storage.jobs.job import Job
from storage.jobs.jobfile import encoded, last_good_copy
from storage.maintenance import integrity, only_copies, strays
from storage.workspace import Workspace

# They describe other copies and other stations as of now, and a restore must not believe them.
_NOT_BACKED_UP = ("copies", "peers")
_AUTOMATIC_KEPT = 7


@dataclass
class BackedUp:
    path: Path
    heads: dict[str, str] = field(default_factory=dict)
    damaged: list[str] = field(default_factory=list)
    """Registers, and jobs of which the file or an issued document could not be taken."""
    strays: list[Path] = field(default_factory=list)

    @property
    def text(self) -> Text:
        done = Text("已备份并校验 {n} 个任务：{path}", "Backed up and verified {n} jobs: {path}")
        lost = Text("\n已损坏，未能备份：", "\nDamaged, and not in the backup: ")
        return done.format(n=len(self.heads), path=self.path) + (
            lost + ", ".join(self.damaged) if self.damaged else ""
        )


def back_up(workspace: Workspace, folder: Path, progress: Progress = unreported) -> BackedUp:
    now = workspace.clock()
    name = f"fieldcal-{workspace.station}-{now:%Y%m%d-%H%M%S}-{secrets.token_hex(2)}.zip"
    outcome = _write(workspace, folder / name, integrity.job_ids(workspace), progress)
    outcome.strays = strays.find(workspace)
    only_copies.note(workspace, "backup", outcome.path, outcome.heads)
    return outcome


def copy_automatically(workspace: Workspace) -> BackedUp | None:
    """If there is new work, copy all that neither another station nor the last backup holds.

    There is one such file for each day, and the last few are kept.
    """
    chosen = workspace.choices.read().get("copy_to")
    if not (chosen and only_copies.find(workspace)):
        return None
    folder = _require_elsewhere(workspace, Path(chosen))
    # A restored workspace must not overwrite what it wrote before, which may be newer.
    own = digest([workspace.this_station.read().get("id"), workspace.epoch])[:6]
    lead = f"fieldcal-{workspace.station}-auto-{own}"
    path = folder / f"{lead}-{workspace.clock():%Y%m%d}.zip"
    ids = [row.id for row in only_copies.find(workspace, counting=("backup",))]
    if lost := _lost_since_the_last_copy(workspace):
        # Those files are all that is left of it, so they are neither replaced nor removed.
        for earlier in list(folder.glob(f"{lead}-*.zip")):
            kept = earlier.with_stem(
                earlier.stem.replace("-auto-", f"-kept-{secrets.token_hex(2)}-")
            )
            files.rename(earlier, kept)
    outcome = _write(workspace, path, ids, unreported, partial=True)
    outcome.damaged = sorted({*outcome.damaged, *lost})
    only_copies.note(workspace, "automatic", path, outcome.heads)
    for stale in sorted(set(folder.glob(f"{lead}-*.zip")) - {path})[: 1 - _AUTOMATIC_KEPT]:
        files.remove(stale)
    return outcome


def _lost_since_the_last_copy(workspace: Workspace) -> list[str]:
    """Jobs of which it holds more than the workspace does now."""
    now = {row.id: row.head for row in workspace.index.current() if row.readable}

    def holds(job_id: str, head: str) -> bool:
        with suppress(FieldcalError):
            job = last_good_copy(workspace.file_of(job_id))
            kept = [*filter(None, [job]), *rivals.kept(workspace, job_id, rivals.SETTLED)]
            return any(entry.hash.startswith(head) for one in kept for entry in one.entries)
        return False

    copied = (workspace.copies.get("automatic") or {}).items()
    return [
        job_id for job_id, head in copied if now.get(job_id) != head and not holds(job_id, head)
    ]


def choose_folder(workspace: Workspace, folder: Path | None) -> None:
    """For this computer's automatic copies. None stops them."""
    chosen = str(_require_elsewhere(workspace, folder.absolute())) if folder else ""
    if chosen != workspace.choices.read().get("copy_to"):
        workspace.choices.merge({"copy_to": chosen})
        workspace.copies.update({"automatic": None})


def _require_elsewhere(workspace: Workspace, folder: Path) -> Path:
    if only_copies.is_inside(workspace, folder):
        inside = Text("请选择工作区以外的文件夹。", "Choose a folder outside the workspace.")
        raise Refused(inside).at(str(folder))
    # It is never made: without its stick, that would put the copy on this very disk.
    with suppress(OSError):
        if folder.is_dir():
            return folder
    absent = Text(
        "找不到自动备份的文件夹 {folder}。请插上 U 盘。",
        "The folder for automatic copies, {folder}, is not there. Plug the stick in.",
    )
    raise Refused(absent.format(folder=folder))


def _write(
    workspace: Workspace, path: Path, ids: Sequence[str], progress: Progress, partial: bool = False
) -> BackedUp:
    outcome = BackedUp(path)
    # Without its key, a restored station would be a stranger to those that come to trust this one.
    with suppress(NotSaved, Damaged):
        keys.own(workspace)
    facts = {"kind": "backup", "station": workspace.station, "partial": partial}
    facts["created"] = workspace.clock().isoformat()
    archive.write(path, facts, _members(workspace, ids, outcome, progress), private=True)
    return outcome


def _members(
    workspace: Workspace, ids: Sequence[str], outcome: BackedUp, progress: Progress
) -> Iterator[tuple[str, bytes]]:
    """Jobs, then their documents, then the count: each covers all that came before it."""
    documents: dict[str, str] = {}

    def taken(job: Job) -> bytes:
        documents.update(dict.fromkeys(job.documents.values(), job.id))
        return encoded(job)

    for done, job_id in enumerate(ids, 1):
        try:
            if job := last_good_copy(workspace.file_of(job_id)):
                outcome.heads[job_id] = job.head[:SHORT]
                yield f"jobs/{job_id}.json", taken(job)
            else:
                outcome.damaged.append(job_id)
        except NewerFormat:
            yield f"jobs/{job_id}.json", workspace.file_of(job_id).read_bytes()
        progress(done, len(ids))
    for path in rivals.paths(workspace):
        with suppress(Damaged):
            taken(rivals.read(path))
            yield f"conflicts/{path.name}", database.encode(rivals.tables(path))
    for sha256, job_id in documents.items():
        if data := workspace.documents.read(sha256) or workspace.documents.spare(sha256):
            yield f"documents/{sha256}.pdf", data
        elif outcome.heads.pop(job_id, None):
            outcome.damaged.append(job_id)
    for path in strays.files_in(workspace.home / "profiles"):
        if strays.OWN_NAMES["profiles"].fullmatch(path.name):
            yield f"profiles/{path.name}", path.read_bytes()
    for register in integrity.registers(workspace):
        try:
            if register.path.stem not in _NOT_BACKED_UP:
                yield register.path.name, database.encode(register.tables())
        except Damaged:
            outcome.damaged.append(register.path.name)
