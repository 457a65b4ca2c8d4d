"""Unattended series. That one is running is part of its job, so it goes on after a restart."""

from dataclasses import dataclass
from datetime import datetime

from procedures.model.steps import Timing
from procedures.model.timing import minutes
from storage.jobs.job import Job
from storage.jobs.jobfile import JobFile


@dataclass(frozen=True)
class Series:
    step: str
    first: int
    """The round that is due at `origin`. Later ones are counted from there, so none drifts."""
    origin: datetime

    def due(self, number: int, timing: Timing) -> datetime:
        return self.origin + (number - self.first) * minutes(timing.interval)


def running(job: Job) -> dict[str, Series]:
    """By step."""
    found: dict[str, Series] = {}
    for entry in job.events("noted") if job.state == "draft" else ():
        data = entry.data
        if data["event"] == "series-start":
            origin = datetime.fromisoformat(data["origin"])
            found[data["step"]] = Series(data["step"], data["first"], origin)
        elif data["event"] == "series-end":
            found.pop(data["step"], None)
    return found


def start(file: JobFile, series: Series) -> None:
    facts = {"step": series.step, "first": series.first, "origin": series.origin.isoformat()}
    file.record("noted", {"event": "series-start", **facts})


def end(file: JobFile, step: str) -> None:
    file.record("noted", {"event": "series-end", "step": step})
