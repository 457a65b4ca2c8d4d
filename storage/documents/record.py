"""The raw record: every reading, with its origin, its changes and the budgets that follow."""

from pylopdf_fonts_zh_cn import sans_path

from procedures.evaluation import AS_FOUND, AS_LEFT
from procedures.kinds import pairs_of
from procedures.plan import Plan
from procedures.standards import Standard
from procedures.steps import Slot, Table
from procedures.text import COLON, SEMICOLON, Text
from storage.documents import provenance, readings, sections
from storage.documents.budgets import budgets, method
from storage.documents.canvas import GREY, Run
from storage.documents.document import Document
from storage.documents.letterhead import Letterhead
from storage.documents.passages import MISSING, SMALL, TABLE, beside, stacked
from storage.documents.signers import signers
from storage.documents.tables import form, listing, table, value, with_its_unit
from storage.job import Job

_TITLE = Text("校准原始记录", "Raw Calibration Record")
# What the table of standards, or that of corrections, has said already.
_LISTED = frozenset(
    (
        *("name", "model", "serial", "range", "accuracy", "certificate", "issued_by"),
        *("valid_until", "U", "k", "mpe", "mpe_percent", "code", "value", "corrections"),
    )
)


def record_pdf(job: Job, letterhead: Letterhead) -> bytes:
    number = sections.labelled(sections.RECORD_NUMBER, job.id)
    document = sections.begin(
        job, letterhead, _TITLE, number, font=sans_path(), draft=job.state == "draft"
    )
    _header(document, job, letterhead)
    sections.standards(document, job.evaluation)
    _standard_details(document, job.plan)
    readings.steps(document, job)
    _conditions(document, job)
    provenance.logger_files(document, job)
    _budgets(document, job)
    method(document, job.evaluation)
    sections.departures(document, job.evaluation)
    provenance.amendments(document, job)
    _returns(document, job)
    document.keep_with_previous()
    signers(document, job, letterhead)
    document.keep_with_previous()
    fingerprint = sections.labelled(Text("记录指纹", "Fingerprint (SHA-256)"), job.fingerprint)
    document.text(beside(fingerprint, SMALL), space=4)
    return document.render(job.entries[-1].time)


def _header(document: Document, job: Job, letterhead: Letterhead) -> None:
    plan, history = job.plan, provenance.Provenance(job)
    instrument = plan.procedure.instrument
    document.text(beside(letterhead.name, 12), align="centre")
    title = [
        [Run(instrument.zh + _TITLE.zh, 17, bold=True)],
        [Run(f"{_TITLE.en}: {instrument.en}", TABLE, GREY)],
    ]
    document.text(title, align="centre")
    document.text(sections.replacement(job), align="centre")
    ambient = plan.environment.cells
    extras = [cell for cell in (*plan.extras, plan.cells["adjustment.note"]) if cell.text]
    form(
        document,
        [
            (sections.RECORD_NUMBER, value(job.id)),
            (sections.CERTIFICATE_NUMBER, value(job.certificate)),
            *map(history.field, (*plan.identity.cells, *ambient, *extras)),
            sections.specification(plan),
        ],
        space=4,
    )
    history.explain(document, ambient)


def _standard_details(document: Document, plan: Plan) -> None:
    """The rest of what the budgets and the corrected values rely on."""
    for standard in plan.standards:
        rest = [cell for name, cell in standard.cells.items() if cell.text and name not in _LISTED]
        if rest:
            facts = SEMICOLON.join(cell.label + " " + with_its_unit(cell) for cell in rest)
            document.note(standard.label + COLON + facts)
    for standard in plan.standards:
        if standard.corrections:
            document.subheading(standard.label + Text("的修正值", ": corrections"))
            table(document, _corrections(standard), {})


def _corrections(standard: Standard) -> Table:
    pairs = pairs_of(standard.text("corrections"))
    key = Text("通道", "Channel") if standard.by_channel else Text("示值", "Reading")
    row: list[Slot] = [Text("修正值", "Correction"), *pairs.values()]
    return Table([key, *pairs], [row], unit=standard.unit)


def _conditions(document: Document, job: Job) -> None:
    statements = [*job.plan.statements, *job.evaluation.notes]
    if before := job.evaluation.before:
        earlier = [
            text for text in (*before.plan.statements, *before.notes) if text not in statements
        ]
        statements += [AS_FOUND + COLON + text for text in earlier]
    if statements:
        document.heading(Text("说明", "Notes"))
        document.numbered(statements)


def _budgets(document: Document, job: Job) -> None:
    now, before = job.evaluation, job.evaluation.before
    title = Text("测量不确定度评定", "Uncertainty budgets")
    if before:
        stage = title + Text("（{x}）", " ({x})")
        budgets(document, stage.format(x=AS_FOUND), before, skip=now)
        title = stage.format(x=AS_LEFT)
    budgets(document, title, now)


def _returns(document: Document, job: Job) -> None:
    rows = [
        [
            stacked(text or MISSING, SMALL)
            for text in (e.name, sections.moment(e.time), e.data["reason"])
        ]
        for e in job.events("returned")
    ]
    if rows:
        document.heading(Text("退回记录", "Returns"))
        columns = (Text("退回人", "Returned by"), Text("时间", "Time"), sections.REASON)
        listing(document, columns, rows)
