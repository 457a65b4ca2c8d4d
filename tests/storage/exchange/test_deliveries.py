"""What is sent to whom, and when it counts as confirmed."""

import pytest

from procedures.common.errors import Refused
from procedures.common.text import Text
from storage.disk import database
from storage.exchange import bundle, keys, receiving, sending
from storage.exchange.deliveries import Deliveries
from storage.jobs import editing, series
from storage.jobs.index import Summary
from storage.lab import people
from storage.signoff import withdrawal
from tests.support import cases
from tests.support.stations import carry, laptop, statuses

pytestmark = pytest.mark.usefixtures("quick_documents")

SIEVE = "cement-sieve-routine"
HEAD, OTHER_HEAD = "a" * 16, "b" * 16


def send(station, *progress):
    return sending.send(station, station.home.parent / "stick", *progress)


def sent(station):
    """For each address: the jobs in its bundle, and those that it has receipts for."""
    found = {}
    for path in send(station).paths:
        with bundle.opened(path) as opened:
            assert opened.manifest.overrules == {}
            found[opened.manifest.to] = (opened.job_ids, sorted(opened.manifest.receipts))
    return found


def owe(station, *codes):
    deliveries = Deliveries(station)
    for code in codes:
        deliveries.note_received(f"{code}-2026-0001", code, HEAD)
    deliveries.save()


def signed(station):
    return cases.signed(station, cases.add(station, SIEVE), "calibrator")


def test_a_job_is_confirmed_by_its_addressee_for_the_state_that_it_is_in(lab):
    row, deliveries = Summary("B1-2026-0001", "checked", keeper="B1", head=HEAD), Deliveries(lab)
    for station, head, status in (
        ("B2", HEAD, "not sent"),
        ("B1", OTHER_HEAD, "not sent"),
        ("B1", HEAD, "confirmed"),
    ):
        deliveries.note_held(row.id, station, head)
        deliveries.save()
        assert deliveries.status(row) == status


def test_a_job_is_sent_again_until_it_is_confirmed_and_its_receipt_only_once(lab):
    field, steps = laptop(lab, "B1"), []
    job_id = signed(field).job.id
    first = send(field, lambda done, total: steps.append((done, total)))
    assert (steps, first.text.en.endswith("Bundles: 1; jobs: 1.")) == ([(1, 1)], True)
    assert sent(field) == {"A1": ([job_id], [])}
    receiving.receive(lab, first.paths)

    (report,) = receiving.receive(field, send(lab).paths)
    assert (report.text.en.endswith(": 1 receipts"), statuses(field)) == (
        True,
        {job_id: "confirmed"},
    )
    assert all("no jobs or receipts" in send(station).text.en for station in (lab, field))


def test_a_labs_own_jobs_stay_there(lab):
    laptop(lab, "B1")
    signed(lab)
    assert sent(lab) == {}


def test_a_draft_stays_unless_its_own_station_took_back_a_signature_that_had_left(lab):
    field, checker = laptop(lab, "B1"), people.find(lab, "checker")
    withdrawal.send_back(field, signed(field), checker, "笔误")
    job_id = signed(field).job.id
    assert carry(field, lab) == {job_id: "new"}
    withdrawal.send_back(lab, lab.open(job_id), checker, "请复核")
    carry(lab, field)
    editing.enter(field.open(job_id), {"remarks": "尚未改完"}, {"kind": "keyboard"})
    assert sent(field) == {"A1": ([], [job_id])}


def test_each_station_gets_its_own_receipts_and_a_lost_one_nothing(lab):
    approver = people.find(lab, "approver")
    keys.trust(lab, keys.Station("B3", "33" * 32), approver)
    keys.revoke(lab, "B3", approver)
    owe(lab, "B1", "B2", "B3")
    assert sent(lab) == {"B1": ([], ["B1-2026-0001"]), "B2": ([], ["B2-2026-0001"])}


def test_a_receipt_rides_with_jobs_that_have_no_address_unless_its_station_gets_a_bundle(lab):
    unaddressed, handed = signed(lab), cases.add(lab, SIEVE)
    sending.hand_over(lab, handed, "B2")
    owe(lab, "B1", "B2")
    assert sent(lab) == {
        "": ([unaddressed.job.id], ["B1-2026-0001"]),
        "B2": ([handed.job.id], ["B2-2026-0001"]),
    }


def test_a_station_without_a_lab_can_issue_what_it_has_sent(lab):
    file = signed(lab)
    send(lab)
    assert cases.signed(lab, file, "checker", "approver").job.state == "issued"


def test_a_job_in_a_newer_format_goes_to_nobody(lab):
    assert Deliveries(lab).addressee(Summary("B1-2026-0001", "newer", keeper="B1")) is None


def test_a_damaged_job_stays_behind_and_is_named(lab):
    broken, whole = signed(lab), signed(lab)
    assert statuses(lab)[broken.job.id] == "not sent"
    for path in (broken.path, database.spare_of(broken.path)):
        path.write_bytes(b"{")
    [trouble] = send(lab).troubles
    assert trouble.en.startswith(f"{broken.job.id}: its file is damaged")
    assert statuses(lab) == {broken.job.id: None, whole.job.id: "sent"}


def test_a_signed_job_travels_without_its_pdfs_and_an_issued_one_does_not(lab, monkeypatch):
    def unprintable(workspace, job):
        raise Refused(Text("缺字", "No font has that name"))

    issued, file = cases.signed(lab, cases.add(lab, SIEVE)).job, signed(lab)
    lab.documents.path(issued.documents["certificate"]).unlink()
    monkeypatch.setattr("storage.reports.export.render", unprintable)
    troubles = sorted(trouble.en.partition(":")[0] for trouble in send(lab).troubles)
    assert troubles == [issued.id, file.job.id]
    assert statuses(lab) == {issued.id: "not sent", file.job.id: "sent"}


def test_a_draft_is_not_handed_to_the_station_that_has_it_but_can_be_taken_back(lab):
    file = cases.add(lab, SIEVE)
    with pytest.raises(Refused, match="already with A1"):
        sending.hand_over(lab, file, "A1")
    sending.hand_over(lab, file, "B1")
    with pytest.raises(Refused, match="already with B1"):
        sending.hand_over(lab, file, "b1")
    sending.hand_over(lab, file, "A1")
    assert cases.signed(lab, file, "calibrator").job.state == "signed"


def test_a_draft_is_not_handed_over_while_a_series_is_running(lab, clock):
    file = cases.add(lab, "curing-box-routine", without="readings.rounds[15]")
    series.start(file, series.Series("rounds", 15, clock()))
    with pytest.raises(Refused, match="Stop the running series"):
        sending.hand_over(lab, file, "B1")
