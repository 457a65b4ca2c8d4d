"""The notes under a document's results, among them what U means."""

from collections import defaultdict

from procedures.common.text import COLON, COMMA, SEMICOLON, Text
from procedures.evaluation.evaluation import AS_FOUND, Evaluation
from procedures.evaluation.stages import stages
from procedures.metrology.budget import COVERAGE_FACTOR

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


def record_notes(evaluation: Evaluation) -> list[Text]:
    if not (evaluation.outdated and (before := evaluation.before)):
        return [*evaluation.statements, *evaluation.waits()]
    now, then = (
        [*one.plan.statements, *(note for table in one.timetables for note in table.notes())]
        for one in (evaluation, before)
    )
    return now + [AS_FOUND + COLON + text for text in then if text not in now]
