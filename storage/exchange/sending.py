"""Writing bundles: the jobs that nobody has confirmed yet, and the receipts that are owed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from procedures.common.errors import FieldcalError, Refused
from procedures.common.text import COLON, Text
from storage.disk.history import SHORT
from storage.disk.progress import Progress, unreported
from storage.exchange import bundle, conflicts, keys
from storage.exchange.deliveries import Deliveries
from storage.jobs import series
from storage.jobs.acts import HandedOver
from storage.jobs.job import Job
from storage.jobs.jobfile import JobFile
from storage.jobs.numbering import StationCode
from storage.reports import export
from storage.workspace import Workspace

# Jobs in one bundle. More go into further bundles, which keeps the sender's memory small.
_BATCH = 250


@dataclass
class Sent:
    paths: list[Path] = field(default_factory=list)
    jobs: int = 0
    troubles: list[Text] = field(default_factory=list)
    """Jobs that stayed behind, or went without their PDFs."""

    @property
    def text(self) -> Text:
        if not self.paths:
            return Text("没有需要发送的任务或回执。", "There are no jobs or receipts to send.")
        done = Text(
            "已写出并校验 {n} 个数据包，含 {m} 个任务。",
            "Written and verified. Bundles: {n}; jobs: {m}.",
        )
        return done.format(n=len(self.paths), m=self.jobs)


def send(workspace: Workspace, folder: Path, progress: Progress = unreported) -> Sent:
    """One bundle for each station that has something coming."""
    deliveries, sent = Deliveries(workspace), Sent()
    receipts = deliveries.owed()
    waiting: dict[str, list[str]] = {}
    for row in workspace.index.current():
        if row.state == "damaged":
            sent.troubles.append(
                row.id + Text("：文件已损坏，未发送。", ": its file is damaged; not sent.")
            )
        elif deliveries.status(row) in ("not sent", "sent"):
            waiting.setdefault(deliveries.addressee(row) or "", []).append(row.id)
    # A receipt is true for any reader, so it can ride with jobs that have no address.
    carrier = {to: to if to in waiting or "" not in waiting else "" for to in receipts}
    waiting = {to: [] for to in carrier.values()} | waiting
    for lost in keys.lost_codes(workspace):
        waiting.pop(lost, None)
    total = sum(map(len, waiting.values()))

    def members(jobs: Sequence[Job]) -> Iterator[tuple[str, bytes]]:
        for job, pdfs in zip(jobs, export.pdfs_of(workspace, jobs), strict=True):
            if isinstance(pdfs, FieldcalError):
                sent.troubles.append(job.id + COLON + pdfs.text)
                # The data must travel even if a name cannot be printed. An issued job cannot.
                if job.state == "issued":
                    continue
            else:
                yield from ((bundle.pdf_member(job.id, name), data) for name, data in pdfs.items())
            yield bundle.job_member(job)
            deliveries.note_sent(job.id, job.head[:SHORT])
            sent.jobs += 1
            progress(sent.jobs, total)

    for to, ids in waiting.items():
        for start in range(0, max(len(ids), 1), _BATCH):
            jobs = [workspace.read(job_id) for job_id in ids[start : start + _BATCH]]
            answered = {s: receipts.pop(s) for s in list(receipts) if carrier[s] == to}
            owed = {job_id: heads for each in answered.values() for job_id, heads in each.items()}
            overrules = {j.id: heads for j in jobs if (heads := conflicts.overruled(workspace, j))}
            facts = {"kind": "jobs", "to": to, "receipts": owed, "overrules": overrules}
            sent.paths.append(bundle.write(workspace, folder, members(jobs), **facts))
            deliveries.note_answered(answered)
            # Only now, with the bundle read back, does any of it count as sent.
            deliveries.save()
    return sent


def hand_over(workspace: Workspace, file: JobFile, to: str) -> None:
    """Give a draft to another station with the next bundle, or take it back by naming this one."""
    to = StationCode().parse(to)
    series.require_stopped(file.job)
    if to == file.job.keeper:
        raise Refused(Text("此任务已经属于 {to}。", "This job is already with {to}.").format(to=to))
    file.commit(lambda _: workspace.stamp(HandedOver(to)))
