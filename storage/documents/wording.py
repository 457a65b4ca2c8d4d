"""What a job's documents say in the same words, whatever their format."""

from procedures.cells import Need
from procedures.evaluation import AS_FOUND, AS_LEFT, Evaluation
from procedures.metrology.budget import COVERAGE_FACTOR
from procedures.plan import Plan
from procedures.steps import Step
from procedures.text import Text, Words, say
from storage.job import Job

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
COVERAGE = Text(
    "扩展不确定度 U 由合成标准不确定度乘以包含因子 k={k} 得到，包含概率约为 95 %。",
    "U is the combined standard uncertainty times the coverage factor k={k}, "
    "for a coverage probability of about 95 %.",
).format(k=COVERAGE_FACTOR)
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


def citation(plan: Plan) -> Text:
    title = plan.procedure.title
    return Text(f"{plan.code.text}《{title.zh}》", title.en)


def replaces(job: Job) -> Text:
    return Text(
        "第 {n} 次修订，替代编号为 {old} 的证书，原证书作废。",
        "Revision {n}. It replaces certificate {old}, which is withdrawn.",
    ).format(n=job.revision, old=job.replaces["certificate"])


def stages(evaluation: Evaluation) -> list[tuple[Words, Evaluation]]:
    """Before and after an adjustment, or else the one stage, which needs no name."""
    if evaluation.before:
        return [(AS_FOUND, evaluation.before), (AS_LEFT, evaluation)]
    return [("", evaluation)]


def certificate_notes(evaluation: Evaluation) -> list[Text]:
    # That a wait was not timed at all is a matter for the record only.
    timed = (times for times in evaluation.timetables if times.moment(0, "started"))
    waits = (note for times in timed for note in times.notes())
    return [COVERAGE, *evaluation.plan.statements, *waits]


def appearance(plan: Plan) -> list[tuple[Step, Words]]:
    """The checklists about the instrument, and not the set-up, each with its finding."""
    return [
        (step, Text("未检查", "not checked") if plan.skipped(step) else step.cells[0].shown)
        for step in plan.steps
        if step.checks and step.cells[0].need is Need.TO_SIGN
    ]
