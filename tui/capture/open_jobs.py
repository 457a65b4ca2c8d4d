"""Jobs that need attention while they are off screen: countdowns, and saves to try again."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from procedures.common.errors import FieldcalError
from procedures.common.text import News, Text
from procedures.model.steps import Step
from procedures.model.timing import Countdown, Timetable, clock_face, timetable
from storage.disk import computer
from storage.disk.errors import NotSaved
from storage.jobs import series
from storage.jobs.job import Job
from storage.jobs.jobfile import JobFile
from storage.jobs.series import Series
from storage.workspace import Workspace

_RETRY_EVERY = 8  # Ticks.
# A countdown that ran out longer ago than this has been abandoned, and leaves the home screen.
_OVERDUE = timedelta(hours=1)


class OpenJobs:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._files: dict[str, JobFile] = {}
        self._on_screen: set[str] = set()
        self._watched: list[str] = workspace.countdowns.read().get("jobs", [])
        self._rung: set[tuple[str, str, datetime]] = set()
        self._ticks, self._computer = 0, computer.name()
        for job_id in self._watched:
            with suppress(FieldcalError):
                self.open(job_id).keep_journal()

    def open(self, job_id: str) -> JobFile:
        """The one handle on a job, so that a screen and a timer never hold different copies."""
        if job_id in self._files:
            self._files[job_id].refresh()
        else:
            file = self._workspace.open(job_id)
            _ = file.job.plan  # Refuses a job whose procedure is not installed.
            self._files[job_id] = file
        return self._files[job_id]

    def show(self, job_id: str) -> JobFile:
        """For a job that is on screen until it is released."""
        (file := self.open(job_id)).keep_journal()
        self._on_screen.add(job_id)
        return file

    def latest(self, job_id: str) -> Job | None:
        """A job that is open, where a series may have added to it."""
        return file.job if (file := self._files.get(job_id)) else None

    def read(self, job_id: str) -> Job:
        """With its entries that still wait for the disk."""
        with self.held(job_id) as file:
            return file.job

    @contextmanager
    def held(self, job_id: str) -> Iterator[JobFile]:
        """For a moment's work on a job that need not be on screen."""
        was_open, file = job_id in self._files, self.open(job_id)
        head = file.job.head
        try:
            yield file
        finally:
            if file.job.head != head:
                self._workspace.index.note(file.job)
            if not (was_open or file.unsaved):
                del self._files[job_id]

    def release(self, file: JobFile) -> None:
        """Let go of a job that has left the screen, unless it still needs attention."""
        self._workspace.index.note(file.job)
        self._on_screen.discard(file.job.id)
        if not (file.unsaved or file.job.id in self._active()):
            self._files.pop(file.job.id, None)
            file.close()

    @property
    def timing(self) -> bool:
        """Whether a series or a countdown is running."""
        return bool(self._watched)

    @property
    def busy(self) -> bool:
        return self.timing or any(file.trouble for file in self._files.values())

    def countdowns(self) -> Iterator[tuple[JobFile, Timetable, Countdown]]:
        now = self._workspace.clock()
        for file in self._files.values():
            for table in file.job.evaluation.timetables if file.job.state == "draft" else ():
                countdown = (
                    None if table.step.key in series.running(file.job) else table.countdown()
                )
                if countdown and now - countdown.due < _OVERDUE:
                    yield file, table, countdown

    def series(self) -> Iterator[tuple[JobFile, Step, Series]]:
        for file in self._files.values():
            found = series.running(file.job).items()
            if running := {key: one for key, one in found if one.computer in ("", self._computer)}:
                steps = (step for step in file.job.plan.steps if step.key in running)
                yield from ((file, step, running[step.key]) for step in steps)

    def _active(self) -> list[str]:
        return sorted({file.job.id for file, _, _ in (*self.countdowns(), *self.series())})

    def activity(self) -> list[tuple[Job, Step, Text]]:
        """Each thing that is running, in words."""
        now = self._workspace.clock()
        lines = [(f, step, progress(f.job, step, one, now)) for f, step, one in self.series()]
        lines += [(f, table.step, remaining(one, now)) for f, table, one in self.countdowns()]
        return [(file.job, step, state) for file, step, state in lines]

    def tick(self) -> Iterator[News]:
        """Retry saves, and yield what should ring the bell."""
        self._ticks += 1
        for file in self._files.values():
            if file.unsaved and self._ticks % _RETRY_EVERY == 0 and file.save():
                saved = Text("{id}：重试后已保存。", "{id}: saved after all.")
                yield News(saved.format(id=file.job.id), good=True)
        now = self._workspace.clock()
        for file, table, countdown in self.countdowns():
            alarm = (file.job.id, table.step.key, countdown.due)
            if now >= countdown.due and alarm not in self._rung:
                self._rung.add(alarm)
                due = Text("{id} {step}：时间到，请读数。", "{id} {step}: time to read.")
                yield News(due.format(id=file.job.id, step=table.step.title))
        if (watched := self._active()) != self._watched:
            ended, self._watched = set(self._watched) - set(watched), watched
            for job_id in (ended & self._files.keys()) - self._on_screen:
                self._files[job_id].close()
            with suppress(NotSaved):
                self._workspace.countdowns.merge({"jobs": watched})

    def worry(self) -> Text | None:
        """Why it might be better not to quit now."""
        for file in self._files.values():
            if file.unsaved and not file.save():
                return Text(
                    "任务 {id} 有 {n} 条输入未保存。{why}",
                    "Job {id} has {n} unsaved entries. {why}",
                ).format(id=file.job.id, n=len(file.unsaved), why=file.trouble)
        for file, _, _ in self.series():
            return Text(
                "任务 {id} 正在自动采集。退出期间应采集的读数将记为缺测。",
                "Job {id} has a series running. Rounds that fall due meanwhile will be missed.",
            ).format(id=file.job.id)
        return None

    def close(self) -> list[JobFile]:
        """Save what can be saved. Returns the jobs that still have unsaved entries."""
        for file in self._files.values():
            with suppress(FieldcalError):
                if file.unsaved:
                    file.save()
                file.close()
        return [file for file in self._files.values() if file.unsaved]


def remaining(countdown: Countdown, now: datetime) -> Text:
    if now >= countdown.due:
        late = clock_face(now - countdown.due)
        return Text("时间到，请读数（已过 {t}）", "Due: read now ({t} ago)").format(t=late)
    left = clock_face(countdown.due - now)
    if countdown.settling:
        return Text("稳定中，还需 {t}", "Settling, {t} to go").format(t=left)
    return Text("距第 {n} 次读数 {t}", "Round {n} in {t}").format(n=countdown.round + 1, t=left)


def progress(job: Job, step: Step, running: Series, now: datetime) -> Text:
    table = timetable(step, job.values)
    if table is None or (number := table.next_round) is None:
        waiting = next((mark.reading.label for mark in step.marks if not mark.reading.text), "")
        return Text("自动采集中 ", "Series running ") + waiting
    due = running.due(number, table.timing)
    return Text("自动采集：距第 {n}/{m} 次 {t}", "Series: round {n} of {m} in {t}").format(
        n=number + 1, m=len(table.timing.rounds), t=clock_face(due - now)
    )
