"""Who calibrated what for whom, and what the certificate states about it."""

from collections.abc import Iterator
from datetime import date
from xml.etree.ElementTree import Element

from procedures.common.kinds import Number
from procedures.common.text import Text, Words
from procedures.model.procedure import JobPlan
from procedures.version import VERSION
from storage.jobs.job import ROLES, Job
from storage.reports.content import wording
from storage.reports.content.letterhead import Letterhead
from storage.reports.content.recalibration import add_months
from storage.reports.dcc.elements import UNSTATED, identification, leaf, node, real, words

_MEANINGS = {
    wording.VOID: Text("本任务已作废，结果不得使用。", "The job is void. Do not use its results."),
    wording.DRAFT: Text("尚未签发，不是校准证书。", "Not issued: this is not a certificate."),
    wording.SAMPLE: Text(
        "数据均为虚构，不是校准证书。", "Fictitious data: this is not a certificate."
    ),
}
_UNDATED = Text(
    "校准日期未填写，以建立任务的日期代替。",
    "No date of calibration is entered; the day on which the job was begun stands in.",
)


def administrative_data(job: Job, lab: Letterhead) -> Element:
    text = job.plan.text
    software = node("software", words("name", "fieldcal"), leaf("release", VERSION))
    name = Text(lab.name, lab.name_en) if lab.name_en else lab.name
    return node(
        "administrativeData",
        node("dccSoftware", software),
        _core(job),
        node("items", _item(job.plan)),
        node("calibrationLaboratory", _contact("contact", name, lab.address, lab.contact)),
        node("respPersons", *_signers(job)),
        _contact("customer", text("customer.name"), text("customer.address")),
        node("statements", *_status(job), *_statements(job)),
    )


def _core(job: Job) -> Element:
    approval = job.signatures.get("approver")
    day = job.plan.text("date") or job.entries[0].time.date().isoformat()
    return node(
        "coreData",
        leaf("countryCodeISO3166_1", "CN"),
        leaf("usedLangCodeISO639_1", "zh"),
        leaf("usedLangCodeISO639_1", "en"),
        leaf("mandatoryLangCodeISO639_1", "zh"),
        leaf("uniqueIdentifier", job.certificate),
        node(
            "identifications",
            identification("calibrationLaboratory", wording.RECORD_NUMBER, job.id),
            identification("calibrationLaboratory", wording.FINGERPRINT, job.fingerprint),
        ),
        leaf("receiptDate", job.plan.text("received")),
        leaf("beginPerformanceDate", day),
        leaf("endPerformanceDate", day),
        # A job names its place in words, which do not tell whose it is. A statement gives them.
        leaf("performanceLocation", "other"),
        leaf("issueDate", approval.time.date().isoformat() if approval else None),
        node(
            "reportAmendedSubstituted",
            leaf("typeOfChange", "substituted"),
            leaf("replacedUniqueIdentifier", job.replaces["certificate"]),
        )
        if job.replaces
        else None,
    )


def _item(plan: JobPlan) -> Element:
    serial, maker = plan.cells["instrument.serial"], plan.text("instrument.manufacturer")
    details = [
        node("itemQuantity", words("name", cell.label), real(cell.text, cell.unit))
        for cell in plan.identity.cells
        if cell.text and isinstance(cell.kind, Number)
    ]
    return node(
        "item",
        words("name", plan.text("instrument.name") or plan.procedure.instrument),
        node("manufacturer", words("name", maker)) if maker else None,
        leaf("model", plan.text("instrument.model")),
        node("identifications", identification("manufacturer", serial.label, serial.text or "—")),
        node("itemQuantities", *details) if details else None,
    )


def _contact(tag: str, name: Words, *address: str) -> Element:
    lines: list[Words] = [line for line in address if line] or [UNSTATED]
    return node(tag, words("name", name or UNSTATED), node("location", words("further", *lines)))


def _signers(job: Job) -> Iterator[Element]:
    for role, entry in job.signatures.items():
        signed = Text("{role}，签名于 {at}", "{role}, signed at {at}")
        yield node(
            "respPerson",
            node("person", words("name", entry.name)),
            words(
                "description",
                signed.format(role=ROLES[role], at=entry.at),
                entry.data.get("title", ""),
            ),
            leaf("role", role),
            leaf("mainSigner", "true") if role == "approver" else None,
        )
    if not job.signatures:  # The schema wants at least one.
        yield node("respPerson", node("person", words("name", Text("未签名", "not signed"))))


def _statement(kind: str, name: Text, *said: Words, **facts: str) -> Element:
    """`facts` are further elements, in the schema's order."""
    rest = (leaf(tag, text) for tag, text in facts.items())
    declaration = words("declaration", *said)
    return node("statement", words("name", name), declaration, *rest, refType=f"fieldcal_{kind}")


def _status(job: Job) -> Iterator[Element]:
    """What a reader must know before relying on anything else."""
    reasons = [entry.data["reason"] for entry in job.events("voided")]
    for mark in wording.marks(job, draft=job.state != "issued"):
        said = [_MEANINGS[mark], *(reasons if mark == wording.VOID else ())]
        yield _statement(mark.en.lower(), mark, *said)
    if job.replaces:
        name = Text("修订", "Revision")
        yield _statement("revision", name, wording.replaces(job), job.replaces["reason"])
    gaps = [f.message for f in job.evaluation.findings if f.code == "incomplete"]
    if gaps := gaps + ([] if job.plan.text("date") else [_UNDATED]):
        yield _statement("incomplete", Text("未完成", "Incomplete"), *gaps)
    for finding in job.evaluation.findings:
        if finding.code == "standard-expired":
            yield _statement("standardExpired", wording.STANDARDS, finding.message)


def _statements(job: Job) -> Iterator[Element]:
    plan = job.plan
    for path in ("location", "sampling", "remarks"):
        if (cell := plan.cells[path]).text:
            yield _statement(path, cell.label, cell.text)
    yield _statement("traceability", Text("溯源性说明", "Traceability"), wording.TRACEABILITY)
    for finding, reason in job.evaluation.departures:
        yield _statement("departure", wording.DEPARTURES, finding.message, reason)
    for note in wording.certificate_notes(job.evaluation):
        yield _statement("note", wording.NOTES, note)
    for declaration in wording.DECLARATIONS:
        yield _statement("declaration", Text("声明", "Statement"), declaration)
    if (day := plan.text("date")) and (months := plan.text("recalibration_months")):
        due = add_months(date.fromisoformat(day), int(months))
        yield _statement("recalibration", wording.DUE, date=due.isoformat(), period=f"P{months}M")
