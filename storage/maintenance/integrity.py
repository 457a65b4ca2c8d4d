"""Verifying a workspace, and mending what its spare copies can mend."""

from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from functools import partial
from typing import Any, NamedTuple

from procedures import catalogue
from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import COLON, Text
from storage.disk import cores, database, files
from storage.disk.errors import Damaged, NewerFormat
from storage.disk.progress import Progress, unreported
from storage.disk.register import Register
from storage.exchange import epochs, rivals, scrutiny
from storage.exchange.deliveries import Deliveries
from storage.jobs.index import Summary, stamp_of, summarise
from storage.jobs.job import ONCE_ISSUED, Job
from storage.jobs.jobfile import (
    encoded,
    is_stray,
    last_good_copy,
    mend,
    read_job,
)
from storage.lab import face, seal
from storage.records import Assessment
from storage.reports import export
from storage.signoff import rules
from storage.workspace import Workspace

# Registers that fill again by themselves, from work or from the other stations.
_DISPENSABLE = (
    "deliveries",
    "peers",
    "copies",
    "places",
    "tries",
    "customers",
    "earlier",
    "bindings",
    "wiring",
)
_NO_GOOD_COPY = Text(
    "没有完好的副本。运行 fieldcal check --repair 后交换数据，其他电脑会补发；或从备份恢复。",
    "It has no good copy. After fieldcal check --repair, exchange bundles, and any station that "
    "has it sends it; or restore a backup.",
)


class Problem(NamedTuple):
    subject: str
    """A job's id, or a register's file name."""
    message: Text

    @property
    def text(self) -> Text:
        return self.subject + COLON + self.message


class Survey(NamedTuple):
    problems: list[Problem]
    affected: list[rules.Affected]
    """No faults: they were right by the rules of their day."""


def job_ids(workspace: Workspace) -> list[str]:
    """By the files themselves and their spares. The index only saves reading each for a stray."""
    sound = {row.id for row in workspace.index.current() if row.readable}
    return [n for n in _names(workspace) if n in sound or not is_stray(workspace.file_of(n))]


def _names(workspace: Workspace) -> list[str]:
    folders = (workspace.jobs, workspace.jobs / database.SPARE)
    return sorted({path.stem for folder in folders for path in folder.glob("[!.]*.json")})


def registers(workspace: Workspace) -> list[Register[Any]]:
    folders = (workspace.home, workspace.home / database.SPARE)
    names = {path.stem for folder in folders for path in folder.glob("[!.]*.json")}
    # Those without which there can be no workspace, or nobody at work in it.
    names |= {"lab", "staff"} if workspace.author.staff else {"lab"}
    return [workspace.registers[name] for name in sorted(names & workspace.registers.keys())]


def check(workspace: Workspace, progress: Progress = unreported) -> list[Problem]:
    return survey(workspace, progress).problems


def survey(workspace: Workspace, progress: Progress = unreported) -> Survey:
    """Read each job's file and its spare once, and change nothing."""
    problems = [Problem(r.path.name, why) for r in registers(workspace) for why in _register(r)]
    affected: list[rules.Affected] = []
    acknowledgements = {}
    with suppress(FieldcalError):  # It is among the problems then.
        acknowledgements = workspace.assessments.all()
        problems += [Problem(workspace.images.path.name, why) for why in face.objections(workspace)]
        problems += [Problem(workspace.seal.path.name, why) for why in seal.objections(workspace)]
    names, rows, ids = _names(workspace), [], []
    examined = cores.mapped(partial(_examine, workspace, acknowledgements), names, len(names))
    with closing(examined):
        for done, (name, found) in enumerate(zip(names, examined, strict=True), 1):
            if found:
                ids.append(name)
                problems += [Problem(name, why) for why in found.faults]
                affected += [found.affected] if found.affected else []
            if found and found.row:
                rows.append(found.row)
                workspace.index.offer(found.row)
            progress(done, len(names))
    replaced = {row.replaces for row in rows if row.state in ONCE_ISSUED}
    problems += [Problem(job_id, _NO_GOOD_COPY) for job_id in _gone(workspace, ids)]
    problems += [Problem(*double) for double in scrutiny.doubles(rows)]
    for path in rivals.paths(workspace):
        try:
            rivals.read(path)
        except FieldcalError as error:
            problems.append(Problem(f"conflicts/{path.name}", error.text))
    return Survey(problems, [found for found in affected if found.id not in replaced])


