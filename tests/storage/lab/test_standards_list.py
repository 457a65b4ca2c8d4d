"""Importing a lab's list of standards."""

import csv
import io
from datetime import date

import openpyxl
import pytest
import xlwt

from procedures.common.errors import BadInput
from storage.lab.standards import kinds
from storage.lab.standards_list import MAX_BYTES, template
from tests.support.lists import read_standards

COMBINED = "不确定度/准确度等级/最大允许误差"
GAUGE = {"名称": "数字压力表", "编号": "P-1", "证书编号": "示例-1", "有效期至": "2027-03-11"}
LIST = [
    ["示例计量院标准器台账"],
    [],
    [
        "序号",
        "设备名称",
        "管理编号",
        "出厂编号",
        COMBINED,
        "检定单位",
        "证书号",
        "有效期",
        "保管人",
    ],
    [
        1,
        "温度巡检仪",
        "G-1",
        20240315,
        "U=0.12℃（k=2）",
        "示例院",
        "示例-2",
        date(2027, 3, 11),
        "甲",
    ],
    [2, "精密压力表", "G-2", "007", "0.4级", "示例院", "示例-3", "2027年3月1日", "乙"],
    [3],
    ["/", "/", "—"],
    ["制表：示例甲", "", "审核：示例乙"],
]


def as_csv(rows, encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(encoding)


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_xlsx(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return saved(book)


def as_xls(rows):
    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="D/M/YY")
    sheet = book.add_sheet("台账")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, *([day] if isinstance(cell, date) else []))
    return saved(book)


def table(*changes):
    rows = [GAUGE | change for change in changes]
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def read(*changes):
    standards, notes = read_standards(as_csv(table(*changes)))
    return standards[0], " ".join(note.en for note in notes)


def further(standard):
    given = ("name", "serial", "certificate", "valid_until")
    return {name: text for name, text in standard.latest.items() if name not in given}


def refusal(data):
    with pytest.raises(BadInput) as caught:
        read_standards(data)
    return str(caught.value)


@pytest.mark.parametrize("save", [as_csv, lambda rows: as_csv(rows, "gbk"), as_xlsx, as_xls])
def test_a_list_as_labs_keep_it(save):
    (scanner, gauge), notes = read_standards(save(LIST))
    assert (scanner.key, gauge.key) == ("scanner/20240315", "pressure/007")
    assert scanner.certificates == [
        {
            "U": "0.12",
            "k": "2",
            "issued_by": "示例院",
            "certificate": "示例-2",
            "valid_until": "2027-03-11",
        }
    ]
    assert gauge.lasting == {"name": "精密压力表", "serial": "007", "accuracy": "0.4级"}
    assert notes[0].zh == "未导入的列：序号、管理编号、保管人。"
    assert notes[1].en.startswith("Row 8 was taken for a remark")


@pytest.mark.parametrize(
    ("column", "text", "details"),
    [
        ("最大允许误差", "0.04kPa", {"mpe": "40"}),
        ("最大允许误差/kPa", "±0.04", {"mpe": "40"}),
        ("MPE (kPa)", "40 Pa", {"mpe": "40"}),
        ("最大允许误差（%）", "0.5", {"mpe_percent": "0.5"}),
        ("Uncertainty/kPa (k=3)", "0.012", {"U": "12", "k": "3"}),
        (COMBINED, "±40Pa", {"mpe": "40"}),
        (COMBINED, "±0.5%", {"mpe_percent": "0.5"}),
        (COMBINED, "MPE：±(2Pa+0.05%RD)", {"mpe": "2", "mpe_percent": "0.05"}),
        (COMBINED, "12Pa，k=2", {"U": "12", "k": "2"}),
        (COMBINED, "0.4级 ±40Pa", {"mpe": "40", "accuracy": "0.4级"}),
        (COMBINED, "U=12Pa(k=2); MPE ±40Pa", {"U": "12", "k": "2", "mpe": "40"}),
        (COMBINED, "/", {}),
        ("分辨力(kPa)", "0.001", {"resolution": "1"}),
        ("测量范围/kPa", "-10~0", {"range": "-10~0 kPa"}),
        ("检定日期", "2026/3/12 0:00", {"valid_from": "2026-03-12"}),
        ("检定日期", "46093", {"valid_from": "2026-03-12"}),
        ("标准不确定度", "6Pa", {}),
    ],
)
def test_values_are_read_in_the_standards_unit(column, text, details):
    assert further(read({column: text})[0]) == details


