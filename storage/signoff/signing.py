"""Sign-off and what follows from it: returns, voiding and revisions."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from procedures.blocks.thermocouples import TYPE_S, among
from procedures.common.errors import Refused
from procedures.common.kinds import LINE
from procedures.common.text import Text
from procedures.model import adjustment
from procedures.model.findings import Finding
from procedures.model.paths import Section
from procedures.model.steps import Step
from storage.disk import files
from storage.disk.history import Entry
from storage.exchange import conflicts
from storage.exchange.deliveries import Deliveries
from storage.jobs import editing, series
from storage.jobs.job import NEXT_SIGNER, ROLES, STATES, Job, Role
from storage.jobs.jobfile import JobFile
from storage.lab import standards
from storage.lab.authority import require_role
from storage.lab.people import Person
from storage.reports import export
from storage.reports.content.letterhead import FONTS
from storage.signoff import dates, rules
from storage.workspace import Workspace


def obstacles(workspace: Workspace, job: Job) -> list[Finding]:
    """What stops a signature. None of it ever stops a reading."""
    evaluation = job.evaluation
    found = evaluation.obstacles()
    found += _expired_in_the_register(workspace, job)
    found += _converted_otherwise(job)
    found += dates.out_of_order(workspace, job)
    if not (found or evaluation.results):
        found.append(Finding("incomplete", Text("没有任何校准结果", "There is no result at all")))
    if series.running(job):
        found.append(Finding("incomplete", Text("自动采集尚未结束", "A series is still running")))
    return found


def _expired_in_the_register(workspace: Workspace, job: Job) -> Iterator[Finding]:
    """A job's own copy of a certificate does not make that certificate last any longer."""
    day = job.plan.text("date")
    for used in job.evaluation.standards:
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
    for entry in job.events("set"):
        then |= entry.data["values"]
        if "cold_junction" in entry.data["source"]:
            stale |= dict.fromkeys(entry.data["values"], function(then) != function(job.values))
    if paths := [path for path in captured if stale.get(path) and path not in replaced]:
        message = Text(
            "{n} 个读数是按热电偶更改前的热电动势换算的，请重新采集",
            "{n} readings were converted before the couple's EMFs changed; capture them again",
        )
        yield Finding("incomplete", message.format(n=len(paths)), paths[0])


def _rivalry(workspace: Workspace, job: Job, role: Role) -> Iterator[Text]:
    """Why this signature might put a second, or a superseded, certificate into the world."""
    if role != "calibrator" and conflicts.rivals(workspace, job.id):
        yield Text(
            "此任务有尚未处理的冲突（数据交换）",
            "It has a conflict that is not settled yet (Exchange)",
        )
    if role != "approver":
        return
    if workspace.managed_by and Deliveries(workspace).has_left(job.id):
        yield Text(
            "此任务已发往实验室，应由实验室签发", "It has been sent to the lab, which issues it"
        )
    for row in workspace.index.current() if job.replaces else ():
        if row.replaces == job.replaces["id"] and row.state == "issued":
            yield Text("原证书已被 {n} 替代", "Its original is already replaced by {n}").format(
                n=row.certificate
            )


def unexplained(job: Job) -> list[Finding]:
    return [finding for finding, reason in job.evaluation.departures if not reason]


def require_ready(
    workspace: Workspace, job: Job, role: Role, *, reason_given: bool = False
) -> None:
    """Everything about the job that must hold before somebody is even asked for a PIN."""
    if NEXT_SIGNER.get(job.state) != role:
        raise Refused(
            Text(
                "任务 {id} 的状态为“{state}”，不能由{role}签名。签名顺序：校准员、核验员、批准人。",
                "Job {id} is {state}, so it cannot be signed as {role}. "
                "The order is calibrator, checker, approver.",
            ).format(id=job.id, state=STATES[job.state], role=Text(ROLES[role].zh, role))
        )
    problems = [finding.message for finding in obstacles(workspace, job)]
    problems += _rivalry(workspace, job, role)
    if not reason_given:
        why = Text(
            "（偏离，须填写原因）", " (a departure: give a reason, in the app or with --reason)"
        )
        problems += [finding.message + why for finding in unexplained(job)]
    if changed := rules.differences(job):
        differs = Text(
            "重新计算的结果与签名时不同（{keys}），请退回后重新签名",
            "The results recompute differently from those signed ({keys}); send the job back",
        )
        problems.append(differs.format(keys=", ".join(changed)))
    elif problems and rules.signed_under_others(job):
        problems.append(
            Text(
                "此任务按旧版规则签名；如需更改，请退回",
                "It was signed under earlier rules; send it back for whatever must change",
            )
        )
    if problems:
        lead = Text("任务 {id} 还不能签名：", "Job {id} cannot be signed yet:").format(id=job.id)
        raise Refused(Text("\n- ", "\n- ").join([lead, *problems]))


