"""The `.fcal` file: what its manifest says, and how one is written and opened."""

import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from procedures import catalogue
from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import Text
from procedures.model.consistency import require_consistent
from storage.disk import archive, database
from storage.disk.errors import NewerFormat
from storage.exchange import keys
from storage.exchange.keys import Station
from storage.jobs import numbering
from storage.jobs.job import Job
from storage.jobs.jobfile import job_from, tables_of
from storage.workspace import Workspace

SUFFIX = ".fcal"
MAX_JOBS = 1000
LIMITS = (50_000_000, 2_000_000_000)
"""Bytes of one file in a bundle, and of all."""
LAB = "lab.json"

Code = Annotated[str, Field(pattern=r"^[A-Z0-9_-]{1,16}$")]
JobId = Annotated[str, Field(pattern=f"^{numbering.JOB_ID.pattern}$")]
Head = Annotated[str, Field(pattern=r"^[0-9a-f]{16}$")]


class Manifest(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True)

    kind: Literal["jobs", "pack"]
    station: Code
    key: Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]
    to: Code | Literal[""]
    """Empty where the sender does not know its lab: then it is for whoever trusts the sender."""
    created: str
    receipts: dict[JobId, list[Head]] = {}
    """The states of jobs that the sender has safely stored."""
    overrules: dict[JobId, list[Head]] = {}
    """The entries of histories that a person has set aside in favour of the one enclosed."""


def job_member(job: Job) -> tuple[str, bytes]:
    return f"jobs/{job.id}.json", database.encode(tables_of(job))


def pdf_member(job_id: str, name: str) -> str:
    return f"pdf/{job_id}-{name}.pdf"


def write(
    workspace: Workspace, folder: Path, members: Iterable[tuple[str, bytes]], **facts: Any
) -> Path:
    me, now = keys.own(workspace), workspace.clock()
    manifest = Manifest(station=me.code, key=me.key, created=now.isoformat(), **facts)
    parts = (me.code, manifest.to and f"to-{manifest.to}", "pack" * (manifest.kind == "pack"))
    name = "-".join([*filter(None, parts), f"{now:%Y%m%d-%H%M%S}", secrets.token_hex(4)])
    path = folder / f"{name}{SUFFIX}"
    archive.write(path, manifest.model_dump(), members, keys.private_key(workspace).sign)
    return path


@dataclass(frozen=True)
class Bundle:
    """One whose signature matches the key that it names. Whether to trust that key is not said."""

    files: archive.Archive
    manifest: Manifest

    @property
    def sender(self) -> Station:
        return Station(self.manifest.station, self.manifest.key)

    @property
    def job_ids(self) -> list[str]:
        return [name[5:-5] for name in self.files.hashes if name.startswith("jobs/")]

    def job(self, job_id: str) -> Job:
        name = f"jobs/{job_id}.json"
        if name not in self.files.hashes or not numbering.JOB_ID.fullmatch(job_id):
            raise archive.damaged(name)
        try:
            job = job_from(database.decode(self.files.read(name), name))
        except NewerFormat:
            raise
        except FieldcalError:
            raise archive.damaged(name) from None
        if job.id != job_id:
            raise archive.damaged(name)
        return job

    def verify(self, *, samples: bool) -> None:
        """Every hash, every chain, and that an issued job comes with the PDFs that were issued."""
        if len(self.job_ids) > MAX_JOBS:
            raise Refused(
                Text("任务数超过 {n} 的上限。", "It holds more than the limit of {n} jobs.").format(
                    n=MAX_JOBS
                )
            )
        for name in self.files.hashes:
            if not name.startswith("jobs/"):
                self.files.read(name)
        for job in map(self.job, self.job_ids):
            if job.sample and not samples:
                sample = Text(
                    "{id} 是样例任务，不能进入正式的工作区。",
                    "{id} is a sample job, and this is a real lab.",
                )
                raise Refused(sample.format(id=job.id))
            try:
                _require_well_formed(job)
            except (
                FieldcalError,
                ValueError,
                TypeError,
                LookupError,
                AttributeError,
                ArithmeticError,
            ):
                raise archive.damaged(job.id) from None
            for name in ("record", "certificate") if job.state == "issued" else ():
                if self.files.hashes.get(pdf_member(job.id, name), "") != job.documents.get(name):
                    raise archive.damaged(pdf_member(job.id, name))


def _require_well_formed(job: Job) -> None:
    """A trusted key vouches for who sent a job, not that it would open."""
    texts = [job.procedure_id, job.certificate, job.keeper, *job.values.values()]
    for entry in job.entries:
        texts += [entry.kind, entry.staff, entry.name, entry.station, entry.time.isoformat()]
    "".join(texts).encode("utf-8")
    if job.procedure_id in catalogue.installed():
        require_consistent(job.plan)
        for cell in job.plan.cells.values():
            if cell.text is not None:
                cell.kind.parse(cell.text)
        job.evaluation.to_json("en")


@contextmanager
def opened(path: Path) -> Iterator[Bundle]:
    with archive.opened(path, LIMITS) as files:
        if files.manifest.get("kind") == "backup":
            raise Refused(
                Text("这是备份，请用 fieldcal restore。", "This is a backup. Use fieldcal restore.")
            )
        try:
            bundle = Bundle(files, Manifest.model_validate(files.manifest))
        except ValidationError:
            raise archive.damaged(archive.MANIFEST) from None
        if not bundle.sender.signed(files.signed_bytes, files.signature):
            raise Refused(
                Text(
                    "签名无效：文件在写出之后被改动过。",
                    "Its signature is bad: the file was altered after it was written.",
                )
            )
        yield bundle
