"""This release as the lab, and the code of the first release as its laptop."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from storage.disk import database
from storage.jobs import editing
from storage.workspace import Workspace
from tests.support import cases
from tests.support.stations import Commands

COMMIT = "dbae04bd27eaea7c895be3c7cd0bd9d0667d5500"
# One process runs several commands, since each start is slow. The documents are not the point.
RUN = """
import json, sys
from storage import export
from tui import main
export.render = lambda workspace, job: {"record": b"%PDF r", "certificate": b"%PDF c"}
for command in json.loads(sys.argv[1]):
    print("status", main.run(command), flush=True)
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    try:
        command = [
            "git",
            "archive",
            "--format=zip",
            COMMIT,
            "devices",
            "procedures",
            "storage",
            "tui",
        ]
        packed = subprocess.run(
            command, cwd=Path(__file__).parents[2], capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("This checkout lacks the history")
    zipfile.ZipFile(io.BytesIO(packed.stdout)).extractall(
        folder := tmp_path_factory.mktemp("first")
    )
    return folder


@pytest.fixture
def old(source, office, tmp_path):
    def run(*commands):
        whole = [
            [str(word) for word in ("--home", tmp_path / "old", "--lang", "en", *c)]
            for c in commands
        ]
        done = subprocess.run(
            [sys.executable, "-c", RUN, json.dumps(whole)],
            cwd=source,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            check=True,
        )
        return done.stdout.decode("utf-8", "replace")

    pack = office("sync", "pack", "--to", "B1", "--out", office.stick, "--by", "approver")
    said = run(
        ("sync", "join", pack, "--fingerprint", office.said.split()[-1]),
        ("sync", "key", "--out", tmp_path / "key"),
        ("job", "add", cases.path("cement-sieve-routine")),
        ("job", "sign", "B1-2026-0001", "--as", "calibrator", "--by", "calibrator"),
        ("sync", "send", "--out", office.stick),
    )
    assert said.count("status 0") == 5
    office("sync", "trust", tmp_path / "key", "--by", "approver")
    assert office("sync", "receive", office.stick) == "B1-2026-0001 new"
    assert "B1 runs an older fieldcal. Upgrade it" in office.said
    return run


def sent(office):
    return ("sync", "receive", office("sync", "send", "--out", office.stick))


def test_its_jobs_go_there_and_back_and_a_withdrawal_tells_it_to_upgrade(
    cli, office, old, tmp_path
):
    office.sign("B1-2026-0001", "checker", "approver")
    said = old(sent(office), ("job", "list"), ("check",))
    assert (said.count("status 0"), "issued" in said, "confirmed" in said) == (3, True, True)

    office.approve("job", "withdraw", "B1-2026-0001")
    receive = sent(office)
    assert "upgrade fieldcal" in old(receive)
    upgraded = Commands(cli, tmp_path / "old")
    upgraded(*receive)
    assert upgraded.listed("state")["B1-2026-0001"] == "withdrawn"
    upgraded.send(office)
    assert "older fieldcal" not in office.said


def test_so_do_a_restore_reserved_issuing_and_what_it_would_call_damaged(office, old):
    office.approve("job", "return", "B1-2026-0001")
    office.sign("B1-2026-0001", "calibrator")
    signed_here = sent(office)
    office.approve("job", "return", "B1-2026-0001")
    planned = cases.add(
        office.workspace, "cement-sieve-routine", **{"standards.pressure.U_percent": "0.1"}
    )
    office("sync", "hand", planned.job.id, "--to", "B1")
    new_detail = sent(office)
    office.approve("job", "void", "B1-2026-0001")
    office.workspace.file_of(planned.job.id).unlink()
    database.spare_of(planned.path).unlink()
    office("sync", "reserve", "--by", "approver")
    reserved = (
        "sync",
        "receive",
        office("sync", "pack", "--to", "B1", "--out", office.stick, "--by", "approver"),
    )
    office.replace(office.back_up())
    said = old(signed_here, new_detail, reserved, sent(office))
    assert (said.count("upgrade fieldcal"), said.count("status 1")) == (4, 4), said


def test_it_refuses_a_journal_untouched_and_reads_the_job_once_that_is_closed(old, tmp_path):
    old(("job", "add", cases.path("cement-sieve-routine")))
    file = Workspace(tmp_path / "old").opened().open("B1-2026-0002")
    file.keep_journal()
    for text in ("120.77", "120.88"):
        editing.enter(file, {"readings.timer.measured[0]": text}, {"kind": "keyboard"}, reason="r")
    journal = file.path.read_bytes()
    said = old(("job", "show", file.job.id), ("check", "--repair"))
    assert (said.count("upgrade fieldcal"), file.path.read_bytes()) == (2, journal), said
    file.close()
    assert "120.88" in old(("job", "show", file.job.id, "--json"))
