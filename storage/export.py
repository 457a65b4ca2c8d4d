"""A job's documents, written to a folder."""

import base64
import hashlib
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path

from procedures.errors import FieldcalError
from procedures.text import Text
from storage import files, people
from storage.documents.letterhead import Letterhead
from storage.errors import Damaged
from storage.job import Job
from storage.workspace import Workspace

POOL_FROM = 4
"""So many jobs to render repay the start of a process for each core."""
_AHEAD = 16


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
    from storage.documents import printing

    return printing.both(job, letterhead(workspace))


def pdfs_of(
    workspace: Workspace, jobs: Iterable[Job]
) -> Iterator[dict[str, bytes] | FieldcalError]:
    """Each job's `pdfs` in order, or why it has none. Only a few jobs are held at a time."""
    from storage.documents import printing

    rest, cores = iter(jobs), printing.cores()
    ahead = deque(islice(rest, max(2 * cores, _AHEAD)))
    with printing.Press(partial(letterhead, workspace)) as press:
        while ahead:
            unissued = [job for job in ahead if job.state != "issued"]
            if press.running or (cores > 1 and len(unissued) >= POOL_FROM):
                press.begin(unissued)
            job = ahead.popleft()
            try:
                yield press.collect(job) or pdfs(workspace, job)
            except FieldcalError as error:
                yield error
            ahead.extend(islice(rest, 1))


def export(workspace: Workspace, job: Job, folder: Path) -> list[Path]:
    """Both documents are made before either is written, so a refusal leaves no half of a pair."""
    contents = {
        folder / f"{job.id}-{name}.pdf": data for name, data in pdfs(workspace, job).items()
    }
    for path, data in contents.items():
        files.write(path, data)
    return list(contents)
