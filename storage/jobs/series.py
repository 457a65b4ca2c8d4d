"""Starting and ending unattended series. A job records both, so a series survives a restart."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import datetime, timedelta

from procedures.common.errors import Refused
from procedures.common.text import Text
from procedures.model import adjustment
from procedures.model.cells import Cell
from procedures.model.steps import Step, Timing
from procedures.model.timing import Timetable, minutes, timetable
from storage.disk import computer
from storage.jobs import editing
from storage.jobs.acts import Noted, SeriesEnded, SeriesStarted
from storage.jobs.job import Job
from storage.jobs.jobfile import JobFile


@dataclass(frozen=True)
class Series:
    step: str
    first: int
    """The round that is due at `origin`. Later ones are counted from there, so none drifts."""
    origin: datetime
    computer: str = ""
    """The one with the cable. Another on the same workspace would find every round missed."""

    def due(self, number: int, timing: Timing) -> datetime:
        return self.origin + (number - self.first) * minutes(timing.interval)


def running(job: Job) -> dict[str, Series]:
    """By step."""
    found: dict[str, Series] = {}
    for entry in job.events(Noted) if job.state == "draft" else ():
        match entry.act:
            case SeriesStarted(step, first, origin, where):
                found[step] = Series(step, first, datetime.fromisoformat(origin), where)
            case SeriesEnded(step):
                found.pop(step, None)
    return found


def require_stopped(job: Job, steps: Container[str] | None = None) -> None:
    """Refuse while a series runs in any of these steps, or by default in any step."""
    if any(steps is None or step in steps for step in running(job)):
        raise Refused(Text("请先停止自动采集。", "Stop the running series first."))


def can_run(step: Step) -> bool:
    return bool(step.marks or (step.timing and step.timing.interval))


def first_reading(step: Step) -> Cell:
    """The cell that tells which instrument a step's series needs."""
    return step.marks[0].reading if step.marks else step.cells[0]


def planned(job: Job, step: Step, now: datetime, after: timedelta = timedelta(0)) -> Series:
    """From the next round on. It keeps the beat of earlier rounds, if it is not too late."""
    if (table := timetable(step, job.values)) is None:
        return Series(step.key, 0, now + after)
    if (first := table.next_round) is None:
        raise Refused(Text("各次读数已经齐全。", "Every round has been taken."))
    if first and (taken := table.taken()):
        number, moment = taken[0]
        on_beat = Series(step.key, number, moment).due(first, table.timing)
        return Series(step.key, first, max(now, on_beat))
    return Series(step.key, first, now + after)


def start(file: JobFile, series: Series) -> None:
    file.record(
        SeriesStarted(series.step, series.first, series.origin.isoformat(), computer.name())
    )


def end(file: JobFile, step: str) -> None:
    file.record(SeriesEnded(step))


def extend(file: JobFile, table: Timetable, now: datetime) -> None:
    """Add a round at the end for each one that was missed."""
    editing.enter(file, table.extend(now), {"kind": "program"}, reason="延长采集 Series extended")


def clear(file: JobFile, step: Step) -> None:
    """Stop a step's series and empty its readings, so that it can start again."""
    if step.key in running(file.job):
        end(file, step.key)
    changes = adjustment.cleared(file.job.plan, step)
    editing.enter(file, changes, {"kind": "program"}, reason="重新开始采集 Series restarted")
