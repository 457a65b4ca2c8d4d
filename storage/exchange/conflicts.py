"""Settling two different histories of one job. Both are kept, and a person chooses."""

from collections.abc import Iterator
from dataclasses import dataclass

from procedures.common.errors import Refused
from procedures.common.text import Text, Words
from procedures.model.paths import Section
from storage.exchange import histories, rivals
from storage.exchange.deliveries import Deliveries
from storage.jobs import editing
from storage.jobs.acts import ConflictSettled
from storage.jobs.job import STATES, Job
from storage.jobs.jobfile import write_job
from storage.lab.authority import require_role
from storage.lab.people import Person
from storage.signoff import audit_trail, withdrawal
from storage.workspace import Workspace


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
        if not (common := histories.shared(self.ours, self.theirs)):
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


@dataclass(frozen=True)
class Settled:
    withdrawn: Job | None = None
    """The other certificate, where both histories were issued."""
    renumbered: str = ""
    """The id under which the other goes on, where it was a different job."""

    @property
    def text(self) -> Text:
        moved = Text("另一个任务改为草稿 {id}。", "The other job goes on as the draft {id}.")
        return moved.format(id=self.renumbered) if self.renumbered else Text("已处理。", "Settled.")


def settle(
    workspace: Workspace,
    conflict: Conflict,
    by: Person,
    reason: str,
    *,
    keep_ours: bool,
    withdraw: bool = False,
) -> Settled:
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
        _require_may_lose(workspace, winner, loser, withdraw)
        if loser.state == "issued":
            loser = loser.extended(withdrawal.withdrawing(workspace, loser, by, reason))
        renumbered = "" if histories.shared(winner, loser) else histories.renumber(workspace, loser)
        entry = workspace.stamp(ConflictSettled(loser.head, reason), by.author)
        # An issued or void job takes no more entries, so the loser's file notes the choice too.
        note = {"settled": {"1": entry.after(loser.head).to_json()}}
        rivals.keep(workspace, loser, rivals.SETTLED, note)
        closed = winner.was_issued or winner.state == "void"
        write_job(workspace.path_of(ours.id), winner if closed else winner.extended(entry))
        rivals.close(workspace, conflict.theirs)
        deliveries = Deliveries(workspace)
        deliveries.send_again(ours.id)
        deliveries.save()
    return Settled(loser if loser.was_issued else None, renumbered)


def _require_may_lose(workspace: Workspace, winner: Job, loser: Job, withdraw: bool) -> None:
    if not loser.was_issued:
        return
    if not winner.was_issued:
        raise Refused(
            Text(
                "已签发的一份不能舍弃；如有错误请撤回或修订。",
                "An issued history cannot be set aside. Withdraw or revise it instead.",
            )
        )
    twice = Text(
        "两份都已签发。已签发的一份不能舍弃，除非由批准人在实验室将其撤回",
        "Both were issued. An issued history cannot be set aside unless an approver withdraws it "
        "at the lab",
    )
    if workspace.managed_by:
        raise Refused(twice + Text("。", "."))
    if loser.state == "issued" and not withdraw:
        raise Refused(twice + Text("（使用 --withdraw）。", " (use --withdraw)."))
