"""Waits and intervals. The times are values of the job, so they survive a restart."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from procedures.common.fields import Changes, Need, Values
from procedures.common.text import Text
from procedures.model.findings import Finding, departure
from procedures.model.paths import Section
from procedures.model.steps import Step, Timing

# How far two rounds may be from their interval, as a share of it. Typing nine values takes time.
INTERVAL_TOLERANCE = 0.25
# Somebody who reads at the bell, by another watch, has not cut a wait short.
_WAIT_TOLERANCE = timedelta(seconds=5)


Event = Literal["started", "taken", "missed", "dropped"]
"""What can happen to a round. One that is dropped was missed, and another was added for it."""


def time_path(step: str, number: int, event: Event) -> str:
    return Section.TIMING.path(f"{step}[{number}].{event}")


def times_of(step: str, values: Values) -> list[str]:
    """The paths of all the times that are recorded for a step."""
    own = Section.TIMING.path(step)
    return [path for path in values if path.partition("[")[0] == own]


@dataclass(frozen=True)
class Countdown:
    round: int
    due: datetime
    settling: bool
    """A wait, and not an interval."""


def minutes(amount: Fraction | int) -> timedelta:
    return timedelta(minutes=float(amount))


def clock_face(span: timedelta) -> str:
    whole, seconds = divmod(max(round(span.total_seconds()), 0), 60)
    return f"{whole}:{seconds:02}"


@dataclass(frozen=True)
class Timetable:
    """One step's timing, with the times that a job has recorded for it."""

    step: Step
    timing: Timing
    values: Values

    def path(self, number: int, event: Event) -> str:
        return time_path(self.step.key, number, event)

    def moment(self, number: int, event: Event) -> datetime | None:
        text = self.values.get(self.path(number, event))
        return datetime.fromisoformat(text) if text else None

    def settling_time(self, number: int) -> timedelta:
        return minutes(self.timing.dwell if number else self.timing.wait)

    @property
    def next_round(self) -> int | None:
        """The round after the last one that has been begun or missed."""
        rounds = self.timing.rounds
        begun = (
            n
            for n in reversed(range(len(rounds)))
            if any(c.text for c in rounds[n]) or self.moment(n, "missed")
        )
        following = next(begun, -1) + 1
        return following if following < len(rounds) else None

    def taken(self) -> list[tuple[int, datetime]]:
        moments = ((n, self.moment(n, "taken")) for n in range(len(self.timing.rounds)))
        return [(n, moment) for n, moment in moments if moment]

    def missed(self) -> list[int]:
        """Rounds that a series could not take, and that nothing has made up for yet."""
        return [
            n
            for n, cells in enumerate(self.timing.rounds)
            if self.moment(n, "missed")
            and any(c.text is None and c.need is Need.REQUIRED for c in cells)
        ]

    def extend(self, now: datetime) -> Changes:
        """Add a round at the end for each missed one."""
        missed, length = self.missed(), self.timing.length
        if length is None:
            return {}
        changes = {self.path(number, "dropped"): now.isoformat() for number in missed}
        longer = length.kind.parse(str(len(self.timing.rounds) + len(missed)))
        # The usual length grows by itself; one that was chosen must be told.
        return changes | {length.path: longer} if length.path in self.values else changes

    def countdown(self) -> Countdown | None:
        if (number := self.next_round) is None:
            return None
        if started := self.moment(number, "started"):
            return Countdown(number, started + self.settling_time(number), settling=True)
        if self.timing.interval and (taken := self.taken()):
            # Counted from the first round, so lateness does not add up.
            first, origin = taken[0]
            due = origin + (number - first) * minutes(self.timing.interval)
            return Countdown(number, due, settling=False)
        return None

    def start_wait(self, now: datetime) -> Changes:
        """Begin, or begin again, the wait before the next round, if that round has one."""
        number = self.next_round
        if number is None or not self.settling_time(number):
            return {}
        return {self.path(number, "started"): now.isoformat()}

    def stamps(self, changes: Changes, now: datetime) -> Changes:
        """The times to record along with readings that are entered as they are taken."""
        stamps: dict[str, str | None] = {}
        rounds = self.timing.rounds
        for number, cells in enumerate(rounds):
            if not any(cell.path in changes for cell in cells):
                continue
            before = [cell.text for cell in cells]
            after = [changes.get(cell.path, cell.text) for cell in cells]
            if any(after) and not any(before):
                stamps[self.path(number, "taken")] = now.isoformat()
            # One timed dwell leads into the next.
            chained = self.timing.dwell and self.moment(number, "started")
            if chained and all(after) and not all(before) and number + 1 < len(rounds):
                stamps[self.path(number + 1, "started")] = now.isoformat()
        return stamps

    def _short_waits(self) -> list[tuple[timedelta, timedelta]]:
        waits = [
            (taken - started, self.settling_time(number))
            for number, taken in self.taken()
            if (started := self.moment(number, "started"))
        ]
        return [(waited, due) for waited, due in waits if waited < due - _WAIT_TOLERANCE]

    def _wait_cut_short(self) -> Text | None:
        if not (short := self._short_waits()):
            return None
        waited, due = min(short)
        message = Text(
            "{step}：稳定时间 {waited}，短于 {due}（分:秒）",
            "{step}: waited {waited} of {due} (min:s)",
        ).format(step=self.step.title, waited=clock_face(waited), due=clock_face(due))
        if len(short) > 1:
            message += Text("，共 {n} 次", ", cut short {n} times").format(n=len(short))
        return message

    def departures(self) -> Iterator[Finding]:
        place = self.timing.rounds[0][0].path
        if not self.timing.may_end_early and (message := self._wait_cut_short()):
            yield departure(f"wait-{self.step.key}", message, place)
        for number, cells in enumerate(self.timing.rounds):
            if self.moment(number, "missed"):
                message = Text("{step}：第 {n} 次未能按时采集", "{step}: round {n} was missed")
                if self.moment(number, "dropped"):
                    message += Text(
                        "，不参与计算，已延长一次补足", "; it is left out, and one more was added"
                    )
                message = message.format(step=self.step.title, n=number + 1)
                yield departure(f"missed-{self.step.key}-{number}", message, cells[0].path)
        interval = minutes(self.timing.interval)
        gaps = [(b - a) / (m - n) for (n, a), (m, b) in pairwise(self.taken())] if interval else []
        if any(abs(gap - interval) > interval * INTERVAL_TOLERANCE for gap in gaps):
            message = Text(
                "{step}：读数间隔为 {least} 至 {most}，应为 {due}（分:秒）",
                "{step}: rounds were {least} to {most} apart instead of {due} (min:s)",
            ).format(
                step=self.step.title,
                least=clock_face(min(gaps)),
                most=clock_face(max(gaps)),
                due=clock_face(interval),
            )
            yield departure(f"interval-{self.step.key}", message, place)

    def notes(self) -> Iterator[Text]:
        """What the record says about the wait, where that is no departure."""
        if self.timing.may_end_early and (message := self._wait_cut_short()):
            yield message + Text("；校准员确认已稳定。", "; the calibrator found it steady.")
        elif self.timing.wait and self.step.begun and not self.moment(0, "started"):
            yield Text(
                "{step}：稳定时间未由本软件计时。",
                "{step}: the wait was not timed by this software.",
            ).format(step=self.step.title)
        timed = dict(self.taken()) if self.timing.interval else {}
        rounds = enumerate(self.timing.rounds) if timed else ()
        if untimed := [
            n + 1 for n, cells in rounds if n not in timed and all(c.text for c in cells)
        ]:
            yield Text(
                "{step}：第 {n} 次读数没有时间记录，无法确认其间隔。",
                "{step}: rounds {n} have no recorded time, so their interval is not shown.",
            ).format(step=self.step.title, n=", ".join(map(str, untimed)))


def timetable(step: Step, values: Values) -> Timetable | None:
    return Timetable(step, step.timing, values) if step.timing else None
