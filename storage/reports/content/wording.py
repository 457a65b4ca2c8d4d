"""What a job's documents say in the same words, whatever their format."""

from collections import defaultdict

from procedures.common.fields import Need
from procedures.common.text import COLON, COMMA, SEMICOLON, Text, Words, say
from procedures.evaluation.evaluation import Evaluation
from procedures.evaluation.stages import stages
from procedures.metrology.budget import COVERAGE_FACTOR
from procedures.model.cells import Cell
from procedures.model.procedure import JobPlan
from procedures.model.steps import Step
from storage.disk.history import Entry
from storage.jobs.job import Job

CERTIFICATE = Text("校准证书", "Calibration Certificate")
RECORD = Text("校准原始记录", "Raw Calibration Record")
CERTIFICATE_NUMBER = Text("证书编号", "Certificate No.")
RECORD_NUMBER = Text("记录编号", "Record No.")
REASON = Text("原因", "Reason")
VOID_REASON = Text("作废原因", "Voided because")
SPECIFICATION = Text("校准依据", "Specification")
FINGERPRINT = Text("记录指纹", "Fingerprint (SHA-256)")
STANDARDS = Text("校准所用的主要测量标准", "Measurement standards used")
DEPARTURES = Text("对校准规范的偏离", "Departures from the specification")
RESULTS = Text("校准结果", "Results of calibration")
NOTES = Text("说明", "Notes")
STATE, MARKS = Text("状态", "State"), Text("标记", "Marks")
PROCEDURE = Text("校准规范", "Procedure")
REVISION_REASON = Text("修订原因", "Reason")
LEFT_OUT = Text("未校准，原因", "Left out")
DUE = Text("建议复校日期", "Recalibration due")

VOID, DRAFT, SAMPLE = Text("作废", "VOID"), Text("草稿", "DRAFT"), Text("样例", "SAMPLE")

TRACEABILITY = Text(
    "本次校准所用测量标准的量值，通过上表所列证书溯源至国家计量基准。",
    "The standards used are traceable to the national measurement standards "
    "through the certificates listed above.",
)
DECLARATIONS = (
    Text("校准结果仅对被校对象有效。", "The results relate only to the item calibrated."),
    Text(
        "未经本实验室书面批准，不得部分复制本证书。",
        "This certificate shall not be reproduced except in full "
        "without the laboratory's written approval.",
    ),
)
_TIMES_2 = Text(
    "扩展不确定度 U 由合成标准不确定度乘以包含因子 k={k} 得到",
    "U is the combined standard uncertainty times the coverage factor k={k}",
).format(k=COVERAGE_FACTOR)
_ABOUT_95 = Text("，包含概率约为 95 %。", ", for a coverage probability of about 95 %.")
_TIMES_T = Text(
    "扩展不确定度 U 由合成标准不确定度乘以包含因子 k 得到。k 按各结果的有效自由度取自 t 分布",
    "U is the combined standard uncertainty times the coverage factor k, which is Student's t "
    "at each result's effective degrees of freedom",
)
_FEW = Text(
    "。下列结果的有效自由度小于 9，不声明其包含概率：{few}。",
    ". No coverage probability is claimed with fewer than 9 effective degrees of freedom: {few}.",
)
_THE_REST = Text(
    "其余结果的包含概率约为 95 %。", " For the others the coverage probability is about 95 %."
)
_OMITTED = Text(
    "下列分量因未提供而未计入不确定度：{terms}。",
    "These terms are not stated, so U leaves them out: {terms}.",
)
CMC = Text(
    "下列项目评定的不确定度小于本实验室的校准和测量能力（CMC），U 按 CMC 给出",
    "The evaluated uncertainty is below the laboratory's CMC, so U is the CMC, for",
)


def bilingual(words: Words, between: str = " ") -> str:
    return between.join(filter(None, dict.fromkeys((say(words, "zh"), say(words, "en")))))


def marks(job: Job, *, draft: bool) -> list[Text]:
    """A record is a draft until it is signed, and a certificate's results until they are issued."""
    applies = {VOID: job.state == "void", DRAFT: draft, SAMPLE: job.sample}
    return [mark for mark in applies if applies[mark]]


def citation(plan: JobPlan) -> Text:
    title = plan.procedure.title
    return Text(f"{plan.code.text}《{title.zh}》", title.en)


def replaces(job: Job) -> Text:
    return Text(
        "第 {n} 次修订，替代编号为 {old} 的证书，原证书作废。",
        "Revision {n}. It replaces certificate {old}, which is withdrawn.",
    ).format(n=job.revision, old=job.replaces["certificate"])


def computed_by(signature: Entry) -> Text:
    """The versions that a signature records. The first release recorded none."""
    data = signature.data
    said = Text("fieldcal {software}，计算规则第 {rules} 版", "fieldcal {software}, rules {rules}")
    if "specification" in data:
        said += Text("，校准规范模块 {specification}", ", specification module {specification}")
    return said.format(**{"software": "0.1.0", "rules": 1, **data})


def coverage(evaluation: Evaluation) -> Text:
    """What U means. About 95 % is claimed only where the degrees of freedom bear that out."""
    results = [
        (Text("", " ").join(filter(None, (stage.name, item.label))), result)
        for stage in stages(evaluation)
        for item, result in stage.results
        if result.expanded is not None
    ]
    if evaluation.plan.coverage.text == "t":
        return _TIMES_T + _ABOUT_95
    few: dict[str, list[Text]] = defaultdict(list)
    for label, result in results:
        if not result.about_95:
            few[result.reported_dof].append(label)
    if not few:
        return _TIMES_2 + _ABOUT_95
    dof = Text("（有效自由度 {n}）", " (degrees of freedom: {n})")
    listed = SEMICOLON.join(COMMA.join(labels) + dof.format(n=n) for n, labels in few.items())
    rest = _THE_REST if any(result.about_95 for _, result in results) else ""
    return _TIMES_2 + _FEW.format(few=listed) + rest


def certificate_notes(evaluation: Evaluation) -> list[Text]:
    notes = [coverage(evaluation)]
    results = (result for stage in stages(evaluation) for _, result in stage.results)
    if omitted := dict.fromkeys(source for result in results for source in result.unknown):
        notes.append(_OMITTED.format(terms=COMMA.join(omitted)))
    return [*notes, *evaluation.statements, *evaluation.waits(timed_only=True)]


def appearance(plan: JobPlan) -> list[tuple[Step, Words, list[Words]]]:
    """The checklists about the instrument, and not the set-up, each with finding and notes."""
    return [
        (
            step,
            Text("未检查", "not checked") if plan.skipped(step) else step.cells[0].shown,
            [step.cells[1].shown, *(_answer(cell) for cell in step.cells[2:] if cell.text)],
        )
        for step in plan.steps
        if step.checks and step.cells[0].need is Need.TO_SIGN
    ]


def _answer(cell: Cell) -> Text:
    return cell.label + COLON + cell.shown
