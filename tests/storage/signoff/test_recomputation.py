"""Signed results against those that are computed today."""

import pytest

from procedures.common.errors import Refused
from procedures.version import RULES
from storage.exchange.issuing import sign_off
from storage.jobs.acts import Signed
from storage.lab import people
from storage.signoff import rules, withdrawal
from tests.support import cases

pytestmark = pytest.mark.usefixtures("quick_documents")

SIEVE = "cement-sieve-routine"
TIMER = cases.expected(SIEVE)["timer.error"]
PRINTED = f"{TIMER['reported']} (U={TIMER['reported_U']})"


def signed_elsewhere(lab, under=RULES, timer=(), **changes):
    """By a release whose result for the timer differed as `timer` says, or that had none."""
    file = cases.add(lab, SIEVE, **changes)
    frozen = file.job.evaluation.freeze()
    if timer is None:
        del frozen["results"]["timer.error"]
    else:
        frozen["results"]["timer.error"].update(timer)
    version = file.job.plan.procedure.version
    act = Signed("calibrator", "", rules=under, specification=version, frozen=frozen)
    file.commit(lambda _: lab.stamp(act))
    return file


def issued_elsewhere(lab, **how):
    file = signed_elsewhere(lab, RULES - 1, **how)
    for role in ("checker", "approver"):
        entry = lab.stamp(Signed(role, ""), people.find(lab, role).author)
        file.commit(lambda _, entry=entry: entry)
    return file.job


@pytest.mark.parametrize(
    ("timer", "then"),
    [
        ({"reported_expanded": "0.01"}, f"{TIMER['reported']} (U=0.01)"),
        ({"reported_expanded": ""}, TIMER["reported"]),
        ({"reported": "0.00"}, f"0.00 (U={TIMER['reported_U']})"),
        (None, "—"),
    ],
    ids=["another U", "no U", "another value", "no result"],
)
def test_a_result_that_recomputes_to_another_value_or_u_stops_the_checker(lab, timer, then):
    file = signed_elsewhere(lab, timer=timer)
    with pytest.raises(Refused, match=r"recompute differently .*\(timer.error\)"):
        cases.signed(lab, file, "checker")
    assert rules.differences(file.job)["timer.error"].en.endswith(f" {then} → {PRINTED}")


@pytest.mark.parametrize(("under", "advised"), [(RULES, False), (RULES - 1, True)])
def test_a_refusal_mentions_earlier_rules_only_if_the_job_was_signed_under_them(
    lab, under, advised
):
    job = signed_elsewhere(lab, under, received="2026-03-13").job
    with pytest.raises(Refused, match="received on") as refusal:
        sign_off(lab).require_ready(job, "checker")
    assert ("earlier rules" in str(refusal.value)) == advised


def test_unchanged_figures_are_frozen_anew_by_the_next_signature_under_todays_rules(lab):
    file = signed_elsewhere(lab, RULES - 1)
    assert (file.job.rules, file.job.evaluation.outdated) == (RULES - 1, False)
    job = cases.signed(lab, file, "checker").job
    assert (job.freezing.role, job.rules) == ("checker", RULES)


def test_a_draft_is_under_todays_rules(lab):
    job = cases.add(lab, SIEVE).job
    assert (job.rules, rules.signed_under_others(job)) == (RULES, False)


def test_a_void_job_is_not_listed_for_what_todays_rules_would_change(lab):
    file = signed_elsewhere(lab, RULES - 1, {"reported_expanded": "0.01"})
    assert rules.affected(file.job, {}).id == file.job.id
    withdrawal.void(lab, file, "客户取消", people.find(lab, "approver"))
    assert rules.affected(file.job, {}) is None


def test_nor_is_one_whose_specification_is_not_installed(lab, monkeypatch):
    job_id = signed_elsewhere(lab, RULES - 1, {"reported_expanded": "0.01"}).job.id
    monkeypatch.setattr("procedures.catalogue.installed", dict)
    assert rules.affected(lab.read(job_id), {}) is None


def test_a_certificate_is_listed_for_a_departure_that_it_does_not_state(lab):
    damp = {"environment.humidity": "90"}
    [change] = rules.affected(issued_elsewhere(lab, **damp), {}).changes
    assert "not stated" in change.en
    stated = damp | {"departures.environment-humidity": "客户已同意"}
    assert rules.affected(issued_elsewhere(lab, **stated), {}) is None


def test_under_yet_other_rules_a_certificate_is_assessed_again(lab, monkeypatch):
    job = issued_elsewhere(lab, timer={"reported_expanded": "0.01"})
    rules.acknowledge(lab, job, people.find(lab, "approver"), "影响可忽略")
    assert not rules.affected(job, lab.assessments.all()).awaits_assessment
    monkeypatch.setattr(rules, "RULES", RULES + 1)
    assert rules.affected(job, lab.assessments.all()).awaits_assessment
