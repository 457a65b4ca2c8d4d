"""The software validation report, which a lab files under ISO/IEC 17025 clause 7.11."""

import platform
import re
from datetime import datetime
from importlib import metadata
from pathlib import Path

from pylopdf_fonts_zh_cn import sans_path

from procedures.common.text import Text
from procedures.validation import suite
from procedures.validation.cases import Outcome
from procedures.validation.suite import Validation
from procedures.validation.worked import WORKED
from procedures.version import VERSION
from storage.disk import files
from storage.reports.content.wording import MISSING
from storage.reports.pdf.canvas import BLACK, RED
from storage.reports.pdf.document import Document, Frame
from storage.reports.pdf.grid import Box, grid
from storage.reports.pdf.rich_text import BODY, SMALL, TABLE, beside, stacked
from storage.reports.pdf.tables import form, headings, value

_TITLE = Text("软件确认报告", "Software Validation Report")
_AGREES, _DISAGREES = Text("一致", "Agrees"), Text("不一致", "Disagrees")
_SCOPE = Text(
    "本报告供实验室按 ISO/IEC 17025 第 7.11 条存档。各实得值均在上述时间由本机安装的软件算出，"
    "与预期值逐位相同才记为一致。验证的是默认设置下的计算，不涉及仪器通信、实验室自己的设置和标准器数据。"
    "软件升级或换用计算机后应重新验证。",
    "For the lab's files under ISO/IEC 17025 clause 7.11. Every obtained value was computed by the "
    "installed copy at the time above, and agrees only if it matches digit for digit. The report "
    "covers calculation with the default settings, not instrument links or the lab's own settings "
    "and standards. Validate again after an upgrade and on each new computer.",
)
_DIFFERENCES = Text(
    "下列示例印出的 U 与按其原始数据算得的不同。本软件按数据计算，不为凑出印出的数值而改动公式。",
    "These examples print another U than their own data give. fieldcal follows the data, and "
    "bends no formula to reach a printed figure.",
)


def write_report(folder: Path, now: datetime) -> tuple[Path, list[Outcome]]:
    """Run every case and write the report. Gives its path and the cases that disagree."""
    validation = suite.run()
    return save(validation, folder, now), validation.failed


def save(validation: Validation, folder: Path, now: datetime) -> Path:
    path = folder / f"fieldcal-{VERSION}-validation-{now:%Y%m%d-%H%M%S}.pdf"
    files.write(path, _pdf(validation, now))
    return path


def _pdf(validation: Validation, now: datetime) -> bytes:
    time = now.isoformat(" ", "seconds")
    marks = [Text("有不一致项", "DISAGREEMENT")] if validation.failed else []
    document = Document([sans_path()], Frame(_TITLE, f"fieldcal {VERSION}", time, marks))
    document.text(stacked(_TITLE, 17, bold=True), align="centre")
    form(
        document,
        [
            (Text("软件版本", "Software"), value(f"fieldcal {VERSION}")),
            (Text("确认时间", "Run at"), value(time)),
            ("Python", value(f"{platform.python_implementation()} {platform.python_version()}")),
            (Text("操作系统", "Platform"), value(platform.platform())),
            (Text("程序库", "Libraries"), beside(_libraries(), SMALL)),
        ],
        space=4,
    )
    document.text(stacked(_SCOPE, TABLE), space=3)
    _summary(document, validation)
    _signatures(document)
    document.new_page()
    for number, chapter in validation.chapters.items():
        title = chapter.group.title
        document.heading(Text(f"{number}  {title.zh}", title.en))
        document.text(stacked(chapter.group.basis, TABLE), keep=True)
        columns = (
            Text("序号", "No."),
            Text("算例", "Case"),
            Text("预期值", "Expected"),
            Text("实得值", "Obtained"),
            Text("比较", "Agreement"),
        )
        rows = [_row(outcome) for outcome in chapter.outcomes]
        figures = 45 if any(len(outcome.expected) > 24 for outcome in chapter.outcomes) else 28
        shares = (11, 145 - 2 * figures, figures, figures, 16)
        grid(document, headings(columns), rows, shares=shares)
    document.new_page()
    _differences(document)
    return document.render(now)


def _libraries() -> str:
    """What the installed package declares that it needs, in the versions that are present."""
    try:
        names = [re.split(r"[^\w.-]", need)[0] for need in metadata.requires("fieldcal") or ()]
        return ", ".join(f"{name} {metadata.version(name)}" for name in names) or MISSING
    except metadata.PackageNotFoundError:
        return MISSING


def _summary(document: Document, validation: Validation) -> None:
    document.heading(Text("验证结果", "Outcome"))
    colour = RED if validation.failed else BLACK
    document.text(beside(validation.summary, BODY, colour, bold=True), keep=True)
    rows = []
    for number, chapter in validation.chapters.items():
        failed = sum(not outcome.agrees for outcome in chapter.outcomes)
        rows.append(
            [
                Box(value(str(number))),
                Box(value(chapter.group.title), "left"),
                Box(value(str(len(chapter.outcomes)))),
                Box(beside(str(failed), TABLE, RED if failed else BLACK)),
            ]
        )
    columns = (
        Text("节", "Part"),
        Text("内容", "Subject"),
        Text("算例数", "Cases"),
        Text("不一致", "Disagree"),
    )
    grid(document, headings(columns), rows, shares=(11, 121, 20, 20))


def _signatures(document: Document) -> None:
    document.heading(Text("签署", "Signatures"))
    date = Text("日期", "Date")
    labels = (
        *(Text("实验室", "Laboratory"), Text("计算机编号", "Computer")),
        *(Text("确认人", "Run by"), date, Text("审核人", "Reviewed by"), date),
    )
    form(document, [(label, beside(" ", 22)) for label in labels])  # Tall enough for a pen.


def _row(outcome: Outcome) -> list[Box]:
    colour = BLACK if outcome.agrees else RED
    verdict = beside(_AGREES if outcome.agrees else _DISAGREES, TABLE, colour)
    return [
        Box(beside(outcome.number, SMALL)),
        Box(stacked(outcome.label, SMALL), "left"),
        Box(beside(outcome.expected, SMALL)),
        Box(beside(outcome.obtained, SMALL, colour)),
        Box([[run] for paragraph in verdict for run in paragraph]),
    ]


def _differences(document: Document) -> None:
    document.heading(
        Text("与规范示例的差异及原因", "Differences from the printed examples, and why")
    )
    document.text(stacked(_DIFFERENCES, TABLE), keep=True)
    columns = (
        Text("示例", "Example"),
        Text("规范的 U", "Printed U"),
        Text("按数据的 U", "U from its data"),
        Text("原因", "Why"),
    )
    rows = [
        [
            Box(stacked(example.title, SMALL), "left"),
            *(
                Box(value(f"{u} {example.unit}".rstrip()))
                for u in (example.printed, example.reported)
            ),
            Box(stacked(example.why, SMALL), "left"),
        ]
        for worked in WORKED
        for example in worked.examples
    ]
    grid(document, headings(columns), rows, shares=(39, 21, 23, 89))
