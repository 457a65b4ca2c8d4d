import json
import random
import zipfile
from dataclasses import replace

import pytest

from procedures.common.errors import Refused
from storage.exchange import conflicts, epochs, histories, keys, packs, receiving, rivals, sending
from storage.jobs import editing
from storage.lab import authority, earlier, people
from storage.maintenance import integrity
from storage.reports import export
from storage.signoff import withdrawal
from tests.support import cases
from tests.support.stations import carry, laptop, statuses

pytestmark = pytest.mark.usefixtures("quick_documents")

SIEVE = "cement-sieve-routine"
TIME = "readings.timer.measured[0]"
TYPED = {"kind": "keyboard"}


@pytest.fixture
def field(lab):
    return laptop(lab, "B1")


@pytest.fixture
def job_id(lab, field):
    """Signed in the field, and received by the lab."""
    job_id = cases.signed(field, cases.add(field, SIEVE), "calibrator").job.id
    assert carry(field, lab) == {job_id: "new"}
    return job_id


@pytest.mark.parametrize("seed", [1, 2])
def test_three_laptops_over_a_stick_that_shuffles_repeats_drops_and_cuts(lab, tmp_path, seed):
    chance, laptops = random.Random(seed), [laptop(lab, code) for code in ("B1", "B2", "B3")]
    stations, stick, faults = [lab, *laptops], [], set()

    def post(station):
        for path in sending.send(station, tmp_path / "stick").paths:
            faults.add(fault := chance.choice(["none", "none", "drop", "cut", "repeat"]))
            if fault == "cut":
                path.write_bytes(path.read_bytes()[: chance.randrange(path.stat().st_size)])
            stick.extend([path] * {"drop": 0, "repeat": 2}.get(fault, 1))

    def collect(station):
        for path in chance.sample(stick, min(len(stick), 3)) + stick[-4:]:
            receiving.receive(station, [path])

    def work_at_the_lab():
        for row in lab.index.current():
            if role := {"signed": "checker", "checked": "approver"}.get(row.state):
                cases.signed(lab, lab.open(row.id), role)

    def settled():
        return all(
            set(statuses(station).values()) == {"confirmed"}
            and {r.state for r in station.index.current()} == {"issued"}
            for station in stations
        )

    made = []
    for turn in range(60):
        for station in chance.sample(stations, len(stations)):
            if turn < 3 and station is not lab:
                made.append(
                    cases.signed(
                        station, cases.add(station, chance.choice(cases.NAMES)), "calibrator"
                    ).job
                )
            collect(station)
            post(station)
        work_at_the_lab()
        if turn >= 3 and settled():
            break

    assert faults == {"none", "drop", "cut", "repeat"}
    assert settled()
    assert sorted(row.id for row in lab.index.current()) == sorted(job.id for job in made)
    for job in made:
        (home,) = [station for station in laptops if station.station == job.keeper]
        assert lab.read(job.id).extends(job)
        assert export.pdfs(home, home.read(job.id)) == export.pdfs(lab, lab.read(job.id))
    for station in stations:
        assert (integrity.check(station), rivals.open_ids(station)) == ([], [])
    assert [len(station.index.current()) for station in laptops] == [3, 3, 3]