class _Examined(NamedTuple):
    faults: list[Text]
    row: Summary | None = None
    affected: rules.Affected | None = None


def _examine(
    workspace: Workspace, acknowledgements: Mapping[str, Assessment], name: str
) -> _Examined | None:
    """None for a file that is no job's own."""
    path, stamp, row = workspace.file_of(name), "", None
    with suppress(OSError):
        stamp = stamp_of(path)
    try:
        row = summarise(job := read_job(path, checking=True), stamp)
        return _Examined(
            list(_contents(workspace, job)), row, rules.affected(job, acknowledgements)
        )
    except FieldcalError as error:
        if is_stray(path):
            return None
        ruined = isinstance(error, Damaged) and not last_good_copy(path)
        return _Examined([_NO_GOOD_COPY if ruined else error.text], row)


def _contents(workspace: Workspace, job: Job) -> Iterator[Text]:
    if job.procedure_id in catalogue.installed():
        job.evaluation.freeze()
        if not rules.signed_under_others(job) and (keys := rules.differences(job)):
            differs = Text(
                "重新计算的结果与签名时不同：", "These recompute differently from what was signed: "
            )
            yield differs + rules.named(keys)
    for name in job.documents:
        try:
            export.stored(workspace, job, name)
        except Damaged as error:
            yield error.text


def _register(register: Register[Any]) -> Iterator[Text]:
    try:
        register.verify()
    except FieldcalError as error:
        yield error.text


def recover(workspace: Workspace, job_id: str) -> Job:
    with workspace.lock.held():
        if job := mend(workspace.file_of(job_id)):
            return job
    raise Refused(
        Text(
            "任务 {id} 没有完好的副本，请从备份恢复。",
            "Job {id} has no good copy. Restore it from a backup.",
        ).format(id=job_id)
    )


def repair(workspace: Workspace) -> list[str]:
    """Recover whatever has a good copy. Returns the names of what was mended.

    What has none is asked of the other stations.
    """
    mended = [register.path.name for register in registers(workspace) if register.mend()]
    mended += [
        f"{name}.json" for name in _DISPENSABLE if workspace.registers[name].drop_if_ruined()
    ]
    lost = _gone(workspace, ids := job_ids(workspace))
    for job_id in ids:
        with suppress(NewerFormat), workspace.lock.held():
            try:
                if _repair_job(workspace, job_id):
                    mended.append(job_id)
            except Damaged:
                lost.append(job_id)
    for path in rivals.paths(workspace):
        with suppress(Damaged), workspace.lock.held():
            tables = rivals.tables(path)
            database.write(path, tables)
            for digest in rivals.read(path).documents.values():
                _repair_document(workspace, digest)
    with suppress(Damaged):  # The check that follows names the register.
        epochs.note_lost(workspace, lost)
        if "peers.json" in mended and not workspace.peers.exists:
            epochs.begin(workspace)
        epochs.catch_up(workspace)
    return mended


def _gone(workspace: Workspace, present: list[str]) -> list[str]:
    try:
        return Deliveries(workspace).gone(present)
    except Damaged:
        return []


def _repair_job(workspace: Workspace, job_id: str) -> bool:
    path, harmed = workspace.file_of(job_id), False
    try:
        job = read_job(path, checking=True)
    except Damaged:
        if (found := mend(path)) is None:
            raise
        job, harmed = found, True
    if not database.spare_of(path).exists():
        files.write(database.spare_of(path), encoded(job), durable=False)
    return any([harmed, *(_repair_document(workspace, one) for one in job.documents.values())])


def _repair_document(workspace: Workspace, digest: str) -> bool:
    """Earlier releases kept no spare, so one that is missing is made without a word."""
    own, spare = workspace.documents.read(digest), workspace.documents.spare(digest)
    if not (data := own or spare):
        raise Damaged(Text(digest, digest))
    if own != spare:
        if not own:
            files.set_aside(workspace.documents.path(digest), workspace.home)
        workspace.documents.store(data)
    return not own
