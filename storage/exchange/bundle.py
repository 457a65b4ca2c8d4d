"""The `.fcal` file: what its manifest says, and how one is written and opened."""

import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from procedures import catalogue
from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import Text
from procedures.model.consistency import require_consistent
from storage.disk import archive, cores, database
from storage.disk.errors import NewerFormat
from storage.disk.history import digest
from storage.exchange import epochs, keys
from storage.exchange.keys import Station
from storage.jobs import numbering
from storage.jobs.acts import Entered, HandedOver
from storage.jobs.job import Job
from storage.jobs.jobfile import encoded, job_from
from storage.workspace import Workspace

SUFFIX = ".fcal"
MAX_JOBS = 1000
LIMITS = (50_000_000, 2_000_000_000)
"""Bytes of one file in a bundle, and of all."""
LAB = "lab.json"

Study = Callable[[Job], list[Text]]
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
    id: str = ""
    """Random. The first release wrote neither this nor what follows."""
    epoch: str = ""
    epochs: dict[Code, dict[str, bool]] = {}
    asks: list[Code] = []
    """The stations that the restored sender still waits to hear from."""
    answers: list[Code] = []
    """The restored stations for which it holds nothing more than this."""
    stations: list[Code] = []
    """With an answer to the lab: those that its packs have named, which it may have forgotten."""
    pack: int = 0
    """The serial of the sender's newest pack."""


def job_member(job: Job) -> tuple[str, bytes]:
    return f"jobs/{job.id}.json", encoded(job)


def pdf_member(job_id: str, name: str) -> str:
    return f"pdf/{job_id}-{name}.pdf"


def is_beyond_the_first_release(job: Job, to: str) -> bool:
    """That release knows the values that it entered itself, but not every one that we can."""
    signed = job.signatures.get("calibrator")
    return (
        job.needs_format_2
        or (signed is not None and signed.act.rules > 1)
        or any(entry.station != to for entry in job.events(Entered))
        or any(entry.act.recalled_from for entry in job.events(HandedOver))
    )


def _may_be_old(workspace: Workspace, to: str) -> bool:
    peers = workspace.peers.all()
    if not to:
        return any(peer.get("old") for peer in peers.values())
    return peers.get(to, {}).get("old", workspace.is_lab)


def write(
    workspace: Workspace,
    folder: Path,
    members: Iterable[tuple[str, bytes]],
    *,
    heads: Sequence[str] | None = None,
    needs_upgrade: bool = False,
    **facts: Any,
) -> Path:
    """It takes the place of a bundle in the folder that has the same `heads` and facts.

    With `needs_upgrade`, a station that may run the first release is told to upgrade: that release
    would take the contents for damage, or pass over what matters in them.
    """
    me, now, own = keys.own(workspace), workspace.clock(), secrets.token_hex(8)
    facts |= {"epoch": workspace.epoch, "epochs": epochs.known(workspace)}
    manifest = Manifest(station=me.code, key=me.key, created=now.isoformat(), id=own, **facts)
    parts = (me.code, manifest.to and f"to-{manifest.to}", "pack" * (manifest.kind == "pack"))
    lead = "-".join(filter(None, parts))
    end = (own if heads is None else digest([me.key, heads, facts]))[:12] + SUFFIX
    fresh = folder / f"{lead}-{now:%Y%m%d-%H%M%S}-{end}"
    path = min(folder.glob(f"{lead}-*-{end}"), default=fresh)
    newer = (
        {"format": database.SECOND} if needs_upgrade and _may_be_old(workspace, manifest.to) else {}
    )
    archive.write(path, manifest.model_dump() | newer, members, keys.private_key(workspace).sign)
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
        return _job(job_id, self._data(job_id))

    def _data(self, job_id: str) -> bytes:
        name = f"jobs/{job_id}.json"
        if name not in self.files.hashes or not numbering.JOB_ID.fullmatch(job_id):
            raise archive.damaged(name)
        return self.files.read(name)

    def verify(self, *, samples: bool, study: Study | None = None) -> dict[str, list[Text]]:
        """Every hash, every chain, and that an issued job comes with the PDFs that were issued.

        Returns what `study` says of each job. It is asked here, where the job has been computed.
        """
        if len(ids := self.job_ids) > MAX_JOBS:
            raise Refused(
                Text("任务数超过 {n} 的上限。", "It holds more than the limit of {n} jobs.").format(
                    n=MAX_JOBS
                )
            )
        for name in self.files.hashes:
            if not name.startswith("jobs/"):
                self.files.read(name)
        said, members = {}, ((job_id, self._data(job_id)) for job_id in ids)
        examined = cores.mapped(partial(_examine, samples, study), members, len(ids))
        with closing(examined):
            for job_id, (documents, remarks) in zip(ids, examined, strict=True):
                said[job_id] = remarks
                for name, sha256 in documents.items():
                    if self.files.hashes.get(pdf_member(job_id, name), "") != sha256:
                        raise archive.damaged(pdf_member(job_id, name))
        return said


def _job(job_id: str, data: bytes) -> Job:
    name = f"jobs/{job_id}.json"
    try:
        job = job_from(database.decode(data, name))
    except NewerFormat:
        raise
    except FieldcalError:
        raise archive.damaged(name) from None
    if job.id != job_id:
        raise archive.damaged(name)
    return job


def _examine(
    samples: bool, study: Study | None, member: tuple[str, bytes]
) -> tuple[dict[str, str | None], list[Text]]:
    """The hashes that its PDFs must have, and the remarks on it."""
    require_sound(job := _job(*member), samples=samples)
    names = ("record", "certificate") if job.was_issued else ()
    return {name: job.documents.get(name) for name in names}, study(job) if study else []


def require_sound(job: Job, *, samples: bool) -> None:
    if job.sample and not samples:
        sample = Text(
            "{id} 是样例任务，不能导入正式的工作区。",
            "{id} is a sample job, and this is a real lab.",
        )
        raise Refused(sample.format(id=job.id))
    try:
        _require_well_formed(job)
    except (FieldcalError, ValueError, TypeError, LookupError, AttributeError, ArithmeticError):
        raise archive.damaged(job.id) from None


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
                    "数字签名无效：文件导出后被改动过。",
                    "Its signature is bad: the file was altered after it was written.",
                )
            )
        yield bundle
