"""Every validation case, in the order of the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from procedures.common.text import Text
from procedures.validation import rounding, type_s
from procedures.validation.cases import Case, Group, Outcome, attempt
from procedures.validation.examples import example_cases, job_cases
from procedures.validation.worked import WORKED
from procedures.validation.worked.standards import VARIANTS
from procedures.version import RULES

_EXAMPLES = Text(
    "每个示例算两遍。第一遍合成规范所列的分量，预期值是规范印出的 U；须按四舍六入修约才能全部重现"
    "（辛烷值一例须逐级向上修约）。第二遍从示例的原始数据算起，U 只进不舍，预期值另行算出。"
    "括号内是修约前的值，k=2。",
    "Each example is computed twice. First its printed components are combined, and the printed U "
    "is expected. That takes nearest rounding (for the octane number, rounding up at each "
    "stage). Then U is computed from the example's own data and rounded upward, against "
    "a separate calculation. Brackets hold the value before rounding; k=2.",
)
_JOB = Text(
    "规范示例的数据配以虚构读数，作为任务单读入，按默认设置计算。预期值另行算出，括号内是修约前的值。",
    "The example's data, completed with invented readings, are read as a job sheet and computed "
    "with the default settings. The expected values were calculated separately; brackets hold "
    "them before rounding.",
)
_RULES = Text(
    "计算规则第 {n} 版。读数全部加了修正值时，标准器的分量取 U/k，否则取 U/k 与最大允许误差/√3 中的"
    "较大者；给出的稳定性另计一项。未给出允许误差时由等级推算。修正值表端点的修正值向外沿用 2 %。"
    "不足 10 次的重复性测量列只在 s 较大时采用。有效自由度不小于 9，或 k 取自 t 分布时，"
    "才声明包含概率约为 95 %。各算例在前面的完整任务上改动少数值，预期值按这些规则另行算出。",
    "Rules {n}. A standard's term is U/k if every reading was corrected, and otherwise the larger "
    "of that and MPE/√3; a stated stability is a further term. Without an MPE, a class gives it. "
    "The correction at a table's end holds for 2 % beyond. A repeatability series of fewer than "
    "ten counts only if its s is the larger. About 95 % is claimed only from 9 effective degrees "
    "of freedom, or with Student's t. Each case changes a few values of a whole job above, and "
    "its expected value was calculated separately by these rules.",
).format(n=RULES)


@dataclass(frozen=True)
class Chapter:
    group: Group
    outcomes: Sequence[Outcome]


@dataclass(frozen=True)
class Validation:
    chapters: Mapping[int, Chapter]

    @property
    def outcomes(self) -> list[Outcome]:
        return [outcome for chapter in self.chapters.values() for outcome in chapter.outcomes]

    @property
    def failed(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if not outcome.agrees]

    @property
    def summary(self) -> Text:
        if not self.failed:
            sentence = Text(
                "{n} 个算例全部与预期值一致。", "All {n} cases agree with their expected values."
            )
        else:
            sentence = Text(
                "{n} 个算例中有 {bad} 个与预期值不一致。查明原因之前，请勿用本机的软件出具证书。",
                "{bad} of {n} cases disagree with their expected values. "
                "Issue no certificate from this copy until the cause is known.",
            )
        return sentence.format(n=len(self.outcomes), bad=len(self.failed))


def run() -> Validation:
    chapters = {}
    for number, group in enumerate(_groups(), 1):
        outcomes = [attempt(f"{number}.{n}", case) for n, case in enumerate(group.cases, 1)]
        chapters[number] = Chapter(group, outcomes)
    return Validation(chapters)


def _groups() -> list[Group]:
    jobs = WORKED
    examples = [case for job in jobs for case in example_cases(job)]
    whole = Text("完整任务：", "A whole job: ")
    return [
        Group(
            Text("规范中的不确定度评定示例", "The specifications' worked examples"),
            _EXAMPLES,
            examples,
        ),
        *(Group(whole + job.procedure.instrument, _JOB, list(job_cases(job))) for job in jobs),
        rounding.group(),
        type_s.reference_group(),
        type_s.certified_group(),
        Group(
            Text("标准器、重复性和包含因子的规则", "The rules for standards, scatter and coverage"),
            _RULES,
            [Case(one.label, one.expected, one.obtain) for one in VARIANTS],
        ),
    ]
