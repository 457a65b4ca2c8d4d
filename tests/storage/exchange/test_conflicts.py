"""Two histories of one job: which are kept, who chooses, and what cannot lose."""

import pytest

from procedures.common.errors import Refused
from storage.exchange import bundle, conflicts, epochs, receiving, rivals
from storage.jobs import editing
from storage.jobs.acts import ConflictSettled, Entered, Returned
from storage.lab import people
from storage.signoff import withdrawal
from tests.support import cases
from tests.support.stations import carry, laptop, statuses

pytestmark = pytest.mark.usefixtures("quick_documents")

SIEVE = "cement-sieve-routine"
ID = "B1-2026-0001"
TYPED = {"kind": "keyboard"}


@pytest.fixture
def field(lab):
    """A laptop that has signed a job, of which the lab has a copy."""
    field = laptop(lab, "B1")
    job = cases.signed(field, cases.add(field, SIEVE), "calibrator").job
    assert deliver(field, lab, job) == "new"
    return field


def deliver(sender, receiver, job, **facts):
    """One state of a job that is not issued, whatever has been confirmed."""
    folder, members = sender.home.parent / "post", [bundle.job_member(job)]
    path = bundle.write(sender, folder, members, kind="jobs", to=receiver.station, **facts)
    return receiving.receive(receiver, [path])[0].jobs[job.id]


def sent_back(station, comment="笔误"):
    withdrawal.send_back(
        station, file := station.open(ID), people.find(station, "checker"), comment
    )
    return file


def settle(station, *, by="checker", **choice):
    conflict = conflicts.first_open(station, ID)
    return conflicts.settle(station, conflict, people.find(station, by), "已核实", **choice)


def heads(station, state=rivals.OPEN):
    return {job.head for job in rivals.kept(station, ID, state)}


def issued_in_both(lab, field):
    for station in (lab, field):
        cases.signed(station, station.open(ID), "checker", "approver")
    assert carry(field, lab) == {ID: "conflict"}


@pytest.mark.parametrize("keep_ours", [True, False])
def test_of_two_issued_histories_one_gives_way_only_by_being_withdrawn(lab, field, keep_ours):
    issued_in_both(lab, field)
    assert carry(lab, field) == {ID: "conflict"}
    kept, other = (lab.read(ID), field.read(ID))[:: 1 if keep_ours else -1]
    with pytest.raises(Refused, match="cannot be set aside"):
        settle(lab, keep_ours=keep_ours, by="approver")
    with pytest.raises(Refused, match="does not hold the role"):
        settle(lab, keep_ours=keep_ours, withdraw=True)
    with pytest.raises(Refused, match="withdraws it at the lab"):
        settle(field, keep_ours=keep_ours, by="approver", withdraw=True)

    withdrawn = settle(lab, keep_ours=keep_ours, by="approver", withdraw=True).withdrawn
    assert (withdrawn.state, withdrawn.as_issued.head) == ("withdrawn", other.head)
    carry(lab, field)
    assert [(s.read(ID).head, heads(s)) for s in (lab, field)] == [(kept.head, set())] * 2


def test_an_issued_history_is_not_overruled_by_one_that_is_not_issued(lab, field):
    issued = cases.signed(field, field.open(ID), "checker", "approver").job
    overrules = {ID: [issued.head[:16]]}
    assert deliver(lab, field, sent_back(lab).job, overrules=overrules) == "conflict"
    assert field.read(ID).head == issued.head


def test_nor_by_a_lab_of_the_first_release_which_withdraws_nothing(lab, field, monkeypatch):
    issued_in_both(lab, field)
    issued = field.read(ID)
    settle(lab, keep_ours=True, by="approver", withdraw=True)
    monkeypatch.setattr(bundle.secrets, "token_hex", lambda _: "")
    assert (carry(lab, field), field.read(ID).head) == ({ID: "conflict"}, issued.head)


def test_a_choice_that_the_lab_has_forgotten_binds_nobody(lab, field):
    ours = sent_back(field).job
    epochs.learn(field, "A1", {"A1": {"": True, "later": False}})
    overrules = {ID: [ours.head[:16]]}
    assert deliver(lab, field, sent_back(lab, "请复核").job, overrules=overrules) == "conflict"


def test_nor_is_one_from_elsewhere_set_aside_for_a_draft(lab, field):
    sent_back(lab)
    cases.signed(field, field.open(ID), "checker", "approver")
    assert carry(field, lab) == {ID: "conflict"}
    with pytest.raises(Refused, match="cannot be set aside"):
        settle(lab, keep_ours=True)
    settle(lab, keep_ours=False)
    assert (lab.read(ID).head, heads(lab)) == (field.read(ID).head, set())


