"""One made-up series, and the means to write it as loggers do."""

import io
from datetime import datetime, timedelta

import openpyxl
import xlwt

CHANNELS = ["A", "B", "C"]
# It crosses noon, on a day that no order of day and month can mistake.
TIMES = [datetime(2026, 3, 25, 11, 59, 40) + timedelta(seconds=10 * n) for n in range(4)]
VALUES = [
    ["20.04", "20.10", "-0.50"],
    ["20.05", "20.11", "0.00"],
    ["20.06", "19.98", "0.25"],
    ["20.07", "19.90", "1100.75"],
]


def text(
    head="时间,A,B,C",
    row="{t:%Y-%m-%d %H:%M:%S},{a},{b},{c}",
    foot="",
    cell=str,
    order=list,
):
    rows = [
        row.format(
            n=n + 1,
            t=t,
            s=10 * n,
            half="上午" if t.hour < 12 else "下午",
            **dict(zip("abc", map(cell, values), strict=True)),
        )
        for n, (t, values) in enumerate(zip(TIMES, VALUES, strict=True))
    ]
    return "".join(f"{line}\n" for line in [head, *order(rows), foot] if line)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def xls(**sheets):
    book = xlwt.Workbook()
    dated = xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm:ss")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value, *([dated] if hasattr(value, "isoformat") else []))
    return saved(book)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def values_of(log):
    return [list(row.values) for row in log.rows]


def notes_of(log):
    return "\n".join(note.en for note in log.notes)
