"""Whatever is done in whatever order, an issued job is fully signed and never changes."""

import shutil
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from procedures.common.errors import FieldcalError
from storage.exchange.issuing import sign_off
from storage.jobs import editing
from storage.jobs.job import NEXT_SIGNER, ROLES
from storage.lab import people
from storage.maintenance import integrity
from storage.reports import export
from storage.signoff import withdrawal
from storage.workspace import Workspace
from tests.support import cases

JOBS = st.integers(0, 3)
STAFF = st.sampled_from([*ROLES, "all"])
PATHS = st.sampled_from(["readings.timer.measured[0]", "environment.humidity", "location"])


def test_no_sequence_of_actions_changes_an_issued_job(lab, clock, quick_documents, tmp_path):
    cases.add(lab, "cement-sieve-routine")
    staff = {role: people.find(lab, role) for role in ROLES}
    staff["all"] = replace(staff["approver"], id="all", roles=list(ROLES))
    reached = set()

    class Lab(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            home = shutil.copytree(lab.home, Path(tempfile.mkdtemp(dir=tmp_path)) / "lab")
            self.workspace = Workspace(home, clock).opened()
            self.files = [self.workspace.open(row.id) for row in self.workspace.index.current()]
            self.issued = {}

        def act(self, number, action):
            with suppress(FieldcalError):
                action(self.files[-1 - number % len(self.files)])

        @rule(
            n=JOBS,
            path=PATHS,
            text=st.sampled_from([None, "60", "120.3"]),
            reason=st.sampled_from(["", "why"]),
        )
        def enter(self, n, path, text, reason):
            self.act(
                n,
                lambda file: editing.enter(file, {path: text}, {"kind": "keyboard"}, reason=reason),
            )

        @rule(n=JOBS)
        def undo(self, n):
            self.act(n, editing.undo)

        @rule(n=JOBS, role=st.sampled_from(list(ROLES)), who=STAFF)
        def sign_anyhow(self, n, role, who):
            self.act(n, lambda file: sign_off(self.workspace).sign(file, role, staff[who]))

        @rule(n=JOBS, count=st.sampled_from([3, 1, 2]), anybody=st.booleans())
        def sign_in_turn(self, n, count, anybody):
            def sign(file):
                for _ in range(count):
                    role = NEXT_SIGNER.get(file.job.state, "approver")
                    sign_off(self.workspace).sign(
                        file, role, staff["all" if anybody else role], "why"
                    )

            self.act(n, sign)

        @rule(n=JOBS, who=STAFF)
        def send_back(self, n, who):
            self.act(n, lambda file: withdrawal.send_back(self.workspace, file, staff[who], "look"))

        @rule(n=st.integers(1, 3))
        def void(self, n):
            if len(self.files) > 1:
                self.act(n, lambda file: withdrawal.void(self.workspace, file, "why", staff["all"]))

        @rule(n=JOBS, signatures=st.sampled_from([3, 0, 1]))
        def revise(self, n, signatures):
            self.act(
                n,
                lambda file: self.files.append(withdrawal.revise(self.workspace, file.job, "why")),
            )
            self.sign_in_turn(0, signatures, anybody=False)

        @rule(n=JOBS)
        def open_elsewhere(self, n):
            self.act(n, lambda file: self.files.insert(0, self.workspace.open(file.job.id)))

        @invariant()
        def issued_jobs_are_signed_and_unchanged(self):
            for path in {file.path for file in self.files}:
                job = self.workspace.read(path.stem)
                if job.state == "issued":
                    reached.add(job.revision)
                    assert list(job.signatures) == list(ROLES)
                    assert job.signatures["checker"].staff != job.signatures["calibrator"].staff
                    assert job.entries[-3:] == tuple(job.signatures.values())
                    assert all(role in staff[e.staff].roles for role, e in job.signatures.items())
                    assert len(job.evaluation.results) == 13
                    self.issued.setdefault(
                        path, (path.read_bytes(), export.pdfs(self.workspace, job))
                    )
                if path in self.issued:
                    assert self.issued[path] == (
                        path.read_bytes(),
                        export.pdfs(self.workspace, job),
                    )

        def teardown(self):
            assert integrity.check(self.workspace) == []

    run_state_machine_as_test(Lab, settings=settings(max_examples=40, stateful_step_count=30))
    assert {0, 1} <= reached, "the walk must get as far as an issued revision"
