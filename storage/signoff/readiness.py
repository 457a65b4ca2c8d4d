"""What must be true of a job's content before anybody signs it."""

from collections.abc import Iterator, Mapping

from procedures.blocks.thermocouples import TYPE_S, among
from procedures.common.text import Text
from procedures.evaluation.evaluation import Evaluation
from procedures.model.findings import Finding
from storage.jobs import series
from storage.jobs.acts import Entered
from storage.jobs.job import Job
from storage.lab import standards
from storage.signoff import dates
from storage.workspace import Workspace


def obstacles(workspace: Workspace, job: Job) -> list[Finding]:
    """What stops a signature. None of it ever stops a reading."""
    evaluation = job.evaluation
    found = evaluation.obstacles()
    found += expired_in_the_register(workspace, evaluation)
    found += _converted_otherwise(job)
    found += dates.out_of_order(workspace, job)
    if not (found or evaluation.results):
        found.append(Finding("incomplete", Text("没有任何校准结果", "There is no result at all")))
    if series.running(job):
        found.append(Finding("incomplete", Text("自动采集尚未结束", "A series is still running")))
    return found


def expired_in_the_register(workspace: Workspace, evaluation: Evaluation) -> Iterator[Finding]:
    """A job's own copy of a certificate does not make that certificate last any longer."""
    day = evaluation.plan.text("date")
    for used in evaluation.standards:
        known = standards.find(workspace, used)
        for listed in known.certificates if known and not used.out_of_date(day) else ():
            last = listed.get("valid_until", day)
            if listed.get("certificate") == used.text("certificate") and last < day:
                message = Text(
                    "{name}：台账中此证书已于 {day} 到期",
                    "{name}: by the register, this certificate ran out on {day}",
                )
                yield Finding(
                    "standard-expired",
                    message.format(name=used.label, day=last),
                    used.cells["name"].path,
                )


def _converted_otherwise(job: Job) -> Iterator[Finding]:
    """A reading captured in millivolts holds the couple's EMFs as they were entered then."""
    couple, captured = among(job.plan.standards), job.from_millivolts()
    if couple is None or not captured:
        return
    facts = [couple.cells[name].path for name in (*(d.name for d in TYPE_S), "corrections")]
    replaced = {path for old in couple.replaced for path in old.text("readings").split()}

    def function(held: Mapping[str, str | None]) -> list[str | None]:
        return [None] * 4 if held.get(facts[-1]) else [held.get(path) for path in facts[:-1]]

    then: dict[str, str | None] = {}
    stale: dict[str, bool] = {}
    for entry in job.events(Entered):
        then |= entry.act.values
        if "cold_junction" in entry.act.source:
            stale |= dict.fromkeys(entry.act.values, function(then) != function(job.values))
    if paths := [path for path in captured if stale.get(path) and path not in replaced]:
        message = Text(
            "{n} 个读数是按热电偶更改前的热电动势换算的，请重新采集",
            "{n} readings were converted before the couple's EMFs changed; capture them again",
        )
        yield Finding("incomplete", message.format(n=len(paths)), paths[0])


def unexplained(job: Job) -> list[Finding]:
    return [finding for finding, reason in job.evaluation.departures if not reason]
