"""Entering, changing and taking back values, by the same rules from every screen."""

from collections.abc import Collection, Mapping
from typing import Any

from procedures.cells import Changes, Need
from procedures.errors import Refused
from procedures.text import Text
from storage.history import Entry
from storage.job import Job
from storage.jobfile import JobFile

Source = Mapping[str, Any]

_UNDO = "撤销 Undo"


def enter(
    file: JobFile,
    changes: Changes,
    source: Source,
    *,
    reason: str = "",
    confirmed: Collection[str] = (),
) -> None:
    """Record new values as one entry. Those that change nothing are dropped."""
    job = file.job
    news = {path: text for path, text in changes.items() if job.values.get(path) != text}
    if not news:
        return
    job.require_draft()
    if not reason and needs_reason(job, news):
        raise Refused(Text("更改此值须填写原因。", "Changing this value needs a reason."))
    data: dict[str, Any] = {"values": news, "source": dict(source)}
    if reason:
        data["reason"] = reason
    if confirmed:
        data["confirmed"] = sorted(confirmed)
    file.record("set", data)


def needs_reason(job: Job, changes: Changes) -> bool:
    """A value needs one once its step has been complete, or the job has once been signed."""
    replaced = [path for path, text in changes.items() if job.values.get(path, text) != text]
    replaced = [path for path in replaced if not path.startswith(("timing.", "departures."))]
    if replaced and (job.replaces or job.events("returned")):
        return True
    for path in replaced:
        step = job.plan.step_of(path) if path.startswith(("readings.", "environment.")) else None
        # By the trail and not by today's values, or emptying one cell would free the others.
        if step and all(c.path in job.trail for c in step.cells if c.need is not Need.OPTIONAL):
            return True
    return False


def undo(file: JobFile) -> Changes:
    """Take back the latest entry that a person made, by a further entry. Returns what it set."""
    job = file.job
    if (entry := _last_undoable(job)) is None:
        raise Refused(Text("没有可撤销的输入。", "There is nothing to undo."))
    earlier = Job(job.entries[: job.entries.index(entry)]).values
    # What a running series has overwritten since then stays.
    restored = {
        path: earlier.get(path)
        for path, text in entry.data["values"].items()
        if job.values.get(path) == text
    }
    source = {"kind": "undo", "of": entry.hash}
    file.record("set", {"values": restored, "source": source, "reason": _UNDO})
    return restored


def _last_undoable(job: Job) -> Entry | None:
    undone = set()
    for entry in reversed(job.entries):
        if entry.kind == "noted" and entry.data["event"] != "revision-begun":
            continue
        source = entry.data.get("source", {})
        if entry.kind != "set" or source["kind"] in ("sheet", "adjustment"):
            break
        if source["kind"] == "undo":
            undone.add(source["of"])
        elif source["kind"] != "program" and not source.get("series") and entry.hash not in undone:
            return entry
    return None
