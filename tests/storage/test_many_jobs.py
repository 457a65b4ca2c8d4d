"""What is done differently for many jobs gives what it gives for a few."""

import multiprocessing
from collections import Counter
from pathlib import Path

import pytest

from storage.disk import cores, database
from storage.exchange import receiving, sending
from storage.jobs import index
from storage.workspace import Workspace
from tests.support import cases
from tests.support.stations import laptop
from tests.support.user import User

CASE = "cement-sieve-routine"


@pytest.fixture
def on_every_core(monkeypatch):
    monkeypatch.setattr(cores, "WORTH_IT", 2)
    monkeypatch.setattr(cores, "count", lambda: 2)


def test_check_reads_each_file_once_even_with_no_index(lab, fieldcal, monkeypatch):
    files = [cases.add(lab, CASE).path for _ in range(3)]
    reads, real = Counter(), Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: reads.update([path]) or real(path))
    assert "Checked 3 jobs" in fieldcal("check")[1]
    assert {reads[path] for file in files for path in (file, database.spare_of(file))} == {1}


def test_check_on_every_core_names_what_is_damaged_and_counts(
    lab, fieldcal, on_every_core, monkeypatch
):
    _, harmed, _ = (cases.add(lab, CASE).path for _ in range(3))
    harmed.write_bytes(harmed.read_bytes().replace(b"120.14", b"120.15"))
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    status, _, said = fieldcal("check")
    assert (status, said.count("A1-2026-"), f"{harmed.stem}: Entry" in said) == (1, 1, True)
    assert said.startswith("   \r")
    assert not multiprocessing.active_children()


def test_a_bundle_is_examined_on_every_core(lab, on_every_core, quick_documents):
    b1 = laptop(lab, "B1")
    cases.signed(b1, cases.add(b1, CASE), "calibrator")
    issued = cases.signed(b1, cases.add(b1, CASE)).job
    (report,) = receiving.receive(lab, sending.send(b1, lab.home.parent / "stick").paths)
    assert list(report.jobs.values()) == ["new", "new"]
    elsewhere = [said.en for said in report.remarks if "Issued elsewhere" in said.en]
    assert [said.partition(":")[0] for said in elsewhere] == [issued.id]
    assert lab.index.current() == Workspace(lab.home).index.current()


def test_where_no_process_can_be_started_the_work_is_done_here(on_every_core, monkeypatch):
    def refuse():
        raise OSError

    monkeypatch.setattr(cores, "pool", refuse)
    assert list(cores.mapped(abs, range(-25, 0), 25)) == list(range(25, 0, -1))


def test_a_long_list_is_drawn_from_its_first_page_but_searched_whole(lab, monkeypatch):
    monkeypatch.setattr(index, "_PAGE", 2)
    for n in range(5):
        cases.add(lab, CASE, **{"instrument.serial": f"EX{n}"})
    lab.index.current()
    fresh = Workspace(lab.home, lab.clock)
    monkeypatch.setattr(fresh.index, "current", list)
    user = User(fresh)
    assert ("All …" in user.screen, "EX4" in user.screen, "EX0" in user.screen) == (
        True,
        True,
        False,
    )
    assert ("All 5" in user.type("ex0").screen, "A1-2026-0001" in user.screen) == (True, True)


def test_a_job_begun_while_the_list_is_checked_stays_in_it(lab, monkeypatch):
    cases.add(lab, CASE)
    real = index.newest_first

    def meanwhile(rows):
        lab.index.note(cases.add(lab, CASE).job)
        return real(rows)

    monkeypatch.setattr(index, "newest_first", meanwhile)
    lab.index.current()
    assert list(lab.index.cached()) == ["A1-2026-0002", "A1-2026-0001"]


def test_a_search_follows_a_job_that_has_changed(user, lab):
    file = cases.add(lab, CASE, **{"customer.name": "示例水泥"})
    user.open(file, "customer.name").type("重庆焦化\n<escape>")
    assert file.job.id in user.type("cqjh").screen
    assert file.job.id not in user.type("<escape>slsn").screen
