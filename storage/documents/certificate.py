"""The calibration certificate: a cover, the conditions, and the results."""

from itertools import count

from pylopdf_fonts_zh_cn import serif_path

from procedures.cells import Need
from procedures.evaluation import AS_FOUND, AS_LEFT, Evaluation
from procedures.metrology.budget import COVERAGE_FACTOR
from procedures.steps import Step
from procedures.text import COLON, COMMA, Text
from storage.documents import sections
from storage.documents.cover import TITLE, cover
from storage.documents.document import Document
from storage.documents.drawings import sensor_layout
from storage.documents.letterhead import Letterhead
from storage.documents.passages import BODY, MISSING, TABLE, beside, led_by, stacked
from storage.documents.tables import form, table, value, with_its_unit
from storage.job import Job

_TRACEABILITY = Text(
    "本次校准所用测量标准的量值，通过上表所列证书溯源至国家计量基准。",
    "The standards used are traceable to the national measurement standards "
    "through the certificates listed above.",
)
_DECLARATIONS = (
    Text("校准结果仅对被校对象有效。", "The results relate only to the item calibrated."),
    Text(
        "未经本实验室书面批准，不得部分复制本证书。",
        "This certificate shall not be reproduced except in full "
        "without the laboratory's written approval.",
    ),
)
_COVERAGE = Text(
    "扩展不确定度 U 由合成标准不确定度乘以包含因子 k={k} 得到，包含概率约为 95 %。",
    "U is the combined standard uncertainty times the coverage factor k={k}, "
    "for a coverage probability of about 95 %.",
).format(k=COVERAGE_FACTOR)
_CMC = Text(
    "下列项目评定的不确定度小于本实验室的校准和测量能力（CMC），U 按 CMC 给出",
    "The evaluated uncertainty is below the laboratory's CMC, so U is the CMC, for",
)


def certificate_pdf(job: Job, letterhead: Letterhead) -> bytes:
    number = sections.labelled(sections.CERTIFICATE_NUMBER, job.certificate)
    document = sections.begin(
        job, letterhead, TITLE, number, font=serif_path(), draft=job.state != "issued"
    )
    cover(document, job, letterhead)
    document.new_page()
    _conditions(document, job)
    document.new_page()
    _results(document, job)
    return document.render(job.entries[-1].time)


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
            (sections.RECORD_NUMBER, value(job.id)),
            *((cell.label, value(with_its_unit(cell))) for cell in ambient),
        ],
    )
    sections.standards(document, job.evaluation)
    document.heading(Text("溯源性说明", "Traceability"))
    document.text(stacked(_TRACEABILITY, BODY))
    sections.departures(document, job.evaluation)
    if (sampling := plan.cells["sampling"]).text:
        document.heading(sampling.label)
        document.text(beside(sampling.text, BODY))
    document.heading(Text("声明", "Statements"))
    document.numbered(_DECLARATIONS, BODY)


def _results(document: Document, job: Job) -> None:
    evaluation, plan = job.evaluation, job.plan
    title = Text("校准结果", "Results of calibration")
    document.text(stacked(title, 15, bold=True), align="centre", keep=True)
    if evaluation.before is None:
        _findings(document, evaluation)
    else:
        note = plan.cells["adjustment.note"]
        document.text(beside(sections.labelled(note.label, note.text or MISSING), BODY), space=4)
        for stage, state in ((AS_FOUND, evaluation.before), (AS_LEFT, evaluation)):
            document.heading(stage)
            _findings(document, state)
    for step in plan.steps:
        if step.layout and not plan.skipped(step):
            sensor_layout(document, step.layout)
    document.subheading(Text("说明", "Notes"))
    # That a wait was not timed at all is a matter for the record only.
    timed = (times for times in evaluation.timetables if times.moment(0, "started"))
    waits = (note for times in timed for note in times.notes())
    document.numbered([_COVERAGE, *plan.statements, *waits])
    if (remarks := plan.cells["remarks"]).text:
        document.subheading(remarks.label)
        document.text(beside(remarks.text, TABLE))
    document.keep_with_previous()
    document.text(stacked(Text("以下空白", "Blank below"), BODY), align="centre", space=6)


def _findings(document: Document, evaluation: Evaluation) -> None:
    plan, numbers = evaluation.plan, count(1)
    for step in filter(_is_appearance, plan.steps):
        finding, *notes = step.cells
        said = Text("未检查", "not checked") if plan.skipped(step) else finding.shown or MISSING
        line = beside(led_by(f"{next(numbers)}.", step.title + COLON + said), BODY)
        document.text(line, space=3.5)
        for note in notes:
            document.text(beside(note.shown, TABLE), indent=4)
    for declared in plan.certificate:
        document.subheading(led_by(f"{next(numbers)}.", declared.title))
        table(document, declared, evaluation.results)
    raised = {key for key, result in evaluation.results.items() if result.raised_to_cmc}
    if labels := [item.label for item in plan.items if item.key in raised]:
        document.note(_CMC + COLON + COMMA.join(labels))


def _is_appearance(step: Step) -> bool:
    """A checklist about the instrument, as opposed to one about the set-up."""
    return bool(step.checks) and step.cells[0].need is Need.TO_SIGN
