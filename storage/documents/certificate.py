"""The calibration certificate: a cover, the conditions, and the results."""

from itertools import count

from pylopdf_fonts_zh_cn import serif_path

from procedures.cells import Need
from procedures.evaluation import Evaluation
from procedures.results import Item
from procedures.text import COLON, COMMA, Text
from storage.documents import sections, wording
from storage.documents.canvas import Attachment
from storage.documents.cover import cover
from storage.documents.document import Document
from storage.documents.drawings import sensor_layout
from storage.documents.letterhead import Letterhead
from storage.documents.passages import BODY, MISSING, TABLE, beside, led_by, stacked
from storage.documents.tables import form, table, value, with_its_unit
from storage.formats.dcc import dcc_xml
from storage.formats.sheet import sheet_json
from storage.job import Job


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
    if evaluation.before is None:
        _findings(document, evaluation)
    else:
        note = plan.cells["adjustment.note"]
        document.text(beside(sections.labelled(note.label, note.text or MISSING), BODY), space=4)
        repeated = [step.title for step in evaluation.repeated]
        once = Text(
            "调整后重测了{steps}；其余项目只测量一次。",
            "Repeated after it: {steps}. Any other item was measured once.",
        )
        document.note(once.format(steps=COMMA.join(repeated)))
        for stage, state in wording.stages(evaluation):
            document.heading(stage)
            _findings(document, state, whole=state is evaluation)
    for step in plan.steps:
        if step.layout and not plan.skipped(step):
            sensor_layout(document, step.layout)
    document.subheading(wording.NOTES)
    document.numbered(wording.certificate_notes(evaluation))
    if (remarks := plan.cells["remarks"]).text:
        document.subheading(remarks.label)
        document.text(beside(remarks.text, TABLE))
    document.keep_with_previous()
    document.text(stacked(Text("以下空白", "Blank below"), BODY), align="centre", space=6)


def _findings(document: Document, evaluation: Evaluation, *, whole: bool = True) -> None:
    """As found, it is not `whole`: only the steps that were repeated have results there."""
    plan, numbers = evaluation.plan, count(1)
    for step, finding in wording.appearance(plan) if whole else ():
        said = finding or MISSING
        line = beside(led_by(f"{next(numbers)}.", step.title + COLON + said), BODY)
        document.text(line, space=3.5)
        for note in step.cells[1:]:
            document.text(beside(note.shown, TABLE), indent=4)
    for declared in plan.certificate:
        slots = (slot for row in declared.rows for slot in row)
        if not (whole or any(isinstance(s, Item) and s.key in evaluation.results for s in slots)):
            continue
        document.subheading(led_by(f"{next(numbers)}.", declared.title))
        table(document, declared, evaluation.results)
    raised = {key for key, result in evaluation.results.items() if result.raised_to_cmc}
    if labels := [item.label for item in plan.items if item.key in raised]:
        document.note(wording.CMC + COLON + COMMA.join(labels))
