"""A workbook of one sheet, set up for A4. Only this writes its cells, and never as formulas."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

from procedures.common.numbers import decimals
from procedures.common.text import Text
from storage.reports.content.wording import bilingual
from storage.reports.xlsx.values import Figure, Value, shown

Style = dict[str, Any]
"""XlsxWriter's format properties."""

SIZE = 9
RULED: Style = {"border": 1}
HEADING: Style = RULED | {"align": "center", "bg_color": "#F0F0F0"}

_PLAIN: Style = {"font_name": "宋体", "font_size": SIZE, "valign": "vcenter"}
_A4 = 9
_DIGITS_HELD = 15
_FOLIO = "第 &P 页 共 &N 页  Page &P of &N"


class Book:
    def __init__(self, name: Text, created: datetime, marks: Sequence[Text], number: str) -> None:
        """`marks` and `number` head every printed page."""
        self._out = BytesIO()
        self._book = Workbook(self._out, {"in_memory": True})
        self._book.set_properties({"title": f"{name.zh} {number}".strip(), "created": created})
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}
        self.sheet = sheet = self._book.add_worksheet(name.zh)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.center_horizontally()
        sheet.set_margins(left=0.55, right=0.55, top=0.75, bottom=0.75)
        warning = "  ".join(map(bilingual, marks))
        sheet.set_header(f"&C&KAA1414{warning}&R{number.replace('&', '&&')}")
        sheet.set_footer(f"&C{_FOLIO}")
        # A serial number is text on purpose, and Excel would offer to strip its zeros.
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def put(self, row: int, column: int, value: Value, style: Style, between: str = " ") -> None:
        if isinstance(value, Figure) and (pattern := _pattern(value)):
            # Shrunk if need be, since a number that does not fit is shown as ###.
            look = self._format(style, num_format=pattern, text_wrap=False, shrink=True)
            self.sheet.write_number(row, column, float(value.digits), look)
        elif isinstance(value, date):
            look = self._format(style, num_format="yyyy-mm-dd")
            self.sheet.write_datetime(row, column, value, look)
        elif not (text := shown(value, between)):
            self.sheet.write_blank(row, column, None, self._format(style))
        else:
            # The prefix keeps it text even when somebody edits the cell.
            look = self._format(style, quote_prefix=True)
            if re.fullmatch("<r>.*</r>", text, re.DOTALL):
                # XlsxWriter would take this for its own markup, and write it unescaped.
                self.sheet.write_rich_string(row, column, text[0], text[1], text[2:], look)
            else:
                self.sheet.write_string(row, column, text, look)

    def merge(self, rows: range, columns: range, style: Style) -> None:
        if len(rows) * len(columns) > 1:
            self.sheet.merge_range(
                rows[0], columns[0], rows[-1], columns[-1], "", self._format(style)
            )

    def finish(self) -> bytes:
        self._book.close()
        return self._out.getvalue()

    def _format(self, style: Style, **more: object) -> Any:
        if (key := tuple((style | more).items())) not in self._formats:
            self._formats[key] = self._book.add_format(_PLAIN | dict(key))
        return self._formats[key]


def breadth(text: str) -> int:
    """In widths of a digit. A Chinese character takes two."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(c) in "WFA") for c in text)


def _pattern(value: Figure) -> str:
    """The number format that shows its digits; none if a spreadsheet could not hold them all."""
    number = Decimal(value.digits)
    if len(number.as_tuple().digits) > _DIGITS_HELD:
        return ""
    pattern = f"0.{'0' * decimals(number)}".rstrip(".")
    prefix = f'"{value.prefix}"' if value.prefix else ""
    return prefix + pattern + (f'" {value.unit}"' if value.unit else "")