@pytest.mark.parametrize("column", [COMBINED, "最大允许误差", "准确度等级"])
@pytest.mark.parametrize(
    ("text", "details"),
    [
        ("0.4级", {"accuracy": "0.4级"}),
        ("±0.05%FS", {"mpe_full_scale_percent": "0.05"}),
        ("±0.05% F.S.", {"mpe_full_scale_percent": "0.05"}),
        ("Urel=0.3%(k=2)", {"U_percent": "0.3", "k": "2"}),
        ("U=0.3%", {"U_percent": "0.3"}),
        ("±(2Pa+0.1%FS)", {"mpe": "2", "mpe_full_scale_percent": "0.1"}),
        ("±(0.05%+1个字)", {"accuracy": "±(0.05%+1个字)"}),  # Read when a job computes.
    ],
)
def test_accuracy_is_read_as_certificates_word_it(column, text, details):
    standard, notes = read({column: text, "测量范围": "(-10~0) kPa", "分辨力": "1Pa"})
    assert further(standard) == details | {"range": "(-10~0) kPa", "resolution": "1"}
    assert "no U or MPE" not in notes
    assert "can be signed" not in notes


@pytest.mark.parametrize(
    ("column", "text", "details"),
    [
        ("最大允许误差(%FS)", "±0.05", {"mpe_full_scale_percent": "0.05"}),
        ("引用误差/%", "0.05", {"mpe_full_scale_percent": "0.05"}),
        ("不确定度/%", "0.3", {"U_percent": "0.3"}),
        ("相对扩展不确定度", "0.3%", {"U_percent": "0.3"}),
    ],
)
def test_a_heading_says_what_a_percentage_is_of(column, text, details):
    assert further(read({column: text})[0]) == details


@pytest.mark.parametrize("column", [COMBINED, "最大允许误差", "不确定度", "准确度等级"])
@pytest.mark.parametrize("text", ["U95=12Pa", "u=6Pa", "±5Pa/d"])
def test_what_needs_more_to_be_a_figure_stays_text_and_the_import_says_so(column, text):
    standard, notes = read({column: text})
    assert further(standard) == {"accuracy": text}
    assert "no U or MPE was taken" in notes
    assert "no job with it can be signed" in notes


def test_a_class_without_the_range_that_it_needs_is_pointed_out():
    assert "share of its range" in read({COMBINED: "0.4级"})[1]


@pytest.mark.parametrize(
    ("column", "text", "kept"),
    [
        (COMBINED, "0.4", "0.4"),
        (COMBINED, "0.04kPa", "0.04kPa"),
        (COMBINED, "±10Pa(0~1kPa); ±40Pa", "±10Pa(0~1kPa); ±40Pa"),
    ],
)
def test_a_doubtful_statement_stays_text(column, text, kept):
    assert further(read({column: text})[0]) == {"accuracy": kept}


def test_a_unit_may_stand_in_its_own_column_or_under_the_heading():
    assert further(read({"MPE": "0.04", "单位": "kPa"})[0]) == {"mpe": "40"}
    titles, row = table({"MPE": "0.04", "编号": "1001.0"})
    (standard,), _ = read_standards(as_csv([titles, ["", "", "", "", "(kPa)"], row]))
    assert (standard.key, further(standard)) == ("pressure/1001", {"mpe": "40"})


def test_each_assumption_is_noted():
    notes = read({"U": "12", "MPE": "±0.5%"})[1]
    for assumption in ("by its name", "read in Pa", "take k=2", "not %FS"):
        assert assumption in notes


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        ("有效期至", "01/02/2027", "not a date"),
        ("有效期至", "1年", "not a date"),
        ("有效期至", "", "required"),
        ("编号", "—", "required"),
        ("编号", "1.23457E+11", "Excel"),
        ("最大允许误差", "1,100", "not a number"),
        (COMBINED, "U=1,100Pa", "not a number"),
        (COMBINED, "±0.5℃", "does not convert"),
        (COMBINED, "±10Pa; ±40Pa", "given twice"),
        ("最大允许误差", "-40", "negative"),
        ("最大允许误差", "见证书", "cannot be read"),
        ("最大允许误差", "40Pa(k=2)", "cannot be read"),
        ("修正值/kPa", "-8=0.003", "after each number"),
        ("锌点热电动势", "3.444", "no such detail"),
    ],
)
def test_a_bad_value_is_named_with_its_row_and_column(column, text, cause):
    _, fault = refusal(as_csv(table({column: text}))).splitlines()
    assert fault.startswith(f"Row 2, column '{column}': ")
    assert cause in fault


def test_an_excel_percentage_is_not_read_a_hundred_times_too_small():
    assert "may be an Excel percentage" in refusal(as_xlsx(table({"相对允许误差": 0.005})))


def test_an_unquoted_comma_does_not_shift_the_columns():
    data = (
        "名称,编号,证书号,有效期,MPE,备注\n秒表,1,甲,2027-03-11,1,\n秒表,2,乙,2027-03-11,1,100,\n"
    )
    assert "Row 3: It has more cells" in refusal(data.encode())


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        ({"类别": "tachometer"}, "tachometer"),
        ({"类别": "Steel Ruler"}, "ruler"),
        ({"类别": "标准物质", "标准值": "95.2", "标准物质编号": "示例-95"}, "materials"),
        ({"名称": "一等标准铂铑10-铂热电偶"}, "thermocouple"),
        ({"名称": "电子秒表（备用）"}, "stopwatch"),
    ],
)
def test_the_kind_comes_from_its_column_or_a_plain_name(change, kind):
    assert read(change)[0].kind == kind


