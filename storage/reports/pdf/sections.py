"""What the raw record and the certificate both say."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from procedures.common.text import Text, Words
from procedures.evaluation.evaluation import Evaluation
from procedures.model.procedure import JobPlan
from procedures.model.standards import Standard
from storage.jobs.job import Job
from storage.reports.content import wording
from storage.reports.content.letterhead import Letterhead
from storage.reports.pdf.canvas import Attachment
from storage.reports.pdf.document import Document, Frame
from storage.reports.pdf.rich_text import BODY, MISSING, TABLE, Passage, beside, led_by, stacked
from storage.reports.pdf.tables import Field, listing, value, with_its_unit

STANDARD_COLUMNS = (
    Text("名称", "Name"),
    Text("编号", "Serial number"),
    Text("测量范围", "Range"),
    Text("不确定度或准确度", "Uncertainty, class or MPE"),
    Text("证书编号及溯源机构", "Certificate and issuer"),
    Text("有效期至", "Valid until"),
)


def begin(
    job: Job,
    letterhead: Letterhead,
    title: Text,
    number: str,
    *,
    font: Path,
    draft: bool,
    attachments: Sequence[Attachment] = (),
) -> Document:
    """An empty document whose pages carry the job's marks. The lab's own font comes first."""
    notice = "".join(labelled(wording.VOID_REASON, e.data["reason"]) for e in job.events("voided"))
    frame = Frame(title, letterhead.name, number, wording.marks(job, draft=draft), notice)
    return Document(letterhead.fonts(font), frame, attachments)


def labelled(label: Text, text: str) -> str:
    """Somebody's own text after our label, so that it is not printed once for each language."""
    return f"{label.zh} {label.en}：{text}"


def moment(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M:%S}"


def specification(plan: JobPlan) -> Field:
    return wording.SPECIFICATION, stacked(wording.citation(plan), TABLE)


def replacement(job: Job) -> Passage:
    """For a revision, the certificate that it replaces and why."""
    if not job.replaces:
        return []
    reason = labelled(wording.REVISION_REASON, job.replaces.get("reason") or MISSING)
    return [*stacked(wording.replaces(job), TABLE), *beside(reason, TABLE)]


def standards(document: Document, evaluation: Evaluation) -> None:
    document.heading(wording.STANDARDS)
    rows = [list(map(_lines, standard_row(one))) for one in evaluation.standards]
    listing(document, STANDARD_COLUMNS, rows)
    for finding in evaluation.findings:
        if finding.code == "standard-expired":
            document.note(finding.message)


def _lines(texts: Sequence[Words]) -> Passage:
    return [line for text in texts if text for line in stacked(text, 8.5)] or value("")


def standard_row(standard: Standard) -> list[Sequence[Words]]:
    """The lines under each of `STANDARD_COLUMNS`."""
    text = standard.text
    # A reference material has a code and a certified value as well.
    code, certified = (standard.cells.get(name) for name in ("code", "value"))
    stated = (
        certified.label + " " + with_its_unit(certified) if certified and certified.text else ""
    )
    return [
        (text("name") or standard.label, text("model")),
        (text("serial"), code.shown if code else ""),
        (text("range"), stated),
        standard.accuracy.stated.split("; "),
        (text("certificate"), text("issued_by")),
        (text("valid_until"),),
    ]


def departures(document: Document, evaluation: Evaluation) -> None:
    document.heading(wording.DEPARTURES)
    found = evaluation.departures
    if not found:
        document.text(beside("无 None", BODY))
    for number, (finding, reason) in enumerate(found, 1):
        document.text(stacked(led_by(f"{number})", finding.message), TABLE), keep=True)
        document.text(
            beside(labelled(wording.REASON, reason or MISSING), TABLE), indent=4, space=0.3
        )
