"""Comparing signed results with those that today's rules give."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from procedures import catalogue
from procedures.common.errors import Refused
from procedures.common.text import COLON, SEMICOLON, Text
from procedures.evaluation.evaluation import AS_FOUND, Evaluation
from procedures.version import RULES
from storage.disk.history import digest
from storage.jobs import editing
from storage.jobs.job import Job
from storage.lab.authority import require_role
from storage.lab.people import Person
from storage.records import Assessment
from storage.workspace import Workspace

AFFECTED = Text(
    "下列任务按旧版规则签名，按现行规则计算或检查会有出入。已签发的证书保持原样。",
    "These were signed under earlier rules, and today's would change them. "
    "What was issued stays as it is.",
)


def signed_under_others(job: Job) -> bool:
    """Whether the rules, or a lab's own specification, have changed since the figures froze."""
    if job.freezing is None:
        return False
    then = (job.rules, job.freezing.specification)
    return then != (RULES, job.evaluation.procedure.version)


def today(job: Job) -> Evaluation:
    """The job as today's rules see it, whatever was signed."""
    return job.evaluation.afresh()


def differences(job: Job, now: Evaluation | None = None) -> dict[str, Text]:
    """By key, the signed results that today's rules would not print in the same way."""
    if job.frozen is None:
        return {}
    now = now or today(job)
    fresh = now.freeze()
    found: dict[str, Text] = {}
    labels = {item.key: item.label for item in now.plan.items}
    for part, lead in (("results", Text("", "")), ("before", AS_FOUND + " ")):
        for key in fresh[part] | job.frozen[part]:
            old, new = (_printed(side[part].get(key)) for side in (job.frozen, fresh))
            if old != new:
                found.setdefault(key, lead + labels.get(key, key) + f" {old} → {new}")
    return found


def named(differing: Mapping[str, Text]) -> Text:
    """Keys are English words, so the Chinese has the labels."""
    return Text(SEMICOLON.join(differing.values()).zh, ", ".join(differing))


def _printed(result: Mapping[str, Any] | None) -> str:
    if result is None:
        return "—"
    expanded = result["reported_expanded"]
    return f"{result['reported']}" + (f" (U={expanded})" if expanded else "")


@dataclass(frozen=True)
class Affected:
    """A job, signed under earlier rules, of which today's would say something else."""

    id: str
    certificate: str
    """Empty until it is issued."""
    changes: list[Text]
    acknowledged: Assessment | None

    @property
    def awaits_assessment(self) -> bool:
        return bool(self.certificate) and not self.acknowledged

    @property
    def text(self) -> Text:
        name = Text("{id}（证书 {n}）", "{id} (certificate {n}) ").format(
            id=self.id, n=self.certificate
        )
        if seen := self.acknowledged:
            by = Text("已由{name}确认：{why}", "is acknowledged by {name}: {why}")
            return name + by.format(name=seen["name"], why=seen["reason"])
        if self.certificate:
            lead = name + Text("待评估", "is to be assessed")
        else:
            lead = self.id + Text(" 须退回后重新签名", " must be sent back and signed again")
        return lead + COLON + SEMICOLON.join(self.changes)


def affected(job: Job, acknowledgements: Mapping[str, Assessment]) -> Affected | None:
    if job.procedure_id not in catalogue.installed() or job.state in ("void", "withdrawn"):
        return None
    if not (signed_under_others(job) and (changes := list(_changes(job)))):
        return None
    seen = acknowledgements.get(job.id)
    certificate = job.certificate if job.state == "issued" else ""
    return Affected(
        job.id, certificate, changes, seen if seen and seen["of"] == _subject(job) else None
    )


def _changes(job: Job) -> Iterator[Text]:
    yield from differences(job).values()
    now = today(job)
    yield from (finding.message for finding in now.obstacles())
    unstated = Text("（未说明的偏离）", " (a departure that is not stated)")
    yield from (finding.message + unstated for finding, reason in now.departures if not reason)


def _subject(job: Job) -> str:
    """What was assessed. Under yet other rules, a certificate is assessed again."""
    return digest([job.head, RULES, job.evaluation.procedure.version])


def acknowledge(workspace: Workspace, job: Job, by: Person, reason: str) -> None:
    """An approver has assessed what today's rules would change in an issued certificate."""
    require_role(by, "approver")
    found = affected(job, {})
    if found is None or not found.awaits_assessment:
        raise Refused(
            Text(
                "任务 {id} 不是 fieldcal check 列为待评估的证书。",
                "Job {id} is not a certificate that fieldcal check lists for assessment.",
            ).format(id=job.id)
        )
    record: Assessment = {
        "of": _subject(job),
        "changes": SEMICOLON.join(found.changes).zh,
        "name": by.name,
        "reason": editing.stated_reason(reason),
    }
    workspace.assessments.update({job.id: record}, workspace.stamp_of(by.author))
