"""Joining another copy of a job to the one that is held, be it from a bundle or from a backup."""

from collections.abc import Callable
from typing import Literal

from procedures.common.text import Text
from storage.disk import files
from storage.disk.errors import Damaged
from storage.disk.history import SHORT
from storage.exchange import rivals
from storage.jobs.acts import ConflictSettled, Entered, Noted, Recovered, Signed
from storage.jobs.index import stamp_of, summarise
from storage.jobs.job import Job
from storage.jobs.jobfile import mend, read_job, write_job
from storage.workspace import Workspace

Outcome = Literal["new", "updated", "already here", "conflict"]
OUTCOMES: dict[Outcome, Text] = {
    "new": Text("新任务", "new"),
    "updated": Text("已更新", "updated"),
    "already here": Text("已存在", "already here"),
    "conflict": Text("有冲突", "in conflict"),
}


def shared(one: Job, other: Job) -> int:
    """How many entries two histories have in common."""
    pairs = zip(one.entries, other.entries, strict=False)
    return sum(first.hash == second.hash for first, second in pairs)


def substance(job: Job) -> Job:
    """Without closing notes of a choice or a repair, which each side may have added."""
    noted = isinstance(job.entries[-1].act, ConflictSettled | Recovered)
    return substance(Job(job.entries[:-1])) if noted else job


def was_set_aside(workspace: Workspace, job: Job) -> bool:
    losers = rivals.kept(workspace, job.id, rivals.SETTLED)
    return any(loser.extends(substance(job)) for loser in losers)


def overruled(workspace: Workspace, job: Job) -> list[str]:
    """The entries that lost to this history, for the other station to recognise its own."""
    losers = rivals.kept(workspace, job.id, rivals.SETTLED)
    return [entry.hash[:SHORT] for loser in losers for entry in loser.entries[shared(job, loser) :]]


def held(workspace: Workspace, job_id: str) -> Job | None:
    """Mended first, if it is damaged."""
    path = workspace.file_of(job_id)
    try:
        return read_job(path)
    except Damaged:
        if not (job := mend(path)):
            files.set_aside(path, workspace.jobs)
        return job


def join(
    workspace: Workspace, job: Job, has_lost: Callable[[Job], bool] = lambda ours: False
) -> Outcome:
    """`has_lost` tells whether somebody with the right to has chosen `job` over ours."""
    with workspace.lock.held():
        ours = held(workspace, job.id)
        outcome: Outcome = (
            "already here" if ours and ours.extends(job) else "updated" if ours else "new"
        )
        if ours and outcome == "updated" and not job.extends(ours):
            if not (has_lost(ours) or _gives_way(ours, job)):
                return _keep_beside(workspace, ours, job)
            _set_aside(workspace, ours)
        if outcome != "already here":
            write_job(path := workspace.file_of(job.id), job)
            workspace.index.offer(summarise(job, stamp_of(path)))
        for rival in rivals.of(workspace, job.id):
            if job.extends(rival):
                rivals.close(workspace, rival)
            elif has_lost(rival) or _gives_way(rival, job):
                _set_aside(workspace, rival)
    return outcome


def _gives_way(loser: Job, winner: Job) -> bool:
    """Whether a history has nothing to say against an issued one, so nobody need choose."""
    if not (winner.was_issued and (common := shared(loser, winner))):
        return False
    if loser.was_issued:
        # Two stations have withdrawn one certificate. The first to do so counts.
        same = loser.as_issued.head == winner.as_issued.head
        return same and (loser.entries[-1].time, loser.head) > (
            winner.entries[-1].time,
            winner.head,
        )
    return all(
        all(winner.values.get(path) == text for path, text in entry.act.values.items())
        if isinstance(entry.act, Entered)
        else isinstance(entry.act, Signed | Noted)
        for entry in loser.entries[common:]
    )


def _keep_beside(workspace: Workspace, ours: Job, job: Job) -> Outcome:
    if was_set_aside(workspace, job) or ours.extends(substance(job)):
        return "already here"
    if _gives_way(job, ours):
        _set_aside(workspace, job)
        return "already here"
    others = rivals.of(workspace, job.id)
    if not any(other.extends(job) for other in others):
        rivals.keep(workspace, job, rivals.OPEN)
        for other in filter(job.extends, others):
            rivals.close(workspace, other)
    return "conflict"


def _set_aside(workspace: Workspace, loser: Job) -> None:
    rivals.keep(workspace, loser, rivals.SETTLED)
    for rival in filter(loser.extends, rivals.of(workspace, loser.id)):
        rivals.close(workspace, rival)


def renumber(workspace: Workspace, job: Job) -> str:
    """A job whose number is another's goes on as a new draft. Returns its id, if it has one."""
    if job.was_issued or job.state == "void":
        return ""
    entries = [entry for entry in job.entries if isinstance(entry.act, Entered | Noted)]
    return workspace.begin(
        job.procedure_id, entries, sample=job.sample, replaces=job.replaces
    ).job.id
