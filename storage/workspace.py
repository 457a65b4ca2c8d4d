"""A workspace: one folder with a station's jobs and registers."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from procedures.common.errors import BadInput, Refused
from procedures.common.fields import Values
from procedures.common.kinds import LINE
from procedures.common.text import Text, excerpt
from procedures.model.paths import Section
from procedures.model.procedure import Procedure
from storage.disk import database
from storage.disk.errors import not_saved
from storage.disk.history import NOBODY, Author, Clock, Entry, system_clock
from storage.disk.locking import WriteLock
from storage.disk.register import Record, Register
from storage.jobs import numbering
from storage.jobs.index import Index
from storage.jobs.job import Job
from storage.jobs.jobfile import JobFile, read_job, write_job


def default_home() -> Path:
    from platformdirs import user_data_path

    return user_data_path("fieldcal", appauthor=False)


class Workspace:
    REGISTERS = frozenset(
        (
            *("lab", "staff", "standards", "customers", "earlier", "assessments"),
            *("station", "bindings", "wiring", "places", "tries"),
            *("key", "trust", "deliveries"),
        )
    )

    def __init__(self, home: Path, clock: Clock = system_clock) -> None:
        self.home, self.clock = home, clock
        self.lock = WriteLock(home / "write.lock")
        self.jobs = home / "jobs"
        self.index = Index(home / "index.json", self.jobs)
        self.local = self.register("station")
        """What belongs to this computer: its code, its count, and its user's choices."""
        self.lab = self.register("lab")
        """The lab's details, and its settings for each procedure."""
        self.staff = self.register("staff")
        self.standards = self.register("standards")
        self.customers = self.register("customers")
        self.assessments = self.register("assessments")
        """By job: that an approver has assessed what later rules would change in it."""
        self.author = NOBODY
        """Whoever is at work."""

    def register(self, name: str) -> Register:
        assert name in self.REGISTERS, "or it would be neither checked nor backed up"
        return Register(self.home / f"{name}.json", self.lock)

    @property
    def exists(self) -> bool:
        return bool(self.local.get("station"))

    def opened(self) -> Self:
        if not self.exists:
            raise Refused(
                Text(
                    "{home} 中没有工作区。请先运行 fieldcal init，或用 --home 指定。",
                    "There is no workspace in {home}. Run fieldcal init, or name one with --home.",
                ).format(home=self.home)
            )
        self.author = Author(*self.local.get("choices").get("at_work", NOBODY))
        return self

    def create(self, details: Mapping[str, str], station: str, *, sample: bool = False) -> Self:
        code = numbering.StationCode().parse(station)
        lab = {key: LINE.parse(text) for key, text in details.items()}
        if not (lab.get("name") and lab.get("address")):
            raise BadInput(Text("请填写实验室的名称和地址。", "Give the lab's name and address."))
        try:
            self.jobs.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise not_saved(self.home, error) from error
        with self.lock.held():
            if self.exists:
                raise Refused(
                    Text(
                        "{home} 中已有工作区，未作改动。",
                        "{home} already holds a workspace; it is unchanged.",
                    ).format(home=self.home)
                )
            self.lab.update(
                {"details": lab}, Entry("changed", self.clock().isoformat(), "", "", code, {})
            )
            # Last, because it is what makes the folder a workspace.
            self.local.update({"station": {"code": code, "sample": sample}})
        return self

    @cached_property
    def station(self) -> str:
        return str(self.local.get("station")["code"])

    @property
    def sample(self) -> bool:
        return bool(self.local.get("station").get("sample"))

    @property
    def managed_by(self) -> str:
        """The lab's station, on a laptop that was set up from its pack."""
        return str(self.local.get("lab").get("station", ""))

    def work_as(self, author: Author) -> None:
        self.local.merge("choices", at_work=list(author))
        self.author = author

    def stamp(self, kind: str, data: Mapping[str, Any], author: Author | None = None) -> Entry:
        staff, name = author or self.author
        return Entry(kind, self.clock().isoformat(), staff, name, self.station, data)

    def settings(self, procedure: Procedure) -> dict[str, str]:
        """The lab's settings for a procedure, with every default spelt out for the job's copy."""
        chosen = self.lab.get(f"settings/{procedure.id}")
        plan = procedure.plan({Section.SETTINGS.path(name): text for name, text in chosen.items()})
        return {cell.path: cell.text for cell in plan.settings if cell.text is not None}

    def path_of(self, job_id: str) -> Path:
        path = self.jobs / f"{job_id}.json"
        if numbering.JOB_ID.fullmatch(job_id) and (
            path.exists() or database.spare_of(path).exists()
        ):
            return path
        raise BadInput(
            Text(
                "没有任务“{id}”。用 fieldcal job list 查看全部任务。",
                "There is no job '{id}'. fieldcal job list shows them all.",
            ).format(id=excerpt(job_id))
        )

    def document(self, sha256: str) -> Path:
        # A name that comes out of a received job must not lead out of the folder.
        return self.home / "documents" / f"{re.sub('[^0-9a-f]', '', sha256)}.pdf"

    def read(self, job_id: str) -> Job:
        return read_job(self.path_of(job_id))

    def open(self, job_id: str) -> JobFile:
        return JobFile(self.path_of(job_id), self.lock, self.stamp)

    def new_job(self, procedure: Procedure, values: Values, source: Mapping[str, Any]) -> JobFile:
        """A draft with these values. Settings that they leave open are the lab's."""
        settings = self.settings(procedure)
        for path, text in values.items():
            # A sheet may bring its own, but never a better capability than the lab claims.
            floor = settings.get(path, "0") if path.startswith("settings.cmc.") else None
            if Section.SETTINGS.holds(path) and (floor is None or Decimal(text) > Decimal(floor)):
                settings[path] = text
        entries = [self.stamp("set", {"values": settings, "source": {"kind": "program"}})]
        if own := {path: text for path, text in values.items() if path not in settings}:
            entries.append(self.stamp("set", {"values": own, "source": dict(source)}))
        return self.begin({"procedure": procedure.id}, entries)

    def begin(self, facts: Record, entries: Sequence[Entry]) -> JobFile:
        """Number a new job, and store it with its first entries in one write."""
        with self.lock.held():
            job_id, certificate = self._next_numbers()
            facts = {"id": job_id, "certificate": certificate, "sample": self.sample} | facts
            job = Job([self.stamp("created", facts).after("")])
            for entry in entries:
                job = job.extended(entry)
            write_job(self.jobs / f"{job_id}.json", job)
        return self.open(job_id)

    def _next_numbers(self) -> tuple[str, str]:
        patterns, local = self.lab.get("numbering"), self.local.all()
        witness = numbering.Witness(self.home, self.station)
        count = max(local.get("counter", {}).get("last", 0), witness.last())
        while True:
            count += 1
            job_id, certificate = (
                numbering.number(
                    patterns.get(name, usual), self.station, self.clock().date(), count
                )
                + local["station"].get("suffix", "")
                for name, usual in numbering.PATTERNS.items()
            )
            path = self.jobs / f"{job_id}.json"
            if not (path.exists() or database.spare_of(path).exists()):
                break
        # The count is on disk before its job is: a crash may waste a number, but never repeat one.
        self.local.merge("counter", last=count)
        witness.note(count)
        return job_id, certificate
