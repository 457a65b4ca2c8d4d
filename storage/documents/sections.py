"""What the raw record and the certificate both say."""

from datetime import datetime
from pathlib import Path

from procedures.evaluation import Evaluation
from procedures.plan import Plan
from procedures.standards import Standard
from procedures.text import Text, Words
from storage.documents.document import Document, Frame
from storage.documents.letterhead import Letterhead
from storage.documents.passages import BODY, MISSING, TABLE, Passage, beside, led_by, stacked
from storage.documents.tables import Field, listing, value, with_its_unit
from storage.job import Job

CERTIFICATE_NUMBER = Text("证书编号", "Certificate No.")
RECORD_NUMBER = Text("记录编号", "Record No.")
REASON = Text("原因", "Reason")

_VOID_REASON = Text("作废原因", "Voided because")
_STANDARD_COLUMNS = (
    Text("名称", "Name"),
    Text("编号", "Serial number"),
    Text("测量范围", "Range"),
    Text("不确定度或准确度", "Uncertainty, class or MPE"),
    Text("证书编号及溯源机构", "Certificate and issuer"),
    Text("有效期至", "Valid until"),
)


def begin(
    job: Job, letterhead: Letterhead, title: Text, number: str, *, font: Path, draft: bool
) -> Document:
    """An empty document whose pages carry the job's marks. The lab's own font comes first."""
    marks = [
        mark
        for mark, applies in (
            (Text("作废", "VOID"), job.state == "void"),
            (Text("草稿", "DRAFT"), draft),
            (Text("样例", "SAMPLE"), job.sample),
        )
        if applies
    ]
    notice = "".join(labelled(_VOID_REASON, e.data["reason"]) for e in job.events("voided"))
    frame = Frame(title, letterhead.name, number, marks, notice)
    return Document(Path(letterhead.font) if letterhead.font else font, frame)


def labelled(label: Text, text: str) -> str:
    """Somebody's own text after our label, so that it is not printed once for each language."""
    return f"{label.zh} {label.en}：{text}"


def moment(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M:%S}"


def specification(plan: Plan) -> Field:
    title = plan.procedure.title
    cited = Text(f"{plan.code.text}《{title.zh}》", title.en)
    return Text("校准依据", "Specification"), stacked(cited, TABLE)


def replacement(job: Job) -> Passage:
    """For a revision, the certificate that it replaces and why."""
    if not job.replaces:
        return []
    statement = Text(
        "第 {n} 次修订，替代编号为 {old} 的证书，原证书作废。",
        "Revision {n}. It replaces certificate {old}, which is withdrawn.",
    ).format(n=job.revision, old=job.replaces["certificate"])
    reason = labelled(Text("修订原因", "Reason"), job.replaces.get("reason") or MISSING)
    return [*stacked(statement, TABLE), *beside(reason, TABLE)]


def standards(document: Document, evaluation: Evaluation) -> None:
    document.heading(Text("校准所用的主要测量标准", "Measurement standards used"))
    listing(document, _STANDARD_COLUMNS, [_standard(one) for one in evaluation.plan.standards])
    for finding in evaluation.findings:
        if finding.code == "standard-expired":
            document.note(finding.message)


def _standard(standard: Standard) -> list[Passage]:
    def lines(*texts: Words) -> Passage:
        return [line for text in texts if text for line in stacked(text, 8.5)] or value("")

    text = standard.text
    # A reference material has a code and a certified value as well.
    code, certified = (standard.cells.get(name) for name in ("code", "value"))
    return [
        lines(text("name") or standard.label, text("model")),
        lines(text("serial"), code.shown if code else ""),
        lines(
            text("range"),
            certified.label + " " + with_its_unit(certified)
            if certified and certified.text
            else "",
        ),
        lines(*standard.stated_accuracy.split("; ")),
        lines(text("certificate"), text("issued_by")),
        lines(text("valid_until")),
    ]


def departures(document: Document, evaluation: Evaluation) -> None:
    document.heading(Text("对校准规范的偏离", "Departures from the specification"))
    found = evaluation.departures
    if not found:
        document.text(beside("无 None", BODY))
    for number, (finding, reason) in enumerate(found, 1):
        document.text(stacked(led_by(f"{number})", finding.message), TABLE), keep=True)
        document.text(beside(labelled(REASON, reason or MISSING), TABLE), indent=4, space=0.3)
