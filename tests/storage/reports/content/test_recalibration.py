from datetime import date

import pytest

from storage.reports.content.recalibration import add_months


@pytest.mark.parametrize(
    ("day", "months", "due"),
    [
        ("2026-03-12", 12, "2027-03-12"),
        ("2026-06-30", 6, "2026-12-30"),
        ("2026-12-31", 2, "2027-02-28"),
        ("2027-08-31", 6, "2028-02-29"),
        ("2028-02-29", 12, "2029-02-28"),
    ],
)
def test_a_short_month_ends_the_interval_on_its_last_day(day, months, due):
    assert add_months(date.fromisoformat(day), months).isoformat() == due
