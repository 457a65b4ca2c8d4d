"""Jobs that need attention while they are off screen: countdowns, and saves to try again."""

import tempfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from procedures import catalogue
from procedures.errors import FieldcalError
from procedures.text import Text, Words
from procedures.timing import Countdown, Timetable, clock_face
from storage.errors import NotSaved
from storage.jobfile import JobFile
from storage.workspace import Workspace

_RETRY_EVERY = 8  # Ticks.
# A countdown that ran out longer ago than this has been abandoned, and leaves the home screen.
_OVERDUE = timedelta(hours=1)


class OpenJobs:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._files: dict[str, JobFile] = {}
        self._watched: list[str] = workspace.local.get("countdowns").get("jobs", [])
        self._rung: set[tuple[str, str, datetime]] = set()
        self._ticks = 0
        for job_id in self._watched:
            with suppress(FieldcalError):
                self.open(job_id)

    def open(self, job_id: str) -> JobFile:
        """The one handle on a job, so that a screen and a timer never hold different copies."""
        if job_id in self._files:
            self._files[job_id].refresh()
        else:
            file = self._workspace.open(job_id)
            catalogue.find(file.job.procedure_id)
            self._files[job_id] = file
        return self._files[job_id]

    def release(self, file: JobFile) -> None:
        """Let go of a job that has left the screen, unless it still needs attention."""
        self._workspace.index.note(file.job)
        if not (file.unsaved or any(held is file for held, _, _ in self.countdowns())):
            self._files.pop(file.job.id, None)

    @property
    def busy(self) -> bool:
        return bool(self._watched) or any(file.trouble for file in self._files.values())

    def countdowns(self) -> Iterator[tuple[JobFile, Timetable, Countdown]]:
        now = self._workspace.clock()
        for file in self._files.values():
            for table in file.job.evaluation.timetables if file.job.state == "draft" else ():
                if (countdown := table.countdown()) and now - countdown.due < _OVERDUE:
                    yield file, table, countdown

    def tick(self) -> Iterator[Words]:
        """Retry saves, and yield what should ring the bell."""
        self._ticks += 1
        for file in self._files.values():
            if file.unsaved and self._ticks % _RETRY_EVERY == 0:
                file.save()
        running, now = list(self.countdowns()), self._workspace.clock()
        for file, table, countdown in running:
            alarm = (file.job.id, table.step.key, countdown.due)
            if now >= countdown.due and alarm not in self._rung:
                self._rung.add(alarm)
                yield Text("{id} {step}：时间到，请读数。", "{id} {step}: time to read.").format(
                    id=file.job.id, step=table.step.title
                )
        watched = sorted({file.job.id for file, _, _ in running})
        if watched != self._watched:
            self._watched = watched
            with suppress(NotSaved):
                self._workspace.local.update({"countdowns": {"jobs": watched}})

    def worry(self) -> Text | None:
        """Why it might be better not to quit now."""
        for file in self._files.values():
            if file.unsaved and not file.save():
                return Text(
                    "任务 {id} 有 {n} 条输入未保存。{why}",
                    "Job {id} has {n} unsaved entries. {why}",
                ).format(id=file.job.id, n=len(file.unsaved), why=file.trouble)
        return None

    def close(self) -> list[Path]:
        """Save what can be saved. What cannot goes to the temporary folder; returns those files."""
        rescued = []
        for file in self._files.values():
            with suppress(FieldcalError):
                if file.unsaved and not file.save():
                    rescued.append(file.rescue(Path(tempfile.gettempdir())))
        return rescued


def remaining(countdown: Countdown, now: datetime) -> Text:
    if now >= countdown.due:
        late = clock_face(now - countdown.due)
        return Text("时间到，请读数（已过 {t}）", "Due: read now ({t} ago)").format(t=late)
    left = clock_face(countdown.due - now)
    if countdown.settling:
        return Text("稳定中，还需 {t}", "Settling, {t} to go").format(t=left)
    return Text("距第 {n} 次读数 {t}", "Round {n} in {t}").format(n=countdown.round + 1, t=left)
