"""Files of the sample lab as format 1 wrote them. They must open whole in every later release."""

import hashlib
import zipfile
from pathlib import Path

import pytest

from devices import catalogue
from storage.exchange import keys
from storage.jobs import series
from storage.lab import authority, bindings
from storage.maintenance import integrity
from storage.reports import export
from storage.workspace import Workspace
from tests.support import cases

DATA = Path(__file__).parent / "data" / "format-1"
FINGERPRINT = "2E89-B7EC-89B2-1478-1E67"
# For each job: its state, and the case whose results it has.
JOBS = {
    "A1-2026-0001": ("issued", "cement-sieve-worked"),
    "A1-2026-0002": ("draft", "cement-sieve-worked"),
    "A1-2026-0003": ("checked", "coke-reactivity-worked"),
    "A1-2026-0004": ("draft", None),
    "A1-2026-0005": ("draft", None),
    "A1-2026-0006": ("void", "curing-box-worked"),
    "A1-2026-0007": ("draft", None),
}


@pytest.fixture(params=["as a folder", "restored"])
def old(request, cli, tmp_path, clock):
    if request.param == "restored":
        assert cli("--home", tmp_path / "old", "restore", DATA / "backup.zip")[0] == 0
    else:
        with zipfile.ZipFile(DATA / "backup.zip") as packed:
            packed.extractall(tmp_path / "old")
    return Workspace(tmp_path / "old", clock).opened()


def test_every_job_opens_with_its_results(old):
    assert integrity.check(old) == []
    assert {row.id: row.state for row in old.index.current()} == {
        k: s for k, (s, _) in JOBS.items()
    }
    for job_id, (_, name) in JOBS.items():
        if name:
            results = old.read(job_id).evaluation.results
            assert cases.reported(results) == cases.reported(cases.expected(name))
    issued = old.read("A1-2026-0001")
    certificate = export.pdfs(old, issued)["certificate"]
    assert hashlib.sha256(certificate).hexdigest() == issued.documents["certificate"]
    assert old.read("A1-2026-0002").replaces["certificate"] == issued.certificate
    assert list(series.running(old.read("A1-2026-0005"))) == ["rounds"]
    assert old.read("A1-2026-0007").handed_to == "B1"


def test_an_adjusted_and_amended_job_keeps_both_states(old):
    job = old.read("A1-2026-0004")
    for evaluation, name in ((job.evaluation.before, "routine"), (job.evaluation, "worked")):
        wanted = cases.expected(f"octane-meter-{name}")["speed.error"]["reported"]
        assert evaluation.results["speed.error"].reported == wanted
    assert [(a.old, a.new, a.reason) for a in job.amendments()] == [("598.9", "598.8", "输入错误")]
    assert job.plan.code.text == "JJF(示例) 0000"


def test_pins_keys_bindings_and_profiles_still_work(old):
    assert authority.authenticate(old, "approver", "123456").id == "approver"
    assert keys.own(old).fingerprint == FINGERPRINT
    assert keys.read_key(DATA / "station-B1.key").key in keys.known(old)
    assert bindings.bindings(old)["pressure/PG-01"].settings == {"baud": "4800"}
    assert {"sample-1", "sample-2"} <= catalogue.drivers(old.home / "profiles").keys()


def test_a_bundle_and_a_pack_are_still_taken_in(cli, old, tmp_path):
    assert cli("--home", old.home, "sync", "receive", DATA / "jobs.fcal")[:2] == (
        0,
        "B1-2026-0001 new\n",
    )
    results = old.read("B1-2026-0001").evaluation.results
    assert cases.reported(results) == cases.reported(cases.expected("curing-box-routine"))
    join = ("sync", "join", DATA / "pack.fcal", "--fingerprint", FINGERPRINT)
    assert cli("--home", tmp_path / "laptop", *join)[:2] == (0, "A1-2026-0007 new\n")
