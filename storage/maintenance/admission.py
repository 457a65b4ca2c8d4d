"""Taking in a revoked station's bundle or backup, on an approver's word."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import Text
from storage.disk import archive
from storage.disk.register import records_in
from storage.exchange import bundle, epochs, keys, receiving, scrutiny
from storage.exchange.receiving import Received
from storage.jobs.job import Job
from storage.lab import authority
from storage.lab.people import Person
from storage.maintenance import restoring
from storage.workspace import Workspace

_MAY_BE_ISSUED = Text(
    "那台电脑在导出此文件后可能又签发过其中的任务。签发前请先接收它的其他文件，并向校准员核实。",
    "That station may have issued some of these after it wrote this file. "
    "Admit its other files, and ask its calibrator, before you issue any.",
)


def admit(workspace: Workspace, path: Path, by: Person, reason: str) -> Received:
    """Only its jobs are taken, a backup's drafts among them. The key stays revoked."""
    authority.require_unmanaged(workspace)
    epochs.catch_up(workspace)
    report = Received(path)

    def store(source: archive.Archive, jobs: Sequence[Job], pdf: Callable[[Job, str], str]) -> None:
        for job in jobs:
            bundle.require_sound(job, samples=workspace.sample)
            for name, digest in job.documents.items():
                if source.hashes.get(pdf(job, name)) != digest:
                    raise archive.damaged(pdf(job, name))
        authority.decide(
            workspace, f"admitted/{source.manifest['station']}/{source.name}", by, reason
        )
        for job in jobs:
            read = partial(_read, source, partial(pdf, job))
            receiving.store(workspace, job, read, scrutiny.remarks(workspace, job), report)
        receiving.remark_on_doubles(workspace, report)
        if not all(workspace.read(job.id).was_issued for job in jobs):
            report.remarks.append(_MAY_BE_ISSUED)

    if _is_backup(path):
        with restoring.opened(workspace, path) as backup:
            key = records_in(backup.tables("key.json"), path).get("own")
            _require_revoked(workspace, backup.station, keys.public(key) if key else "")
            jobs = [backup.job(name) for name in backup.names("jobs")]
            store(backup.files, jobs, lambda job, name: f"documents/{job.documents[name]}.pdf")
        return report
    try:
        with bundle.opened(path) as opened:
            _require_revoked(workspace, opened.sender.code, opened.sender.key)
            opened.verify(samples=workspace.sample)
            jobs = [opened.job(job_id) for job_id in opened.job_ids]
            store(opened.files, jobs, lambda job, name: bundle.pdf_member(job.id, name))
    except FieldcalError as error:
        raise error.at(path.name) from None
    return report


def _read(source: archive.Archive, member: Callable[[str], str], name: str) -> bytes:
    return source.read(member(name))


def _is_backup(path: Path) -> bool:
    try:
        with archive.opened(path) as packed:
            return bool(packed.manifest.get("kind") == "backup")
    except FieldcalError as error:
        raise error.at(path.name) from None


def _require_revoked(workspace: Workspace, code: str, key: str) -> None:
    """An earlier release's backup may have no key."""
    revoked = (station for station in keys.known(workspace).values() if station.revoked)
    if not any(station.code == code and key in ("", station.key) for station in revoked):
        raise Refused(
            Text(
                "此文件并非来自已吊销的电脑。数据包请照常接收，备份请在原电脑上恢复。",
                "It is not from a revoked station. "
                "Receive a bundle as usual, and restore a backup on its own station.",
            )
        )
