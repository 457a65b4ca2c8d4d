"""Recording that the instrument was adjusted on site."""

from collections.abc import Sequence

from procedures.common.errors import Refused
from procedures.common.text import Text
from procedures.model import adjustment
from procedures.model.paths import Section
from procedures.model.steps import Step
from storage.jobs import editing, series
from storage.jobs.jobfile import JobFile


def adjust(file: JobFile, steps: Sequence[Step], note: str) -> None:
    """The instrument has been adjusted: keep what was found, and read `steps` again."""
    series.require_stopped(file.job)
    if not steps or not all(step.complete for step in steps):
        raise Refused(Text("请选择已完成、需要重测的步骤。", "Choose completed steps to repeat."))
    note = editing.stated_reason(note)
    changes = adjustment.adjust(file.job.plan, steps, note)
    # A departure of the readings as found keeps the reason that was given for it.
    reasons = {
        adjustment.reason_as_found(found.departure): reason
        for found, reason in file.job.evaluation.departures
        if reason
        and Section.DEPARTURES.holds(found.departure)
        and Section.READINGS.holds(found.path)
    }
    reasons = {path: reason for path, reason in reasons.items() if path not in file.job.values}
    editing.enter(file, {**reasons, **changes}, {"kind": "adjustment"}, reason=note)
