"""What a station should be told about a job that has just arrived."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, permutations
from operator import attrgetter

from procedures import catalogue
from procedures.common.text import COLON, Text
from storage.jobs.acts import Withdrawn
from storage.jobs.index import Summary
from storage.jobs.job import Job
from storage.lab.authority import is_reserved
from storage.signoff import readiness, review, rules
from storage.signoff.audit_trail import describe
from storage.workspace import Workspace


def remarks(workspace: Workspace, job: Job) -> list[Text]:
    return [job.id + COLON + said for said in _remarks(workspace, job)]


def _remarks(workspace: Workspace, job: Job) -> Iterator[Text]:
    yield from (describe(job, entry) for entry in job.events(Withdrawn))
    # A laptop's registers are older than its lab's, and so know no better.
    judges = bool(job.signatures) and not workspace.managed_by
    if judges:
        yield from _elsewhere(workspace, job)
        yield from (remark.message for remark in review.strangers(workspace, job))
    if job.procedure_id not in catalogue.installed():
        yield Text(
            "校准规范 {name} 未安装；任务已保存，但未重新计算。",
            "{name} is not installed; kept, but not recomputed.",
        ).format(name=job.procedure_id)
        return
    now = rules.today(job)
    if differing := rules.differences(job, now):
        yield Text(
            "重新计算的结果与签名时不同（{keys}）。签名时的结果保持不变。",
            "It recomputes differently here ({keys}). The signed results stand as they are.",
        ).format(keys=rules.named(differing))
    if judges:
        yield from (found.message for found in readiness.expired_in_the_register(workspace, now))
        yield from (remark.message for remark in review.against_the_register(workspace, now))


def _elsewhere(workspace: Workspace, job: Job) -> Iterator[Text]:
    reserved = is_reserved(workspace)
    entry = job.signatures.get("approver") or (job.signatures.get("checker") if reserved else None)
    if entry is None or entry.station == workspace.station:
        return
    said = Text(
        "已在 {station} 上以{name}的名义签发（证书 {n}）",
        "Issued elsewhere, on {station}, in the name of {name} (certificate {n})",
    )
    if not job.was_issued:
        said = Text(
            "已在 {station} 上以{name}的名义核验", "Checked on {station} in the name of {name}"
        )
    against = Text(
        "，但按规定须在实验室电脑上核验和签发", ", though the lab reserves that to itself"
    )
    yield said.format(station=entry.station, name=entry.name, n=job.certificate) + (
        against if reserved else ""
    )


def doubles(rows: Sequence[Summary]) -> Iterator[tuple[str, Text]]:
    """By id, jobs that share a number, or that replace one certificate."""
    standing = [row for row in rows if row.readable and row.state not in ("void", "withdrawn")]
    twice = Text(
        "证书编号 {n} 与 {id} 重复。", "The certificate number {n} is used twice: also by {id}."
    )
    for one, other in _alike(standing, attrgetter("certificate")):
        yield one.id, twice.format(n=one.certificate, id=other.id)
    twice = Text(
        "它与 {id} 替代了同一份证书，请撤回其中之一。",
        "It and {id} replace the same certificate. Withdraw one of them.",
    )
    replacements = [row for row in standing if row.replaces and row.state == "issued"]
    for one, other in _alike(replacements, attrgetter("replaces")):
        yield one.id, twice.format(id=other.id)


def _alike(
    rows: Sequence[Summary], key: Callable[[Summary], str]
) -> Iterator[tuple[Summary, Summary]]:
    for _, group in groupby(sorted(rows, key=key), key):
        yield from permutations(group, 2)
