"""A job: its entries, replayed into its present values and state."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, TypeVar

from procedures import catalogue
from procedures.common.errors import Refused
from procedures.common.fields import Changes
from procedures.common.text import Text
from procedures.evaluation.evaluation import Evaluation, Frozen
from procedures.model.paths import Section, as_found, as_left, is_as_found, is_reading
from procedures.model.procedure import JobPlan
from procedures.model.reading_lists import lists_readings
from procedures.version import RULES
from storage.disk.errors import Damaged
from storage.disk.history import Act, Entry
from storage.jobs.acts import (
    Created,
    Entered,
    HandedOver,
    KindChanged,
    Noted,
    Returned,
    Role,
    Signed,
    Source,
    SourceKind,
    Voided,
    Withdrawn,
)

State = Literal["draft", "signed", "checked", "issued", "withdrawn", "void"]
STATES: dict[str, Text] = {
    "draft": Text("草稿", "draft"),
    "signed": Text("已签名", "signed"),
    "checked": Text("已核验", "checked"),
    "issued": Text("已签发", "issued"),
    "withdrawn": Text("已撤回", "withdrawn"),
    "void": Text("已作废", "void"),
}
ONCE_ISSUED = ("issued", "withdrawn")

ROLES: dict[Role, Text] = {
    "calibrator": Text("校准员", "Calibrator"),
    "checker": Text("核验员", "Checker"),
    "approver": Text("批准人", "Approver"),
}
SIGN_OFFS: dict[Role, Text] = {
    "checker": Text("核验", "Check"),
    "approver": Text("批准", "Approve"),
}
NEXT_SIGNER: dict[str, Role] = {"draft": "calibrator", "signed": "checker", "checked": "approver"}
_Act = TypeVar("_Act", bound=Act)
_AFTER: dict[Role, State] = {"calibrator": "signed", "checker": "checked", "approver": "issued"}

SOURCES: dict[SourceKind, Text] = {
    "keyboard": Text("键入", "typed"),
    "offered": Text("按标称值确认", "nominal value accepted"),
    "paste": Text("粘贴", "pasted"),
    "picked": Text("从列表选取", "picked from a list"),
    "instrument": Text("串口采集", "captured"),
    "file": Text("记录仪文件", "logger file"),
    "sheet": Text("任务单导入", "job sheet"),
    "undo": Text("撤销", "undo"),
    "adjustment": Text("调整", "adjustment"),
    "program": Text("软件填写", "set by the program"),
}


class TooLate(Refused):
    """A job's state does not allow an act."""

    state: State = "draft"


@dataclass(frozen=True)
class Amendment:
    """A value that was replaced or removed."""

    path: str
    old: str
    new: str | None
    entered: Entry[Entered]
    """The entry that gave the old value."""
    changed: Entry[Entered]

    @property
    def reason(self) -> str:
        return self.changed.act.reason


