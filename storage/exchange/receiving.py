"""Taking in bundles. Each is verified whole before any of it is stored."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from procedures import catalogue
from procedures.common.errors import BadInput, FieldcalError
from procedures.common.text import COLON, COMMA, Text
from storage.disk import files
from storage.disk.errors import Damaged, cause
from storage.disk.history import SHORT
from storage.disk.progress import Progress, unreported
from storage.exchange import bundle, conflicts, keys, packs
from storage.exchange.bundle import Bundle
from storage.exchange.deliveries import Deliveries
from storage.jobs.job import Job
from storage.jobs.jobfile import last_good_copy, read_job, write_job
from storage.reports import export
from storage.signoff import rules
from storage.workspace import Workspace

Outcome = Literal["new", "updated", "already here", "conflict"]
OUTCOMES: dict[Outcome, Text] = {
    "new": Text("新任务", "new"),
    "updated": Text("已更新", "updated"),
    "already here": Text("已存在", "already here"),
    "conflict": Text("有冲突", "in conflict"),
}


@dataclass
class Received:
    """What became of one bundle."""

    path: Path
    jobs: dict[str, Outcome] = field(default_factory=dict)
    receipts: int = 0
    remarks: list[Text] = field(default_factory=list)
    refusal: Text | None = None

    @property
    def text(self) -> Text:
        if self.refusal:
            return self.path.name + COLON + self.refusal
        counts = Counter(self.jobs.values())
        parts = [f"{count} " + OUTCOMES[outcome] for outcome, count in counts.items()]
        parts += [f"{self.receipts} " + Text("份回执", "receipts")] if self.receipts else []
        return self.path.name + COLON + COMMA.join(parts or ["—"])


def bundles_in(paths: Iterable[Path]) -> list[Path]:
    found = []
    for path in paths:
        try:
            if path.is_dir():
                # A name that starts with a dot is a file still being written, or a Mac's shadow.
                inside = (p for p in path.iterdir() if not p.name.startswith("."))
                found += sorted(p for p in inside if p.suffix.lower() == bundle.SUFFIX)
            else:
                path.stat()
                found.append(path)
        except OSError as error:
            raise BadInput(cause(error)).at(str(path)) from error
    return found


def receive(
    workspace: Workspace, paths: Sequence[Path], progress: Progress = unreported
) -> list[Received]:
    """One bad bundle does not stop the others. After an interruption, run it again."""
    reports = []
    # A pack may bring the key that another bundle in the folder needs.
    for path in sorted(bundles_in(paths), key=lambda path: "-pack-" not in path.name):
        reports.append(report := Received(path))
        try:
            with bundle.opened(path) as opened:
                take_in(workspace, opened, report, progress)
        except FieldcalError as error:
            report.refusal = error.text
    return reports


def take_in(workspace: Workspace, opened: Bundle, report: Received, progress: Progress) -> None:
    sender, manifest = opened.sender, opened.manifest
    # In a shared folder, a station meets its own bundles and those meant for others.
    if sender == keys.own(workspace):
        report.remarks.append(
            Text("本机写出的数据包，已跳过。", "Written by this station; skipped.")
        )
        return
    if manifest.to not in ("", workspace.station):
        other = Text("发给 {to} 的数据包，已跳过。", "Meant for {to}; skipped.")
        report.remarks.append(other.format(to=manifest.to))
        return
    keys.require_trusted(workspace, sender)
    opened.verify(samples=workspace.sample)
    if manifest.kind == "pack":
        report.remarks.append(packs.apply(workspace, opened))
    deliveries, ids = Deliveries(workspace), opened.job_ids
    for done, job_id in enumerate(ids, 1):
        job = opened.job(job_id)
        with workspace.lock.held():
            report.jobs[job_id] = outcome = _store(workspace, opened, job)
        deliveries.note_received(job_id, sender.code, job.head[:SHORT])
        if outcome != "already here":
            report.remarks += [job_id + COLON + remark for remark in _remarks(job)]
        progress(done, len(ids))
    for job_id, heads in manifest.receipts.items():
        for head in heads:
            deliveries.note_held(job_id, sender.code, head)
    report.receipts = len(manifest.receipts)
    # Last, so that no receipt can promise a job that is not yet on disk.
    deliveries.save()


def _remarks(job: Job) -> list[Text]:
    if job.procedure_id not in catalogue.installed():
        kept = Text(
            "校准规范 {name} 未安装；任务已保存，但未重新计算。",
            "{name} is not installed; kept, but not recomputed.",
        )
        return [kept.format(name=job.procedure_id)]
    if differing := rules.differences(job):
        differs = Text(
            "重新计算的结果与签名时不同（{keys}）。签名时的结果保持不变。",
            "It recomputes differently here ({keys}). The signed results stand as they are.",
        )
        return [differs.format(keys=", ".join(differing))]
    return []


def _store(workspace: Workspace, opened: Bundle, job: Job) -> Outcome:
    path = workspace.file_of(job.id)
    for name, digest in job.documents.items():
        try:
            export.stored(workspace, job, name)
        except Damaged:
            files.write(
                workspace.document(digest), opened.files.read(bundle.pdf_member(job.id, name))
            )
    try:
        held: Job | None = read_job(path)
    except Damaged:
        files.set_aside(path, workspace.jobs)
        if held := last_good_copy(workspace.file_of(job.id)):
            write_job(path, held)
    if held is None:
        write_job(path, job)
        return "new"
    if held.extends(job):
        return "already here"
    if not job.extends(held):
        # The lab's choice between two histories binds the laptop, but never the other way round.
        ours = conflicts.substance(held)
        overruled = ours.head[:SHORT] in opened.manifest.overrules.get(job.id, ()) or job.extends(
            ours
        )
        if overruled and held.keeper == workspace.station and held.state != "issued":
            conflicts.set_aside(workspace, held)
        elif conflicts.was_set_aside(workspace, job) or held.extends(conflicts.substance(job)):
            return "already here"
        else:
            conflicts.add(workspace, job)
            return "conflict"
    write_job(path, job)
    conflicts.drop_contained(workspace, job)
    return "updated"
