"""The `conflicts` folder: other histories of a job, open or settled."""

from pathlib import Path

from storage.disk import database, files
from storage.disk.history import SHORT
from storage.jobs.job import Job
from storage.jobs.jobfile import job_from, tables_of
from storage.workspace import Workspace

OPEN, SETTLED = "open", "settled"


def path_of(workspace: Workspace, job: Job, state: str) -> Path:
    return workspace.home / "conflicts" / f"{job.id}.{job.head[:SHORT]}.{state}.json"


def kept(workspace: Workspace, job_id: str, state: str) -> list[Job]:
    paths = sorted((workspace.home / "conflicts").glob(f"{job_id}.*.{state}.json"))
    return [job_from(database.read_tables(path) or {}) for path in paths]


def keep(workspace: Workspace, job: Job, state: str) -> None:
    files.write(path_of(workspace, job, state), database.encode(tables_of(job)))


def open_ids(workspace: Workspace) -> list[str]:
    paths = (workspace.home / "conflicts").glob(f"*.{OPEN}.json")
    return sorted({path.name.partition(".")[0] for path in paths})


def of(workspace: Workspace, job_id: str) -> list[Job]:
    return kept(workspace, job_id, OPEN)