@pytest.mark.parametrize(
    "name",
    [
        "秒表检定仪",
        "K型热电偶",
        "标准热电偶测温仪",
        "pH标准物质",
        "红外测温仪",
        "Mercury thermometer",
    ],
)
def test_an_instrument_of_another_kind_is_named_and_left_out(name):
    standards, notes = read_standards(as_csv(table({"名称": name, "有效期至": "长期"}, {})))
    assert [one.kind for one in standards] == ["pressure"]
    assert notes[0].en.startswith(f"Row 2: '{name}' is of no kind")


def test_a_material_needs_its_code_and_value():
    faults = refusal(as_csv(table({"类别": "materials"})))
    assert "'Material code': It is required" in faults
    assert "'Certified value': It is required" in faults


def test_rows_for_one_standard_are_its_certificates_oldest_first():
    older = {"证书编号": "示例-0", "有效期至": "2026-03-11", "U": "15Pa"}
    standard, _ = read({"U": "12Pa"}, older, {"U": "12Pa"})
    assert [one["U"] for one in standard.certificates] == ["15", "12"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"MPE": "40Pa"}, {"MPE": "50Pa", "证书编号": "示例-2"}),
        ({"U": "12Pa"}, {"U": "15Pa"}),
        ({"U": "12Pa"}, {"U": ""}),
        ({"U": ""}, {"U": "12Pa"}),
    ],
)
def test_rows_that_contradict_each_other_are_refused(first, second):
    assert "in an earlier row" in refusal(as_csv(table(first, second)))


def test_a_certificate_cannot_end_before_it_begins():
    assert "before the certificate's date" in refusal(as_csv(table({"校准日期": "2028-01-01"})))


def test_all_bad_rows_are_named_up_to_twenty():
    lines = refusal(as_csv(table({}, *[{"有效期至": "?"}] * 25))).splitlines()
    assert [line.partition(",")[0] for line in lines[1:-1]] == [f"Row {n}" for n in range(3, 23)]
    assert lines[-1] == "And 5 more."


def test_headings_over_two_rows_and_several_sheets():
    merged = [
        ["名称", "编号", "溯源", None, "最大允许误差"],
        [None, None, "证书编号", "有效期至", "kPa"],
        ["压力计", "P-2", "示例-2", "2027-03-11", 0.04],
    ]
    (_, second), notes = read_standards(as_xlsx(table({}), merged, [["封面"]]))
    assert further(second) == {"mpe": "40"}
    assert notes[-1].en == "[Sheet3] No headings; not imported."


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "No standards"),
        (b"name,serial\nstopwatch,1\n", "lack these columns: Certificate, Valid until"),
        (as_csv(table({"有效期": "2028-01-01"})), "mean the same"),
        (b" " * (MAX_BYTES + 1), "size limit"),
    ],
    ids=["empty", "missing", "double", "large"],
)
def test_a_file_that_is_no_list_is_refused(data, cause):
    assert cause in refusal(data)


def test_the_template_imports_nothing_until_it_is_filled_in():
    assert "No standards" in refusal(template())
    book = openpyxl.load_workbook(io.BytesIO(template()))
    sheet, guide = book.worksheets
    assert sheet.column_dimensions["C"].number_format == "@"
    examples = {title: example for title, _, example in guide.iter_rows(3, values_only=True)}
    choices = sheet.data_validations.dataValidation[0].formula1.strip('"').split(",")
    # Each kind gets the guide's examples for those of its details that have no unit of another.
    for choice, blank in zip(choices, kinds().values(), strict=True):
        own = [f"{cell.label.zh}\n{cell.label.en}" for cell in blank.cells.values()]
        usable = (
            own if blank.kind == "pressure" else own[:9] + [t for t in own[17:] if "修正" not in t]
        )
        row = [examples[c.value] if c.value.rstrip(" *") in usable else None for c in sheet[1]]
        sheet.append([choice, *row[1:]])
    standards, notes = read_standards(saved(book))
    assert {one.kind for one in standards} == kinds().keys()
    for one in standards:
        assert set(list(kinds()[one.kind].cells)[17:]) - {"corrections"} <= one.latest.keys()
    assert not any("not imported" in note.en for note in notes)


def test_materials_of_one_batch_number_do_not_merge():
    rows = (
        {"类别": "标准物质", "标准值": v, "标准物质编号": f"示例-{v}", "证书编号": v}
        for v in ("90.2", "98.0")
    )
    assert "'示例-98.0' differs from '示例-90.2'" in refusal(as_csv(table(*rows)))
