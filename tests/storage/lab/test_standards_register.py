"""A standard's successive certificates, their expiry, and the jobs that used it."""

import pytest

from storage.lab import standards
from storage.lab.standards import Registered
from tests.support import cases

SIEVE = "cement-sieve-routine"
WATCH = {"name": "电子秒表", "serial": "SW-09"}


def watch(**details):
    return Registered.of("stopwatch", WATCH | details)


@pytest.mark.parametrize(
    ("day", "number"),
    [
        ("2026-02-28", "2025"),
        ("2026-03-01", "2026"),
        ("2027-03-01", "2027"),
        ("", "2027"),
        ("2020-01-01", "2027"),  # None had been issued, which the job then finds out.
    ],
)
def test_a_job_takes_the_newest_certificate_that_had_been_issued(day, number):
    certificates = [
        {"certificate": y, "valid_from": f"{y}-03-01"} for y in ("2025", "2026", "2027")
    ]
    assert Registered("stopwatch", WATCH, certificates).on(day)["certificate"] == number


def test_without_a_date_a_dated_certificate_still_follows_an_undated_one():
    certificates = [{"certificate": "old"}, {"certificate": "new", "valid_from": "2026-03-01"}]
    assert Registered("stopwatch", WATCH, certificates).on("")["certificate"] == "new"


@pytest.mark.parametrize(
    ("newer", "figures"),
    [
        ({"U_percent": "0.1"}, {"U_percent": "0.1", "mpe": "0.5"}),
        ({"mpe_percent": "1"}, {"U": "0.02", "k": "3", "mpe_percent": "1"}),
        ({}, {"U": "0.02", "k": "3", "mpe": "0.5"}),
    ],
)
def test_figures_that_belong_together_are_replaced_together(newer, figures):
    known = watch(certificate="甲", U="0.02", k="3", mpe="0.5")
    merged = known.merged(watch(certificate="甲", **newer))
    assert merged.latest == WATCH | {"certificate": "甲"} | figures


def test_a_standard_is_unusable_without_a_figure_unless_its_kind_needs_none():
    assert "neither its U nor its MPE" in watch().unusable().en
    assert watch(mpe="0.1").unusable() is None
    assert Registered.of("thermocouple", WATCH).unusable() is None
    assert Registered.of("not-installed", WATCH).unusable() is None


def test_the_warning_begins_thirty_days_ahead_and_passes_over_retired_standards(lab):
    days = {"day 31": "2026-04-12", "day 30": "2026-04-11", "past": "2026-03-01"}
    listed = [watch(serial=serial, valid_until=day) for serial, day in days.items()]
    listed.append(Registered("stopwatch", WATCH, [{"valid_until": "2026-03-01"}], retired=True))
    lab.standards.update({one.key: one.to_record() for one in listed})
    assert [one.lasting["serial"] for one in standards.expiring(lab)] == ["past", "day 30"]


def test_a_recall_includes_jobs_that_have_no_date_or_cannot_be_read(lab):
    undated, broken = cases.add(lab, SIEVE, without="date"), cases.add(lab, SIEVE)
    cases.add(lab, SIEVE, date="2026-02-28")
    broken.path.write_bytes(b"{")
    found = standards.jobs_using(lab, "PG-01", "2026-03-01", "2026-03-31")
    assert sorted(row.id for row in found) == [undated.job.id, broken.job.id]


def test_a_recall_goes_by_the_serial_numbers_of_standards_only(lab):
    cases.add(lab, SIEVE, **{"instrument.serial": "X-1", "standards.pressure.model": "X-1"})
    assert standards.jobs_using(lab, "X-1", "", "9") == []
