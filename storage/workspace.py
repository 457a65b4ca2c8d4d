"""A workspace: one folder with a station's jobs and registers."""

import secrets
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Self, TypeVar

from platformdirs import user_data_path

from procedures.common.errors import BadInput, Refused
from procedures.common.fields import Values
from procedures.common.kinds import LINE
from procedures.common.text import Text, excerpt
from procedures.model.paths import Section, is_cmc
from procedures.model.procedure import Procedure
from storage.disk import database
from storage.disk.computer import Memory, OwnRegister, Witness
from storage.disk.errors import not_saved
from storage.disk.history import NOBODY, Act, Author, Clock, Entry, Stamp, system_clock
from storage.disk.locking import WriteLock
from storage.disk.register import Register, Single
from storage.jobs import numbering
from storage.jobs.acts import Created, Entered, Original, Source
from storage.jobs.documents import Documents
from storage.jobs.index import Index
from storage.jobs.job import Job
from storage.jobs.jobfile import JobFile, read_job, write_job
from storage.records import (
    Assessment,
    BindingRecord,
    CalibrationRecord,
    Choices,
    Countdowns,
    CursorPlace,
    Decision,
    Delivery,
    Details,
    Epoch,
    JobCount,
    ManagingLab,
    PackCount,
    Peer,
    PersonRecord,
    PrivateKey,
    RecoveryCode,
    SealKey,
    StandardRecord,
    StoredImage,
    ThisStation,
    Trust,
    WrongPins,
)

_Act = TypeVar("_Act", bound=Act)


def default_home() -> Path:
    return user_data_path("fieldcal", appauthor=False)


