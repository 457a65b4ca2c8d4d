"""What has been sent, what the other side has confirmed, and which receipts are owed.

What is known is kept as sets, so bundles may come in any order and any number of times.
"""

from typing import Literal

from procedures.common.text import Text
from storage.jobs.index import Summary
from storage.records import Delivery
from storage.workspace import Workspace

Receipts = dict[str, dict[str, list[str]]]
"""Heads, by station and job."""

_Fact = Literal["sent", "held", "owed"]
Status = Literal["not sent", "sent", "confirmed"]
STATUSES: dict[Status, Text] = {
    "not sent": Text("未发送", "not sent"),
    "sent": Text("已发送", "sent"),
    "confirmed": Text("已确认", "confirmed"),
}


class Deliveries:
    """Read once, changed in memory, and saved in one write."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._register = workspace, workspace.deliveries
        self._records = self._register.all()
        self._lab, self._is_lab = workspace.managed_by, bool(workspace.pack_count.read())
        self._added: list[tuple[str, _Fact, str]] = []
        self._removed: list[tuple[str, _Fact, str]] = []

    def addressee(self, row: Summary) -> str | None:
        """Who should get a job: a station, anybody (empty), or nobody (None)."""
        if not row.keeper or row.state in ("damaged", "newer"):
            return None
        if row.keeper != self._workspace.station:
            return row.keeper
        # The lab must hear of a signature that was taken back, or it would issue the old figures.
        stays = row.state == "draft" and not (row.withdrawn and self.has_left(row.id))
        return None if self._is_lab or stays else self._lab

    def has_left(self, job_id: str) -> bool:
        return bool(self._facts(job_id, "sent"))

    def status(self, row: Summary) -> Status | None:
        if (to := self.addressee(row)) is None:
            return None
        held = (fact.split(":") for fact in self._facts(row.id, "held"))
        if any(head == row.head and to in ("", station) for station, head in held):
            return "confirmed"
        return "sent" if row.head in self._facts(row.id, "sent") else "not sent"

    def owed(self) -> Receipts:
        receipts: Receipts = {}
        for job_id, record in self._records.items():
            for station, head in (fact.split(":") for fact in record.get("owed", ())):
                receipts.setdefault(station, {}).setdefault(job_id, []).append(head)
        return receipts

    def note_sent(self, job_id: str, head: str) -> None:
        self._added.append((job_id, "sent", head))

    def note_held(self, job_id: str, station: str, head: str) -> None:
        self._added.append((job_id, "held", f"{station}:{head}"))

    def note_received(self, job_id: str, station: str, head: str) -> None:
        """A receipt is owed each time: the sender would not send again had the last one arrived."""
        self.note_held(job_id, station, head)
        self._added.append((job_id, "owed", f"{station}:{head}"))

    def note_answered(self, receipts: Receipts) -> None:
        for station, jobs in receipts.items():
            self._removed += [
                (j, "owed", f"{station}:{h}") for j, heads in jobs.items() for h in heads
            ]

    def send_again(self, job_id: str) -> None:
        self._removed += [(job_id, "held", fact) for fact in self._facts(job_id, "held")]

    def save(self) -> None:
        """On top of whatever another process has noted meanwhile."""
        with self._workspace.lock.held():
            self._records = self._register.all()
            changes: dict[str, Delivery] = {}
            for notes, apply in ((self._removed, set.discard), (self._added, set.add)):
                for job_id, field, fact in notes:
                    record = changes.setdefault(job_id, self._records.get(job_id, {}).copy())
                    apply(facts := set(record.get(field, ())), fact)
                    record[field] = sorted(facts)
            self._register.update(changes)
        self._records |= changes
        self._added, self._removed = [], []

    def _facts(self, job_id: str, field: _Fact) -> list[str]:
        return self._records.get(job_id, {}).get(field, [])
