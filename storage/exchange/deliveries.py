"""What has been sent, what the other side has confirmed, and which receipts are owed.

What is known is kept as sets, so bundles may come in any order and any number of times.
"""

from collections.abc import Iterable
from typing import Literal

from procedures.common.text import Text
from storage.jobs.index import Summary
from storage.records import Delivery
from storage.workspace import Workspace

Receipts = dict[str, dict[str, list[str]]]
"""Heads, by station and job."""

_Fact = Literal["sent", "held", "owed", "again", "concerns"]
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
        self._lab, self._is_lab = workspace.managed_by, workspace.is_lab
        self._added: list[tuple[str, _Fact, str]] = []
        self._removed: list[tuple[str, _Fact, str]] = []

    def addressee(self, row: Summary) -> str | None:
        """Who should get a job: a station, anybody (empty), or nobody (None)."""
        if not (row.keeper and row.readable):
            return None
        own = self._workspace.station
        if row.keeper != own and (row.handed_by == own or not self._lab):
            return row.keeper
        # The lab must hear of a signature that was taken back, or it would issue the old figures.
        goes = (row.taken_back and self.has_left(row.id)) or self._facts(row.id, "again")
        return None if self._is_lab or (row.state == "draft" and not goes) else self._lab

    def addressees(self, row: Summary) -> set[str]:
        """The lab also tells every station that has had a part in a job what becomes of it."""
        found = {to for to in [self.addressee(row)] if to is not None}
        if row.readable and self._is_lab:
            found.update(
                row.stations.split() if row.keeper else (), self._facts(row.id, "concerns")
            )
        elif found and self._lab and self._facts(row.id, "again"):
            found.add(self._lab)
        return found - {self._workspace.station}

    def has_left(self, job_id: str) -> bool:
        """Whether another station may have a copy that it could go on with."""
        return bool(self._facts(job_id, "sent"))

    def held(self, job_id: str, by: str = "") -> set[str]:
        """The heads that a station is known to hold, or else that any is."""
        facts = (fact.split(":") for fact in self._facts(job_id, "held"))
        return {head for station, head in facts if by in ("", station)}

    def status(self, row: Summary) -> Status | None:
        if (to := self.addressee(row)) is None:
            return None
        if row.head in self.held(row.id, to):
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
        if self._is_lab:
            self._added.append((job_id, "concerns", station))

    def note_received(self, job_id: str, station: str, head: str) -> None:
        """A receipt is owed each time: the sender would not send again had the last one arrived."""
        self.note_held(job_id, station, head)
        self._added.append((job_id, "owed", f"{station}:{head}"))

    def note_answered(self, receipts: Receipts) -> None:
        for station, jobs in receipts.items():
            self._removed += [
                (j, "owed", f"{station}:{h}") for j, heads in jobs.items() for h in heads
            ]

    def note_lost_by_the_lab(self, job_id: str) -> None:
        self._added.append((job_id, "again", "true"))

    def gone(self, present: Iterable[str]) -> list[str]:
        """Jobs that were sent or received, and are not among those present."""
        return sorted(filter(self.has_left, self._records.keys() - present))

    def send_again(self, job_id: str) -> None:
        self._removed += [(job_id, "held", fact) for fact in self._facts(job_id, "held")]

    def forget(self, station: str, rows: Iterable[Summary]) -> None:
        """A station was restored, so nothing that it has confirmed counts any longer."""
        for job_id in self._records:
            self._removed += [
                (job_id, "held", f"{station}:{h}") for h in self.held(job_id, station)
            ]
        for row in () if self._is_lab else rows:
            had = station == self._lab if self._lab else self.held(row.id, station)
            if had and row.keeper and (row.state == "draft" or not row.readable):
                self.note_lost_by_the_lab(row.id)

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
            if any(record != self._records.get(job_id) for job_id, record in changes.items()):
                self._workspace.note_step()
                self._register.update(changes)
                self._workspace.epochs.merge({"exchanged": True})
        self._records |= changes
        self._added, self._removed = [], []

    def _facts(self, job_id: str, field: _Fact) -> list[str]:
        return self._records.get(job_id, {}).get(field, [])