def test_the_commands_with_keys_alone(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("FIELDCAL_PIN", "123456")

    def at(station, *arguments):
        status, out, error = cli("--home", tmp_path / station, *arguments)
        assert status == 0, error
        return out

    for station in ("LAB", "F1"):
        at(station, "init", "--sample", "--station", station)
        at(station, "sync", "key", "--out", tmp_path / f"{station}.key")
    for station, other in (("LAB", "F1"), ("F1", "LAB")):
        at(station, "sync", "trust", tmp_path / f"{other}.key", "--by", "approver")
    draft, job_id = at("F1", "job", "add", cases.path(SIEVE), cases.path(SIEVE)).split()
    at("F1", "job", "sign", job_id, "--as", "calibrator", "--by", "calibrator")

    def delivery():
        return {row["id"]: row["delivery"] for row in json.loads(at("F1", "job", "list", "--json"))}

    assert delivery() == {draft: None, job_id: "not sent"}
    with zipfile.ZipFile(at("F1", "sync", "send", "--out", tmp_path / "stick").strip()) as packed:
        assert sorted(packed.namelist()) == [
            f"jobs/{job_id}.json",
            "manifest.json",
            "manifest.sig",
            f"pdf/{job_id}-certificate.pdf",
            f"pdf/{job_id}-record.pdf",
        ]
    assert delivery()[job_id] == "sent"
    assert at("LAB", "sync", "receive", tmp_path / "stick") == f"{job_id} new\n"
    assert at("LAB", "sync", "receive", tmp_path / "stick") == f"{job_id} already here\n"
    at("LAB", "sync", "send", "--out", tmp_path / "stick")
    at("F1", "sync", "receive", tmp_path / "stick")
    assert delivery()[job_id] == "confirmed"
    assert at("F1", "sync", "send", "--out", tmp_path / "stick") == ""


def test_a_returned_job_is_corrected_in_the_field_and_sent_again(lab, field, job_id):
    withdrawal.send_back(lab, lab.open(job_id), people.find(lab, "checker"), "请复核")
    assert carry(lab, field) == {job_id: "updated"}
    editing.enter(file := field.open(job_id), {TIME: "120.15"}, TYPED, reason="重读")
    cases.signed(field, file, "calibrator")
    assert carry(field, lab) == {job_id: "updated"}
    assert lab.read(job_id).values[TIME] == "120.15"


def test_a_job_that_recomputes_differently_is_flagged_and_keeps_its_results(
    lab, field, monkeypatch, tmp_path
):
    job = cases.signed(field, cases.add(field, SIEVE), "calibrator").job
    paths = sending.send(field, tmp_path).paths
    monkeypatch.setattr("procedures.model.results.round_to", lambda value, places: "7")
    (report,) = receiving.receive(lab, paths)
    assert "recomputes differently" in report.remarks[0].en
    assert lab.read(job.id).evaluation.results["timer.error"].reported == "-0.42"


@pytest.fixture
def parted(lab, field, job_id):
    """The lab has checked the job, while the field has withdrawn, changed and signed it again."""
    cases.signed(lab, lab.open(job_id), "checker")
    withdrawal.send_back(
        field, file := field.open(job_id), people.find(field, "calibrator"), "笔误"
    )
    editing.enter(file, {TIME: "120.99"}, TYPED, reason="笔误")
    cases.signed(field, file, "calibrator")
    assert carry(field, lab) == {job_id: "conflict"}
    return conflicts.first_open(lab, job_id)


@pytest.mark.parametrize(("keep_ours", "time"), [(True, "120.14"), (False, "120.99")])
def test_a_conflict_keeps_both_and_the_labs_choice_reaches_the_laptop(
    lab, field, parted, keep_ours, time
):
    job_id = parted.ours.id
    assert lab.read(job_id).values[TIME] == "120.14"
    assert any("here 120.14, there 120.99" in getattr(line, "en", "") for line in parted.lines())
    conflicts.settle(lab, parted, people.find(lab, "checker"), "已电话核实", keep_ours=keep_ours)

    assert carry(lab, field) == {job_id: "updated"}
    replayed = receiving.receive(lab, [lab.home.parent / "stick"])
    assert {outcome for report in replayed for outcome in report.jobs.values()} == {"already here"}
    for station in (lab, field):
        assert station.read(job_id).values[TIME] == time
        assert (rivals.open_ids(station), integrity.check(station)) == ([], [])
    assert histories.was_set_aside(lab, parted.theirs if keep_ours else parted.ours)


def test_an_issued_job_never_loses_a_conflict(lab, field, job_id):
    cases.signed(lab, lab.open(job_id), "checker", "approver")
    withdrawal.send_back(field, field.open(job_id), people.find(field, "calibrator"), "笔误")
    assert carry(field, lab) == {job_id: "conflict"}
    conflict = conflicts.first_open(lab, job_id)
    with pytest.raises(Refused, match="cannot be set aside"):
        conflicts.settle(lab, conflict, people.find(lab, "approver"), "x", keep_ours=False)


def test_a_draft_is_handed_to_another_laptop_which_then_answers_for_it(lab, field, tmp_path):
    other = laptop(lab, "B2")
    receiving.receive(field, [packs.write(lab, tmp_path, "B1", people.find(lab, "approver"))])
    file = cases.add(field, SIEVE, without=TIME)
    sending.hand_over(field, file, "b2")
    with pytest.raises(Refused, match="handed to B2"):
        editing.enter(file, {TIME: "120.14"}, TYPED)
    assert carry(field, other) == {file.job.id: "new"}

    editing.enter(file := other.open(file.job.id), {TIME: "120.14"}, TYPED)
    cases.signed(other, file, "calibrator")
    assert carry(other, lab) == {file.job.id: "new"}
    cases.signed(lab, lab.open(file.job.id), "checker")
    assert carry(lab, other) == {file.job.id: "updated"}


def test_a_pack_brings_settings_planned_jobs_and_earlier_results(lab):
    approver = people.find(lab, "approver")
    past = cases.signed(lab, cases.add(lab, SIEVE, date="2025-03-12")).job
    planned = cases.add(lab, SIEVE, without="readings")
    sending.hand_over(lab, planned, "B1")
    authority.change(lab, lab.lab, {"settings/curing-box": {"digits": "1"}}, approver)

    field = laptop(lab, "B1")
    assert [row.id for row in field.index.current()] == [planned.job.id]
    assert (field.lab.all(), field.standards.all()) == (lab.lab.all(), lab.standards.all())
    assert field.customers.get("示例建材能源有限公司")["location"] == "委托方化验室"
    (calibration,) = earlier.of(field, field.read(planned.job.id))
    assert (calibration.job, calibration.results["timer.error"]["value"]) == (past.id, "-0.42")


def test_only_the_labs_newest_pack_changes_a_laptops_staff(lab, field, tmp_path):
    approver = people.find(lab, "approver")
    gone = replace(people.find(lab, "calibrator"), active=False)
    with pytest.raises(Refused, match="come from the packs"):
        authority.save_person(field, gone, approver)

    old = packs.write(lab, tmp_path, "B1", approver)
    authority.save_person(lab, gone, approver)
    for pack in (packs.write(lab, tmp_path, "B1", approver), old):
        receiving.receive(field, [pack])
    assert (field.staff.get("calibrator")["active"], field.author.staff) == (False, "")


def test_a_lost_laptop_is_revoked_everywhere_and_its_code_can_be_given_anew(lab, field, tmp_path):
    other, approver = laptop(lab, "B2"), people.find(lab, "approver")
    cases.signed(field, cases.add(field, SIEVE), "calibrator")
    sending.hand_over(field, cases.add(field, SIEVE), "B2")
    sending.send(field, tmp_path / "found")

    keys.revoke(lab, "B1", approver)
    receiving.receive(other, [packs.write(lab, tmp_path, "B2", approver)])
    for station in (lab, other):
        refusals = [
            r.refusal.en for r in receiving.receive(station, [tmp_path / "found"]) if r.refusal
        ]
        assert ([why[:31] for why in refusals], station.index.current()) == (
            ["The key of B1 has been revoked."],
            [],
        )
    with pytest.raises(Refused, match="revoked"):
        keys.trust(lab, keys.own(field), approver)
    keys.trust(lab, keys.Station("B1", "11" * 32), approver)
    assert epochs.lost_codes(lab) == set()


def test_nothing_is_issued_over_an_open_conflict_or_by_a_laptop_that_has_sent_it(
    lab, field, parted
):
    with pytest.raises(Refused, match="conflict"):
        cases.signed(lab, lab.open(parted.ours.id), "approver")
    with pytest.raises(Refused, match="sent to the lab"):
        cases.signed(field, field.open(parted.ours.id), "checker", "approver")


def test_a_signature_taken_back_reaches_the_lab(lab, field, job_id):
    withdrawal.send_back(field, field.open(job_id), people.find(field, "calibrator"), "笔误")
    assert carry(field, lab) == {job_id: "updated"}
    assert lab.read(job_id).state == "draft"


@pytest.mark.parametrize("lab_keeps_its_own", [True, False])
@pytest.mark.parametrize("field_keeps_its_own", [True, False])
def test_when_both_sides_choose_the_labs_choice_stands(
    lab, field, parted, lab_keeps_its_own, field_keeps_its_own
):
    job_id, checker = parted.ours.id, people.find(lab, "checker")
    assert carry(lab, field) == {job_id: "conflict"}
    for station, keep in ((lab, lab_keeps_its_own), (field, field_keeps_its_own)):
        conflicts.settle(
            station, conflicts.first_open(station, job_id), checker, "x", keep_ours=keep
        )
    chosen = lab.read(job_id).head
    for sender, receiver in ((field, lab), (lab, field)) * 2:
        carry(sender, receiver)
    for station in (lab, field):
        assert (station.read(job_id).head, rivals.open_ids(station)) == (chosen, [])


def test_a_certificate_is_replaced_by_one_revision_only(lab, field, job_id):
    cases.signed(lab, lab.open(job_id), "checker", "approver")
    carry(lab, field)
    second = cases.signed(field, withdrawal.revise(field, field.read(job_id), "更正"), "calibrator")
    cases.signed(lab, withdrawal.revise(lab, lab.read(job_id), "更正"))
    carry(field, lab)
    with pytest.raises(Refused, match="already replaced"):
        cases.signed(lab, lab.open(second.job.id), "checker", "approver")
