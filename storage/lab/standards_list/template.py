"""The template: an empty list to fill in, and a sheet that explains its columns."""

import io
from typing import Any

import xlsxwriter

from procedures.common.text import Text
from storage.lab.standards_list.layout import REQUIRED
from storage.lab.standards_list.vocabulary import blanks, kind_label, labels

GUIDE = "填写说明 Guide"
_LIST = "标准器 Standards"
_ROWS = 1000

_INTRODUCTION = Text(
    "在第一张表中每行填一件标准器，带 * 的列必填。同一标准器的历次证书各占一行，类别和编号相同。"
    "数值请带单位。本表不会导入，示例均为虚构。",
    "Fill in the first sheet, one standard a row; columns with * are required. Each further "
    "certificate of a standard takes a row with the same kind and serial. Write numbers with "
    "their units. This sheet is not imported, and its examples are fictitious.",
)
_DATE = Text("年-月-日。", "Year-month-day.")
_EMF = Text("仅标准热电偶，按证书填写。", "Thermocouples only, from the certificate.")
_MATERIAL = Text("仅标准物质，必填。", "Materials only, and required for them.")
_AS_WRITTEN = Text("原样印在证书上。", "Printed on certificates as written.")
_EXPLAINED = {
    "kind": (
        Text("从下拉列表中选择。", "Choose from the drop-down list."),
        "压力标准器 Pressure standard",
    ),
    "name": (_AS_WRITTEN, "示例数字压力表"),
    "model": (_AS_WRITTEN, "EX-1"),
    "serial": (
        Text("与类别一起识别一件标准器。", "With the kind, it identifies the standard."),
        "示例-001",
    ),
    "range": (Text("用于核对是否满足规范。", "Checked against the specification."), "(-10~0) kPa"),
    "accuracy": (
        Text(
            "照证书填写。未填允许误差时，压力标准器的等级按量程的百分数计，"
            "测温仪、流量计和转速表的按读数的百分数计。",
            "As certified. Without an MPE, a class is a percentage: of the span for pressure, "
            "and of the reading for a thermometer, flowmeter or tachometer.",
        ),
        "0.4级",
    ),
    "certificate": (_AS_WRITTEN, "示例-2026-001"),
    "issued_by": (_AS_WRITTEN, "示例计量院"),
    "valid_from": (_DATE, "2026-03-12"),
    "valid_until": (_DATE + Text("当天仍有效。", " It is valid through that day."), "2027-03-11"),
    "U": (
        Text(
            "读数未加修正值时，评定取 U/k 与允许误差/√3 中的较大者。",
            "For uncorrected readings, budgets take the larger of U/k and MPE/√3.",
        ),
        "U=12 Pa",
    ),
    "U_percent": (Text("读数的百分比，与 U 相加。", "Percent of reading, added to U."), "0.3%"),
    "k": (Text("不填则取 2。", "2 if left empty."), "2"),
    "mpe": (
        Text("绝对值，或照证书的写法。", "Absolute, or as the certificate words it."),
        "±0.04 kPa",
    ),
    "mpe_percent": (
        Text("读数的百分比，与最大允许误差相加。", "Percent of reading, added to the MPE."),
        "±0.5%",
    ),
    "mpe_full_scale_percent": (
        Text("量程的百分比，须填写测量范围。", "Percent of the span, which needs the range."),
        "±0.05%FS",
    ),
    "conversion": (
        Text(
            "仅测温仪：按分度表换算填 reference，已输入热电偶的证书值填 certificate。",
            "Thermometers only: reference if it converts by the type S table, "
            "certificate if it holds the couple's own values.",
        ),
        "reference",
    ),
    "resolution": (Text("显示的最小间隔。", "The smallest step shown."), "1 Pa"),
    "stability": (
        Text("相邻两次校准间的最大变化。", "The largest change between two calibrations."),
        "5 Pa",
    ),
    "corrections": (
        Text(
            "示值=修正值；巡检仪写 通道=修正值。",
            "Reading=correction; for a scanner, channel=correction.",
        ),
        "-8000=3; -2000=-1",
    ),
    "emf_zinc": (_EMF, "3.4440 mV"),
    "emf_aluminium": (_EMF, "5.8560 mV"),
    "emf_copper": (_EMF, "10.5690 mV"),
    "emf_1100": (_EMF, "10.7507 mV"),
    "reference_temperature": (Text("仅标准流量计。", "Flowmeters only."), "20 °C"),
    "temperature_coefficient": (Text("仅压力标准器。", "Pressure standards only."), "4 Pa/°C"),
    "code": (_MATERIAL, "示例-RON95"),
    "value": (_MATERIAL, "95.2"),
    "channel_map": (
        Text("仅巡检仪：测点=通道。", "Scanners only: position=channel."),
        "A=101; B=102",
    ),
}


def template() -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        head = book.add_format(
            {"bold": True, "text_wrap": True, "bg_color": "#E8E8E8", "border": 1}
        )
        _list(book, head)
        _guide(book, head)
    return file.getvalue()


def _both(text: Text) -> str:
    return f"{text.zh}\n{text.en}"


def _titles() -> dict[str, str]:
    return {
        field: _both(label) + (" *" if field in ("kind", *REQUIRED) else "")
        for field, label in labels().items()
    }


def _list(book: Any, head: Any) -> None:
    sheet, titles = book.add_worksheet(_LIST), list(_titles().values())
    # As text, 007 keeps its zeros, 0.10 its digits, and 0.5% stays what it says.
    text = book.add_format({"num_format": "@"})
    sheet.set_column(0, 1, 28, text)
    sheet.set_column(2, len(titles) - 1, 20, text)
    sheet.set_row(0, 32)
    sheet.write_row(0, 0, titles, head)
    sheet.freeze_panes(1, 2)
    choices = [f"{label.zh} {label.en}" for label in map(kind_label, blanks())]
    sheet.data_validation(1, 0, _ROWS, 0, {"validate": "list", "source": choices})


def _guide(book: Any, head: Any) -> None:
    sheet = book.add_worksheet(GUIDE)
    wrapped = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
    for column, width in enumerate((24, 60, 30)):
        sheet.set_column(column, column, width, wrapped)
    sheet.merge_range(0, 0, 0, 2, _both(_INTRODUCTION), wrapped)
    sheet.set_row(0, 80)
    titles = (Text("列", "Column"), Text("说明", "Meaning"), Text("示例", "Example"))
    sheet.write_row(1, 0, map(_both, titles), head)
    explained = (
        (title, *_EXPLAINED[field]) for field, title in _titles().items() if field in _EXPLAINED
    )
    for row, (title, meaning, example) in enumerate(explained, 2):
        sheet.write_row(row, 0, (title, _both(meaning), example))