class Job:
    """Never changed in place: `extended` gives the job with one more entry."""

    def __init__(self, entries: Sequence[Entry[Any]]) -> None:
        self.entries: tuple[Entry[Act], ...] = ()
        self.values: dict[str, str] = {}
        self.trail: dict[str, tuple[Entry[Entered], ...]] = {}
        """For each path, the entries that have set it, oldest first."""
        self.state: State = "draft"
        self.signatures: dict[Role, Entry[Signed]] = {}
        self.handed_to = ""
        """Set from a handover until the next signature."""
        self.travels = False
        """Whether it has been signed or handed over, which is what puts a job into bundles."""
        self._evaluation: Evaluation | None = None
        # So that no question about a job takes longer for having many values entered.
        self._seldom: tuple[Entry[Act], ...] = tuple(entries[:1])
        self._has_millivolts = False
        try:
            created: Created = entries[0].act
            self.keeper = entries[0].station
            """The station that did the work, to which the lab's answers go."""
            self.id, self.epoch = created.id, created.epoch
            self.procedure_id = created.procedure
            self.certificate = created.certificate
            self.sample = created.sample
            self.replaces = created.replaces
            for entry in entries[1:]:
                self._apply(entry)
        except (LookupError, TypeError, AttributeError, Refused) as error:
            raise Damaged(
                Text(
                    "任务的历史记录不完整或顺序有误。",
                    "The job's history is incomplete or out of order.",
                )
            ) from error
        self.entries = tuple(entries)

    def extended(self, entry: Entry[Act]) -> "Job":
        job = copy(self)
        job.values, job.trail, job._evaluation = dict(self.values), dict(self.trail), None
        job._apply(chained := entry.after(self.head))
        job.entries = (*self.entries, chained)
        return job

    @property
    def head(self) -> str:
        return self.entries[-1].hash

    @property
    def was_issued(self) -> bool:
        return self.state in ONCE_ISSUED

    @property
    def needs_format_2(self) -> bool:
        """Whether it has an entry that a reader of the first format would take for damage."""
        return self.state == "withdrawn" or bool(self.events(KindChanged))

    @property
    def measured(self) -> bool:
        """Whether any of its steps has had a reading, even one that was emptied again."""
        cells = (cell for step in self.plan.steps for cell in step.cells if cell.quantity)
        return any(cell.path in self.trail for cell in cells) or bool(self.evaluation.before)

    @property
    def as_issued(self) -> "Job":
        """Without its withdrawal, if it has one."""
        return Job(self.entries[:-1]) if self.state == "withdrawn" else self

    @property
    def fingerprint(self) -> str:
        """The hash of all that the approver saw. The approval itself holds the documents'."""
        return self.as_issued.entries[-2].hash if self.was_issued else self.head

    @property
    def documents(self) -> Mapping[str, str]:
        """For an issued job, the SHA-256 of its `record` and its `certificate`."""
        approval = self.signatures.get("approver")
        return (approval and approval.act.documents) or {}

    @property
    def taken_back(self) -> bool:
        """Whether it is a draft again because its own station took the signature back."""
        returns = self.events(Returned)
        return self.state == "draft" and bool(returns) and returns[-1].station == self.keeper

    def extends(self, other: "Job") -> bool:
        """Whether this history begins with the whole of another."""
        count = len(other.entries)
        return count <= len(self.entries) and self.entries[count - 1].hash == other.head

    @property
    def holders(self) -> set[str]:
        """The station that began it, and those to which it was handed."""
        return {self.entries[0].station, *(entry.act.to for entry in self.events(HandedOver))}

    @property
    def stations(self) -> set[str]:
        """Those that have had a part in it, or in the job that it revises."""
        return self.holders | {entry.station for entry in self.entries}

    @property
    def revision(self) -> int:
        return self.replaces["revision"] + 1 if self.replaces else 0

    @property
    def original(self) -> str:
        """For a revision, the id of the job that it replaces."""
        return self.replaces["id"] if self.replaces else ""

    @property
    def freezing(self) -> Signed | None:
        """The signature whose results count."""
        return next((e.act for e in reversed(self.signatures.values()) if e.act.frozen), None)

    @property
    def frozen(self) -> Frozen | None:
        return self.freezing.frozen if self.freezing else None

    @property
    def rules(self) -> int:
        """The version of the rules behind its results."""
        return self.freezing.rules if self.freezing else RULES

    @property
    def evaluation(self) -> Evaluation:
        """Once the calibrator has signed, its results are the frozen ones."""
        if self._evaluation is None:
            if (procedure := catalogue.installed().get(self.procedure_id)) is None:
                raise Refused(
                    Text(
                        "任务 {id} 的校准规范 {name} 未安装。任务保持原样，安装后即可打开。",
                        "Job {id} follows {name}, which is not installed. "
                        "The job is kept as it is, and opens once that is installed.",
                    ).format(id=self.id, name=self.procedure_id)
                )
            values = self.values
            if captured := self.from_millivolts():
                listed = dict.fromkeys((*values.get(Section.CONVERTED, "").split(), *captured))
                values = values | {Section.CONVERTED: " ".join(listed)}
            rules = self.rules if self.was_issued else RULES
            self._evaluation = Evaluation(procedure, values, self.frozen, rules)
        return self._evaluation

    def from_millivolts(self) -> list[str]:
        """The readings that were converted from a thermocouple's EMF as they were captured."""
        if not self._has_millivolts:
            return []
        readings = (p for p in self.values if is_reading(p))
        return [path for path in readings if "cold_junction" in self.source(path)]

    @property
    def plan(self) -> JobPlan:
        return self.evaluation.plan

    def source(self, path: str) -> Source:
        """Where a value came from. After an undo, that is where it first came from."""
        text = self.values.get(path)
        for entry in reversed(self.trail.get(path, ())):
            source = entry.act.source
            if source["kind"] != "undo" and _value_in(entry, path) == text:
                return source
        return {"kind": "program"}

    def confirmed(self, path: str) -> bool:
        """Whether somebody looked twice at this value and let it stand."""
        trail = self.trail.get(path)
        names = {path, as_left(path)}
        return trail is not None and not names.isdisjoint(trail[-1].act.confirmed or ())

    def amendments(self) -> list[Amendment]:
        """Every value that was replaced or removed, in order of time. Timers are left out."""
        return sorted(self._amendments(), key=lambda amendment: amendment.changed.time)

    def _amendments(self) -> Iterator[Amendment]:
        for path, trail in self.trail.items():
            if Section.TIMING.holds(as_left(path)):
                continue
            if lists_readings(path):
                continue
            for earlier, later in pairwise(trail):
                old, new = _value_in(earlier, path), _value_in(later, path)
                if old is not None and old != new:
                    yield Amendment(path, old, new, earlier, later)

    def events(self, act: type[_Act]) -> list[Entry[_Act]]:
        among = self.entries if issubclass(Entered, act) else self._seldom
        found: list[Any] = [entry for entry in among if isinstance(entry.act, act)]
        return found

    def handed_away_from(self, station: str) -> bool:
        return self.handed_to not in ("", station)

    def require_draft(self) -> None:
        if self.state != "draft":
            raise self._too_late()

    def _too_late(self) -> Refused:
        error = TooLate(
            Text(
                "任务 {id} 的状态为“{state}”，不能进行此操作。",
                "Job {id} is {state}, so this cannot be done to it.",
            ).format(id=self.id, state=STATES[self.state])
        )
        error.state = self.state
        return error

    def _apply(self, entry: Entry[Any]) -> None:
        if type(entry.act) is not Entered:
            self._seldom += (entry,)
        match entry.act, self.state:
            case KindChanged(procedure=procedure, values=kept), "draft":
                self.procedure_id, self.values = procedure, {}
                self.trail = {p: t for p, t in self.trail.items() if _stays(p, kept)}
                self._set(entry)
            case Entered(), "draft":
                self._set(entry)
            case Signed(role=role), _ if role == NEXT_SIGNER.get(self.state):
                self._sign(entry, role)
            case Returned(), "signed" | "checked":
                self.state, self.signatures = "draft", {}
            case Voided(), "draft" | "signed" | "checked":
                self.state = "void"
            case Withdrawn(), "issued":
                self.state = "withdrawn"
            case HandedOver(to=to), "draft":
                self.handed_to = self.keeper = to
                self.travels = True
            case Noted(), "draft" | "signed" | "checked":
                pass
            case _:
                raise self._too_late()

    def _set(self, entry: Entry[Entered]) -> None:
        changes = entry.act.values
        self._has_millivolts |= "cold_junction" in entry.act.source
        for path, text in changes.items():
            if text is None:
                self.values.pop(path, None)
            else:
                self.values[path] = text
        if entry.act.source["kind"] == "adjustment":
            # The readings as found take their history with them. They were not amended.
            moved = {as_left(path) for path in changes if is_as_found(path)} & self.trail.keys()
            for path in moved:
                take = self.trail.pop if path in changes else self.trail.__getitem__
                self.trail[as_found(path)] = take(path)
            changes = {p: text for p, text in changes.items() if not {p, as_left(p)} & moved}
        for path in changes:
            self.trail[path] = (*self.trail.get(path, ()), entry)

    def _sign(self, entry: Entry[Signed], role: Role) -> None:
        if role == "checker" and entry.staff == self.signatures["calibrator"].staff:
            raise Refused(
                Text("核验员不能是本任务的校准员。", "The checker cannot be this job's calibrator.")
            )
        self.handed_to, self.travels = "", True
        self.state, self.signatures = _AFTER[role], {**self.signatures, role: entry}


def _stays(path: str, values: Changes) -> bool:
    """Two specifications may have settings of one name. The second does not amend the first."""
    return path in values and not Section.SETTINGS.holds(path)


def _value_in(entry: Entry[Entered], path: str) -> str | None:
    """An entry from before an adjustment knows a reading by its path of that time."""
    values = entry.act.values
    return values.get(path, values.get(as_left(path)))