def sign(workspace: Workspace, file: JobFile, role: Role, person: Person, reason: str = "") -> None:
    """Sign as an authenticated person. `reason` serves every departure that has none yet."""
    require_role(person, role)
    reason = LINE.parse(reason) if role == "calibrator" else ""
    require_ready(workspace, file.job, role, reason_given=bool(reason))
    if reasons := {finding.departure: reason for finding in unexplained(file.job)}:
        data = {"values": reasons, "source": {"kind": "keyboard"}}
        file.commit(lambda _: workspace.stamp("set", data, person.author))
    job = file.job
    conclude(file, job, signature(workspace, job, role, person))


def signature(workspace: Workspace, job: Job, role: Role, person: Person) -> Entry:
    """The entry for a signature. The approver's makes and stores the documents, which is slow."""
    require_role(person, role)
    require_ready(workspace, job, role)
    facts = {"role": role, "title": person.title, **rules.versions(job)}
    # Figures that earlier rules gave alike still lack today's budgets.
    if role == "calibrator" or rules.signed_under_others(job):
        facts["frozen"] = rules.today(job).freeze()
    entry = workspace.stamp("signed", facts, person.author)
    if role != "approver":
        return entry
    lab = {name: text for name, text in workspace.lab.get("details").items() if name not in FONTS}
    entry = replace(entry, data={**entry.data, "lab": lab})
    hashes = {}
    # They are stored under their hashes before the entry is, so a crash in between harms nothing.
    for name, data in export.render(workspace, job.extended(entry)).items():
        hashes[name] = hashlib.sha256(data).hexdigest()
        files.write(workspace.document(hashes[name]), data)
    return replace(entry, data={**entry.data, "documents": hashes})


def conclude(file: JobFile, seen: Job, entry: Entry) -> None:
    """Store a signature, provided that the job is still the one that was looked at."""

    def unchanged(job: Job) -> Entry:
        if job.head != seen.head:
            raise Refused(
                Text(
                    "任务刚被改动，请重新查看后再签名。",
                    "The job has just changed. Review it again.",
                )
            )
        return entry

    file.commit(unchanged)


def send_back(workspace: Workspace, file: JobFile, person: Person, comment: str) -> None:
    """A checker or an approver returns a job to draft. So may the one who signed it."""
    signed = file.job.signatures.get("calibrator")
    if not (signed and signed.staff == person.id):
        require_role(person, "checker", "approver")
    file.commit(
        lambda _: workspace.stamp(
            "returned", {"reason": editing.stated_reason(comment)}, person.author
        )
    )


def void(workspace: Workspace, file: JobFile, reason: str, approver: Person | None = None) -> None:
    """Nothing is ever deleted. Anybody can void a draft; a signed job takes an approver."""

    def entry(job: Job) -> Entry:
        if job.state in ("signed", "checked"):
            if approver is None:
                raise Refused(
                    Text("已签名的任务须由批准人作废。", "Only an approver can void a signed job.")
                )
            require_role(approver, "approver")
        return workspace.stamp(
            "voided",
            {"reason": editing.stated_reason(reason)},
            approver.author if approver else None,
        )

    file.commit(entry)


def revise(workspace: Workspace, job: Job, reason: str) -> JobFile:
    """A new draft that carries an issued job's entries, and will replace its certificate."""
    if job.state != "issued":
        raise Refused(Text("只有已签发的任务才需要修订。", "Only an issued job is revised."))
    facts = {"id": job.id, "certificate": job.certificate, "revision": job.revision}
    facts |= {"reason": editing.stated_reason(reason), "fingerprint": job.fingerprint}
    with workspace.lock.held():
        for row in workspace.index.current():
            if row.replaces == job.id and row.state != "void":
                raise Refused(
                    Text("此任务已有修订 {id}。", "This job already has the revision {id}.").format(
                        id=row.id
                    )
                )
        entries = [*job.events("set"), workspace.stamp("noted", {"event": "revision-begun"})]
        return workspace.begin(
            {"procedure": job.procedure_id, "sample": job.sample, "replaces": facts}, entries
        )


def adjust(file: JobFile, steps: Sequence[Step], note: str) -> None:
    """The instrument has been adjusted: keep what was found, and read `steps` again."""
    if series.running(file.job):
        raise Refused(Text("请先停止自动采集。", "Stop the running series first."))
    if not steps or not all(step.complete for step in steps):
        raise Refused(Text("请选择已完成、需要重测的步骤。", "Choose completed steps to repeat."))
    note = editing.stated_reason(note)
    changes = adjustment.adjust(file.job.plan, steps, note)
    # A departure of the readings as found keeps the reason that was given for it.
    reasons = {
        adjustment.reason_as_found(found.departure): reason
        for found, reason in file.job.evaluation.departures
        if reason
        and Section.DEPARTURES.holds(found.departure)
        and Section.READINGS.holds(found.path)
    }
    reasons = {path: reason for path, reason in reasons.items() if path not in file.job.values}
    editing.enter(file, {**reasons, **changes}, {"kind": "adjustment"}, reason=note)
