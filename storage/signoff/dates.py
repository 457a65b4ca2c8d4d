"""The order of a certificate's dates: receipt, calibration, and each signature in turn."""

from collections.abc import Iterator

from procedures.common.text import Text
from procedures.model.findings import Finding
from storage.jobs.job import ROLES, Job
from storage.workspace import Workspace

_EARLIEST = "2025-01-01"
"""A clock that shows an earlier day is wrong, as after its battery has died."""

_THIS_CLOCK = Text("本机时钟显示 {today}，", "This computer's clock says {today}, ")


def out_of_order(workspace: Workspace, job: Job) -> Iterator[Finding]:
    """Why a signature made now would give the certificate dates that cannot be true."""
    today, day = workspace.clock().date().isoformat(), job.plan.text("date")
    if why := _clock(workspace, job, today, day):
        yield Finding("incomplete", _THIS_CLOCK.format(today=today) + why, "date")
    elif day < _EARLIEST and day == job.entries[0].time.date().isoformat():
        dead = Text(
            "校准日期 {day} 取自电脑 {station} 当时有误的时钟，请更正",
            "The date {day} came from the clock of {station}, which was wrong; correct it",
        )
        yield Finding("incomplete", dead.format(day=day, station=job.entries[0].station), "date")
    if day and (received := job.plan.text("received")) > day:
        late = Text(
            "接收日期 {received} 晚于校准日期 {day}",
            "It was received on {received}, after its calibration on {day}",
        )
        yield Finding("incomplete", late.format(received=received, day=day), "received")


def _clock(workspace: Workspace, job: Job, today: str, day: str) -> Text | None:
    if today < _EARLIEST:
        return Text(
            "显然有误（主板电池可能没电）。请先校正本机时钟",
            "which cannot be right; its battery may be dead. Set this clock first",
        )
    if today < day:
        return Text(
            "早于校准日期 {day}。请校正本机时钟；若时钟无误，请更正校准日期",
            "before the calibration on {day}. Set this clock or, if it is right, correct that date",
        ).format(day=day)
    for role, entry in list(job.signatures.items())[-1:]:
        if today < (signed := entry.time.date().isoformat()):
            whose = Text("电脑 {x} 的时钟", "the clock of {x}").format(x=entry.station)
            if entry.station == workspace.station:
                whose = Text("本机时钟", "this clock")
            return Text(
                "早于{role}签名的 {signed}。请校正本机时钟；"
                "若现在无误，则是签名时{whose}有误，请退回后重新签名",
                "before the {role}'s signature on {signed}. Set this clock or, if it is right, "
                "{whose} was wrong then: send the job back to be signed again",
            ).format(role=Text(ROLES[role].zh, role), signed=signed, whose=whose)
    return None
