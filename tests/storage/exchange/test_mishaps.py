"""A lab and three laptops through any run of work and mishaps, by the real functions.

For a long run: FIELDCAL_HISTORIES=2000 uv run pytest -n0 -s tests/storage/exchange/test_mishaps.py
"""

import os
import shutil
import stat
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from procedures.common.errors import FieldcalError
from storage.disk import database
from storage.exchange import conflicts, epochs, histories, packs, receiving, rivals, sending
from storage.exchange.deliveries import Deliveries
from storage.jobs import editing
from storage.jobs.job import NEXT_SIGNER
from storage.jobs.jobfile import last_good_copy
from storage.lab import authority, people
from storage.maintenance import backup, integrity, restoring, sample
from storage.signoff import withdrawal
from storage.workspace import Workspace
from tests.support import cases
from tests.support.clock import HandClock
from tests.support.stations import carry, laptop

LAB, LAPTOPS = "A1", ("B1", "B2", "B3")
# Mostly the lab and one laptop, so that mishaps meet.
STATION = st.sampled_from([LAB, "B1", LAB, "B1", "B2", "B3"])
LAPTOP = st.sampled_from(["B1", "B1", "B2", "B3"])
EAGERNESS = st.sampled_from(["all", "none", "sign"])
PICK = st.integers(0, 59)
HISTORIES = int(os.environ.get("FIELDCAL_HISTORIES", "8"))
ROUNDS = 8


def add(station):
    """With few results, which keeps the runs quick."""
    skipped = {"skipped.pressure": "x"}
    return cases.add(station, "cement-sieve-routine", without="readings.pressure", **skipped)


def jobs_of(station):
    found = (last_good_copy(station.file_of(job_id)) for job_id in integrity.job_ids(station))
    return [job for job in found if job]


def all_held(station):
    """With the histories that are in conflict, or have lost one."""
    return [*jobs_of(station), *map(rivals.read, rivals.paths(station))]


def is_kept(job, histories_held):
    return any(other.extends(histories.substance(job)) for other in histories_held)


def staff(station, role):
    return people.find(station, role)


