"""A job's documents, written to a folder."""

import base64
from pathlib import Path

from storage import files, people
from storage.documents.letterhead import Letterhead
from storage.job import Job
from storage.workspace import Workspace


def letterhead(workspace: Workspace) -> Letterhead:
    staff = people.everyone(workspace)
    images = {person.id: base64.b64decode(person.signature) for person in staff if person.signature}
    return Letterhead(**workspace.lab.get("details"), signatures=images)


def pdfs(workspace: Workspace, job: Job) -> dict[str, bytes]:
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
