"""A job's documents, written to a folder."""

import base64
import hashlib
from contextlib import suppress
from pathlib import Path

from procedures.text import Text
from storage import files, people
from storage.documents.letterhead import Letterhead
from storage.errors import Damaged
from storage.job import Job
from storage.workspace import Workspace


def letterhead(workspace: Workspace) -> Letterhead:
    staff = people.everyone(workspace)
    images = {person.id: base64.b64decode(person.signature) for person in staff if person.signature}
    return Letterhead(**workspace.lab.get("details"), signatures=images)


def pdfs(workspace: Workspace, job: Job) -> dict[str, bytes]:
    """The record and the certificate. For an issued job these are the bytes that were stored."""
    if job.state != "issued":
        return render(workspace, job)
    return {name: stored(workspace, job, name) for name in ("record", "certificate")}


def stored(workspace: Workspace, job: Job, name: str) -> bytes:
    digest = job.documents.get(name, "")
    with suppress(OSError):
        if hashlib.sha256(data := workspace.document(digest).read_bytes()).hexdigest() == digest:
            return data
    raise Damaged(
        Text(
            "任务 {id} 已签发的文件（{name}）丢失或被改动，请从备份恢复。",
            "The issued {name} of job {id} is missing or altered. Restore it from a backup.",
        ).format(id=job.id, name=Text({"record": "原始记录"}.get(name, "证书"), name))
    )


def render(workspace: Workspace, job: Job) -> dict[str, bytes]:
    from storage.documents.certificate import certificate_pdf
    from storage.documents.record import record_pdf

    lab = letterhead(workspace)
    return {"record": record_pdf(job, lab), "certificate": certificate_pdf(job, lab)}


def export(workspace: Workspace, job: Job, folder: Path) -> list[Path]:
    """Both documents are made before either is written, so a refusal leaves no half of a pair."""
    contents = {
        folder / f"{job.id}-{name}.pdf": data for name, data in pdfs(workspace, job).items()
    }
    for path, data in contents.items():
        files.write(path, data)
    return list(contents)
