"""Taking in bundles. Each is verified whole before any of it is stored."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from procedures.common.errors import BadInput, FieldcalError
from procedures.common.text import COLON, COMMA, Text
from storage.disk.errors import cause
from storage.disk.history import SHORT
from storage.disk.progress import Progress, unreported
from storage.exchange import bundle, epochs, histories, keys, packs, scrutiny
from storage.exchange.bundle import Bundle
from storage.exchange.deliveries import Deliveries
from storage.exchange.histories import OUTCOMES, Outcome
from storage.jobs.acts import Signed
from storage.jobs.job import Job
from storage.records import Peer
from storage.workspace import Workspace

_SEEN_KEPT = 5000
_UPGRADE = Text(
    "{code} 的 fieldcal 是旧版本，收不到撤回和恢复的消息，请升级。",
    "{code} runs an older fieldcal. Upgrade it: it cannot hear of withdrawals and restores.",
)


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
    epochs.catch_up(workspace)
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
        _take_own(workspace, opened, report, progress)
        return
    if manifest.to not in ("", workspace.station):
        # A restored lab may have forgotten this laptop, and write only to others.
        if keys.Trusted(workspace.managed_by, sender.key) in keys.trusted(workspace):
            report.remarks += epochs.learn(workspace, sender.code, manifest.epochs)
        other = Text("发给 {to} 的数据包，已跳过。", "Meant for {to}; skipped.")
        report.remarks.append(other.format(to=manifest.to))
        return
    keys.require_trusted(workspace, sender)
    said = _verify(workspace, opened)
    report.remarks += epochs.learn(workspace, sender.code, manifest.epochs)
    if manifest.kind == "pack":
        report.remarks.append(packs.apply(workspace, opened))
    # What a bundle says of its sender counts once, and only while the sender still knows it.
    first = opened.files.name not in _peer(workspace, sender.code).get("seen", ())
    counts = first and epochs.is_present(workspace, sender.code, manifest.epoch)
    deliveries = _store_jobs(workspace, opened, said, report, progress, counts=counts)
    for job_id, heads in manifest.receipts.items() if counts else ():
        for head in heads:
            deliveries.note_held(job_id, sender.code, head)
    report.receipts = len(manifest.receipts)
    # Last, so that no receipt can promise a job that is not yet on disk.
    deliveries.save()
    if first:
        _note_sender(workspace, opened, report, counts=counts)


def _take_own(workspace: Workspace, opened: Bundle, report: Received, progress: Progress) -> None:
    """One that was written before a restore may hold what is nowhere else."""
    seen = _peer(workspace, workspace.station).get("seen", [])
    if opened.manifest.epoch == workspace.epoch or opened.files.name in seen:
        report.remarks.append(
            Text("本机导出的数据包，已跳过。", "Written by this station; skipped.")
        )
        return
    _store_jobs(
        workspace, opened, _verify(workspace, opened), report, progress, counts=False
    ).save()
    workspace.peers.merge(workspace.station, {"seen": [*seen, opened.files.name][-_SEEN_KEPT:]})


def _verify(workspace: Workspace, opened: Bundle) -> Mapping[str, list[Text]]:
    return opened.verify(samples=workspace.sample, study=partial(scrutiny.remarks, workspace))


def _peer(workspace: Workspace, code: str) -> Peer:
    return workspace.peers.get(code) or {}


def _note_sender(workspace: Workspace, opened: Bundle, report: Received, *, counts: bool) -> None:
    manifest, own = opened.manifest, workspace.station
    with workspace.lock.held():
        if not workspace.managed_by:
            report.remarks += epochs.await_too(workspace, manifest.station, manifest.stations)
        peer = _peer(workspace, manifest.station)
        peer["seen"] = [*peer.get("seen", ()), opened.files.name][-_SEEN_KEPT:]
        peer["old"] = not manifest.id and peer.get("old", True)
        knew = epochs.knew(workspace, manifest.epochs)
        ended = epochs.of(workspace, manifest.station).get(manifest.epoch)
        if not ended and (own in manifest.asks or (manifest.id and not knew)):
            peer["asks"] = True
        if counts and knew and own in manifest.answers:
            peer["answered"] = workspace.epoch
        workspace.peers.update({manifest.station: peer})
        if (
            manifest.pack > workspace.pack_count.read().get("serial", 0)
            and not workspace.managed_by
        ):
            workspace.pack_count.merge({"serial": manifest.pack})
    if peer["old"]:
        report.remarks.append(_UPGRADE.format(code=manifest.station))


def _store_jobs(
    workspace: Workspace,
    opened: Bundle,
    remarks: Mapping[str, list[Text]],
    report: Received,
    progress: Progress,
    *,
    counts: bool,
) -> Deliveries:
    deliveries, ids, manifest = Deliveries(workspace), opened.job_ids, opened.manifest
    forgotten = not epochs.is_present(workspace, manifest.station, manifest.epoch)
    forgotten |= manifest.station == workspace.station

    def has_lost(job: Job, ours: Job) -> bool:
        """The lab's choice between two histories binds the laptop, but never the other way."""
        from_the_lab = manifest.station == workspace.managed_by
        follows = from_the_lab or (
            ours.keeper == workspace.station and not (workspace.managed_by or workspace.is_lab)
        )
        if ours.was_issued and not (from_the_lab and manifest.id and job.was_issued):
            return False
        ours = histories.substance(ours.as_issued)
        chosen = counts and ours.head[:SHORT] in manifest.overrules.get(job.id, ())
        return follows and (chosen or (job.extends(ours) and not ours.was_issued))

    for done, job_id in enumerate(ids, 1):
        job = opened.job(job_id)
        pdf = partial(_pdf, opened, job_id)
        outcome = store(workspace, job, pdf, remarks[job_id], report, partial(has_lost, job))
        if counts:
            deliveries.note_received(job_id, manifest.station, job.head[:SHORT])
        if job.events(Signed) or outcome == "conflict" or (forgotten and outcome != "already here"):
            deliveries.note_sent(job_id, job.head[:SHORT])
        if forgotten and outcome != "already here":
            deliveries.note_lost_by_the_lab(job_id)
        progress(done, len(ids))
    remark_on_doubles(workspace, report)
    return deliveries


def _pdf(opened: Bundle, job_id: str, name: str) -> bytes:
    return opened.files.read(bundle.pdf_member(job_id, name))


def store(
    workspace: Workspace,
    job: Job,
    pdf: Callable[[str], bytes],
    remarks: list[Text],
    report: Received,
    has_lost: Callable[[Job], bool] = lambda ours: False,
) -> Outcome:
    """`pdf` gives an issued job's documents by name. The `remarks` are made if the job is news."""
    for name, digest in job.documents.items():
        if not workspace.documents.read(digest):
            workspace.documents.store(pdf(name))
    report.jobs[job.id] = outcome = histories.join(workspace, job, has_lost)
    if job.id in (lost := workspace.epochs.read().get("lost", [])):
        epochs.note_lost(workspace, set(lost) - {job.id})
    if outcome != "already here":
        report.remarks += remarks
    return outcome


def remark_on_doubles(workspace: Workspace, report: Received) -> None:
    arrived = {job_id for job_id, outcome in report.jobs.items() if outcome != "already here"}
    doubles = scrutiny.doubles(workspace.index.current()) if arrived else ()
    report.remarks += [job_id + COLON + said for job_id, said in doubles if job_id in arrived]
