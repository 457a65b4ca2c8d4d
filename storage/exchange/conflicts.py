"""Settling two different histories of one job. Both are kept, and a person chooses."""

from collections.abc import Iterator
from dataclasses import dataclass

from procedures.common.errors import Refused
from procedures.common.text import Text, Words
from procedures.model.paths import Section
from storage.disk import database, files
from storage.disk.history import SHORT
from storage.exchange import rivals
from storage.exchange.deliveries import Deliveries
from storage.jobs import editing
from storage.jobs.acts import ConflictSettled
from storage.jobs.job import STATES, Job
from storage.jobs.jobfile import tables_of, write_job
from storage.lab.authority import require_role
from storage.lab.people import Person
from storage.signoff import audit_trail
from storage.workspace import Workspace


def substance(job: Job) -> Job:
    """Without a closing note of a choice, which each side of a conflict may have added."""
    settled = isinstance(job.entries[-1].act, ConflictSettled)
    return substance(Job(job.entries[:-1])) if settled else job


def was_set_aside(workspace: Workspace, job: Job) -> bool:
    return any(
        loser.extends(substance(job)) for loser in rivals.kept(workspace, job.id, rivals.SETTLED)
    )


def add(workspace: Workspace, job: Job) -> None:
    others = rivals.of(workspace, job.id)
    if not any(other.extends(job) for other in others):
        rivals.keep(workspace, job, rivals.OPEN)
        drop_contained(workspace, job, but=job)


def drop_contained(workspace: Workspace, job: Job, but: Job | None = None) -> None:
    """A rival that `job` continues has nothing of its own left."""
    for rival in rivals.of(workspace, job.id):
        if job.extends(rival) and not (but and but.head == rival.head):
            files.remove(rivals.path_of(workspace, rival, rivals.OPEN))


def set_aside(workspace: Workspace, loser: Job) -> None:
    rivals.keep(workspace, loser, rivals.SETTLED)
    files.remove(rivals.path_of(workspace, loser, rivals.OPEN))


def overruled(workspace: Workspace, job: Job) -> list[str]:
    """The entries that lost to this history, for the other station to recognise its own."""
    losers = rivals.kept(workspace, job.id, rivals.SETTLED)
    return [entry.hash[:SHORT] for loser in losers for entry in loser.entries[shared(job, loser) :]]


def shared(one: Job, other: Job) -> int:
    """How many entries two histories have in common."""
    pairs = zip(one.entries, other.entries, strict=False)
    return sum(first.hash == second.hash for first, second in pairs)


@dataclass(frozen=True)
class Conflict:
    ours: Job
    theirs: Job

    def differences(self) -> Iterator[tuple[Words, Words, Words]]:
        """What differs, what we hold, and what they hold."""
        ours, theirs = self.ours, self.theirs
        if ours.state != theirs.state:
            yield Text("状态", "State"), STATES[ours.state], STATES[theirs.state]
        for path in {**ours.values, **theirs.values}:
            pair = ours.values.get(path, "—"), theirs.values.get(path, "—")
            if pair[0] != pair[1] and not Section.TIMING.holds(path):
                yield audit_trail.label_of(ours, path), *pair

    def lines(self) -> list[Words]:
        lines: list[Words] = []
        if not (common := shared(self.ours, self.theirs)):
            lines.append(
                Text(
                    "这是两个不同的任务用了同一个编号：很可能有两台电脑使用同一个代码。",
                    "These are two different jobs under one number: "
                    "two stations probably share a code.",
                )
            )
        row = Text("{what}：本机 {ours}，对方 {theirs}", "{what}: here {ours}, there {theirs}")
        lines += [row.format(what=what, ours=a, theirs=b) for what, a, b in self.differences()]
        for side, job in (
            (Text("仅本机有：", "Only here:"), self.ours),
            (Text("仅对方有：", "Only there:"), self.theirs),
        ):
            lines += ["", side, *audit_trail.history(job)[common:]]
        return lines


def first_open(workspace: Workspace, job_id: str) -> Conflict:
    ours = workspace.read(job_id)
    if not (others := rivals.of(workspace, job_id)):
        raise Refused(Text("任务 {id} 没有冲突。", "Job {id} has no conflict.").format(id=job_id))
    return Conflict(ours, others[0])


def settle(
    workspace: Workspace, conflict: Conflict, by: Person, reason: str, *, keep_ours: bool
) -> None:
    """The other history stays in the `conflicts` folder, and the choice travels with the job."""
    require_role(by, "checker", "approver")
    reason = editing.stated_reason(reason)
    with workspace.lock.held():
        ours = workspace.read(conflict.ours.id)
        if ours.head != conflict.ours.head:
            raise Refused(
                Text("任务刚被改动，请重新查看。", "The job has just changed. Look again.")
            )
        winner, loser = (ours, conflict.theirs) if keep_ours else (conflict.theirs, ours)
        if loser.state == "issued" and not (keep_ours and winner.state == "issued"):
            raise Refused(
                Text(
                    "已签发的一份不能舍弃；如有错误请修订。",
                    "An issued history cannot be set aside. Revise it instead.",
                )
            )
        entry = workspace.stamp(ConflictSettled(loser.head, reason), by.author)
        # An issued or void job takes no more entries, so the loser's file notes the choice too.
        tables = tables_of(loser) | {"settled": {"1": entry.after(loser.head).to_json()}}
        files.write(rivals.path_of(workspace, loser, rivals.SETTLED), database.encode(tables))
        closed = winner.state in ("issued", "void")
        write_job(workspace.path_of(ours.id), winner if closed else winner.extended(entry))
        files.remove(rivals.path_of(workspace, conflict.theirs, rivals.OPEN))
        deliveries = Deliveries(workspace)
        deliveries.send_again(ours.id)
        deliveries.save()