class Workspace:
    def __init__(self, home: Path, clock: Clock = system_clock) -> None:
        self.home, self.clock = home, clock
        self.lock = WriteLock(home / "write.lock")
        self.jobs = home / "jobs"
        self.documents = Documents(home / "documents")
        self.index = Index(home / "index.json", self.jobs)
        self.author = NOBODY
        """Whoever is at work."""
        self.registers: dict[str, Register[Any]] = {}
        """Every one by its file's name, so that each is checked and backed up."""

        self.lab: Register[Details] = self._register("lab")
        """The lab's details, its number patterns, and its settings for each procedure."""
        self.images: Register[StoredImage] = self._register("images")
        """Those of the lab's face, by SHA-256. They are apart, so that `lab` is quick to read."""
        self.seal: Register[SealKey] = self._register("seal", private=True)
        self.staff: Register[PersonRecord] = self._register("staff")
        self.standards: Register[StandardRecord] = self._register("standards")
        self.customers: Register[Details] = self._register("customers")
        self.earlier: Register[CalibrationRecord] = self._register("earlier")
        self.assessments: Register[Assessment] = self._register("assessments")
        self.decisions: Register[Decision] = self._register("decisions")
        self.recovery: Register[RecoveryCode] = self._register("recovery")
        self.places: Register[CursorPlace] = self._register("places")
        self.tries: Register[WrongPins] = self._register("tries")
        self.key: Register[PrivateKey] = self._register("key", private=True)
        self.trust: Register[Trust] = self._register("trust")
        self.deliveries: Register[Delivery] = self._register("deliveries")
        self.peers: Register[Peer] = self._register("peers")
        self.copies: Register[Details] = self._register("copies")
        """The head of each job in the last `backup`, and in the last `automatic` copy."""

        station = self._register("station")
        self.this_station = Single[ThisStation](station, "station")
        self.epochs = Single[Epoch](station, "epoch")
        self.job_count = Single[JobCount](station, "counter")
        self.managing_lab = Single[ManagingLab](station, "lab")
        self.pack_count = Single[PackCount](station, "packs")

        self.bindings: Register[BindingRecord] = self._own("bindings")
        self.wiring: Register[Details] = self._own("wiring")
        self.choices = Single[Choices](self._own("station"), "choices")
        self.countdowns = Single[Countdowns](self._own("station"), "countdowns")

    def __reduce__(self) -> tuple[type[Self], tuple[Path]]:
        """Another process gets the folder, to read from."""
        return type(self), (self.home,)

    def _register(self, name: str, *, private: bool = False) -> Register[Any]:
        register: Register[Any] = Register(self.home / f"{name}.json", self.lock, private=private)
        return self.registers.setdefault(name, register)

    def _own(self, name: str) -> Register[Any]:
        return OwnRegister(self._register(name).path, self.lock)

    @property
    def details(self) -> Details:
        """The lab's name, address and fonts."""
        return self.lab.get("details") or {}

    @property
    def exists(self) -> bool:
        return bool(self.this_station.read())

    def opened(self) -> Self:
        if not self.exists:
            raise Refused(
                Text(
                    "{home} 中没有工作区。请先运行 fieldcal init，或用 --home 指定。",
                    "There is no workspace in {home}. Run fieldcal init, or name one with --home.",
                ).format(home=self.home)
            )
        self.author = Author(*self.choices.read().get("at_work", NOBODY))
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
            now = self.clock().isoformat()
            self.lab.update(
                {"details": lab}, lambda act: Entry(act.kind, now, *NOBODY, code, act.data)
            )
            # Last, because it is what makes the folder a workspace.
            self.this_station.merge({"code": code, "id": secrets.token_hex(8), "sample": sample})
        return self

    @cached_property
    def station(self) -> str:
        return str(self.this_station.read()["code"])

    @property
    def sample(self) -> bool:
        return bool(self.this_station.read().get("sample"))

    @property
    def managed_by(self) -> str:
        """The lab's station, on a laptop that was set up from its pack."""
        return str(self.managing_lab.read().get("station", ""))

    @property
    def is_lab(self) -> bool:
        """Whether laptops have been set up from its packs."""
        return bool(self.pack_count.read()) and not self.managed_by

    @property
    def epoch(self) -> str:
        return self.epochs.read().get("name", "")

    def _steps(self) -> tuple[int, Witness]:
        subject = (self.station, self.this_station.read().get("id", ""), self.epoch)
        return self.epochs.read().get("steps", 0), Witness(self.home, *subject)

    @property
    def was_put_back(self) -> bool:
        """Whether this computer has seen the folder further on than it is."""
        with self.lock.held():
            steps, witness = self._steps()
            return steps < witness.last()

    def note_step(self) -> None:
        """Something has happened that other stations or a customer may know of."""
        with self.lock.held():
            steps, witness = self._steps()
            if steps >= witness.last():
                self.epochs.merge({"steps": steps + 1})
                witness.note(steps + 1)

    @property
    def issued(self) -> Memory:
        """The numbers that this computer has issued, and the jobs that it has replaced."""
        return Memory(self.home, self.station, self.this_station.read().get("id", ""))

    def work_as(self, author: Author) -> None:
        self.choices.merge({"at_work": list(author)})
        self.author = author

    def stamp(self, act: _Act, author: Author | None = None) -> Entry[_Act]:
        """The entry for an act, dated now, by an author or else by whoever is at work."""
        staff, name = author or self.author
        return Entry(act.kind, self.clock().isoformat(), staff, name, self.station, act.data)

    def stamp_of(self, author: Author | None) -> Stamp:
        return partial(self.stamp, author=author)

    def settings(self, procedure: Procedure) -> dict[str, str]:
        """The lab's settings for a procedure, with every default spelt out for the job's copy."""
        chosen = self.lab.get(f"settings/{procedure.id}") or {}
        plan = procedure.plan({Section.SETTINGS.path(name): text for name, text in chosen.items()})
        return {cell.path: cell.text for cell in plan.settings if cell.text is not None}

    def file_of(self, job_id: str) -> Path:
        """Where a job's file is or would be. `path_of` also makes sure that there is one."""
        return self.jobs / f"{job_id}.json"

    def path_of(self, job_id: str) -> Path:
        path = self.file_of(job_id)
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

    def read(self, job_id: str) -> Job:
        return read_job(self.path_of(job_id))

    def open(self, job_id: str) -> JobFile:
        return JobFile(self.path_of(job_id), self.lock, self.stamp)

    def new_job(self, procedure: Procedure, values: Values, source: Source) -> JobFile:
        """A draft with these values. Settings that they leave open are the lab's."""
        settings = self.settings(procedure)
        for path, text in values.items():
            # A sheet may bring its own, but never a better capability than the lab claims.
            floor = settings.get(path, "0") if is_cmc(path) else None
            if Section.SETTINGS.holds(path) and (floor is None or Decimal(text) > Decimal(floor)):
                settings[path] = text
        entries = [self.stamp(Entered(settings, {"kind": "program"}))]
        if own := {path: text for path, text in values.items() if path not in settings}:
            entries.append(self.stamp(Entered(own, source)))
        return self.begin(procedure.id, entries, sample=self.sample)

    def begin(
        self,
        procedure: str,
        entries: Sequence[Entry[Act]],
        *,
        sample: bool,
        replaces: Original | None = None,
    ) -> JobFile:
        """Number a new job, and store it with its first entries in one write."""
        with self.lock.held():
            job_id, certificate = self._next_numbers()
            created = Created(job_id, certificate, sample, procedure, replaces, self.epoch)
            job = Job([self.stamp(created).after("")])
            for entry in entries:
                job = job.extended(entry)
            write_job(self.file_of(job_id), job)
        return self.open(job_id)

    def _next_numbers(self) -> tuple[str, str]:
        patterns = self.lab.get("numbering") or {}
        suffix = self.this_station.read().get("suffix", "")
        witness = Witness(self.home, self.station)
        count = max(self.job_count.read().get("last", 0), witness.last())
        while True:
            count += 1
            job_id, certificate = (
                numbering.number(
                    patterns.get(name, usual), self.station, self.clock().date(), count
                )
                + suffix
                for name, usual in numbering.PATTERNS.items()
            )
            path = self.file_of(job_id)
            if not (path.exists() or database.spare_of(path).exists()):
                break
        # The count is on disk before its job is: a crash may waste a number, but never repeat one.
        self.job_count.merge({"last": count})
        witness.note(count)
        return job_id, certificate
