"""Verifying a workspace, and mending what its spare copies can mend."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from procedures import catalogue
from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import COLON, Text
from storage.disk import database, files
from storage.disk.errors import Damaged
from storage.disk.progress import Progress, unreported
from storage.disk.register import Register
from storage.jobs.acts import Recovered
from storage.jobs.job import Job
from storage.jobs.jobfile import last_good_copy, read_copy, read_job, write_job
from storage.reports import export
from storage.signoff import rules
from storage.workspace import Workspace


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
    """By the files themselves and their spares. The index is not trusted here."""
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
    """Read everything and change nothing."""
    problems = [Problem(r.path.name, why) for r in registers(workspace) for why in _register(r)]
    affected, replaced, acknowledgements = [], set(), {}
    with suppress(FieldcalError):  # It is among the problems then.
        acknowledgements = workspace.assessments.all()
    ids, certificates = job_ids(workspace), Counter[str]()
    for done, job_id in enumerate(ids, 1):
        try:
            job = _whole(workspace.file_of(job_id))
            certificates[job.certificate] += 1
            problems += [Problem(job_id, why) for why in contents(workspace, job)]
            if found := rules.affected(job, acknowledgements):
                affected.append(found)
            if job.replaces and job.state == "issued":
                replaced.add(job.original)
            if certificates[job.certificate] > 1:
                twice = Text("证书编号 {n} 重复。", "The certificate number {n} is used twice.")
                problems.append(Problem(job_id, twice.format(n=job.certificate)))
        except FieldcalError as error:
            problems.append(Problem(job_id, error.text))
        progress(done, len(ids))
    return Survey(problems, [found for found in affected if found.id not in replaced])


def _whole(path: Path) -> Job:
    """A job of which both copies are sound and agree."""
    job = read_job(path)
    try:
        if database.spare_of(path).exists():
            read_copy(database.spare_of(path))
    except Damaged as error:
        raise Damaged(Text("备用副本：", "Its spare copy: ") + error.text) from None
    return job


def contents(workspace: Workspace, job: Job) -> Iterator[Text]:
    if job.procedure_id in catalogue.installed():
        job.evaluation.freeze()
        if not rules.signed_under_others(job) and (keys := rules.differences(job)):
            differs = Text(
                "重新计算的结果与签名时不同：", "These recompute differently from what was signed: "
            )
            yield differs + ", ".join(keys)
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
    """Put the last good copy in place. What was there is kept in `jobs/aside`."""
    path = workspace.file_of(job_id)
    with workspace.lock.held():
        if (job := last_good_copy(workspace.file_of(job_id))) is None:
            raise Refused(
                Text(
                    "任务 {id} 没有完好的副本，请从备份恢复。",
                    "Job {id} has no good copy. Restore it from a backup.",
                ).format(id=job_id)
            )
        files.set_aside(path, path.parent)
        files.set_aside(database.spare_of(path), path.parent)
        if job.state not in ("issued", "void"):
            job = job.extended(workspace.stamp(Recovered()))
        write_job(path, job)
    return job


def repair(workspace: Workspace) -> list[str]:
    """Recover whatever has a good copy. Returns the names of what was mended."""
    mended = [register.path.name for register in registers(workspace) if register.mend()]
    for job_id in job_ids(workspace):
        try:
            _whole(workspace.file_of(job_id))
        except Damaged:
            if last_good_copy(workspace.file_of(job_id)):
                mended.append(recover(workspace, job_id).id)
        except FieldcalError:
            continue  # A newer format, which stays untouched.
    return mended
