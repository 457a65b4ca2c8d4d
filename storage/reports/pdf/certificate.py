"""The calibration certificate: a cover, the conditions, and the results."""

from collections.abc import Iterator
from itertools import count

from pylopdf_fonts_zh_cn import serif_path

from procedures.common.fields import Need
from procedures.common.text import COLON, COMMA, Text
from procedures.evaluation.evaluation import AS_FOUND, AS_LEFT, Evaluation
from procedures.evaluation.stages import Stage, stages
from storage.jobs.job import Job
from storage.reports.content import wording
from storage.reports.content.letterhead import Letterhead
from storage.reports.dcc import dcc_xml
from storage.reports.job_sheet import sheet_json
from storage.reports.pdf import sections
from storage.reports.pdf.canvas import Attachment
from storage.reports.pdf.cover import cover
from storage.reports.pdf.document import Document
from storage.reports.pdf.drawings import sensor_layout
from storage.reports.pdf.rich_text import BODY, MISSING, TABLE, beside, led_by, stacked
from storage.reports.pdf.tables import form, table, value, with_its_unit


def certificate_pdf(job: Job, letterhead: Letterhead) -> bytes:
    issued = job.state == "issued"
    number = sections.labelled(wording.CERTIFICATE_NUMBER, job.certificate)
    document = sections.begin(
        job,
        letterhead,
        wording.CERTIFICATE,
        number,
        font=serif_path(),
        draft=not issued,
        attachments=_attachments(job, letterhead) if issued else (),
    )
    cover(document, job, letterhead)
    document.new_page()
    _conditions(document, job)
    document.new_page()
    _results(document, job)
    return document.render(job.entries[-1].time)


def _attachments(job: Job, letterhead: Letterhead) -> list[Attachment]:
    """The certificate as other programs read it, and the data from which it follows."""
    return [
        Attachment(f"{job.id}.xml", "application/xml", "Alternative", dcc_xml(job, letterhead)),
        Attachment(f"{job.id}.json", "application/json", "Source", sheet_json(job)),
    ]


def _conditions(document: Document, job: Job) -> None:
    plan = job.plan
    document.heading(Text("校准依据、地点及环境条件", "Specification, place and environment"))
    place = plan.cells["location"]
    ambient = [cell for cell in plan.environment.cells if cell.text or cell.need is Need.REQUIRED]
    form(
        document,
        [
            sections.specification(plan),
            (place.label, value(place.shown)),
            (wording.RECORD_NUMBER, value(job.id)),
            *((cell.label, value(with_its_unit(cell))) for cell in ambient),
        ],
    )
    sections.standards(document, job.evaluation)
    document.heading(Text("溯源性说明", "Traceability"))
    document.text(stacked(wording.TRACEABILITY, BODY))
    sections.departures(document, job.evaluation)
    if (sampling := plan.cells["sampling"]).text:
        document.heading(sampling.label)
        document.text(beside(sampling.text, BODY))
    document.heading(Text("声明", "Statements"))
    document.numbered(wording.DECLARATIONS, BODY)


def _results(document: Document, job: Job) -> None:
    evaluation, plan = job.evaluation, job.plan
    document.text(stacked(wording.RESULTS, 15, bold=True), align="centre", keep=True)
    numbers = count(1)
    for step, finding, notes in wording.appearance(plan):
        said = led_by(f"{next(numbers)}.", step.title + COLON + (finding or MISSING))
        document.text(beside(said, BODY), space=3.5)
        for words in notes:
            document.text(beside(words, TABLE), indent=4)
    if evaluation.before:
        note = plan.cells["adjustment.note"]
        document.text(beside(sections.labelled(note.label, note.text or MISSING), BODY), space=4)
    for stage in stages(evaluation):
        if stage.name:
            document.heading(stage.name)
        _tables(document, stage, numbers)
    _layouts(document, evaluation)
    document.subheading(wording.NOTES)
    document.numbered(wording.certificate_notes(evaluation))
    if (remarks := plan.cells["remarks"]).text:
        document.subheading(remarks.label)
        document.text(beside(remarks.text, TABLE))
    document.keep_with_previous()
    document.text(stacked(Text("以下空白", "Blank below"), BODY), align="centre", space=6)


def _tables(document: Document, stage: Stage, numbers: Iterator[int]) -> None:
    for declared in stage.tables:
        document.subheading(led_by(f"{next(numbers)}.", declared.title))
        table(document, declared, stage.evaluation.results)
    if labels := [item.label for item, result in stage.results if result.raised_to_cmc]:
        document.note(wording.CMC + COLON + COMMA.join(labels))


def _layouts(document: Document, evaluation: Evaluation) -> None:
    """One figure, or two where the sensors were placed otherwise after an adjustment."""
    then, now = (
        [step.layout for step in one.plan.steps if step.layout and not one.plan.skipped(step)]
        for one in (evaluation.before or evaluation, evaluation)
    )
    for name, layouts in [("", now)] if then == now else [(AS_FOUND, then), (AS_LEFT, now)]:
        for layout in layouts:
            if name:
                document.subheading(name)
            sensor_layout(document, layout)
