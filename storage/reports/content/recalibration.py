"""When an instrument is next due."""

from calendar import monthrange
from datetime import date

from procedures.common.fields import Values


def add_months(day: date, months: int) -> date:
    """The same day of the month, `months` later, or that month's last day if it is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def agreed_date(values: Values) -> date | None:
    """A date is printed only if the customer agreed to one (ISO/IEC 17025, 7.8.4.3)."""
    day, months = values.get("date"), values.get("recalibration_months")
    return add_months(date.fromisoformat(day), int(months)) if day and months else None
