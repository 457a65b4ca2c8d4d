"""The raw record: every reading, with its origin, its changes and the budgets that follow."""

from collections.abc import Iterator, Sequence

from pylopdf_fonts_zh_cn import sans_path

from procedures.common.text import COLON, SEMICOLON, Text
from procedures.evaluation.evaluation import AS_FOUND, Evaluation
from procedures.model.accuracy import FIGURES
from procedures.model.procedure import JobPlan
from procedures.model.standards import Standard
from procedures.model.steps import Table
from storage.jobs.job import Job
from storage.reports.content import wording
from storage.reports.content.letterhead import Letterhead
from storage.reports.pdf import provenance, readings, sections
from storage.reports.pdf.budgets import budgets, method, staged_budgets
from storage.reports.pdf.canvas import GREY, Run
from storage.reports.pdf.document import Document
from storage.reports.pdf.rich_text import SMALL, TABLE, beside
from storage.reports.pdf.signers import signers
from storage.reports.pdf.tables import form, table, value, with_its_unit

# What the table of standards, or that of corrections, has said already.
_LISTED = frozenset(
    (
        *("name", "model", "serial", "range", "accuracy", "certificate", "issued_by"),
        *("valid_until", *FIGURES, "code", "value", "corrections"),
    )
)


def record_pdf(job: Job, letterhead: Letterhead) -> bytes:
    number = sections.labelled(wording.RECORD_NUMBER, job.id)
    document = sections.begin(
        job, letterhead, wording.RECORD, number, font=sans_path(), draft=job.state == "draft"
    )
    _header(document, job, letterhead)
    sections.standards(document, job.evaluation)
    _standard_details(document, job.evaluation.standards)
    readings.steps(document, job)
    if statements := notes(job.evaluation):
        document.heading(wording.NOTES)
        document.numbered(statements)
    provenance.logger_files(document, job)
    for heading, found in staged_budgets(job.evaluation):
        budgets(document, heading, found)
    method(document, job)
    sections.departures(document, job.evaluation)
    provenance.amendments(document, job)
    provenance.returns(document, job)
    document.keep_with_previous()
    signers(document, job.signatures, letterhead)
    document.keep_with_previous()
    fingerprint = sections.labelled(wording.FINGERPRINT, job.fingerprint)
    document.text(beside(fingerprint, SMALL), space=4)
    return document.render(job.entries[-1].time)


def title(document: Document, plan: JobPlan, letterhead: Letterhead) -> None:
    instrument = plan.procedure.instrument
    document.text(beside(letterhead.name, 12), align="centre")
    lines = [
        [Run(instrument.zh + wording.RECORD.zh, 17, bold=True)],
        [Run(f"{wording.RECORD.en}: {instrument.en}", TABLE, GREY)],
    ]
    document.text(lines, align="centre")


def _header(document: Document, job: Job, letterhead: Letterhead) -> None:
    plan, history = job.plan, provenance.Provenance(job)
    title(document, plan, letterhead)
    document.text(sections.replacement(job), align="centre")
    ambient = plan.environment.cells
    extras = [cell for cell in (*plan.identity.options, plan.cells["adjustment.note"]) if cell.text]
    form(
        document,
        [
            (wording.RECORD_NUMBER, value(job.id)),
            (wording.CERTIFICATE_NUMBER, value(job.certificate)),
            *map(history.field, (*plan.identity.cells, *ambient, *extras)),
            sections.specification(plan),
        ],
        space=4,
    )
    history.explain(document, ambient)


def _standard_details(document: Document, standards: Sequence[Standard]) -> None:
    for note in standard_notes(standards):
        document.note(note)
    for declared in correction_tables(standards):
        document.subheading(declared.title)
        table(document, declared, {})


def standard_notes(standards: Sequence[Standard]) -> Iterator[Text]:
    """The rest of what the budgets and the corrected values rely on."""
    for standard in standards:
        rest = [cell for name, cell in standard.cells.items() if cell.text and name not in _LISTED]
        if rest:
            facts = SEMICOLON.join(cell.label + " " + with_its_unit(cell) for cell in rest)
            yield _name(standard, standards) + COLON + facts


def correction_tables(standards: Sequence[Standard]) -> list[Table]:
    return [
        Table(
            [
                Text("通道", "Channel") if one.by_channel else Text("示值", "Reading"),
                *one.corrections,
            ],
            [[Text("修正值", "Correction"), *one.corrections.values()]],
            _name(one, standards) + Text("的修正值", ": corrections"),
            one.unit,
        )
        for one in standards
        if one.corrections
    ]


def _name(standard: Standard, standards: Sequence[Standard]) -> Text:
    """With its serial number, where one standard has replaced another."""
    alone = all(one is standard or one.role != standard.role for one in standards)
    return standard.label if alone else standard.title


def notes(evaluation: Evaluation) -> list[Text]:
    if not (evaluation.outdated and (before := evaluation.before)):
        return [*evaluation.statements, *evaluation.waits()]
    now, then = (
        [*one.plan.statements, *(note for table in one.timetables for note in table.notes())]
        for one in (evaluation, before)
    )
    return now + [AS_FOUND + COLON + text for text in then if text not in now]
