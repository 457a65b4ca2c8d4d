"""Several computers in one workspace on a share."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from storage.lab import bindings, people
from storage.lab.bindings import Binding
from storage.maintenance import integrity
from storage.workspace import Workspace
from tests.support import cases
from tests.support.user import User

WORK = """
import sys
from pathlib import Path
from storage.jobs import editing
from storage.lab import people
from storage.workspace import Workspace
from tests.support import cases

home, who, job_id, path = sys.argv[1:]
first = Workspace(Path(home)).opened()
first.work_as(people.find(first, who).author)
print(flush=True)
sys.stdin.readline()
for n in range(8):
    workspace = Workspace(Path(home)).opened()
    file = workspace.open(job_id)
    editing.enter(file, {path: f"{who} {n}"}, {"kind": "keyboard"}, reason="x")
    while not file.save():
        pass
    cases.add(workspace, "cement-sieve-routine", remarks=who)
"""


@pytest.fixture
def at(lab, monkeypatch):
    def computer(name):
        monkeypatch.setattr("socket.gethostname", lambda: name)
        return Workspace(lab.home, lab.clock).opened()

    return computer


def test_who_is_at_work_the_ports_and_the_language_belong_to_each_computer(at):
    for name, who, port, language in (
        ("PC1", "checker", "COM3", "zh"),
        ("PC2", "approver", "COM7", "en"),
    ):
        workspace = at(name)
        workspace.work_as(people.find(workspace, who).author)
        workspace.choices.merge({"language": language})
        bindings.bind(workspace, "ambient", Binding("line", {"name": port}))
    found = [
        (
            one.author.staff,
            bindings.bindings(one)["ambient"].port["name"],
            one.choices.read()["language"],
        )
        for one in (at("PC1"), at("PC2"))
    ]
    assert found == [("checker", "COM3", "zh"), ("approver", "COM7", "en")]
    assert (bindings.bindings(at("PC3")), "Who is at work?" in User(at("PC3")).screen) == ({}, True)


def test_two_processes_with_different_homes_work_at_once(lab, tmp_path):
    job_id, paths = (
        cases.add(lab, "cement-sieve-routine").job.id,
        {"checker": "remarks", "approver": "location"},
    )
    names = ("HOME", "XDG_STATE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA")
    running = [
        subprocess.Popen(
            [sys.executable, "-c", WORK, lab.home, who, job_id, path],
            env=os.environ | dict.fromkeys(names, str(tmp_path / who)),
            cwd=Path(__file__).parents[2],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        for who, path in paths.items()
    ]
    for process in running:
        process.stdout.readline()
    for process in running:
        process.stdin.close()
    assert [process.wait(120) for process in running] == [0, 0]
    for process in running:
        process.stdout.close()

    job = lab.read(job_id)
    for who, path in paths.items():
        assert [entry.staff for entry in job.trail[path]][-8:] == [who] * 8
    others = [lab.read(row.id) for row in lab.index.current() if row.id != job_id]
    assert sorted((one.entries[0].staff, one.values["remarks"]) for one in others) == sorted(
        [(who, who) for who in paths] * 8
    )
    assert integrity.check(lab) == []