def test_a_void_history_can_be_chosen_and_is_sent_again_with_the_choice(lab, field):
    withdrawal.void(lab, lab.open(ID), "客户取消", people.find(lab, "approver"))
    lost = sent_back(field).job
    assert (carry(lab, field), deliver(field, lab, lost)) == ({ID: "conflict"}, "conflict")
    carry(field, lab)
    assert statuses(lab) == {ID: "confirmed"}
    settle(lab, keep_ours=True)
    assert carry(lab, field) == {ID: "updated"}
    assert field.read(ID).state == "void"
    assert (heads(field), heads(field, rivals.SETTLED)) == (set(), {lost.head})


def test_a_conflict_is_settled_by_a_checker_or_approver_who_has_seen_it_as_it_is(lab, field):
    with pytest.raises(Refused, match="has no conflict"):
        conflicts.first_open(lab, ID)
    file = sent_back(lab, "请复核")
    deliver(field, lab, sent_back(field).job)
    with pytest.raises(Refused, match="does not hold the role"):
        settle(lab, keep_ours=True, by="calibrator")

    seen = conflicts.first_open(lab, ID)
    editing.enter(file, {"remarks": "补充"}, TYPED)
    with pytest.raises(Refused, match="just changed"):
        conflicts.settle(lab, seen, people.find(lab, "checker"), "已核实", keep_ours=False)
    assert (lab.read(ID).head, heads(lab)) == (file.job.head, {seen.theirs.head})


def test_an_open_conflict_stops_the_checker_but_not_the_calibrator(lab, field):
    file = sent_back(field)
    assert deliver(lab, field, sent_back(lab, "请复核").job) == "conflict"
    cases.signed(field, file, "calibrator")
    with pytest.raises(Refused, match="conflict that is not settled"):
        cases.signed(field, file, "checker")


def test_of_each_rival_history_only_the_longest_state_is_kept(lab, field):
    signed = field.read(ID)
    sent_back(lab, "请复核")
    short, apart = (signed.extended(field.stamp(Returned(why))) for why in ("甲", "乙"))
    long = short.extended(field.stamp(Entered({"remarks": "补充"}, TYPED)))
    for job in (apart, short, long, short):
        assert deliver(field, lab, job) == "conflict"
    assert heads(lab) == {apart.head, long.head}


def test_a_closing_note_of_a_choice_is_no_difference_between_histories(lab, field):
    signed, note = field.read(ID), ConflictSettled("0" * 64, "已核实")
    checked = cases.signed(lab, lab.open(ID), "checker").job
    assert deliver(field, lab, signed.extended(field.stamp(note))) == "already here"

    field.open(ID).record(note)
    assert deliver(lab, field, checked) == "updated"
    assert (heads(lab), heads(field), field.read(ID).head) == (set(), set(), checked.head)


def test_a_laptops_choice_does_not_bind_the_lab(lab, field):
    ours = sent_back(lab, "请复核").job
    overrules = {ID: [ours.head[:16]]}
    assert deliver(field, lab, sent_back(field).job, overrules=overrules) == "conflict"
    assert lab.read(ID).head == ours.head


def test_a_conflict_shows_the_states_values_and_entries_that_differ(lab):
    ours = cases.signed(lab, cases.add(lab, SIEVE), "calibrator").job
    changes = {"location": "别处", "timing.timer[0].started": "2026-03-12T09:00:00+08:00"}
    theirs = ours.extended(lab.stamp(Returned("地点写错")))
    conflict = conflicts.Conflict(ours, theirs.extended(lab.stamp(Entered(changes, TYPED))))
    found = [[getattr(side, "en", side) for side in sides] for _, *sides in conflict.differences()]
    assert found == [["signed", "draft"], ["委托方化验室", "别处"]]
    said = " ".join(getattr(line, "en", line) for line in conflict.lines())
    shared, there = said.split("Only there:")
    assert shared.strip().endswith("Only here:")
    assert ("地点写错" in there, "two different jobs" in said) == (True, False)


def test_histories_with_nothing_in_common_are_called_two_different_jobs(lab):
    conflict = conflicts.Conflict(cases.add(lab, SIEVE).job, cases.add(lab, SIEVE).job)
    assert list(conflict.differences()) == []
    assert "two different jobs" in conflict.lines()[0].en