class Mishaps(RuleBasedStateMachine):
    def __init__(self, start, scratch, done):
        super().__init__()
        self.root, self.done = Path(tempfile.mkdtemp(dir=scratch)), done
        self.names, self.stick = count(), self.root / "stick"
        self.stick.mkdir()
        self.stations, self.backups, self.folders = {}, {}, {}
        for code in (LAB, *LAPTOPS):
            home = shutil.copytree(start / code, self.root / code)
            self.stations[code] = Workspace(home, HandClock()).opened()
            self.backups[code] = list((start / "backups").glob(f"fieldcal-{code}-*"))
        self.lost, self.damaged, self.doubled = [], set(), False
        self.issued = [job for job in jobs_of(self.stations[LAB]) if job.was_issued]
        self.unknowable = set()
        """Certificates that no station held at some moment, which none can be expected to know."""

    def one(self, code, pick, *states):
        station = self.stations[code]
        rows = sorted(row.id for row in station.index.current() if row.state in states)
        return station, station.open(rows[pick % len(rows)]) if rows else None

    def attempt(self, name, act, *given):
        with suppress(FieldcalError):
            act(*given)
            self.done[name] += 1

    @rule(code=STATION)
    def add_a_job(self, code):
        self.attempt("add", add, self.stations[code])

    @rule(code=STATION, pick=PICK, times=st.sampled_from([3, 1, 2]))
    def sign(self, code, pick, times):
        self.sign_up_to(*self.one(code, pick, *NEXT_SIGNER), times)

    @rule(code=STATION, how=EAGERNESS)
    def issue_whatever_can_be(self, code, how):
        """The worst that people can do, and so it may follow any exchange or restore."""
        station = self.stations[code]
        for row in station.index.current():
            if row.state in NEXT_SIGNER and how == "all":
                self.sign_up_to(station, station.open(row.id), 3)
            elif row.state in NEXT_SIGNER and how == "sign":
                self.sign_up_to(station, station.open(row.id), int(row.state == "draft"))

    def sign_up_to(self, station, file, times):
        for _ in range(times if file else 0):
            if role := NEXT_SIGNER.get(file.job.state):
                self.attempt(role, cases.signed, station, file, role)
        if file and file.job.was_issued:
            self.note_issued(file.job)

    def note_issued(self, job):
        """Promise 2."""
        for earlier in self.issued:
            if job.certificate == earlier.certificate or (
                job.replaces and job.original == earlier.original
            ):
                assert earlier.head in self.unknowable, f"{job.id} doubles {earlier.id}"
                self.doubled = True
        self.issued.append(job)

    @rule(code=STATION, pick=PICK)
    def send_back_and_correct(self, code, pick):
        station, file = self.one(code, pick, "signed", "checked")
        if file:
            self.attempt(
                "return", withdrawal.send_back, station, file, staff(station, "checker"), "x"
            )
            changes = {"remarks": str(next(self.names))}
            self.attempt(
                "edit", lambda: editing.enter(file, changes, {"kind": "keyboard"}, reason="x")
            )

    @rule(code=STATION, pick=PICK, times=st.sampled_from([3, 0, 1]))
    def revise(self, code, pick, times):
        station, file = self.one(code, pick, "issued", "withdrawn")
        with suppress(FieldcalError):
            revision = file and withdrawal.revise(station, file.job, "x")
            self.done["revise"] += bool(revision)
            self.sign_up_to(station, revision, times)

    @rule(code=STATION, pick=PICK)
    def withdraw(self, code, pick):
        station, file = self.one(code, pick, "issued")
        if file:
            self.attempt(
                "withdraw", withdrawal.withdraw, station, [file], staff(station, "approver"), "x"
            )

    @rule(code=STATION, to=STATION, pick=PICK)
    def hand_over(self, code, to, pick):
        station, file = self.one(code, pick, "draft")
        if file:
            self.attempt("hand over", sending.hand_over, station, file, to)

    @rule(code=STATION)
    def send(self, code):
        self.attempt("send", sending.send, self.stations[code], self.stick)

    @rule(code=STATION, pick=st.none() | PICK, then=EAGERNESS)
    def receive(self, code, pick, then):
        """All that is on the stick, or one bundle out of its turn."""
        paths = sorted(self.stick.glob(f"*-to-{code}-*" if pick is not None else "*"))
        chosen = paths if pick is None or not paths else [paths[pick % len(paths)]]
        self.attempt("receive", receiving.receive, self.stations[code], chosen)
        self.issue_whatever_can_be(code, then)

    @rule(code=LAPTOP, from_the_lab=st.booleans(), then=EAGERNESS)
    def there_and_back(self, code, from_the_lab, then):
        pair = [self.stations[one] for one in (LAB, code)][:: 1 if from_the_lab else -1]
        for sender, receiver in (pair, pair[::-1]):
            with suppress(FieldcalError):
                receiving.receive(receiver, sending.send(sender, self.stick).paths)
        self.issue_whatever_can_be(pair[0].station, then)

    @rule(then=EAGERNESS)
    def everybody_comes_home(self, then):
        for code in LAPTOPS:
            self.there_and_back(code, True, "none")
        self.issue_whatever_can_be(LAB, then)

    @rule(code=STATION, keep_ours=st.booleans())
    def settle(self, code, keep_ours):
        station = self.stations[code]
        for job_id in rivals.open_ids(station):
            with suppress(FieldcalError):
                conflict, by = conflicts.first_open(station, job_id), staff(station, "approver")
                conflicts.settle(station, conflict, by, "x", keep_ours=keep_ours, withdraw=True)
                self.done["settle"] += 1

    @rule(code=LAPTOP)
    def write_a_pack(self, code):
        lab = self.stations[LAB]
        by, details = staff(lab, "approver"), {**lab.details, "contact": str(next(self.names))}
        authority.change(lab, lab.lab, {"details": details}, by)
        self.attempt("pack", packs.write, lab, self.stick, code, by)

    @rule()
    def lose_the_stick(self):
        self.lost.append(self.stick)
        self.stick = self.root / f"stick-{next(self.names)}"
        self.stick.mkdir()

    @rule(code=STATION, pick=PICK, then=EAGERNESS)
    def find_a_lost_stick(self, code, pick, then):
        if self.lost:
            self.attempt(
                "found", receiving.receive, self.stations[code], [self.lost[pick % len(self.lost)]]
            )
        self.issue_whatever_can_be(code, then)

    @rule(code=STATION)
    def back_up(self, code):
        self.backups[code].append(backup.back_up(self.stations[code], self.root / "backups").path)

    @rule(code=STATION, pick=PICK)
    def restore_over_the_workspace(self, code, pick):
        self.restore(self.stations[code], self.backups[code][pick % len(self.backups[code])])

    @rule(
        code=STATION,
        pick=PICK,
        how=st.sampled_from(["wiped", "new", "set up first"]),
        then=EAGERNESS,
    )
    def replace_the_computer(self, code, pick, how, then):
        old = self.stations[code]
        shutil.rmtree(old.home)
        home = old.home if how == "wiped" else self.root / f"{code}-{next(self.names)}"
        self.damaged = {path for path in self.damaged if old.home not in path.parents}
        self.stations[code] = new = Workspace(home, old.clock)
        if how == "set up first":
            add(sample.create(new, code))
        self.restore(new, self.backups[code][pick % len(self.backups[code])])
        new.opened()
        self.note_what_is_lost()
        self.done["replace"] += 1
        self.issue_whatever_can_be(code, then)

    @rule(code=STATION)
    def copy_the_folder_or_put_it_back(self, code):
        station = self.stations[code]
        if not (copy := self.folders.pop(station.home, None)):
            self.repair(code)
            self.folders[station.home] = shutil.copytree(
                station.home, self.root / str(next(self.names))
            )
            return
        shutil.rmtree(station.home)
        self.stations[code] = Workspace(copy.rename(station.home), station.clock).opened()
        self.note_what_is_lost()
        self.done["put back"] += 1

    def note_what_is_lost(self):
        held = {job.as_issued.head for one in self.stations.values() for job in all_held(one)}
        self.unknowable |= {job.head for job in self.issued} - held

    def restore(self, station, path):
        """Promise 3."""
        before = all_held(station)
        with restoring.opened(station, path) as opened:
            saved = {job.id: job for job in map(opened.job, opened.names("jobs"))}
        ours = {job.id: job for job in jobs_of(station)}
        parted = {
            i
            for i in saved.keys() & ours
            if not (saved[i].extends(ours[i]) or ours[i].extends(saved[i]))
        }
        assert set(restoring.restore(station, path).conflicts) <= parted
        after = all_held(station)
        assert all(is_kept(job, after) for job in (*before, *saved.values()))
        assert {job.head for job in after if job.id in saved} <= {
            job.head for job in (*before, *saved.values(), *map(rivals.read, rivals.paths(station)))
        }
        self.require_private_key(station)
        self.done["restore"] += 1

    def require_private_key(self, station):
        modes = {stat.S_IMODE(path.stat().st_mode) for path in station.home.rglob("key*.json")}
        assert modes == {0o600} or sys.platform == "win32"

    @rule(code=STATION, pick=st.integers(0, 999), how=st.sampled_from(["cut", "empty", "gone"]))
    def damage_one_copy(self, code, pick, how):
        home = self.stations[code].home
        paths = sorted(
            p for p in home.rglob("*.*") if "aside" not in p.parts and p.suffix != ".lock"
        )
        path = paths[pick % len(paths)]
        own = path.parent.parent / path.name if path.parent.name == database.SPARE else path
        if own not in self.damaged:
            self.damaged.add(own)
            data = path.read_bytes()
            path.write_bytes(data[: len(data) // 2 * (how == "cut")])
            if how == "gone":
                path.unlink()
            self.done["damage"] += 1

    @rule(code=STATION)
    def repair(self, code):
        """Promise 3."""
        station = self.stations[code]
        before = [job.head for job in all_held(station)]
        integrity.repair(station)
        assert [job.head for job in all_held(station)] == before
        assert not station.epochs.read().get("lost")
        self.require_private_key(station)
        self.damaged = {path for path in self.damaged if station.home not in path.parents}

    @rule(code=STATION, days=st.sampled_from([1, -1, 30, 26_700, -3000]))
    def move_the_clock(self, code, days):
        self.stations[code].clock.now = HandClock().now + timedelta(days=days + 1)

    def round(self):
        """Through a folder of its own, so that only what is sent again arrives."""
        folder, written = self.root / f"round-{next(self.names)}", []
        for station in self.stations.values():
            written += sending.send(station, folder).paths
        for code, station in self.stations.items() if written else ():
            reports = receiving.receive(station, list(folder.glob(f"*-to-{code}-*")))
            assert [report.refusal for report in reports if report.refusal] == []
        unsettled = [code for code, station in self.stations.items() if rivals.open_ids(station)]
        for code in unsettled:
            for keep_ours in (code == LAB, code != LAB):
                self.settle(code, keep_ours)
        return written or unsettled

    def require_silence(self):
        assert not all(self.round() for _ in range(ROUNDS)), "The stations never fall silent"

    def teardown(self):
        if sys.exc_info()[0] is None:
            self.converge()
        shutil.rmtree(self.root)

    def converge(self):
        """Promise 1."""
        for code in self.stations:
            self.repair(code)
        survivors = [(one, job) for one in self.stations.values() for job in jobs_of(one)]
        self.require_silence()
        lab = self.stations[LAB]
        at_the_lab = all_held(lab)
        for station, job in survivors:
            # A draft stays with its station, but whatever was signed in it has reached the lab.
            if job.was_issued or (job.signatures and not histories.was_set_aside(station, job)):
                assert is_kept(job, at_the_lab), f"{job.id} has not reached the lab"
        for station in self.stations.values():
            assert epochs.awaited(station) == []
            assert self.doubled or integrity.check(station) == []
            deliveries = Deliveries(station)
            for row in station.index.current():
                assert deliveries.status(row) in (None, "confirmed")
                if row.keeper and row.state != "draft":
                    assert lab.read(row.id).head == station.read(row.id).head
        field = self.stations["B1"]
        self.write_a_pack("B1")
        shutil.copytree(
            self.stick,
            old := self.root / "packs",
            ignore=shutil.ignore_patterns("A1-to-B1-[0-9]*", "B*"),
        )
        receiving.receive(field, [old])
        if field.details != lab.details:
            self.require_silence()
            receiving.receive(field, [old])
        assert field.details == lab.details


@pytest.fixture
def start(lab, tmp_path):
    """Under way: jobs in every state, and backups from before most of them had got so far."""
    root = tmp_path / "start"
    lab = Workspace(shutil.copytree(lab.home, root / LAB), lab.clock).opened()
    fields = [laptop(lab, code) for code in LAPTOPS]
    for field in fields:
        receiving.receive(
            field, [packs.write(lab, root / "packs", field.station, staff(lab, "approver"))]
        )
    first, second, _ = (add(fields[0]) for _ in range(3))
    sending.hand_over(lab, add(lab), "B1")
    cases.signed(fields[0], first, "calibrator")
    carry(fields[0], lab)
    for station in (lab, *fields):
        backup.back_up(station, root / "backups")
    cases.signed(lab, lab.open(first.job.id), "checker", "approver")
    cases.signed(fields[0], second, "calibrator")
    carry(lab, fields[0])
    return root


def test_no_run_of_mishaps_loses_a_job_or_issues_twice(
    quick_documents, start, tmp_path, monkeypatch
):
    monkeypatch.setattr("storage.reports.export.POOL_FROM", 10**6)
    monkeypatch.setattr(os, "fsync", lambda handle: None)
    done = Counter()

    def machine():
        done["histories"] += 1
        return Mishaps(start, tmp_path, done)

    chosen = settings(
        max_examples=HISTORIES,
        stateful_step_count=40,
        derandomize=False,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(
        seed(int(os.environ.get("FIELDCAL_SEED", "1")))(machine), settings=chosen
    )
    print(dict(done))
    assert min(done["histories"] // HISTORIES, done["approver"], done["replace"]) > 0
