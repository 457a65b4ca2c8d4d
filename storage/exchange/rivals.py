"""The `conflicts` folder: other histories of a job, open or settled."""

import re
from contextlib import suppress
from pathlib import Path

from storage.disk import database, files
from storage.disk.errors import Damaged
from storage.disk.history import SHORT
from storage.jobs.job import Job
from storage.jobs.jobfile import job_from, tables_of
from storage.jobs.numbering import JOB_ID
from storage.workspace import Workspace

OPEN, SETTLED = "open", "settled"
NAME = re.compile(rf"({JOB_ID.pattern})\.[0-9a-f]{{{SHORT}}}\.({OPEN}|{SETTLED})\.json")


def path_of(workspace: Workspace, job: Job, state: str) -> Path:
    return workspace.home / "conflicts" / f"{job.id}.{job.head[:SHORT]}.{state}.json"


def paths(workspace: Workspace, pattern: str = "*") -> list[Path]:
    """Where each is or should be, by the files themselves and their spares."""
    folder = workspace.home / "conflicts"
    names = {p.name for one in (folder, folder / database.SPARE) for p in one.glob(pattern)}
    return [folder / name for name in sorted(names) if NAME.fullmatch(name)]


def tables(path: Path) -> database.Tables:
    """From its spare if need be."""
    with suppress(Damaged):
        job_from(found := database.read_tables(path) or {})
        return found
    job_from(found := database.read_tables(database.spare_of(path)) or {})
    return found


def read(path: Path) -> Job:
    return job_from(tables(path))


def kept(workspace: Workspace, job_id: str, state: str) -> list[Job]:
    return [read(path) for path in paths(workspace, f"{job_id}.*.{state}.json")]


def keep(workspace: Workspace, job: Job, state: str, notes: database.Tables | None = None) -> None:
    database.write(path_of(workspace, job, state), tables_of(job) | (notes or {}))


def close(workspace: Workspace, job: Job) -> None:
    path = path_of(workspace, job, OPEN)
    for copy in (database.spare_of(path), path):
        files.remove(copy)


def open_ids(workspace: Workspace) -> list[str]:
    return sorted({path.name.partition(".")[0] for path in paths(workspace, f"*.{OPEN}.json")})


def of(workspace: Workspace, job_id: str) -> list[Job]:
    return kept(workspace, job_id, OPEN)
